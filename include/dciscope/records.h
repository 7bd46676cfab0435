/* What the receiver reports. docs/records.md describes the same records as JSON.
 *
 * Only the library allocates records. Later releases add members at the end of the structs that
 * dcs_record's union holds, and of dcs_record itself. */
#ifndef DCISCOPE_RECORDS_H
#define DCISCOPE_RECORDS_H

#include <dciscope/system_information.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DCS_MAX_PRB 100
#define DCS_MAX_EPDCCH_SETS 2
#define DCS_MAX_EPDCCH_PRBS 8
/* In an integer field: absent or not known. Real-valued fields use NaN. */
#define DCS_UNKNOWN (-1)

/* Member i is bit i % 64 of words[i / 64]. Holds PRBs or CCEs. */
typedef struct {
    uint64_t words[2];
} dcs_bitset;

static inline bool dcs_bitset_has(dcs_bitset set, int i)
{
    return (set.words[i / 64] >> (i % 64)) & 1U;
}

typedef enum { DCS_FDD, DCS_TDD } dcs_duplex;
typedef enum {
    DCS_PHICH_NG_SIXTH,
    DCS_PHICH_NG_HALF,
    DCS_PHICH_NG_ONE,
    DCS_PHICH_NG_TWO
} dcs_phich_ng;

/* What the synchronisation signals and the MIB say. */
typedef struct {
    int pci;
    int n_prb;
    int ports;
    dcs_duplex duplex;
    bool extended_cp;
    bool extended_phich;
    dcs_phich_ng phich_ng;
} dcs_cell;

typedef struct {
    dcs_cell cell;
    int tdd_config; /* from the signal until SIB1 arrives; DCS_UNKNOWN for FDD */
    bool mirrored;  /* the input's spectrum is inverted */
    double cfo_hz;
    double rate_needed_hz; /* the usual rate for this cell if the input's is too low, else 0 */
} dcs_cell_record;

typedef struct {
    int n_plmns;
    char plmns[DCS_MAX_PLMNS][8]; /* "206-01" */
    int tac;
    uint32_t eci;
    int band;
    int tdd_config; /* both DCS_UNKNOWN for FDD */
    int special_config;
    dcs_band_list further_bands;
    int n_further_networks;
    dcs_network further_networks[DCS_MAX_FURTHER_NETWORKS];
} dcs_sib1_record;

typedef enum {
    DCS_RNTI_C,
    DCS_RNTI_SI,
    DCS_RNTI_P,
    DCS_RNTI_RA,
    DCS_RNTI_TPC,
    DCS_RNTI_M
} dcs_rnti_type;
typedef enum { DCS_PDCCH, DCS_EPDCCH } dcs_channel;
typedef enum { DCS_LINK_UNKNOWN, DCS_LINK_DL, DCS_LINK_UL, DCS_LINK_TPC } dcs_link;
typedef enum { DCS_SPS_NONE, DCS_SPS_ACTIVATE, DCS_SPS_RELEASE } dcs_sps;

typedef enum {
    DCS_FORMAT_UNKNOWN,
    DCS_FORMAT_0,
    DCS_FORMAT_1,
    DCS_FORMAT_1A,
    DCS_FORMAT_1B,
    DCS_FORMAT_1C,
    DCS_FORMAT_1D,
    DCS_FORMAT_2,
    DCS_FORMAT_2A,
    DCS_FORMAT_2B,
    DCS_FORMAT_2C,
    DCS_FORMAT_2D,
    DCS_FORMAT_3,
    DCS_FORMAT_3A,
    DCS_FORMAT_4
} dcs_format;

typedef enum {
    DCS_ALLOC_NONE,
    DCS_ALLOC_TYPE0,
    DCS_ALLOC_TYPE1,
    DCS_ALLOC_LOCALIZED,
    DCS_ALLOC_DISTRIBUTED,
    DCS_ALLOC_HOPPING, /* uplink */
    DCS_ALLOC_CLUSTERS /* uplink, two clusters */
} dcs_alloc;

/* Parts of a reading that rest on settings sent ciphered, and that the grants have not settled. */
enum { DCS_GUESS_FORMAT = 1, DCS_GUESS_TABLE = 2, DCS_GUESS_PRB = 4 };

typedef struct {
    int index; /* 0 or 1: which transport block of the DCI */
    int mcs;
    int tbs; /* DCS_UNKNOWN for a retransmission whose first transmission was missed */
    int ndi;
    int rv;
    bool retransmission;
} dcs_transport_block;

