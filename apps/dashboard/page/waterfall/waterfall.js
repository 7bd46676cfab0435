// The downlink and uplink lanes, their side plots and their time axis, on one canvas.
import { Link } from '../data/entries.js';
import { Ink } from '../lib/colours.js';
import { findAs, hideTip, make, showTip } from '../lib/dom.js';
import { clamp, duration, fixed, percent, roundUp } from '../lib/numbers.js';
import { Surface } from '../lib/surface.js';
import { describeDci, subframeName } from '../lib/words.js';
import { watchGestures } from './gestures.js';
import { Lane } from './lane.js';
import { drawSpectrum, drawUsage, nearestReading, spectrumOf, usageOf } from './spectrum.js';

/** @typedef {import('../data/history.js').Grant} Grant */

const AXIS_WIDTH = 26;
const TITLE_HEIGHT = 20;
const AXIS_HEIGHT = 34;
const SIDE_GAP = 8;
const DOWNLINK_SHARE = 0.62;

export class Waterfall {
    /**
     * @param {HTMLElement} root
     * @param {import('../data/scope.js').Scope} scope
     */
    constructor(root, scope) {
        this.scope = scope;
        this.surface = new Surface(findAs(root, '.lanes', HTMLCanvasElement), scope);
        this.downlink = new Lane(scope, this.surface, Link.downlink);
        this.uplink = new Lane(scope, this.surface, Link.uplink);
        /** @type {Grant | null} */
        this.pointed = null;
        /** @type {import('../data/entries.js').Reading | null} */
        this.reading = null;
        this.usage = new Float32Array(0);
        this.drawn = '';
        watchGestures(this);
    }

    /** The side plots change at reading speed, not with every frame. */
    update() {
        this.reading = nearestReading(this.scope);
        this.usage = usageOf(this.uplink);
        this.drawn = '';
    }

    draw() {
        const { scope, surface, pointed } = this;
        const picture = [scope.end, scope.span, scope.revision, pointed && pointed.dci.at].join();
        if (picture === this.drawn || !surface.clear()) {
            return;
        }
        this.drawn = picture;
        this.layOut();
        this.downlink.draw(pointed);
        this.uplink.draw(pointed);
        drawSpectrum(this.downlink, this.sideOf(this.downlink), this.reading);
        drawUsage(this.uplink, this.sideOf(this.uplink), this.usage);
        this.drawTitles();
        if (scope.history.empty) {
            const { box } = this.downlink;
            surface.text('No subframes yet', box.x + box.width / 2, box.y + box.height / 2, 'center');
            return;
        }
        const { x, width } = this.downlink.box;
        surface.within({ x, y: 0, width, height: surface.height }, () => {
            this.drawMarks();
            if (this.downlink.detailed) {
                this.drawFrameAxis();
            } else {
                this.drawTimeAxis();
            }
        });
    }

    layOut() {
        const { width, height } = this.surface;
        const laneWidth = Math.max(Math.round(width - clamp(0.14 * width, 58, 150) - SIDE_GAP - AXIS_WIDTH), 1);
        const room = height - 2 * TITLE_HEIGHT - 14 - AXIS_HEIGHT;
        const downlinkHeight = Math.round(room * DOWNLINK_SHARE);
        this.downlink.box = { x: AXIS_WIDTH, y: TITLE_HEIGHT, width: laneWidth, height: downlinkHeight };
        this.uplink.box = {
            x: AXIS_WIDTH,
            y: 2 * TITLE_HEIGHT + 14 + downlinkHeight,
            width: laneWidth,
            height: Math.round(room) - downlinkHeight,
        };
    }

    /** @param {Lane} lane */
    sideOf({ box }) {
        const x = box.x + box.width + SIDE_GAP;
        return { x, y: box.y, width: this.surface.width - x, height: box.height };
    }

    drawTitles() {
        const { surface } = this;
        const wide = surface.width > 700;
        const { inspected } = this.scope;
        const apart = this.reading && inspected ? this.reading.tick - inspected.tick : 0;
        const when = `${duration(Math.abs(apart))} ${apart < 0 ? 'earlier' : 'later'}`;
        const power = apart === 0 ? 'Measured power' : `Power ${when}`;
        /** @type {[Lane, string, string, string][]} */
        const titles = [
            [this.downlink, 'Downlink', Ink.downlink, wide ? power : 'Power'],
            [this.uplink, 'Uplink, as granted', Ink.uplink, wide ? 'Time in use' : 'In use'],
        ];
        for (const [lane, title, colour, sideTitle] of titles) {
            const y = lane.box.y - 10;
            surface.text('PRB', 0, y);
            surface.text(title, lane.box.x + 4, y, 'left', colour);
            surface.text(sideTitle, this.sideOf(lane).x, y, 'left', Ink.text);
        }
    }

