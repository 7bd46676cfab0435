// The colours that canvases use. style.css has the same ones for the legends.

export const Ink = {
    panel: '#111722',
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

/** A colour for a canvas or CSS, and as an ImageData pixel without its alpha. */
export class Colour {
    /**
     * @param {number} hue in degrees
     * @param {number} saturation
     * @param {number} lightness
     */
    constructor(hue, saturation, lightness) {
        const reach = saturation * Math.min(lightness, 1 - lightness);
        const [red, green, blue] = [0, 8, 4].map((phase) => {
            const k = (phase + hue / 30) % 12;
            return Math.round(255 * (lightness - reach * Math.max(-1, Math.min(k - 3, 9 - k, 1))));
        });
        this.css = `rgb(${red}, ${green}, ${blue})`;
        this.pixel = red | (green << 8) | (blue << 16);
    }
}

export const BROADCAST = new Colour(215, 0.3, 0.94);
export const EPDCCH = new Colour(313, 1, 0.655);
export const DIMMED = new Colour(217, 0.24, 0.21);
const FIRST_TRY = new Colour(205, 0.45, 0.36);
const RETRANSMITTED = new Colour(38, 1, 0.6);

/** The hues stop short of magenta, which marks EPDCCH. */
const USERS = Array.from({ length: 256 }, (_, i) =>
    new Colour((350 + (i * 285) / 256) % 360, 0.68, [0.52, 0.62, 0.72][i % 3]));
const BY_MCS = Array.from({ length: 29 }, (_, mcs) =>
    new Colour(255 - (mcs * 200) / 28, 0.7, 0.5 + (0.1 * mcs) / 28));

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
        return BY_MCS[dci.mcs(0)] || FIRST_TRY;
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
