// Sums over a stretch of history: for the headline figures, the table and the distributions.
import { BIN_TICKS, Link } from './entries.js';

/** @typedef {import('./entries.js').Dci} Dci */
/** @typedef {import('./history.js').History} History */

export const LEVELS = [1, 2, 4, 8, 16, 32];
/** @type {Record<number, number>} by the table's highest modulation order */
const FIRST_RESERVED_MCS = { 6: 29, 8: 28, 10: 27 };

/** What one user's transmissions, with or without a DCI, add up to. */
export class Tally {
    constructor() {
        this.dcis = 0;
        this.grants = 0;
        this.retransmissions = 0;
        this.dlBits = 0;
        this.ulBits = 0;
        this.dlPrbs = 0;
        this.ulPrbs = 0;
        this.cces = 0;
        this.mcsSum = 0;
        this.mcsCount = 0;
        this.lastTick = -Infinity;
    }

    /**
     * @param {Dci} dci
     * @param {number} tick
     */
    add(dci, tick) {
        if (!dci.implicit) {
            this.dcis++;
            this.cces += dci.level;
            this.lastTick = tick;
        }
        if (dci.nBlocks === 0 || !dci.forThisCarrier) {
            return;
        }
        this.grants++;
        this.retransmissions += dci.retransmitted ? 1 : 0;
        if (dci.link === Link.uplink) {
            this.ulBits += dci.grantedBits;
            this.ulPrbs += dci.nPrbs;
            return;
        }
        this.dlBits += dci.grantedBits;
        this.dlPrbs += dci.nPrbs;
        // The top indices name only a retransmission's modulation, and would inflate the mean.
        if (dci.mcs(0) < FIRST_RESERVED_MCS[dci.tableOrder] && dci.mcs(0) >= 0) {
            this.mcsSum += dci.mcs(0);
            this.mcsCount++;
        }
    }
}

export class Distributions {
    constructor() {
        this.dlMcs = new Array(32).fill(0);
        this.ulMcs = new Array(32).fill(0);
        this.pdcchLevels = LEVELS.map(() => 0);
        this.epdcchLevels = LEVELS.map(() => 0);
    }

    /** @param {Dci} dci */
    add(dci) {
        (dci.onEpdcch ? this.epdcchLevels : this.pdcchLevels)[31 - Math.clz32(dci.level)]++;
        for (let block = 0; block < dci.nBlocks; block++) {
            if (dci.mcs(block) >= 0) {
                (dci.link === Link.uplink ? this.ulMcs : this.dlMcs)[dci.mcs(block)]++;
            }
        }
    }
}

export class Summary {
    /**
     * The distributions are those of user `followed`, or of all users if it is null.
     * @param {History} history
     * @param {number} from
     * @param {number} to
     * @param {number | null} followed
     */
    constructor(history, from, to, followed) {
        this.to = to;
        this.subframes = 0;
        this.unicastSubframes = 0;
        this.dcis = 0;
        this.implicit = 0;
        /** How many bits fewer, and more, there may be where the MCS table is a guess. */
        this.margins = { dl: [0, 0], ul: [0, 0] };
        this.dlPrbs = 0;
        this.ulPrbs = 0;
        this.dlBits = 0;
        this.ulBits = 0;
        this.cces = 0;
        this.unexplained = 0;
        /** @type {Map<number, Tally>} */
        this.users = new Map();
        this.distributions = new Distributions();
        for (const subframe of history.subframes.between(from, to)) {
            this.addSubframe(subframe);
            for (let n = subframe.firstDci, end = n + subframe.nEntries; n < end; n++) {
                this.addDci(history.dcis.at(n), subframe.tick, followed);
            }
        }
    }

    /** @param {import('./entries.js').Subframe} subframe */
    addSubframe(subframe) {
        this.subframes++;
        this.unicastSubframes += subframe.unicast ? 1 : 0;
        this.dlPrbs += subframe.dlPrbs;
        this.ulPrbs += subframe.ulPrbs;
        this.dlBits += subframe.dlBits;
        this.ulBits += subframe.ulBits;
        this.cces += subframe.nCce;
        this.unexplained += subframe.nUnexplained;
    }

    /**
     * @param {Dci} dci
     * @param {number} tick
     * @param {number | null} followed
     */
    addDci(dci, tick, followed) {
        this[dci.implicit ? 'implicit' : 'dcis']++;
        if (!dci.isUser) {
            return;
        }
        if (dci.guesses !== 0 && dci.forThisCarrier) {
            const margin = dci.link === Link.uplink ? this.margins.ul : this.margins.dl;
            margin[0] += dci.bitsBelow;
            margin[1] += dci.bitsAbove;
        }
        tallyFor(this.users, dci.rnti).add(dci, tick);
        if (!dci.implicit && (followed === null || followed === dci.rnti)) {
            this.distributions.add(dci);
        }
    }

    /** Those with a DCI in the last second. */
    get activeUsers() {
        return [...this.users.values()].filter((user) => user.lastTick >= this.to - 1000).length;
    }
}

/**
 * @param {Map<number, Tally>} tallies
 * @param {number} key
 */
function tallyFor(tallies, key) {
    let tally = tallies.get(key);
    if (!tally) {
        tally = new Tally();
        tallies.set(key, tally);
    }
    return tally;
}

/** One user's share of each bin, as far back as the history has single DCIs. */
export class Trail {
    /**
     * @param {History} history
     * @param {number} rnti
     */
    constructor(history, rnti) {
        this.history = history;
        this.rnti = rnti;
        this.start = history.start;
        this.end = history.start;
        /** @type {Map<number, Tally>} by the bin's tick */
        this.bins = new Map();
    }

    extend() {
        const { history } = this;
        for (const subframe of history.subframes.between(this.end, history.end)) {
            const bin = Math.floor(subframe.tick / BIN_TICKS) * BIN_TICKS;
            for (let n = subframe.firstDci, end = n + subframe.nEntries; n < end; n++) {
                const dci = history.dcis.at(n);
                if (dci.rnti === this.rnti) {
                    tallyFor(this.bins, bin).add(dci, subframe.tick);
                }
            }
        }
        this.end = history.end;
        for (const tick of this.bins.keys()) {
            if (this.bins.size <= history.bins.capacity) {
                break;
            }
            this.bins.delete(tick);
        }
    }
}
