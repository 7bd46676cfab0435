// All receivers, with their inputs and eNodeBs.
import { arrange, find, make, setChildren, setText } from '../lib/dom.js';
import { count, fixed } from '../lib/numbers.js';
import { sourceCondition } from '../lib/words.js';
import { Band } from './band.js';
import { Enodeb } from './enodeb.js';
import { currentCells } from './selection.js';

/** @typedef {import('../data/types.js').Cell} Cell */
/** @typedef {import('../data/types.js').State} State */

/**
 * @param {string} tone
 * @param {string} tag
 * @param {string} text
 */
function toned(tone, tag, text) {
    const element = make('p', tag, text);
    element.dataset.tone = tone;
    return element;
}

export class Fleet {
    constructor() {
        /** @type {Map<number, Band>} by the receiver's index */
        this.bands = new Map();
        /** @type {Map<number, Enodeb>} by its first cell's id */
        this.enodebs = new Map();
    }

    /**
     * @param {State} state
     * @param {Cell[]} opened
     */
    updateBands(state, opened) {
        const before = this.bands;
        const current = currentCells(state);
        this.bands = new Map();
        state.sources.forEach((source, i) => {
            const cells = current.filter((cell) => cell.source === i);
            if (source.spectrum || cells.length > 1) {
                const band = before.get(i) || new Band();
                band.update(source, cells, state, opened);
                this.bands.set(i, band);
            }
        });
        arrange(find(document, '#bands'), [...this.bands.values()].map((band) => band.root));
    }

    /**
     * @param {State} state
     * @param {Cell[]} opened
     */
    updateEnodebs(state, opened) {
        const cells = (state.cells.length > 1 ? [...state.cells] : [])
            .sort((a, b) => a.source - b.source || a.offset_khz - b.offset_khz || a.pci - b.pci);
        this.enodebs = new Map([...new Set(cells.map((cell) => cell.enodeb))].map((id) => {
            const enodeb = this.enodebs.get(id) || new Enodeb();
            enodeb.update(cells.filter((cell) => cell.enodeb === id), state, opened);
            return [id, enodeb];
        }));
        arrange(find(document, '#enodebs'), [...this.enodebs.values()].map((enodeb) => enodeb.root));
    }

    /**
     * Speaks for the receivers that have no cell to speak for them.
     * @param {State} state
     */
    static notices(state) {
        return state.sources.filter((_, i) => !state.cells.some((cell) => cell.source === i)).map((source) => {
            const { tone, advice } = sourceCondition(source, state);
            const searching = `${source.name} is running, but has found no LTE cell yet. Its input is at ` +
                `${fixed(source.level_dbfs, 0, 'dBFS')}. Check the antenna, the gain and the frequency.`;
            return tone === 'good' ? toned('warn', 'notice', searching) : toned(tone, 'notice', advice);
        });
    }

    /**
     * @param {State} state
     * @param {Cell[]} opened
     */
    update(state, opened) {
        document.body.classList.toggle('has-open', opened.length > 0);
        find(document, '#close-cells').hidden = opened.length === 0 || location.hash.length <= 1;
        this.updateBands(state, opened);
        this.updateEnodebs(state, opened);
        find(document, '#empty').hidden = state.cells.length + this.bands.size > 0;
        setChildren(find(document, '#notices'), Fleet.notices(state));
        setChildren(find(document, '#receivers tbody'), state.sources.map((source) => {
            const { tone, word } = sourceCondition(source, state);
            const counts = [source.lost + source.no_room, source.malformed, source.oversized];
            return make('tr', '', make('td', '', source.name), make('td', '', toned(tone, 'pill', word)),
                ...counts.map((value) => make('td', value > 0 ? 'trouble' : '', count(value))));
        }));
        setText(find(document, '#version'), state.version);
    }
}
