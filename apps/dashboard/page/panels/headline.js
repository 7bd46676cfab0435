// The cell's identity, and the figures at the top.
import { knownPrbs } from '../data/types.js';
import { find, make, setChildren, setText } from '../lib/dom.js';
import { count, metric, percent, ranges } from '../lib/numbers.js';
import { carrier, cellCondition, cellName } from '../lib/words.js';

/**
 * Each fact, and what it means.
 * @param {import('../data/types.js').Cell} cell
 */
function identityFacts({ identity, sib1, epdcch_sets: sets }) {
    /** @type {[string, string][]} */
    const facts = [];
    if (identity) {
        facts.push(
            [carrier(identity), 'The carrier’s width, and whether the two links are parted by frequency or by time'],
            [`${identity.n_prb} PRBs`, 'Physical resource blocks of 180 kHz'],
            [`${identity.ports} port${identity.ports === 1 ? '' : 's'}`, 'Antenna ports with reference signals'],
            [`${identity.cp} CP`, `The cyclic prefix. PHICH: Ng ${identity.phich_ng}, ${identity.phich_duration}`]);
    }
    if (identity && identity.earfcn !== undefined) {
        facts.push([`EARFCN ${identity.earfcn}`, 'The carrier’s channel number']);
    }
    if (identity && identity.tdd_config !== undefined) {
        const special = sib1 && sib1.special_config !== undefined ? `, special ${sib1.special_config}` : '';
        facts.push([`config ${identity.tdd_config}${special}`, 'How TDD shares out the subframes']);
    }
    if (identity && identity.mirrored) {
        facts.push(['mirrored', 'The input’s I and Q are swapped; the receiver allows for it']);
    }
    if (sib1) {
        facts.push(
            [`PLMN ${sib1.plmns.join(', ')}`, 'The network: country and operator codes'],
            [`band ${sib1.band}`, 'The E-UTRA band'],
            [`TAC ${sib1.tac}`, 'The tracking area'],
            [`eNB ${sib1.eci >> 8}, cell ${sib1.eci & 255}`, `The 28-bit cell identity ${sib1.eci}`]);
    }
    for (const set of sets) {
        const where = `PRBs ${ranges(knownPrbs(set))}, scrambling identity ${set.n_id}`;
        facts.push([`EPDCCH ${set.set}: ${set.set_type}`, where]);
    }
    return facts;
}

/** A doubt below this share of the rate is not worth the words. */
const NOTABLE_DOUBT = 0.005;

/**
 * @param {number} bits
 * @param {number[]} margin below and above
 * @param {number} seconds
 */
function range(bits, [below, above], seconds) {
    const ends = [bits - below, bits + above].map((end) => metric(end / seconds, 'bit/s'));
    return below + above > NOTABLE_DOUBT * bits ? `${ends.join(' to ')}, by the MCS table` : '';
}

export class Headline {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.root = root;
        this.scope = scope;
    }

    update() {
        const { root, scope } = this;
        const condition = cellCondition(scope.cell, scope.state);
        const pill = find(root, '.pill');
        const paused = scope.paused && condition.tone === 'good';
        pill.dataset.tone = paused ? 'idle' : condition.tone;
        setText(pill, paused ? 'Paused' : condition.word);
        const notice = find(root, '.notice');
        notice.dataset.tone = condition.tone;
        notice.hidden = !condition.advice;
        setText(notice, condition.advice);
        root.classList.toggle('stale', condition.tone === 'warn' || condition.tone === 'bad');

        setText(find(root, '.pci'), cellName(scope.cell));
        setText(find(root, '.source'), scope.source.name);
        setChildren(find(root, '.identity'), identityFacts(scope.cell).map(([text, title]) =>
            Object.assign(make('li', '', text), { title })));
        this.updateFigures();
    }

    updateFigures() {
        const { summary, seconds, cell } = this.scope;
        const capacity = cell.identity ? summary.subframes * cell.identity.n_prb : NaN;
        const loads = { dl: summary.dlPrbs / capacity, ul: summary.ulPrbs / (capacity * cell.uplink_ratio) };
        const unicast = summary.unicastSubframes < summary.subframes &&
            `${percent((loads.dl * summary.subframes) / summary.unicastSubframes, 1)} of unicast subframes`;
        const figures = {
            'dl-load': percent(loads.dl, 1),
            'ul-load': percent(loads.ul, 1),
            'dl-rate': metric(summary.dlBits / seconds, 'bit/s'),
            'ul-rate': metric(summary.ulBits / seconds, 'bit/s'),
            'dl-note': [range(summary.dlBits, summary.margins.dl, seconds), unicast].filter(Boolean).join(' · '),
            'ul-note': range(summary.ulBits, summary.margins.ul, seconds),
            'dci-note': summary.implicit > 0 ? `and ${count(summary.implicit / seconds)} blocks sent without one` : '',
            'active-users': count(seconds > 0 ? summary.activeUsers : NaN),
            'dci-rate': count(summary.dcis / seconds),
            'dci-total': `${count(cell.dcis)} in all`,
        };
        for (const [name, text] of Object.entries(figures)) {
            setText(find(this.root, `.${name}`), text);
        }
        for (const [link, load] of Object.entries(loads)) {
            find(this.root, `.${link} .gauge i`).style.width = `${Math.min(100 * load, 100) || 0}%`;
        }
    }
}
