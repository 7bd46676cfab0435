// Readers for the structs of model/entries.h, in place.

export const BIN_TICKS = 100;
export const Link = { downlink: 1, uplink: 2, tpc: 3 };
export const EventKind = { gap: 0, restart: 1, randomAccess: 2 };

class Entry {
    /**
     * @param {DataView} view
     * @param {number} at
     */
    constructor(view, at) {
        this.view = view;
        this.at = at;
    }

    /** @param {number} offset */
    u8(offset) { return this.view.getUint8(this.at + offset); }
    /** @param {number} offset */
    i8(offset) { return this.view.getInt8(this.at + offset); }
    /** @param {number} offset */
    i32(offset) { return this.view.getInt32(this.at + offset, true); }
    /** @param {number} offset */
    f32(offset) { return this.view.getFloat32(this.at + offset, true); }
    /** @param {number} offset */
    f64(offset) { return this.view.getFloat64(this.at + offset, true); }

    /**
     * The members of the dcs_bitset at `offset`, ascending.
     * @param {number} offset
     */
    members(offset) {
        const members = [];
        for (let word = 0; word < 4; word++) {
            for (let bits = this.i32(offset + 4 * word); bits !== 0; bits &= bits - 1) {
                members.push(32 * word + 31 - Math.clz32(bits & -bits));
            }
        }
        return members;
    }
}

/** Fields that a DCI lacks are -1. */
export class Dci extends Entry {
    static get size() { return 96; }
    /** @param {number} slot */
    prbs(slot) { return this.members(16 * slot); }
    get epdcchPrbs() { return this.members(32); }
    /** @param {number} block */
    tbs(block) { return this.i32(56 + 4 * block); }
    get confidence() { return this.f32(64); }
    get rnti() { return this.view.getUint16(this.at + 68, true); }
    get rntiType() { return this.u8(70); }
    get isUser() { return this.rntiType === 0; }
    get carrier() { return this.i8(71); }
    get level() { return this.u8(72); }
    get cce() { return this.i8(73); }
    get bits() { return this.u8(74); }
    get format() { return this.u8(75); }
    get link() { return this.u8(76); }
    get alloc() { return this.u8(77); }
    get guesses() { return this.u8(78); }
    get nPrbs() { return this.u8(79); }
    get nBlocks() { return this.u8(80); }
    get retransmitted() { return this.u8(81) !== 0; }
    /** @param {number} block */
    mcs(block) { return this.i8(82 + block); }
    /** @param {number} block */
    ndi(block) { return this.i8(84 + block); }
    /** @param {number} block */
    rv(block) { return this.i8(86 + block); }
    get harq() { return this.i8(88); }
    get layers() { return this.i8(89); }
    get epdcchSet() { return this.i8(90); }
    get delay() { return this.u8(91); }
    get qam256() { return this.u8(92) === 1; }
    get sps() { return this.u8(93); }
    get tpc() { return this.i8(94); }
    get preamble() { return this.i8(95); }

    get onEpdcch() { return this.epdcchSet >= 0; }
    get forThisCarrier() { return this.carrier <= 0; }
    get grantedBits() { return Math.max(this.tbs(0), 0) + Math.max(this.tbs(1), 0); }

    get hex() {
        let text = '';
        for (let byte = 0; 8 * byte < this.bits; byte++) {
            text += this.u8(55 - byte).toString(16).padStart(2, '0');
        }
        return text;
    }
}

export class Subframe extends Entry {
    static get size() { return 72; }
    get tick() { return this.f64(0); }
    get time() { return this.f64(8); }
    get utc() { return this.f64(16); }
    /** History overwrites the server's number with its own. */
    get firstDci() { return this.f64(24); }
    set firstDci(number) { this.view.setFloat64(this.at + 24, number, true); }
    get unexplained() { return this.members(32); }
    get dlBits() { return this.i32(48); }
    get ulBits() { return this.i32(52); }
    get sfn() { return this.view.getInt16(this.at + 56, true); }
    get number() { return this.u8(58); }
    get cfi() { return this.u8(59); }
    get nCce() { return this.u8(60); }
    get nDci() { return this.u8(61); }
    get dlPrbs() { return this.u8(62); }
    get ulPrbs() { return this.u8(63); }
    get nUnexplained() { return this.u8(64); }
    get special() { return (this.u8(65) & 1) !== 0; }
    get mbsfn() { return (this.u8(65) & 2) !== 0; }
}

export class Bin extends Entry {
    static get size() { return 40; }
    get tick() { return this.f64(0); }
    get milliseconds() { return this.f32(8); }
    get dlPrbs() { return this.f32(12); }
    get dlCapacity() { return this.f32(16); }
    get ulPrbs() { return this.f32(20); }
    get ulCapacity() { return this.f32(24); }
    get dlBits() { return this.f32(28); }
    get ulBits() { return this.f32(32); }
    get users() { return this.f32(36); }
}

export class Reading extends Entry {
    static get size() { return 432; }
    get tick() { return this.f64(0); }
    get snrDb() { return this.f32(8); }
    get cfoHz() { return this.f32(12); }
    get clockPpm() { return this.f32(16); }
    get levelDbfs() { return this.f32(20); }
    get clipping() { return this.f32(24); }
    get cpuLoad() { return this.f32(28); }
    /** @param {number} prb */
    powerDb(prb) { return this.f32(32 + 4 * prb); }
}

export class CellEvent extends Entry {
    static get size() { return 24; }
    get tick() { return this.f64(0); }
    get value() { return this.f64(8); }
    get kind() { return this.i32(16); }
    get subject() { return this.i32(20); }
}
