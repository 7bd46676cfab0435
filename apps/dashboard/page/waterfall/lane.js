// One link's PRBs against time.
import { Link } from '../data/entries.js';
import { knownPrbs } from '../data/types.js';
import { Ink, epdcchColour, grantColour } from '../lib/colours.js';
import { runs } from '../lib/numbers.js';
import { Raster } from './raster.js';
import { spectrumOf } from './spectrum.js';

/** @typedef {import('../data/entries.js').Dci} Dci */
/** @typedef {import('../data/history.js').Grant} Grant */

/** From this many pixels a subframe, grants are drawn one by one, slot by slot. */
export const DETAIL_PIXELS = 6;
const LABEL_PIXELS = 38;

export class Lane {
    /**
     * @param {import('../data/scope.js').Scope} scope
     * @param {import('../lib/surface.js').Surface} surface
     * @param {number} link
     */
    constructor(scope, surface, link) {
        this.scope = scope;
        this.surface = surface;
        this.link = link;
        this.box = { x: 0, y: 0, width: 1, height: 1 };
        this.raster = new Raster(scope, link);
    }

    get tickPixels() { return this.box.width / this.scope.span; }
    get prbPixels() { return this.box.height / this.scope.nPrb; }
    get detailed() { return this.tickPixels >= DETAIL_PIXELS; }

    /** @param {number} tick */
    x(tick) { return this.box.x + (tick - this.scope.start) * this.tickPixels; }
    /** @param {number} x */
    tickAt(x) { return this.scope.start + (x - this.box.x) / this.tickPixels; }
    /** @param {number} prb its lower edge */
    y(prb) { return this.box.y + this.box.height - prb * this.prbPixels; }
    /** @param {number} y */
    prbAt(y) { return Math.floor((this.box.y + this.box.height - y) / this.prbPixels); }

    /** @param {Grant | null} pointed */
    draw(pointed) {
        const { surface, box } = this;
        surface.fill(Ink.lane, box.x, box.y, box.width, box.height);
        surface.within(box, () => {
            if (this.detailed) {
                this.drawDetail();
            } else {
                this.raster.draw(surface.context, box);
            }
            this.drawHoles();
            if (pointed) {
                this.outline(pointed);
            }
        });
        this.drawPrbAxis();
    }

    drawDetail() {
        const { scope, surface, box } = this;
        const from = Math.floor(scope.start);
        for (const subframe of scope.history.subframes.between(from, scope.end)) {
            if (subframe.number === 0) {
                surface.fill(Ink.grid, this.x(subframe.tick) - 1, box.y, 1, box.height);
            }
        }
        scope.history.eachUse(this.link, from, scope.end, (dci, prbsOf, tick) => {
            if (prbsOf === 'epdcch') {
                this.drawRuns(dci.epdcchPrbs, tick, 1, epdcchColour(dci, scope).css);
            } else {
                this.drawGrant(dci, tick);
            }
        });
        if (this.link !== Link.downlink) {
            return;
        }
        for (const reading of scope.history.readings.between(from, scope.end)) {
            const missed = spectrumOf(scope, reading).filter((bar) => bar.unexplained);
            this.drawRuns(missed.map((bar) => bar.prb), reading.tick, 1, surface.hatch(Ink.unexplained));
        }
    }

    /**
     * Calls back for the whole subframe, or for each slot if their PRBs differ.
     * @param {Dci} dci
     * @param {number} tick
     * @param {(prbs: number[], tick: number, ticks: number) => void} visit
     */
    static eachPart(dci, tick, visit) {
        const slots = [dci.prbs(0), dci.prbs(1)];
        if (slots[0].every((prb, i) => prb === slots[1][i])) {
            visit(slots[0], tick, 1);
        } else {
            slots.forEach((prbs, slot) => visit(prbs, tick + slot / 2, 0.5));
        }
    }