    /** The inspected subframe, and those whose power was measured. */
    drawMarks() {
        const { scope, surface, downlink, uplink } = this;
        if (!scope.paused && !scope.stepping) {
            return;
        }
        const width = downlink.tickPixels;
        const below = downlink.box.y + downlink.box.height + 2;
        for (const { tick } of scope.history.readings.between(scope.start - 1, scope.end)) {
            const shown = this.reading !== null && tick === this.reading.tick;
            surface.fill(shown ? Ink.text : '#4b5a73', downlink.x(tick) - 1, below, width + 1, shown ? 5 : 3);
        }
        const { inspected } = scope;
        if (inspected && scope.paused) {
            const right = downlink.x(inspected.tick + 1) - (downlink.detailed ? 1 : 0);
            for (const { box } of [downlink, uplink]) {
                surface.fill(Ink.text, downlink.x(inspected.tick) - 1, box.y, 1, box.height);
                surface.fill(Ink.text, right, box.y, 1, box.height);
            }
        }
    }

    drawFrameAxis() {
        const { scope, surface, uplink } = this;
        const y = uplink.box.y + uplink.box.height;
        const numbered = uplink.tickPixels >= 12;
        const subframes = scope.history.subframes.between(scope.start - 1, scope.end);
        for (const subframe of subframes) {
            const x = uplink.x(subframe.tick);
            if (numbered) {
                surface.text(String(subframe.number), x + uplink.tickPixels / 2, y + 10, 'center');
            }
            const leads = subframe === subframes[0] && (9 - subframe.number) * uplink.tickPixels > 60;
            if ((subframe.number === 0 || leads) && subframe.sfn >= 0) {
                surface.fill(Ink.grid, x - 1, y, 1, numbered ? 30 : 16);
                const left = leads ? Math.max(x, uplink.box.x) : x;
                surface.text(`SFN ${subframe.sfn}`, left + 3, y + (numbered ? 25 : 10));
            }
        }
    }

    /** Live, the labels stand still and count back from now; paused, they give the records' time. */
    drawTimeAxis() {
        const { scope, surface, uplink } = this;
        const y = uplink.box.y + uplink.box.height;
        const step = roundUp(90 / uplink.tickPixels);
        const live = !scope.paused && scope.source.link !== 'ended';
        const last = live ? scope.end : Math.floor(scope.end / step) * step;
        for (let back = 0; last - back >= scope.start; back += step) {
            const x = uplink.x(last - back);
            const ago = back === 0 ? 'now' : `−${duration(back)}`;
            const label = live ? ago : fixed(scope.history.timeAt(last - back), step < 100 ? 3 : 1, 's');
            const half = surface.context.measureText(label).width / 2;
            surface.fill(Ink.faint, x - 1, y, 1, 4);
            const middle = clamp(x, uplink.box.x + half, uplink.box.x + uplink.box.width - half);
            surface.text(label, middle, y + 12, 'center');
        }
    }

    /** @param {MouseEvent} event */
    laneUnder({ offsetY }) {
        return [this.downlink, this.uplink].find(({ box }) => offsetY >= box.y && offsetY < box.y + box.height);
    }

    /** @param {MouseEvent} event */
    grantUnder(event) {
        const lane = this.laneUnder(event);
        const inside = lane && event.offsetX >= lane.box.x && event.offsetX < lane.box.x + lane.box.width;
        return inside ? lane.grantAt(event.offsetX, event.offsetY) : null;
    }

    /** @param {MouseEvent | null} event null: the pointer has left */
    point(event) {
        const lane = event && this.laneUnder(event);
        this.pointed = event && this.grantUnder(event);
        if (event && this.pointed) {
            showTip(event, describeDci(this.pointed.dci, this.pointed.subframe, this.scope));
        } else if (event && lane && event.offsetX >= this.sideOf(lane).x) {
            const prb = lane.prbAt(event.offsetY);
            showTip(event, [make('strong', '', `PRB ${prb}`), make('p', '', this.describeSide(lane, prb))]);
        } else {
            hideTip();
        }
    }

    /**
     * @param {Lane} lane
     * @param {number} prb
     */
    describeSide(lane, prb) {
        if (lane === this.uplink) {
            return `Granted in ${percent(this.usage[prb])} of the uplink subframes.`;
        }
        const { reading, scope } = this;
        const bar = reading && spectrumOf(scope, reading).find((one) => one.prb === prb);
        const subframe = reading && scope.history.subframeAt(reading.tick);
        if (!bar || !subframe) {
            return 'Its power was not measured here.';
        }
        const verdict = bar.unexplained ? ' No grant explains it: one was missed, or another cell is sending.' : '';
        return `${fixed(bar.powerDb, 1, 'dB')} against the reference signals, in ${subframeName(subframe)}.${verdict}`;
    }
}
