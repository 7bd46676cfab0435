// One eNodeB: a card for each of its cells, and the users that it serves on several carriers at once.
import { enodebColour } from '../lib/colours.js';
import { arrange, find, findAs, instantiate, make, setChildren, setText } from '../lib/dom.js';
import { fixed, metric, percent } from '../lib/numbers.js';
import { carrier, carrierName, cellCondition, cellName, level, plural } from '../lib/words.js';
import { MAX_OPEN, open } from './selection.js';

/** @typedef {import('../data/types.js').Cell} Cell */
/** @typedef {import('../data/types.js').Share} Share */
/** @typedef {import('../data/types.js').State} State */

const MAX_USERS = 8;

/**
 * @param {Share[]} shares
 * @param {'dl_bps' | 'ul_bps'} link
 */
function total(shares, link) {
    return shares.reduce((sum, share) => sum + share[link], 0);
}

/**
 * @param {Share[]} shares one user's
 * @param {Cell[]} cells
 */
function userRow(shares, cells) {
    const all = total(shares, 'dl_bps') + total(shares, 'ul_bps');
    const parts = cells.flatMap((cell) => shares.filter((share) => share.cell === cell.id).map((share) => {
        const fraction = (share.dl_bps + share.ul_bps) / all;
        const text = `${percent(fraction)} on ${carrierName(cell) || 'the centre carrier'}`;
        const part = Object.assign(make('span', '', text), { title: `${text}, cell ${cell.pci}` });
        part.style.flexGrow = String(fraction || 0);
        return part;
    }));
    return make('tr', '', make('td', '', String(shares[0].rnti)),
        make('td', '', metric(total(shares, 'dl_bps'), 'bit/s')),
        make('td', '', metric(total(shares, 'ul_bps'), 'bit/s')), make('td', '', make('div', 'shares', ...parts)));
}

export class Enodeb {
    constructor() {
        this.root = instantiate('#enodeb');
        /** @type {Map<number, HTMLElement>} by the cell's id */
        this.cards = new Map();
    }

    /**
     * @param {Cell} cell
     * @param {State} state
     * @param {Cell[]} opened
     */
    fillCard(cell, state, opened) {
        const card = this.cards.get(cell.id) || instantiate('#card');
        const condition = cellCondition(cell, state);
        const texts = {
            '.pci': cellName(cell),
            '.pill': condition.word,
            '.source': state.sources.length > 1 ? state.sources[cell.source].name : '',
            '.about': [cell.identity && carrier(cell.identity), plural(Number(cell.users), 'user'), level(cell),
                cell.status && `SNR ${fixed(cell.status.snr_db, 0, 'dB')}`].filter(Boolean).join(' · '),
            '.dl span': `↓ ${percent(cell.dl_total_load)} · ${metric(cell.dl_total_bps, 'bit/s')}`,
            '.ul span': `↑ ${percent(cell.ul_total_load)} · ${metric(cell.ul_total_bps, 'bit/s')}`,
        };
        for (const [selector, text] of Object.entries(texts)) {
            setText(find(card, selector), text);
        }
        find(card, '.pill').dataset.tone = condition.tone;
        find(card, '.dl i').style.width = `${Math.min(100 * Number(cell.dl_total_load), 100)}%`;
        find(card, '.ul i').style.width = `${Math.min(100 * Number(cell.ul_total_load), 100)}%`;

        const others = opened.filter((other) => other !== cell);
        const box = findAs(card, 'input', HTMLInputElement);
        box.checked = opened.includes(cell);
        box.disabled = others.length === 0 || others.length === MAX_OPEN;
        box.onchange = () => open(box.checked ? [...others, cell] : others, state);
        find(card, 'label').hidden = opened.length === 0;
        find(card, 'button').onclick = () => open([cell], state);
        card.classList.toggle('open', box.checked);
        return card;
    }

    /**
     * @param {Cell[]} cells
     * @param {State} state
     */
    updateAggregation(cells, state) {
        const shares = state.aggregation.filter((share) => share.enodeb === cells[0].enodeb);
        const users = [...new Set(shares.map((share) => share.rnti))]
            .map((rnti) => shares.filter((share) => share.rnti === rnti))
            .sort((a, b) => total(b, 'dl_bps') - total(a, 'dl_bps'));
        const section = find(this.root, '.aggregation');
        section.hidden = users.length === 0;
        const some = users.length > MAX_USERS ? `the busiest ${MAX_USERS} of ` : '';
        setText(find(section, 'small'), `${some}${plural(users.length, 'user')} in the last second`);
        setChildren(find(section, 'tbody'), users.slice(0, MAX_USERS).map((user) => userRow(user, cells)));
    }

    /**
     * @param {Cell[]} cells its own
     * @param {State} state
     * @param {Cell[]} opened
     */
    update(cells, state, opened) {
        const [{ sib1 }] = cells;
        this.root.style.setProperty('--enodeb', enodebColour(cells[0], state));
        this.root.style.setProperty('--cells', String(cells.length));
        setText(find(this.root, '.name'), sib1 ? `eNodeB ${sib1.eci >> 8}` : 'eNodeB not known yet');
        setText(find(this.root, 'h3 small'), sib1 ? `PLMN ${sib1.plmns.join(', ')} · TAC ${sib1.tac}` : '');
        this.cards = new Map(cells.map((cell) => [cell.id, this.fillCard(cell, state, opened)]));
        arrange(find(this.root, '.cards'), [...this.cards.values()]);
        this.updateAggregation(cells, state);
    }
}
