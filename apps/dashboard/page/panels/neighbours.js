// The cells and frequencies that a cell's SIB4 and SIB5 name, and which of them are being decoded.
import { open } from '../input/selection.js';
import { find, make, setChildren } from '../lib/dom.js';
import { fixed } from '../lib/numbers.js';

/** @typedef {import('../data/types.js').Cell} Cell */
/** @typedef {import('../data/types.js').Neighbour} Neighbour */

/** @param {Neighbour[]} neighbours */
function listed(neighbours) {
    const texts = neighbours.map(({ pci, q_offset_db: offset }) =>
        (offset === 0 ? String(pci) : `${pci} (${offset > 0 ? '+' : ''}${fixed(offset, 0, 'dB')})`));
    return texts.join(', ') || '–';
}

export class Neighbours {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.root = find(root, '.neighbours');
        this.scope = scope;
    }

    /**
     * @param {string[]} texts
     * @param {Cell[]} heard
     */
    makeRow(texts, heard) {
        const links = heard.map((cell) => Object.assign(make('button', '', String(cell.pci)),
            { title: 'Open this cell', value: String(cell.id), onclick: () => open([cell], this.scope.state) }));
        return make('tr', '', ...texts.map((text) => make('td', '', text)), make('td', '', ...links));
    }

    update() {
        const { cell, state } = this.scope;
        const beside = state.cells.filter((other) =>
            other.id !== cell.id && other.source === cell.source && other.offset_khz === cell.offset_khz);
        const rows = cell.frequencies.map(({ earfcn, band, frequency_hz: hz, priority, neighbours }) => this.makeRow(
            [`EARFCN ${earfcn}`, fixed(hz && hz / 1e6, 1), fixed(band, 0), fixed(priority, 0), listed(neighbours)],
            state.cells.filter(({ identity }) => identity && identity.earfcn === earfcn)));
        if (cell.neighbours.length + beside.length > 0) {
            rows.unshift(this.makeRow(['This carrier', '', '', '', listed(cell.neighbours)], beside));
        }
        this.root.hidden = rows.length === 0;
        setChildren(find(this.root, 'tbody'), rows);
    }
}