typedef struct {
    int sfn; /* DCS_UNKNOWN on a waveform without a MIB */
    int subframe;
    int cfi;
    int rnti;
    dcs_rnti_type rnti_type;
    dcs_channel channel;
    int level;
    int cce;
    int epdcch_set;         /* DCS_UNKNOWN on PDCCH */
    dcs_bitset epdcch_prbs; /* the pairs that an EPDCCH touches */
    int bits;
    uint64_t payload; /* first bit in bit 63, zeros after the last */
    double confidence;
    int sightings; /* this RNTI's recent DCIs */

    dcs_format format; /* DCS_FORMAT_UNKNOWN: the fields below could not be read */
    dcs_link link;
    unsigned guesses; /* DCS_GUESS_* */
    dcs_alloc alloc;
    dcs_bitset prb[2]; /* by slot */
    int n_blocks;      /* enabled transport blocks */
    dcs_transport_block blocks[2];
    bool qam256;
    dcs_sps sps;
    /* DCS_UNKNOWN where the format has no such field. */
    int harq;
    int layers;
    int tpc;
    int dai;
    int carrier;
    int srs_request;
    int csi_request;
    int ack_offset;
    int preamble;    /* a PDCCH order's */
    int ul_delay_ms; /* an uplink grant is for the subframe this much later */
    /* Where the table is a guess: the least and the most that all blocks together can hold. Else 0.
     */
    int tbs_low;
    int tbs_high;
    bool qam1024;
} dcs_dci_record;

typedef enum {
    DCS_CAUSE_PHICH,   /* a NACK without a grant */
    DCS_CAUSE_RAR,     /* Msg3 */
    DCS_CAUSE_SPS,     /* a semi-persistent occasion */
    DCS_CAUSE_BUNDLE,  /* the later subframes of a TTI bundle */
    DCS_CAUSE_UL_INDEX /* the second subframe that one grant gives in TDD configuration 0 */
} dcs_cause;

/* A transmission that has no DCI of its own. */
typedef struct {
    dcs_cause cause;
    int sfn; /* in which it is sent; DCS_UNKNOWN on a waveform without a MIB */
    int subframe;
    int rnti;
    dcs_link link;
    dcs_bitset prb[2]; /* by slot */
    int n_blocks;
    dcs_transport_block blocks[2];
    unsigned guesses; /* DCS_GUESS_* */
} dcs_implicit_record;

typedef struct {
    int sfn;
    int subframe;
    int cfi;
    int n_cce;
    int n_dci;
    int dl_prbs;
    int ul_prbs;
    int dl_bits;
    int ul_bits;
    int cce_unexplained;
    dcs_bitset unexplained; /* which CCEs those are */
    bool special;
    bool mbsfn;
    /* Of the implicit records that come with this subframe. */
    int implicit_dl_prbs;
    int implicit_ul_prbs;
    int implicit_dl_bits;
    int implicit_ul_bits;
} dcs_subframe_record;

typedef enum { DCS_USER_RANDOM_ACCESS, DCS_USER_FIRST_SEEN, DCS_USER_IDLE } dcs_user_event;

typedef struct {
    int rnti;
    dcs_user_event event;
    double first_time;
    double last_time;
    int64_t dl_grants;
    int64_t ul_grants;
    int64_t dl_bits;
    int64_t ul_bits;
    int64_t retransmissions;
    /* Random access only: the response's timing advance and uplink grant. */
    int timing_advance;
    dcs_bitset grant_prb[2];
    int grant_mcs;
    int grant_tbs;
    /* Its transmissions without a DCI, which the totals above leave out. */
    int64_t implicit_dl;
    int64_t implicit_ul;
    int64_t implicit_dl_bits;
    int64_t implicit_ul_bits;
    int64_t implicit_retransmissions;
} dcs_user_record;

typedef struct {
    bool locked; /* without a cell only the level, clipping, losses and load are known */
    double snr_db;
    double cfo_hz;
    double clock_ppm;
    double doppler_hz;
    double delay_spread_us;
    double level_dbfs;
    double clipping; /* share of the I and Q values at full scale */
    int n_prb;
    float prb_power_db[DCS_MAX_PRB]; /* data symbols, relative to the cell's reference signals */
    int64_t samples_lost;
    double cpu_load; /* of one core; NaN from the library, which reads no clock */
    int effort;      /* a dcs_effort: above 0, work is being shed */
    /* TS 36.214 5.1.1 and 5.1.3. */
    double rsrp_dbfs;
    double rssi_dbfs;
    double rsrq_db;
    double calibration_db; /* added to dBFS, it gives dBm; NaN if none was set */
    double prb_explained;  /* of the PRBs with this cell's data, the share that a grant explains */
} dcs_status_record;

#define DCS_SPECTRUM_BINS 256

