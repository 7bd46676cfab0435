// The two side plots, which share their lanes' PRB axes.
import { Link } from '../data/entries.js';
import { BROADCAST, Ink, epdcchColour, grantColour } from '../lib/colours.js';
import { clamp, fixed } from '../lib/numbers.js';

/** @typedef {import('../data/scope.js').Scope} Scope */
/** @typedef {import('../data/entries.js').Reading} Reading */
/** @typedef {import('../lib/surface.js').Box} Box */
/** @typedef {import('./lane.js').Lane} Lane */
/** @typedef {{prb: number, powerDb: number, colour: string, unexplained: boolean}} Bar */

const LOWEST_DB = -25;
const HIGHEST_DB = 10;
/** Data is sent at most 6 dB below the reference signals (P_A of TS 36.213 5.2). */
const WEAKEST_DATA_DB = -8;
const ABOVE_NOISE_DB = 4;

/**
 * The synchronisation signals and the PBCH take the middle 72 subcarriers without any grant.
 * @param {Scope} scope
 * @param {number} subframe
 * @param {number} prb
 */
function carriesSync(scope, subframe, prb) {
    const tdd = scope.cell.identity !== null && scope.cell.identity.duplex === 'tdd';
    return subframe % 5 <= (tdd ? 1 : 0) && Math.abs(prb + 0.5 - scope.nPrb / 2) <= 3;
}

/**
 * Sets a measured subframe's power against its grants. A bar without a colour has no grant.
 * @param {Scope} scope
 * @param {Reading} reading
 * @returns {Bar[]}
 */
export function spectrumOf(scope, reading) {
    /** @type {string[]} */
    const colours = [];
    scope.history.eachUse(Link.downlink, reading.tick, reading.tick + 1, (dci, prbsOf) => {
        const colour = prbsOf === 'epdcch' ? epdcchColour(dci, scope) : grantColour(dci, scope);
        for (const prb of prbsOf === 'epdcch' ? dci.epdcchPrbs : [...dci.prbs(0), ...dci.prbs(1)]) {
            colours[prb] = colour.css;
        }
    });
    const subframe = scope.history.subframeAt(reading.tick);
    const threshold = Math.max(WEAKEST_DATA_DB, ABOVE_NOISE_DB - (reading.snrDb || 0));
    return Array.from({ length: scope.nPrb }, (_, prb) => {
        const powerDb = reading.powerDb(prb);
        const powered = subframe !== null && powerDb > threshold;
        const sync = powered && carriesSync(scope, subframe.number, prb);
        const colour = colours[prb] || (sync ? BROADCAST.css : '');
        return { prb, powerDb, colour, unexplained: powered && !colour };
    }).filter((bar) => Number.isFinite(bar.powerDb));
}

/**
 * The measurement nearest to the inspected subframe, or null.
 * @param {Scope} scope
 */
export function nearestReading(scope) {
    const { inspected } = scope;
    if (!inspected) {
        return null;
    }
    /** @param {Reading} reading */
    const distance = (reading) => Math.abs(reading.tick - inspected.tick);
    const near = scope.history.readings.between(inspected.tick - 250, inspected.tick + 250);
    return near.sort((a, b) => distance(a) - distance(b))[0] || null;
}

/**
 * @param {Lane} lane
 * @param {Box} box
 * @param {[number, string][]} marks shares of the width, and their labels
 */
function drawScale({ surface }, box, marks) {
    surface.fill(Ink.lane, box.x, box.y, box.width, box.height);
    for (const [share, label] of marks) {
        const x = box.x + share * box.width;
        surface.fill(Ink.grid, x, box.y, 1, box.height);
        surface.text(label, x, box.y + box.height + 9, 'center');
    }
}

/**
 * @param {Lane} lane
 * @param {Box} box
 * @param {number} prb
 * @param {number} share
 * @param {string | CanvasPattern} fill
 */
function drawBar(lane, box, prb, share, fill) {
    const height = lane.prbPixels - (lane.prbPixels >= 4 ? 1 : 0);
    lane.surface.fill(fill, box.x, lane.y(prb + 1), clamp(share, 0, 1) * box.width, height);
}

/**
 * @param {Lane} lane
 * @param {Box} box
 * @param {Reading | null} reading
 */
export function drawSpectrum(lane, box, reading) {
    const { surface, scope } = lane;
    /** @param {number} decibels */
    const share = (decibels) => (decibels - LOWEST_DB) / (HIGHEST_DB - LOWEST_DB);
    drawScale(lane, box, [[share(-20), box.width > 80 ? fixed(-20, 0) : ''], [share(0), '0 dB']]);
    const bars = reading ? spectrumOf(scope, reading) : [];
    for (const bar of bars) {
        const fill = bar.unexplained ? surface.hatch(Ink.unexplained) : bar.colour || '#232d3d';
        drawBar(lane, box, bar.prb, share(bar.powerDb), fill);
    }
    if (bars.length === 0) {
        surface.text('unknown', box.x + box.width / 2, box.y + box.height / 2, 'center');
    }
}

/**
 * How often each PRB of a lane was granted, in up to the last second in view.
 * @param {Lane} lane
 */
export function usageOf({ scope, link }) {
    const to = Math.ceil(scope.end);
    const from = Math.max(to - Math.ceil(Math.min(scope.span, 1000)), scope.history.start);
    const subframes = ((to - from) / scope.cell.subframe_ms) * scope.cell.uplink_ratio;
    const shares = new Float32Array(scope.nPrb);
    scope.history.eachUse(link, from, to, (dci) => {
        if (scope.followed === null || dci.rnti === scope.followed) {
            dci.prbs(0).forEach((prb) => { shares[prb] += 1 / subframes; });
        }
    });
    return shares;
}

/**
 * @param {Lane} lane
 * @param {Box} box
 * @param {Float32Array} shares
 */
export function drawUsage(lane, box, shares) {
    drawScale(lane, box, [[0.5, '50 %']]);
    shares.forEach((share, prb) => share > 0 && drawBar(lane, box, prb, share, `${Ink.uplink}a0`));
}
