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
const EPDCCH = new Colour(0.72, 0.25, 338);
export const DIMMED = new Colour(0.32, 0.03, 260);
const FIRST_TRY = new Colour(0.55, 0.08, 243);
const RETRANSMITTED = new Colour(0.82, 0.16, 74);

/** No magenta, which marks EPDCCH. Yellows are lighter, as dark ones look muddy. */
const HUES = [10, 28, 45, 62, 92, 128, 150, 170, 190, 212, 232, 248, 262, 276, 290, 304];
const USERS = Array.from({ length: 256 }, (_, i) => {
    const hue = HUES[i >> 4];
    const lightness = 0.74 + 0.09 * Math.cos(((hue - 100) * Math.PI) / 180) + 0.07 * ((i % 3) - 1);
    return new Colour(lightness, i % 3 === 2 ? 0.12 : 0.15, hue + (i % 16) / 2 - 4);
});
const BY_MCS = Array.from({ length: 29 }, (_, mcs) =>
    new Colour(0.55 + (0.35 * mcs) / 28, 0.15, 290 - (mcs * 190) / 28));

const ENODEBS = [165, 300, 95, 20, 205, 130, 340, 55].map((hue) => new Colour(0.8, 0.12, hue));

/** For the busiest users, who must not look alike by chance. */
const RESERVED = [[0.7, 0.15, 250], [0.77, 0.16, 62], [0.76, 0.15, 160], [0.66, 0.18, 22], [0.66, 0.16, 298],
    [0.9, 0.16, 105], [0.85, 0.1, 205], [0.62, 0.14, 135]].map(([l, c, h]) => new Colour(l, c, h));
/** The shares of the granted PRBs at which a user gains a reserved colour, and loses it. */
const BUSY_SHARE = 0.04;
const IDLE_SHARE = 0.005;

/**
 * Grey until SIB1 has named the eNodeB.
 * @param {import('../data/types.js').Cell} cell
 * @param {import('../data/types.js').State} state
 */
export function enodebColour(cell, state) {
    const firsts = state.cells.filter((one) => one.sib1 && one.enodeb === one.id);
    const index = firsts.findIndex((first) => first.id === cell.enodeb);
    return index < 0 ? Ink.faint : ENODEBS[index % ENODEBS.length].css;
}

/** A cell's users' colours. */
export class Palette {
    constructor() {
        /** @type {Map<number, Colour>} */
        this.reserved = new Map();
        this.revision = 0;
    }

    /**
     * Cells hand out RNTIs in sequence; Fibonacci hashing sets neighbours far apart.
     * @param {number} rnti
     */
    user(rnti) { return this.reserved.get(rnti) || USERS[Math.imul(rnti, 0x9e3779b1) >>> 24]; }

    /** @param {import('../data/entries.js').Dci} dci */
    owner(dci) { return dci.isUser ? this.user(dci.rnti) : BROADCAST; }

    /** @param {import('../data/summary.js').Summary} summary */
    reserve({ users, dlPrbs, ulPrbs }) {
        /** @param {number} rnti */
        const share = (rnti) => {
            const user = users.get(rnti);
            return user ? (user.dlPrbs + user.ulPrbs) / (dlPrbs + ulPrbs) : 0;
        };
        const newcomers = [...users.keys()].filter((rnti) => share(rnti) > BUSY_SHARE && !this.reserved.has(rnti));
        for (const rnti of newcomers.sort((a, b) => share(b) - share(a))) {
            const taken = [...this.reserved.values()];
            const idle = [...this.reserved.keys()].find((holder) => share(holder) < IDLE_SHARE);
            let colour = RESERVED.find((one) => !taken.includes(one));
            if (!colour && idle !== undefined) {
                colour = this.user(idle);
                this.reserved.delete(idle);
            }
            if (colour) {
                this.reserved.set(rnti, colour);
                this.revision++;
            }
        }
    }
}

/**
 * @param {import('../data/entries.js').Dci} dci
 * @param {{followed: number | null, colouring: string, palette: Palette}} scope
 */
export function grantColour(dci, { followed, colouring, palette }) {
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
    return palette.user(dci.rnti);
}

/**
 * @param {import('../data/entries.js').Dci} dci
 * @param {{followed: number | null}} scope
 */
export function epdcchColour(dci, { followed }) {
    return followed === null || dci.rnti === followed ? EPDCCH : DIMMED;
}
