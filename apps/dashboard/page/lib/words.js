// DCIs, subframes and receivers, put into words.
import { facts, make, swatch } from './dom.js';
import { count, duration, fixed, ranges } from './numbers.js';

/** @typedef {import('../data/entries.js').Dci} Dci */
/** @typedef {import('../data/entries.js').Subframe} Subframe */
/** @typedef {import('../data/types.js').Names} Names */
/** @typedef {import('../data/types.js').State} State */
/** @typedef {{tone: 'good' | 'warn' | 'bad' | 'idle', word: string, advice: string}} Condition */

/** @type {Record<string, string>} */
const OWNERS = { si: 'System info', p: 'Paging', ra: 'Random access', tpc: 'Power control', m: 'Multicast' };
/** @type {Record<string, string>} */
const GAP_REASONS = {
    sync_lost: 'the cell’s signal was lost',
    overflow: 'the radio overflowed',
    timestamp: 'the radio skipped samples',
    stall: 'the radio stalled',
    device_lost: 'the radio went away',
    cpu: 'the CPU fell behind',
    retune: 'the radio was retuned',
    recording: 'the recording has a gap',
};
/** @type {Record<string, string>} */
const CAUSES = {
    phich: 'a NACK on the PHICH asked for it again',
    rar: 'Msg3, granted in a random-access response',
    sps: 'a semi-persistent occasion',
    bundle: 'a later subframe of a TTI bundle',
    ul_index: 'the second subframe of one grant',
};
/** @type {Record<number, string>} */
const TABLES = { 6: '', 8: ' (256QAM table)', 10: ' (1024QAM table)' };
/** @type {Record<number, number>} */
const MEGAHERTZ = { 6: 1.4, 15: 3, 25: 5, 50: 10, 75: 15, 100: 20 };

/** @param {import('../data/types.js').Identity} identity */
export function carrier(identity) {
    return `${MEGAHERTZ[identity.n_prb]} MHz ${identity.duplex.toUpperCase()}`;
}

/**
 * Its frequency, or its distance from the input's centre. Empty if there is nothing to tell.
 * @param {import('../data/types.js').Cell} cell
 */
export function carrierName({ identity, offset_khz: khz }) {
    if (identity && identity.frequency_hz) {
        return fixed(identity.frequency_hz / 1e6, 1, 'MHz');
    }
    return khz === 0 ? '' : `${khz > 0 ? '+' : ''}${fixed(khz / 1e3, 1, 'MHz')}`;
}

/** @param {import('../data/types.js').Cell} cell */
export function cellName(cell) {
    return [`Cell ${cell.pci}`, carrierName(cell)].filter(Boolean).join(' · ');
}

/**
 * What turns dBFS into dBm; null without a calibration.
 * @param {import('../data/types.js').Cell} cell
 */
function calibration({ status }) {
    return status && status.rsrp_dbm !== undefined ? status.rsrp_dbm - Number(status.rsrp_dbfs) : null;
}

/**
 * @param {number} dbfs
 * @param {import('../data/types.js').Cell} cell
 * @param {number} digits
 */
export function power(dbfs, cell, digits) {
    return fixed(dbfs + Number(calibration(cell)), digits, calibration(cell) === null ? 'dBFS' : 'dBm');
}

/**
 * Its RSRP, or nothing.
 * @param {import('../data/types.js').Cell} cell
 */
export function level(cell) {
    return cell.status && cell.status.rsrp_dbfs !== undefined ? power(cell.status.rsrp_dbfs, cell, 0) : '';
}

/**
 * @param {number} number
 * @param {string} noun
 */
export function plural(number, noun) {
    return `${count(number)} ${noun}${number === 1 ? '' : 's'}`;
}

/**
 * @param {number} reason
 * @param {Names} names
 */
export function gapReason(reason, names) {
    return GAP_REASONS[names.gap[reason]] || 'signal was lost';
}

/**
 * @param {Dci} dci
 * @param {Names} names
 */
export function owner(dci, names) {
    return OWNERS[names.rnti_type[dci.rntiType]] || String(dci.rnti);
}

/** @param {Dci} dci */
export function direction(dci) {
    return ['unread', 'downlink', 'uplink', 'power control'][dci.link];
}

/** @param {Subframe} subframe */
export function subframeName(subframe) {
    return `${subframe.sfn < 0 ? '' : `SFN ${subframe.sfn}, `}subframe ${subframe.number}`;
}

/** @param {Dci} dci */
export function cces(dci) {
    return dci.cce < 0 ? '?' : ranges(Array.from({ length: dci.level }, (_, i) => dci.cce + i));
}

/**
 * One value for each transport block: "4 + 2".
 * @param {Dci} dci
 * @param {(block: number) => number} value
 */
export function perBlock(dci, value) {
    const texts = [0, 1].slice(0, dci.nBlocks).map((block) => count(value(block) < 0 ? NaN : value(block)));
    return texts.join(' + ') || count(NaN);
}

/**
 * @param {Dci} dci
 * @param {Subframe} subframe
 * @param {import('../data/scope.js').Scope} scope
 */
