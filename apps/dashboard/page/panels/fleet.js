// All receivers and cells at a glance, and the choice of which to open.
import { arrange, find, findAs, instantiate, make, setChildren, setText } from '../lib/dom.js';
import { count, fixed, metric, percent } from '../lib/numbers.js';
import { carrier, cellCondition, sourceCondition } from '../lib/words.js';

/** @typedef {import('../data/types.js').Cell} Cell */
/** @typedef {import('../data/types.js').State} State */

const MAX_OPEN = 4;

/**
 * Names a cell across restarts of the server, and in the page's address.
 * @param {Cell} cell
 * @param {State} state
 */
function keyOf(cell, state) {
    return `${cell.pci}@${state.sources[cell.source].name}`;
}

/**
 * The cells named in the address. Failing those, the first two that their receivers have not left.
 * @param {State} state
 */
export function openCells(state) {
    const keys = new URLSearchParams(location.hash.slice(1)).getAll('cell');
    const chosen = state.cells.filter((cell) => keys.includes(keyOf(cell, state)));
    const current = state.cells.filter((cell) => !state.cells.some((other) =>
        other.source === cell.source && other.silent_s + state.quiet_s < cell.silent_s));
    return chosen.length > 0 ? chosen.slice(0, MAX_OPEN) : current.slice(0, 2);
}

/**
 * @param {Cell[]} cells
 * @param {State} state
 */
function open(cells, state) {
    location.hash = new URLSearchParams(cells.map((cell) => ['cell', keyOf(cell, state)])).toString();
}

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
        /** @type {Map<number, HTMLElement>} by the cell's id */
        this.cards = new Map();
    }

    /**
     * @param {Cell} cell
     * @param {State} state
     */
    fillCard(cell, state) {
        const card = this.cards.get(cell.id) || instantiate('#card');
        const condition = cellCondition(cell, state);
        const texts = {
            '.pci': `Cell ${cell.pci}`,
            '.pill': condition.word,
            '.source': state.sources[cell.source].name,
            '.about': [cell.identity && carrier(cell.identity), `${count(Number(cell.users))} users`,
                cell.status && `SNR ${fixed(cell.status.snr_db, 0, 'dB')}`].filter(Boolean).join(' · '),
            '.dl span': `↓ ${percent(cell.dl_load)} · ${metric(cell.dl_bps, 'bit/s')}`,
            '.ul span': `↑ ${percent(cell.ul_load)} · ${metric(cell.ul_bps, 'bit/s')}`,
        };
        for (const [selector, text] of Object.entries(texts)) {
            setText(find(card, selector), text);
        }
        find(card, '.pill').dataset.tone = condition.tone;
        find(card, '.dl i').style.width = `${Math.min(100 * Number(cell.dl_load), 100)}%`;
        find(card, '.ul i').style.width = `${Math.min(100 * Number(cell.ul_load), 100)}%`;

        const shown = openCells(state);
        const others = shown.filter((other) => other !== cell);
        const box = findAs(card, 'input', HTMLInputElement);
        box.checked = shown.includes(cell);
        box.disabled = others.length === 0 || others.length === MAX_OPEN;
        box.onchange = () => open(box.checked ? [...others, cell] : others, state);
        find(card, 'button').onclick = () => open([cell], state);
        card.classList.toggle('open', box.checked);
        return card;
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

    /** @param {State} state */
    update(state) {
        const cells = state.cells.length > 1 ? state.cells : [];
        this.cards = new Map(cells.map((cell) => [cell.id, this.fillCard(cell, state)]));
        arrange(find(document, '#cards'), [...this.cards.values()]);
        find(document, '#empty').hidden = state.cells.length > 0;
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
