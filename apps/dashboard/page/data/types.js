// The JSON of /api/state, which web/state.c writes. Records are as in docs/records.md.

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {'connecting' | 'connected' | 'refused' | 'ended'} link
 * @property {number | null} silent_s null until its first record
 * @property {number | null} level_dbfs
 * @property {{rate_hz: number, frequency_hz: number | null, power_dbfs: number[]} | null} spectrum
 * @property {number} lost
 * @property {number} malformed
 * @property {number} oversized
 * @property {number} no_room
 */

/**
 * @typedef {object} Identity
 * @property {number} n_prb
 * @property {number} ports
 * @property {string} duplex
 * @property {string} cp
 * @property {string} phich_ng
 * @property {string} phich_duration
 * @property {boolean} mirrored
 * @property {number | null} frequency_hz
 * @property {number} [earfcn]
 * @property {number} [tdd_config]
 * @property {number} [rate_needed_hz]
 */

/**
 * @typedef {object} Sib1
 * @property {string[]} plmns
 * @property {number} tac
 * @property {number} eci
 * @property {number} band
 * @property {number} [special_config]
 */

/**
 * @typedef {object} Status
 * @property {boolean} locked
 * @property {number | null} snr_db
 * @property {number | null} cfo_hz
 * @property {number | null} clock_ppm
 * @property {number | null} doppler_hz
 * @property {number | null} delay_spread_us
 * @property {number | null} level_dbfs
 * @property {number | null} clipping
 * @property {number | null} cpu_load
 * @property {number} samples_lost
 * @property {number} effort
 * @property {number} [rsrp_dbfs]
 * @property {number} [rsrp_dbm]
 */

/** @typedef {{set: number, set_type: string, prbs: (number | null)[], n_id: number}} EpdcchSet */

/** @typedef {{pci: number, q_offset_db: number}} Neighbour */

/**
 * One that SIB5 lists.
 * @typedef {object} Frequency
 * @property {number} earfcn
 * @property {number | null} band
 * @property {number | null} frequency_hz
 * @property {number | null} priority
 * @property {Neighbour[]} neighbours
 */

/**
 * @typedef {object} Cell
 * @property {number} id
 * @property {number} source
 * @property {number} pci
 * @property {number} offset_khz
 * @property {number} enodeb the id of its eNodeB's first cell
 * @property {Neighbour[]} neighbours
 * @property {Frequency[]} frequencies
 * @property {number} silent_s
 * @property {Identity | null} identity
 * @property {Sib1 | null} sib1
 * @property {Status | null} status
 * @property {EpdcchSet[]} epdcch_sets
 * @property {number} uplink_ratio uplink subframes to each downlink one
 * @property {number} subframe_ms the time that each downlink subframe stands for
 * @property {number} dcis
 * @property {number} gaps
 * @property {number} gap_s
 * @property {number | null} dl_total_load
 * @property {number | null} ul_total_load
 * @property {number | null} dl_total_bps
 * @property {number | null} ul_total_bps
 * @property {number | null} users
 */

/** @typedef {Record<'format' | 'rnti_type' | 'alloc' | 'sps' | 'gap' | 'cause', string[]>} Names */

/**
 * What one carrier gives a user under carrier aggregation.
 * @typedef {{enodeb: number, rnti: number, cell: number, dl_bps: number, ul_bps: number}} Share
 */

/** @typedef {[number, string]} Member its offset and its type */
/** @typedef {{size: number, members: Record<string, Member>}} Layout */
/** @typedef {Record<'dci' | 'subframe' | 'bin' | 'reading' | 'event', Layout>} Layouts */

/**
 * @typedef {object} State
 * @property {string} version
 * @property {number} started
 * @property {number} quiet_s
 * @property {Names} names
 * @property {Source[]} sources
 * @property {Cell[]} cells
 * @property {Share[]} aggregation
 * @property {Layouts} layouts
 */

/**
 * A set's PRBs, but for those that have not been seen in use.
 * @param {EpdcchSet} set
 */
export function knownPrbs(set) {
    return set.prbs.flatMap((prb) => (prb === null ? [] : [prb]));
}
