// Readers for the structs of model/entries.h, in place. The server says where each member lies.

export const BIN_TICKS = 100;
export const Link = { downlink: 1, uplink: 2, tpc: 3 };
export const EventKind = { gap: 0, restart: 1, randomAccess: 2 };

/** @typedef {import('./types.js').Member} Member */

/** @type {import('./types.js').Layouts} */
let layouts;

/**
 * Before any entry is read.
 * @param {import('./types.js').Layouts} described
 */
export function setLayouts(described) {
    layouts = described;
}

class Entry {
    /**
     * @param {DataView} view
     * @param {number} at
     */
    constructor(view, at) {
        this.view = view;
        this.at = at;
    }

    /**
     * @param {Member} member
     * @param {number} [index] in an array
     */
    read(member, index = 0) {
        const { view } = this;
        const at = this.at + member[0];
        switch (member[1]) {
        case 'u8': return view.getUint8(at + index);
        case 'i8': return view.getInt8(at + index);
        case 'u16': return view.getUint16(at + 2 * index, true);
        case 'i16': return view.getInt16(at + 2 * index, true);
        case 'i32': return view.getInt32(at + 4 * index, true);
        case 'f32': return view.getFloat32(at + 4 * index, true);
        case 'f64': return view.getFloat64(at + 8 * index, true);
        default: throw new Error(`a ${member[1]} is not a number`);
        }
    }

    /**
     * The members of a dcs_bitset, ascending.
     * @param {Member} member
     * @param {number} [index] in an array
     */
    set(member, index = 0) {
        const members = [];
        for (let word = 0; word < 4; word++) {
            let bits = this.view.getInt32(this.at + member[0] + 4 * (4 * index + word), true);
            for (; bits !== 0; bits &= bits - 1) {
                members.push(32 * word + 31 - Math.clz32(bits & -bits));
            }
        }
        return members;
    }
}

/** A DCI, or a transmission without one. Fields that it lacks are -1. */
export class Dci extends Entry {
    static get layout() { return layouts.dci; }
    /** @param {number} slot */
    prbs(slot) { return this.set(layouts.dci.members.prb, slot); }
    get epdcchPrbs() { return this.set(layouts.dci.members.epdcch_prbs); }
    /** @param {number} block */
    tbs(block) { return this.read(layouts.dci.members.tbs, block); }
    /** @param {number} block */
    mcs(block) { return this.read(layouts.dci.members.mcs, block); }
    /** @param {number} block */
    ndi(block) { return this.read(layouts.dci.members.ndi, block); }
    /** @param {number} block */
    rv(block) { return this.read(layouts.dci.members.rv, block); }
    get confidence() { return this.read(layouts.dci.members.confidence); }
    get bitsBelow() { return this.read(layouts.dci.members.bits_below); }
    get bitsAbove() { return this.read(layouts.dci.members.bits_above); }
    get rnti() { return this.read(layouts.dci.members.rnti); }
    get rntiType() { return this.read(layouts.dci.members.rnti_type); }
    get carrier() { return this.read(layouts.dci.members.carrier); }
    get level() { return this.read(layouts.dci.members.level); }
    get cce() { return this.read(layouts.dci.members.cce); }
    get bits() { return this.read(layouts.dci.members.bits); }
    get format() { return this.read(layouts.dci.members.format); }
    get link() { return this.read(layouts.dci.members.link); }
    get alloc() { return this.read(layouts.dci.members.alloc); }
    get guesses() { return this.read(layouts.dci.members.guesses); }
    get nPrbs() { return this.read(layouts.dci.members.n_prbs); }
    get nBlocks() { return this.read(layouts.dci.members.n_blocks); }
    get harq() { return this.read(layouts.dci.members.harq); }
    get layers() { return this.read(layouts.dci.members.layers); }
    get epdcchSet() { return this.read(layouts.dci.members.epdcch_set); }
    get delay() { return this.read(layouts.dci.members.delay); }
    get tableOrder() { return this.read(layouts.dci.members.table_order); }
    get sps() { return this.read(layouts.dci.members.sps); }
    get tpc() { return this.read(layouts.dci.members.tpc); }
    get preamble() { return this.read(layouts.dci.members.preamble); }
    get cause() { return this.read(layouts.dci.members.cause); }

    get retransmitted() { return this.read(layouts.dci.members.retransmissions) !== 0; }
    get isUser() { return this.rntiType === 0; }
    get implicit() { return this.cause >= 0; }
    get onEpdcch() { return this.epdcchSet >= 0; }
    get forThisCarrier() { return this.carrier <= 0; }
    get grantedBits() { return Math.max(this.tbs(0), 0) + Math.max(this.tbs(1), 0); }

