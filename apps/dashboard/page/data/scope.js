// What the user has chosen to look at in one cell. Every panel of that cell draws from it.
import { History } from './history.js';
import { Summary, Trail } from './summary.js';
import { Palette } from '../lib/colours.js';
import { clamp } from '../lib/numbers.js';

export const MIN_SPAN = 4;
export const MAX_SPAN = 30000;
/** A few pixels to a subframe, so that single grants can be told apart. */
const FIRST_SPAN = matchMedia('(max-width: 600px)').matches ? 50 : 200;
/** The picture trails the newest subframe by this much, so that it moves evenly between feeds. */
const LAG_MS = 250;
/** A shorter span would rush by in a blur, so it steps instead. */
const SHORTEST_SCROLLING_SPAN = 1000;
const STEP_MS = 500;

export class Scope {
    /**
     * @param {import('./types.js').Cell} cell
     * @param {import('./types.js').State} state
     */
    constructor(cell, state) {
        this.cell = cell;
        this.state = state;
        this.history = new History();
        this.paused = false;
        /** The tick at the right edge, and the ticks across. */
        this.end = 0;
        this.span = FIRST_SPAN;
        this.spanChosen = false;
        this.steppedAt = 0;
        this.calm = matchMedia('(prefers-reduced-motion: reduce)').matches;
        /** @type {number | null} the tick of a subframe that the user has picked */
        this.pinned = null;
        /** @type {Trail | null} */
        this.trail = null;
        this.colouring = 'user';
        this.palette = new Palette();
        this.averageMs = 5000;
        this.summary = new Summary(this.history, 0, 0, null);
        /** Counts changes of view, so that panels can tell when to redraw at once. */
        this.revision = 0;
    }

    get source() { return this.state.sources[this.cell.source]; }
    get nPrb() { return this.cell.identity ? this.cell.identity.n_prb : 100; }
    get start() { return this.end - this.span; }
    get stepping() { return this.calm || this.span < SHORTEST_SCROLLING_SPAN; }
    get followed() { return this.trail ? this.trail.rnti : null; }
    /** Of signal in the summary. */
    get seconds() { return (this.summary.subframes * this.cell.subframe_ms) / 1000; }

    /** The subframe picked; else the latest in view whose spectrum was measured; else the latest. */
    get inspected() {
        const { history } = this;
        if (this.pinned !== null) {
            return history.subframes.before(this.pinned + 1);
        }
        const reading = history.readings.before(this.end);
        const measured = reading && reading.tick >= this.start && history.subframeAt(reading.tick);
        return measured || history.subframes.before(this.end);
    }

    /**
     * Moves the live picture on.
     * @param {number} now
     * @param {number} elapsed
     */
    advance(now, elapsed) {
        const { history } = this;
        if (this.paused || history.empty) {
            return;
        }
        if (this.source.link === 'ended' && !this.spanChosen) {
            this.span = clamp(history.end - history.start, MIN_SPAN, FIRST_SPAN);
        }
        const behind = history.end - this.end;
        if (this.stepping) {
            if (now - this.steppedAt >= STEP_MS) {
                this.steppedAt = now;
                this.end = history.end;
                this.revision += behind === 0 ? 0 : 1;
            }
        } else if (behind > 4 * LAG_MS || behind < 0) {
            this.end = Math.max(history.end - LAG_MS, history.start);
        } else {
            this.end = Math.min(this.end + elapsed * (1 + (behind - LAG_MS) / 1000), history.end);
        }
    }

    summarise() {
        const to = Math.ceil(this.end);
        this.summary = new Summary(this.history, to - this.averageMs, to, this.followed);
        if (!this.paused) {
            const before = this.palette.revision;
            this.palette.reserve(this.summary);
            this.revision += this.palette.revision - before;
        }
        if (this.trail) {
            this.trail.extend();
        }
    }

    /** @param {boolean} paused */
    pause(paused) {
        this.paused = paused;
        if (!paused) {
            this.pinned = null;
        }
        this.revision++;
    }

    /** @param {number} end */
    moveTo(end) {
        const { history } = this;
        this.end = clamp(end, Math.min(history.start + this.span, history.end), history.end);
        this.pause(true);
    }

    /**
     * @param {number} span
     * @param {number} [anchor] the tick that stays in place while paused
     */
    zoom(span, anchor) {
        const inView = this.pinned !== null && this.pinned >= this.start && this.pinned < this.end;
        const middle = inView ? Number(this.pinned) + 0.5 : this.end - this.span / 2;
        const fixed = anchor === undefined ? middle : anchor;
        const shareAfter = (this.end - fixed) / this.span;
        this.span = clamp(span, MIN_SPAN, MAX_SPAN);
        this.spanChosen = true;
        if (this.paused) {
            this.moveTo(fixed + shareAfter * this.span);
        }
        this.revision++;
    }

    /** @param {number} tick */
    pin(tick) {
        this.pinned = tick;
        const outside = tick < this.start || tick + 1 > this.end;
        this.moveTo(outside ? tick + this.span / 2 : this.end);
    }

    /** @param {number} subframes */
    step(subframes) {
        const { inspected } = this;
        const all = this.history.subframes;
        if (inspected) {
            this.pin(all.tick(clamp(all.search(inspected.tick) + subframes, all.first, all.end - 1)));
        }
    }

    /**
     * Following the same user again lets it go.
     * @param {number | null} rnti
     */
    follow(rnti) {
        this.trail = rnti === null || rnti === this.followed ? null : new Trail(this.history, rnti);
        this.revision++;
    }
}
