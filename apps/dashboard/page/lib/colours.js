// The colours that canvases use. cell.css has the same ones for the legends.
import { clamp } from './numbers.js';

export const Ink = {
    lane: '#070a10',
    grid: '#222c3c',
    faint: '#8593a8',
    text: '#e4eaf3',
    downlink: '#4db5ff',
    uplink: '#ffb14a',
    users: '#62d6a4',
    epdcch: '#ff4fd8',
    unexplained: '#9aa3b1',
    gap: '#ff7a70',
};

/** Oklab's cone responses to linear sRGB. */
const TO_RGB = [[4.0767, -3.3077, 0.231], [-1.2684, 2.6098, -0.3413], [-0.0042, -0.7034, 1.7076]];

/** A colour for a canvas or CSS, and as an ImageData pixel without its alpha. */
class Colour {
    /**
     * In Oklch, where equal steps look equally far apart.
     * @param {number} lightness
     * @param {number} chroma
     * @param {number} hue in degrees
     */
    constructor(lightness, chroma, hue) {
        const a = chroma * Math.cos((hue * Math.PI) / 180);
        const b = chroma * Math.sin((hue * Math.PI) / 180);
        const cones = [0.3963 * a + 0.2158 * b, -0.1056 * a - 0.0639 * b, -0.0895 * a - 1.2915 * b]
            .map((offset) => (lightness + offset) ** 3);
        const [red, green, blue] = TO_RGB.map((row) => {
            const linear = row.reduce((sum, weight, i) => sum + weight * cones[i], 0);
            return Math.round(255 * clamp(linear, 0, 1) ** (1 / 2.2));
        });
        this.css = `rgb(${red}, ${green}, ${blue})`;
        this.pixel = red | (green << 8) | (blue << 16);
    }
}

export const BROADCAST = new Colour(0.95, 0.01, 255);
export const EPDCCH = new Colour(0.72, 0.25, 338);
export const DIMMED = new Colour(0.32, 0.03, 260);
const FIRST_TRY = new Colour(0.55, 0.08, 243);
const RETRANSMITTED = new Colour(0.82, 0.16, 74);

/** The hues stop short of magenta, which marks EPDCCH. */
const USERS = Array.from({ length: 256 }, (_, i) =>
    new Colour([0.66, 0.75, 0.84][i % 3], [0.15, 0.14, 0.11][i % 3], 15 + (i * 285) / 256));
const BY_MCS = Array.from({ length: 29 }, (_, mcs) =>
    new Colour(0.55 + (0.35 * mcs) / 28, 0.15, 290 - (mcs * 190) / 28));

/**
 * Cells hand out RNTIs in sequence; Fibonacci hashing sets neighbours far apart.
 * @param {number} rnti
 */
export function userColour(rnti) {
    return USERS[Math.imul(rnti, 0x9e3779b1) >>> 24];
}

/**
 * @param {import('../data/entries.js').Dci} dci
 * @param {{followed: number | null, colouring: string}} scope
 */
export function grantColour(dci, { followed, colouring }) {
    if (followed !== null && dci.rnti !== followed) {
        return DIMMED;
    }
    if (!dci.isUser) {
        return BROADCAST;
    }
    if (colouring === 'mcs') {
        return BY_MCS[dci.mcs(0)] || RETRANSMITTED;
    }
    if (colouring === 'retransmission') {
        return dci.retransmitted ? RETRANSMITTED : FIRST_TRY;
    }
    return userColour(dci.rnti);
}

/**
 * @param {import('../data/entries.js').Dci} dci
 * @param {{followed: number | null}} scope
 */
export function epdcchColour(dci, { followed }) {
    return followed === null || dci.rnti === followed ? EPDCCH : DIMMED;
}
