// The page's copy of one cell's feed: about a minute, to scroll back through.
import { Bin, CellEvent, Dci, Link, Reading, Subframe } from './entries.js';
import { Series } from './series.js';

const MAX_HOLES = 1024;
/** The longest that data lies from the subframe that tells of it; without a DCI, either way. */
export const MAX_DELAY = 32;

/** @typedef {{dci: Dci, subframe: Subframe}} Grant */

export class History {
    constructor() {
        this.subframes = new Series(Subframe, 65536);
        this.bins = new Series(Bin, 6000);
        this.readings = new Series(Reading, 1024);
        this.events = new Series(CellEvent, 1024);
        this.dcis = new Series(Dci, 524288);
        /** How far the server's series have been read. */
        this.cursors = [0, 0, 0, 0];
        /** @type {{from: number, to: number}[]} stretches without subframes */
        this.holes = [];
        /** The largest step between subframes that is no hole: TDD skips its uplink ones. */
        this.longestStep = 1;
    }

    get empty() { return this.subframes.empty; }
    get start() { return this.empty ? 0 : this.subframes.tick(this.subframes.first); }
    get end() { return this.empty ? 0 : this.subframes.tick(this.subframes.end - 1) + 1; }

    /**
     * Takes a dash_feed_header and its entries. Returns whether the server has more waiting.
     * @param {ArrayBuffer} feed
     */
    take(feed) {
        const series = [this.subframes, this.bins, this.readings, this.events, this.dcis];
        const header = new Float64Array(feed, 0, 2 * series.length + 1);
        const firstNew = this.subframes.end;
        const firstDci = this.dcis.end;
        let at = header.byteLength;
        series.forEach((one, i) => {
            const count = header[series.length + i];
            one.append(new Uint8Array(feed, at, count * one.size));
            at += count * one.size;
            if (i < this.cursors.length) {
                this.cursors[i] = header[i] + count;
            }
        });
        this.index(firstNew, firstDci);
        return header[2 * series.length] > 0;
    }

    /**
     * @param {number} firstNew
     * @param {number} firstDci
     */
    index(firstNew, firstDci) {
        const { subframes } = this;
        for (let n = firstNew, dci = firstDci; n < subframes.end; n++) {
            const subframe = subframes.at(n);
            subframe.firstDci = dci;
            dci += subframe.nEntries;
            if (n > subframes.first && subframe.tick - subframes.tick(n - 1) > this.longestStep) {
                this.holes.push({ from: subframes.tick(n - 1) + 1, to: subframe.tick });
            }
        }
        this.holes.splice(0, this.holes.length - MAX_HOLES);
        while (!this.empty && subframes.at(subframes.first).firstDci < this.dcis.first) {
            subframes.first++;
        }
    }

    /** @param {number} tick */
    subframeAt(tick) {
        const subframe = this.subframes.before(tick + 1);
        return subframe && subframe.tick === tick ? subframe : null;
    }

    /**
     * Seconds of signal, as in the records' `time`.
     * @param {number} tick
     */
    timeAt(tick) {
        const near = this.subframes.before(tick + 1) || this.subframes.at(this.subframes.first);
        return near.time + (tick - near.tick) / 1000;
    }

    /**
     * With the transmissions that have no DCI.
     * @param {Subframe} subframe
     */
    dcisOf(subframe) {
        const dcis = [];
        for (let n = subframe.firstDci, end = n + subframe.nEntries; n < end; n++) {
            dcis.push(this.dcis.at(n));
        }
        return dcis;
    }

    /**
     * Visits what takes up PRBs of one link in the ticks `from` up to `to`: transmissions, at the tick
     * of their data, and on the downlink EPDCCHs too, whichever link they grant.
     * @param {number} link
     * @param {number} from
     * @param {number} to
     * @param {(dci: Dci, prbsOf: 'data' | 'epdcch', tick: number, subframe: Subframe) => void} visit
     */
    eachUse(link, from, to, visit) {
        const downlink = link === Link.downlink;
        for (const subframe of this.subframes.between(from - MAX_DELAY, to + MAX_DELAY)) {
            const dcis = this.dcisOf(subframe);
            for (const dci of dcis) {
                const tick = subframe.tick + dci.delay;
                if (dci.link === link && dci.forThisCarrier && tick >= from && tick < to) {
                    visit(dci, 'data', tick, subframe);
                }
            }
            for (const dci of dcis) {
                if (downlink && dci.onEpdcch && subframe.tick >= from && subframe.tick < to) {
                    visit(dci, 'epdcch', subframe.tick, subframe);
                }
            }
        }
    }
}
