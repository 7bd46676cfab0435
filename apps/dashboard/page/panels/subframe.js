// One subframe: where its DCIs lie in the control region, and what they grant.
import { knownPrbs } from '../data/types.js';
import { DIMMED } from '../lib/colours.js';
import { find, hideTip, make, setChildren, setText, showTip, swatch } from '../lib/dom.js';
import { fixed, ranges } from '../lib/numbers.js';
import { cces, describeDci, direction, owner, perBlock, subframeName } from '../lib/words.js';

/** @typedef {import('../data/entries.js').Dci} Dci */
/** @typedef {import('../data/entries.js').Subframe} Subframe */

const ECCES_PER_PRB = 4;

export class SubframePanel {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.root = find(root, '.subframe');
        this.scope = scope;
        this.maps = find(this.root, '.maps');
        this.list = find(this.root, 'tbody');
        /** @type {Subframe | null} */
        this.subframe = null;
        /** @type {Dci[]} */
        this.dcis = [];
        for (const part of [this.maps, this.list]) {
            part.addEventListener('pointermove', (event) => this.point(event));
            part.addEventListener('pointerleave', hideTip);
            part.addEventListener('click', (event) => {
                const dci = this.dciUnder(event);
                if (dci && dci.isUser) {
                    scope.follow(dci.rnti);
                }
            });
        }
    }

    /** @param {MouseEvent} event */
    dciUnder({ target }) {
        const element = target instanceof Element && target.closest('[data-dci]');
        return element ? this.dcis[Number(element.getAttribute('data-dci'))] : null;
    }

    /** @param {MouseEvent} event */
    point(event) {
        const dci = this.dciUnder(event);
        if (dci && this.subframe) {
            showTip(event, describeDci(dci, this.subframe, this.scope));
        } else {
            hideTip();
        }
    }

    /** @param {Dci} dci */
    colourOf(dci) {
        const { followed, palette } = this.scope;
        return followed === null || followed === dci.rnti ? palette.owner(dci) : DIMMED;
    }

    /**
     * @param {string} title
     * @param {number} size
     * @param {Dci[]} dcis
     * @param {number[]} unexplained
     */
    makeMap(title, size, dcis, unexplained) {
        const end = Math.max(size, ...dcis.map((dci) => dci.cce + dci.level));
        const grid = make('div', 'cces');
        for (let cce = 0; cce < end;) {
            const dci = dcis.find((one) => one.cce >= 0 && one.cce <= cce && cce < one.cce + one.level);
            // Rows are multiples of 8 long, so such a piece never crosses from one to the next.
            const length = dci ? Math.min(dci.cce + dci.level - cce, 8 - (cce % 8)) : 1;
            const block = make('div', unexplained.includes(cce) ? 'unexplained' : '', String(cce));
            if (dci) {
                block.className = this.colourOf(dci) === DIMMED ? 'used dimmed' : 'used';
                block.textContent = owner(dci, this.scope.state.names);
                block.dataset.dci = String(this.dcis.indexOf(dci));
                block.style.backgroundColor = this.colourOf(dci).css;
                block.style.gridColumn = `span ${length}`;
            }
            grid.append(block);
            cce += length;
        }
        return make('div', '', make('h4', '', title), grid);
    }

    /** @param {Subframe} subframe */
    makeMaps(subframe) {
        const pdcch = this.dcis.filter((dci) => !dci.onEpdcch);
        const used = pdcch.reduce((sum, dci) => sum + dci.level, 0);
        const title = `PDCCH: CFI ${subframe.cfi}, ${used} of ${subframe.nCce} CCEs used, ` +
            `${subframe.nUnexplained} with power but no DCI`;
        const maps = [this.makeMap(title, subframe.nCce, pdcch, subframe.unexplained)];
        const numbers = new Set([...this.scope.cell.epdcch_sets.map((one) => one.set),
            ...this.dcis.filter((dci) => dci.onEpdcch).map((dci) => dci.epdcchSet)]);
        for (const number of [...numbers].sort()) {
            const set = this.scope.cell.epdcch_sets.find((one) => one.set === number);
            const dcis = this.dcis.filter((dci) => dci.epdcchSet === number);
            const where = set ? `: ${set.set_type}, in PRBs ${ranges(knownPrbs(set))}` : '';
            const size = set ? ECCES_PER_PRB * set.prbs.length : 0;
            maps.push(this.makeMap(`EPDCCH set ${number}${where}`, size, dcis, []));
        }
        return maps;
    }

    /**
     * @param {Dci} dci
     * @param {number} index
     */
    makeRow(dci, index) {
        const { names } = this.scope.state;
        const texts = [
            direction(dci),
            names.format[dci.format] || '?',
            `${dci.onEpdcch ? 'E ' : ''}${cces(dci)}`,
            dci.forThisCarrier ? ranges(dci.prbs(0)) : `on carrier ${dci.carrier}`,
            perBlock(dci, (block) => dci.mcs(block)),
            perBlock(dci, (block) => dci.tbs(block)),
        ];
        const row = make('tr', dci.rnti === this.scope.followed ? 'followed' : '',
            make('td', '', swatch(this.colourOf(dci).css), owner(dci, names)),
            ...texts.map((text) => make('td', '', text)));
        row.dataset.dci = String(index);
        return row;
    }

    update() {
        const subframe = this.scope.inspected;
        if (!subframe) {
            return;
        }
        this.subframe = subframe;
        this.dcis = this.scope.history.dcisOf(subframe).filter((dci) => !dci.implicit);
        const utc = new Date(1000 * subframe.utc);
        const notes = [
            subframeName(subframe),
            subframe.special && 'special',
            subframe.mbsfn && 'MBSFN',
            fixed(subframe.time, 3, 's'),
            !isNaN(utc.getTime()) && `${utc.toISOString().slice(-13, -1)} UTC`,
        ];
        setText(find(this.root, 'h3 small'), notes.filter(Boolean).join(' · '));
        setText(find(this.root, '.hint'), this.dcis.length === 0 ? 'No DCI was found in this subframe.' : '');
        setChildren(this.maps, this.makeMaps(subframe));
        setChildren(this.list, this.dcis.map((dci, index) => this.makeRow(dci, index)));
    }
}
