/* A simulated cell: a scheduler, a transmitter and a channel, read as an endless stream of samples.
 * The same settings give the same samples and the same truth, however the reads are split. */
#ifndef DCS_SIM_SIM_H
#define DCS_SIM_SIM_H

#include <dciscope/dciscope.h>

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

#define DCS_SIM_MAX_USERS 200

/* What the scheduler may use. Each is given to some of the users. */
enum {
    DCS_SIM_DISTRIBUTED = 1 << 0, /* distributed VRBs, with either gap */
    DCS_SIM_ORDERS = 1 << 1,      /* PDCCH orders */
    DCS_SIM_HOPPING = 1 << 2,     /* on the uplink */
    DCS_SIM_TPC = 1 << 3,         /* formats 3 and 3A */
    DCS_SIM_SPS = 1 << 4,
    DCS_SIM_CARRIER = 1 << 5,  /* the carrier indicator */
    DCS_SIM_REQUESTS = 1 << 6, /* the SRS request and the two-bit CSI request */
    DCS_SIM_CLUSTERS = 1 << 7,
    DCS_SIM_UPLINK_MIMO = 1 << 8, /* format 4 */
    DCS_SIM_QAM256 = 1 << 9,
    DCS_SIM_OTHER_PRIMARY = 1 << 10, /* a primary cell of the other duplex mode */
    DCS_SIM_LONG_FIELDS = 1 << 11, /* the 4-bit DAI and ports field; CSI requests of 3 to 5 bits */
    /* 1024QAM, uplink 256QAM and the alternative sizes, for some of the users with 256QAM. */
    DCS_SIM_LATER_TABLES = 1 << 12,
    DCS_SIM_BUNDLING = 1 << 13, /* TTI bundles on the uplink */
    DCS_SIM_ALL_FEATURES = (1 << 14) - 1
};

typedef struct {
    int users;             /* connected at the start; others replace them as they leave */
    double arrivals_per_s; /* by random access; most stay for a short session */
    double pages_per_s;
    double load;       /* from 0 to 1: how much the users have to send */
    unsigned modes;    /* bit m: transmission mode m, 1 to 10. 0: the usual ones for the ports */
    unsigned features; /* DCS_SIM_* */
    int cfi;           /* 0: as the load needs. Else this, or the nearest that is allowed */
    int level;         /* 0: by each user's signal. Else every user's DCI has this many CCEs */
    double power_spread_db; /* users' PDCCH powers lie within this much of the nominal one */
    bool fill_cces;         /* unused CCEs carry random symbols */
    /* Not 0: the first user has this RNTI and never leaves. With `steady`, it gets one downlink
     * grant in its own search space and its mode's own format in every subframe. */
    int rnti;
    bool steady;
} dcs_sim_traffic;

typedef struct {
    int n_sets; /* 0: no EPDCCH */
    dcs_epdcch_set sets[DCS_MAX_EPDCCH_SETS];
    unsigned idle_sets; /* bit p: set p shapes the search space, but is never used */
    int change_at_ms;   /* not 0: from then on the later sets hold instead */
    int n_later_sets;
    dcs_epdcch_set later_sets[DCS_MAX_EPDCCH_SETS];
    double share; /* of the users, whose DCIs go by EPDCCH; one with a given RNTI is among them */
    int start_symbol; /* 0: it follows the CFI. Where the control region is longer, PDCCH is used */
    int csi_rs_period; /* in subframes; 0: no CSI-RS */
    int csi_rs_offset;
    int csi_rs_ports; /* 0: zero-power ones only */
    int csi_rs_config;
    int csi_rs_id;  /* DCS_UNKNOWN: the PCI */
    int zero_power; /* the bitmap of TS 36.211 6.10.5.2, for the same subframes */
    bool punctured; /* the users were not told of the CSI-RS, which overwrite their EPDCCH */
} dcs_sim_epdcch_settings;

typedef enum { DCS_SIM_AWGN, DCS_SIM_EPA, DCS_SIM_EVA, DCS_SIM_ETU } dcs_sim_fading;
typedef enum { DCS_SIM_LOW, DCS_SIM_MEDIUM, DCS_SIM_HIGH } dcs_sim_correlation;

typedef struct {
    double rate_hz; /* 0: the bandwidth's customary rate */
    int antennas;   /* 1 or 2 */
    /* A reference-signal element's mean power over the noise in one element, at each antenna.
     * INFINITY: no noise. */
    double snr_db;
    dcs_sim_fading fading; /* TS 36.101 B.2 */
    double doppler_hz;
    dcs_sim_correlation correlation;
    double cfo_hz;
    double clock_ppm;  /* how fast the receiver's sample clock runs */
    double dc;         /* as a share of the level */
    bool mirror;       /* swaps I and Q */
    double level_dbfs; /* the RMS level of a fully loaded cell with its noise */
    double skip_s;     /* left off the start, which is otherwise that of the first frame */
} dcs_sim_channel_settings;

typedef struct {
    /* For FDD the TDD fields are ignored. An n_prb_ul of 0 stands for the downlink's. */
    dcs_cell_config config;
    int first_sfn;
    uint32_t seed;
    bool system_information; /* SIB1 and SIB2 */
    bool filler_mib;         /* a test waveform: PBCH carries a MIB of zeros */
    /* What SIB1 says of the cell. Empty or 0: network 001-01, an identity made from the PCI, and a
     * usual band. */
    struct {
        char plmn[8];
        uint32_t eci;
        int band;
    } identity;
    double control_db; /* of PCFICH, PHICH, PDCCH and PDSCH, relative to the reference signals */
    dcs_sim_traffic traffic;
    dcs_sim_epdcch_settings epdcch;
    dcs_sim_channel_settings channel;
} dcs_sim_settings;

/* A lively 10 MHz FDD cell with two ports, received well on one antenna. */
dcs_sim_settings dcs_sim_settings_default(void);

/* NULL if the settings are usable, else a sentence that says what is wrong. */
const char *dcs_sim_settings_check(const dcs_sim_settings *settings);

/* The rate that the settings give. */
double dcs_sim_rate_hz(const dcs_sim_settings *settings);

typedef struct dcs_sim dcs_sim;

/* `truth`, which may be NULL, gets what the scheduler meant: for each downlink subframe its dci and
 * implicit records, a user record for each random access, and then its subframe record. It is
 * called from dcs_sim_read when the subframe is made, so up to 2 ms ahead of the samples. A
 * record's time is that of its subframe's start, in seconds of samples; subframes that start before
 * the first sample are left out. Returns 0, -EINVAL or -ENOMEM. */
int dcs_sim_create(dcs_sim **sim, const dcs_sim_settings *settings, dcs_record_fn *truth,
                   void *context);
void dcs_sim_destroy(dcs_sim *sim);

/* The next `count` samples of each antenna, interleaved. */
void dcs_sim_read(dcs_sim *sim, dcs_cf *samples, size_t count);

#endif