export function describeDci(dci, subframe, { state: { names }, palette }) {
    const hopping = ranges(dci.prbs(0)) !== ranges(dci.prbs(1));
    const guessed = ['format', 'MCS table', 'PRBs'].filter((_, bit) => dci.guesses & (1 << bit));
    const sent = !dci.implicit;
    const granted = dci.nBlocks > 0;
    const harq = [
        dci.harq >= 0 && `process ${dci.harq}`,
        granted && dci.ndi(0) >= 0 && `NDI ${perBlock(dci, (block) => dci.ndi(block))}`,
        granted && dci.rv(0) >= 0 && `RV ${perBlock(dci, (block) => dci.rv(block))}`,
    ].filter(Boolean);
    /** @type {[boolean, string, string][]} */
    const rows = [
        [true, 'RNTI', `${dci.rnti} (0x${dci.rnti.toString(16).padStart(4, '0')})`],
        [!sent, 'No DCI', CAUSES[names.cause[dci.cause]]],
        [true, sent ? 'Sent in' : 'Reported in', subframeName(subframe)],
        [dci.delay !== 0, 'Used', `${Math.abs(dci.delay)} ms ${dci.delay > 0 ? 'later' : 'earlier'}`],
        [sent, 'Format', names.format[dci.format] || 'could not be read'],
        [!dci.forThisCarrier, 'For carrier', String(dci.carrier)],
        [dci.nPrbs > 0, hopping ? 'PRBs, slot 0' : 'PRBs', ranges(dci.prbs(0))],
        [hopping, 'PRBs, slot 1', ranges(dci.prbs(1))],
        [dci.alloc > 0, 'Allocation', names.alloc[dci.alloc]],
        [granted, 'MCS', perBlock(dci, (block) => dci.mcs(block)) + TABLES[dci.tableOrder]],
        [granted, 'Bits', perBlock(dci, (block) => dci.tbs(block)) + (dci.retransmitted ? ', sent again' : '')],
        [dci.bitsBelow + dci.bitsAbove > 0, 'By other tables',
            `${count(dci.grantedBits - dci.bitsBelow)} to ${count(dci.grantedBits + dci.bitsAbove)}`],
        [harq.length > 0, 'HARQ', harq.join(', ')],
        [dci.layers > 1, 'Layers', String(dci.layers)],
        [dci.tpc >= 0, 'TPC', String(dci.tpc)],
        [dci.sps > 0, 'Semi-persistent', names.sps[dci.sps]],
        [dci.preamble >= 0, 'Orders preamble', String(dci.preamble)],
        [sent && !dci.onEpdcch, 'PDCCH', `level ${dci.level}, CCE ${cces(dci)}`],
        [dci.onEpdcch, 'EPDCCH', `level ${dci.level}, ECCE ${cces(dci)}, in PRB ${ranges(dci.epdcchPrbs)}`],
        [sent, 'Payload', `${dci.hex} (${dci.bits} bits)`],
        [sent, 'Confidence', fixed(dci.confidence, 4)],
        [guessed.length > 0, 'Guessed', guessed.join(', ')],
    ];
    const title = `${dci.isUser ? 'User ' : ''}${owner(dci, names)}, ${direction(dci)}`;
    return [
        make('strong', '', swatch(palette.owner(dci).css), title),
        facts(rows.filter(([shown]) => shown).map(([, name, value]) => [name, value])),
    ];
}

/**
 * @param {import('../data/types.js').Source} source
 * @param {State} state
 * @returns {Condition}
 */
export function sourceCondition(source, state) {
    const { name, link, silent_s: silent } = source;
    const since = silent === null ? '' : ` Its last record came ${duration(1000 * Math.ceil(silent))} ago.`;
    if (link === 'ended') {
        return { tone: 'idle', word: 'Ended', advice: 'The recording has ended. Drag to look through it.' };
    }
    if (silent !== null && silent < state.quiet_s) {
        return { tone: 'good', word: 'Live', advice: '' };
    }
    if (link === 'refused') {
        const advice = `${name} answers, but turns the dashboard away. Check that it is a dciscope receiver, ` +
            'and that the CURVE keys on both sides match.';
        return { tone: 'bad', word: 'Refused', advice };
    }
    if (link === 'connected') {
        const unreadable = source.malformed + source.oversized > 0 ? ' that can be read' : '';
        const advice = `${name} is connected, but sends nothing${unreadable}.${since}`;
        return { tone: 'warn', word: 'Quiet', advice };
    }
    if (silent === null) {
        const advice = `No receiver answers at ${name} yet. Start one with “dciscope live”, and it will appear here.`;
        return { tone: 'warn', word: 'Waiting', advice };
    }
    const advice = `The receiver at ${name} has gone quiet.${since} It will appear again by itself.`;
    return { tone: 'bad', word: 'Quiet', advice };
}

/**
 * @param {import('../data/types.js').Cell} cell
 * @param {State} state
 * @returns {Condition}
 */
export function cellCondition(cell, state) {
    const source = sourceCondition(state.sources[cell.source], state);
    if (cell.identity && cell.identity.rate_needed_hz) {
        const needed = fixed(cell.identity.rate_needed_hz / 1e6, 2, 'MS/s');
        const advice = `This cell is wider than the sample rate. It needs ${needed}.`;
        return { tone: 'bad', word: 'Too wide', advice };
    }
    if (source.tone !== 'good') {
        return source;
    }
    if (cell.silent_s >= state.quiet_s || (cell.status && !cell.status.locked)) {
        const advice = 'The receiver has lost this cell. Check the antenna, the gain and the frequency.';
        return { tone: 'bad', word: 'No signal', advice };
    }
    return source;
}