    get hex() {
        const payload = this.view.getBigUint64(this.at + layouts.dci.members.payload[0], true);
        return payload.toString(16).padStart(16, '0').slice(0, 2 * Math.ceil(this.bits / 8));
    }
}

export class Subframe extends Entry {
    static get layout() { return layouts.subframe; }
    get tick() { return this.read(layouts.subframe.members.tick); }
    get time() { return this.read(layouts.subframe.members.time); }
    get utc() { return this.read(layouts.subframe.members.utc); }
    /** History overwrites the server's number with its own. */
    get firstDci() { return this.read(layouts.subframe.members.first_dci); }
    set firstDci(number) { this.view.setFloat64(this.at + layouts.subframe.members.first_dci[0], number, true); }
    get unexplained() { return this.set(layouts.subframe.members.unexplained); }
    get dlBits() { return this.read(layouts.subframe.members.dl_bits); }
    get ulBits() { return this.read(layouts.subframe.members.ul_bits); }
    get sfn() { return this.read(layouts.subframe.members.sfn); }
    get number() { return this.read(layouts.subframe.members.subframe); }
    get cfi() { return this.read(layouts.subframe.members.cfi); }
    get nCce() { return this.read(layouts.subframe.members.n_cce); }
    get nEntries() { return this.read(layouts.subframe.members.n_entries); }
    get dlPrbs() { return this.read(layouts.subframe.members.dl_prbs); }
    get ulPrbs() { return this.read(layouts.subframe.members.ul_prbs); }
    get nUnexplained() { return this.read(layouts.subframe.members.cce_unexplained); }
    get special() { return this.read(layouts.subframe.members.special) !== 0; }
    get mbsfn() { return this.read(layouts.subframe.members.mbsfn) !== 0; }
    get unicast() { return this.read(layouts.subframe.members.unicast) !== 0; }
}

/** Its PRBs and bits include the transmissions without a DCI. */
export class Bin extends Entry {
    static get layout() { return layouts.bin; }
    get tick() { return this.read(layouts.bin.members.tick); }
    get milliseconds() { return this.read(layouts.bin.members.milliseconds); }
    get dlCapacity() { return this.read(layouts.bin.members.dl_capacity); }
    get ulCapacity() { return this.read(layouts.bin.members.ul_capacity); }
    get users() { return this.read(layouts.bin.members.users); }
    get dlPrbs() { return this.read(layouts.bin.members.dl_prbs) + this.read(layouts.bin.members.implicit_dl_prbs); }
    get ulPrbs() { return this.read(layouts.bin.members.ul_prbs) + this.read(layouts.bin.members.implicit_ul_prbs); }
    get dlBits() { return this.read(layouts.bin.members.dl_bits) + this.read(layouts.bin.members.implicit_dl_bits); }
    get ulBits() { return this.read(layouts.bin.members.ul_bits) + this.read(layouts.bin.members.implicit_ul_bits); }
}

export class Reading extends Entry {
    static get layout() { return layouts.reading; }
    get tick() { return this.read(layouts.reading.members.tick); }
    get snrDb() { return this.read(layouts.reading.members.snr_db); }
    get cfoHz() { return this.read(layouts.reading.members.cfo_hz); }
    get clockPpm() { return this.read(layouts.reading.members.clock_ppm); }
    get levelDbfs() { return this.read(layouts.reading.members.level_dbfs); }
    get clipping() { return this.read(layouts.reading.members.clipping); }
    get cpuLoad() { return this.read(layouts.reading.members.cpu_load); }
    get rsrpDbfs() { return this.read(layouts.reading.members.rsrp_dbfs); }
    get rsrqDb() { return this.read(layouts.reading.members.rsrq_db); }
    get rssiDbfs() { return this.read(layouts.reading.members.rssi_dbfs); }
    get prbExplained() { return this.read(layouts.reading.members.prb_explained); }
    /** @param {number} prb */
    powerDb(prb) { return this.read(layouts.reading.members.prb_power_db, prb); }
}

export class CellEvent extends Entry {
    static get layout() { return layouts.event; }
    get tick() { return this.read(layouts.event.members.tick); }
    get value() { return this.read(layouts.event.members.value); }
    get kind() { return this.read(layouts.event.members.kind); }
    get subject() { return this.read(layouts.event.members.subject); }
}