/* The whole input, whatever cells it holds. */
typedef struct {
    double rate_hz;
    /* The power in each of the equal parts of the rate, lowest first, in tenths of dBFS. */
    int16_t power[DCS_SPECTRUM_BINS];
} dcs_spectrum_record;

typedef enum {
    DCS_NOTICE_LOOP,
    DCS_NOTICE_PARTIAL_CARRIER,
    DCS_NOTICE_LIMIT,
    DCS_NOTICE_OTHER_SIGNAL
} dcs_notice_kind;

/* Something that the user should be told once. */
typedef struct {
    dcs_notice_kind kind;
    char text[256];
} dcs_notice_record;

typedef enum {
    DCS_GAP_SYNC_LOST, /* the signal's own timing jumped, or the cell vanished */
    DCS_GAP_OVERFLOW,
    DCS_GAP_TIMESTAMP,
    DCS_GAP_STALL,
    DCS_GAP_DEVICE_LOST,
    DCS_GAP_CPU,
    DCS_GAP_RETUNE,
    DCS_GAP_RECORDING /* marked in the recording's metadata */
} dcs_gap_reason;

typedef struct {
    dcs_gap_reason reason;
    double duration; /* seconds from the record's time until decoding resumed */
    int subframes;   /* the cell's subframes missed, by its own count, or DCS_UNKNOWN */
} dcs_gap_record;

typedef struct {
    bool distributed;
    int n_prbs;                    /* 2, 4 or 8 */
    int prbs[DCS_MAX_EPDCCH_PRBS]; /* ascending */
    int n_id;
} dcs_epdcch_set;

typedef struct {
    dcs_epdcch_set set;
    int number;
    bool active;       /* false: the set has gone */
    bool discovered;   /* false: it was given in the settings */
    int start_symbol;  /* 0: it follows the CFI */
    int csi_rs_period; /* in subframes; 0: no CSI-RS seen */
    int csi_rs_offset;
    int csi_rs_elements; /* per PRB pair */
} dcs_epdcch_set_record;

typedef enum { DCS_BLOCK_MIB, DCS_BLOCK_SI, DCS_BLOCK_RAR } dcs_block_kind;

/* A broadcast transport block whose CRC held. */
typedef struct {
    dcs_block_kind kind;
    dcs_duplex duplex;
    int sfn;
    int subframe;
    int rnti;
    const uint8_t *bytes; /* valid during the callback */
    size_t n_bytes;
} dcs_block_record;

typedef enum {
    DCS_RECORD_CELL,
    DCS_RECORD_SIB1,
    DCS_RECORD_DCI,
    DCS_RECORD_SUBFRAME,
    DCS_RECORD_USER,
    DCS_RECORD_STATUS,
    DCS_RECORD_GAP,
    DCS_RECORD_EPDCCH_SET,
    DCS_RECORD_BLOCK,
    /* A receiver from dcs_receiver_create gives none of those below. */
    DCS_RECORD_IMPLICIT,
    DCS_RECORD_SPECTRUM,
    DCS_RECORD_NOTICE,
    DCS_RECORD_SIB2,
    DCS_RECORD_SIB3,
    DCS_RECORD_SIB4,
    DCS_RECORD_SIB5
} dcs_record_type;

/* A subframe's DCIs come before its subframe record. */
typedef struct {
    dcs_record_type type;
    int pci;     /* DCS_UNKNOWN before the first cell */
    double time; /* seconds of signal since the first sample, counting samples known to be lost */
    double utc;  /* seconds since 1970, or NaN */
    union {
        dcs_cell_record cell;
        dcs_sib1_record sib1;
        dcs_dci_record dci;
        dcs_subframe_record subframe;
        dcs_user_record user;
        dcs_status_record status;
        dcs_gap_record gap;
        dcs_epdcch_set_record epdcch_set;
        dcs_block_record block;
        dcs_implicit_record implicit;
        dcs_spectrum_record spectrum;
        dcs_notice_record notice;
        dcs_sib2_record sib2;
        dcs_sib3_record sib3;
        dcs_sib4_record sib4;
        dcs_sib5_record sib5;
        unsigned char reserved[640]; /* keeps the members below in place */
    };
    int offset_khz; /* the carrier's distance from the input's centre; with `pci`, names a cell */
    int earfcn;     /* DCS_UNKNOWN outside every band; has no meaning without `frequency_hz` */
    double frequency_hz; /* the carrier's, or a spectrum's centre; 0 if it is not known */
} dcs_record;

typedef void dcs_record_fn(void *context, const dcs_record *record);

#ifdef __cplusplus
}
#endif

#endif