    /**
     * @param {Dci} dci
     * @param {number} tick
     */
    drawGrant(dci, tick) {
        const colour = grantColour(dci, this.scope).css;
        const fill = dci.implicit ? this.surface.hatch(colour) : colour;
        const label = dci.implicit ? undefined : String(dci.rnti);
        Lane.eachPart(dci, tick, (prbs, from, ticks) => this.drawRuns(prbs, from, ticks, fill, label));
    }

    /**
     * @param {number[]} prbs
     * @param {number} tick
     * @param {number} ticks
     * @param {string | CanvasPattern} fill
     * @param {string} [label]
     */
    drawRuns(prbs, tick, ticks, fill, label) {
        const x = this.x(tick);
        const width = ticks * this.tickPixels;
        for (const [first, last] of runs(prbs)) {
            const y = this.y(last + 1);
            const height = (last + 1 - first) * this.prbPixels;
            this.surface.fill(fill, x, y, width - 1, height - (height > 4 ? 1 : 0));
            if (label && width >= LABEL_PIXELS && height >= 11) {
                this.surface.text(label, x + width / 2, y + height / 2, 'center', Ink.lane);
            }
        }
    }

    drawHoles() {
        const { scope, surface, box } = this;
        for (const { from, to } of scope.history.holes) {
            if (to > scope.start && from < scope.end) {
                const left = this.x(Math.max(from, scope.start));
                const width = this.x(Math.min(to, scope.end)) - left;
                surface.fill(surface.hatch(`${Ink.gap}40`), left, box.y, width, box.height);
                if (width > 50) {
                    surface.text('no data', left + width / 2, box.y + box.height / 2, 'center', Ink.text);
                }
            }
        }
    }

    /** @param {Grant} grant */
    outline({ dci, subframe }) {
        const { context } = this.surface;
        Object.assign(context, { strokeStyle: '#fff', lineWidth: 2 });
        /** @type {(prbs: number[], tick: number, ticks: number) => void} */
        const stroke = (prbs, tick, ticks) => runs(prbs).forEach(([first, last]) => {
            const height = (last + 1 - first) * this.prbPixels;
            context.strokeRect(this.x(tick) - 1, this.y(last + 1) - 1, ticks * this.tickPixels + 1, height + 1);
        });
        if (dci.link === this.link && dci.forThisCarrier) {
            Lane.eachPart(dci, subframe.tick + dci.delay, stroke);
        }
        if (this.link === Link.downlink) {
            stroke(dci.epdcchPrbs, subframe.tick, 1);
        }
    }

    drawPrbAxis() {
        const { scope, surface, box } = this;
        const step = [1, 5, 10, 25].find((prbs) => prbs * this.prbPixels >= 26) || 50;
        for (let prb = 0; prb < scope.nPrb; prb += step) {
            surface.text(String(prb), box.x - 7, this.y(prb + 0.5), 'right');
        }
        if (this.link === Link.downlink) {
            for (const prb of scope.cell.epdcch_sets.flatMap(knownPrbs)) {
                surface.fill(Ink.epdcch, box.x - 5, this.y(prb + 1), 4, this.prbPixels);
            }
        }
    }

    /**
     * The grant drawn at a point, or null.
     * @param {number} x
     * @param {number} y
     */
    grantAt(x, y) {
        const exact = this.tickAt(x);
        const stride = this.detailed ? 1 : this.raster.stride;
        const from = Math.floor(exact / stride) * stride;
        const slot = this.detailed && exact - from >= 0.5 ? 1 : 0;
        const prb = this.prbAt(y);
        /** @type {Grant[]} */
        const found = [];
        this.scope.history.eachUse(this.link, from, from + stride, (dci, prbsOf, _tick, subframe) => {
            if ((prbsOf === 'epdcch' ? dci.epdcchPrbs : dci.prbs(slot)).includes(prb)) {
                found.unshift({ dci, subframe });
            }
        });
        return found.find(({ dci }) => dci.rnti === this.scope.followed) || found[0] || null;
    }
}
