/* libdciscope: push LTE downlink samples in, get records back.
 *
 * Functions that can fail return 0 or a negative errno. One receiver is used from one thread at a
 * time, and calls back on that thread. The records do not depend on how the samples are split. */
#ifndef DCISCOPE_DCISCOPE_H
#define DCISCOPE_DCISCOPE_H

#include <dciscope/records.h>
#include <dciscope/samples.h>

#ifdef __cplusplus
extern "C" {
#endif

#define DCS_MIN_RATE_HZ 1.2e6
#define DCS_MAX_RATE_HZ 125e6
#define DCS_MAX_HOLD_MS 1000
#define DCS_MAX_RNTIS 64

typedef enum { DCS_EPDCCH_AUTO, DCS_EPDCCH_OFF, DCS_EPDCCH_GIVEN } dcs_epdcch_mode;

typedef struct {
    double rate_hz;
    dcs_sample_format format;
    int channels;      /* receive antennas, interleaved sample by sample */
    double full_scale; /* the value at which the converter clips; 0: the format's own */
    double start_utc;  /* of the first sample, or NaN */
    int pci;           /* DCS_UNKNOWN: the strongest cell */
    int n_prb;         /* 0: from the signal. Else this bandwidth, whatever the MIB says */
    int hold_ms;       /* how long a subframe waits for later ones to confirm a doubtful RNTI */
    int n_rntis;       /* 0: every RNTI. Else only these, and the broadcast ones */
    uint16_t rntis[DCS_MAX_RNTIS];
    dcs_epdcch_mode epdcch;
    int n_epdcch_sets;
    dcs_epdcch_set epdcch_sets[DCS_MAX_EPDCCH_SETS];
} dcs_settings;

/* Everything but the rate, which has no default. */
dcs_settings dcs_settings_default(void);

/* NULL if the settings are usable, else a sentence that says what is wrong. */
const char *dcs_settings_check(const dcs_settings *settings);

typedef struct dcs_receiver dcs_receiver;

int dcs_receiver_create(dcs_receiver **receiver, const dcs_settings *settings, dcs_record_fn *emit,
                        void *context);
void dcs_receiver_destroy(dcs_receiver *receiver);

/* dcs_settings never changes. A dcs_config holds the same, and every setting added since. */
typedef struct dcs_config dcs_config;

#define DCS_MAX_FREQUENCY_HZ 100e9
/* 61.44 MS/s hold at most 43 carriers, of 1.4 MHz. */
#define DCS_MAX_CARRIERS 48
#define DCS_MAX_CELLS 288 /* six on each */
#define DCS_MAX_THREADS 64

/* Later releases add to the end. */
typedef enum {
    /* As in dcs_settings. */
    DCS_SET_RATE_HZ,
    DCS_SET_FORMAT,
    DCS_SET_CHANNELS,
    DCS_SET_FULL_SCALE,
    DCS_SET_START_UTC,
    DCS_SET_PCI,
    DCS_SET_N_PRB,
    DCS_SET_HOLD_MS,
    DCS_SET_EPDCCH,
    DCS_SET_FREQUENCY_HZ,   /* of the input's centre; 0, the default, if it is not known */
    DCS_SET_PPM,            /* how fast the radio's oscillator runs (0) */
    DCS_SET_CELLS,          /* to report, the strongest first: 1 (the default) to DCS_MAX_CELLS */
    DCS_SET_THREADS,        /* 1, the default, is the caller's alone; 0 is as many as help */
    DCS_SET_CALIBRATION_DB, /* dBm less dBFS; NaN by default */
    DCS_SET_SPECTRUM        /* 1: give spectrum records (0) */
} dcs_setting;

/* From these settings, or from the defaults if NULL. Returns NULL without memory. */
dcs_config *dcs_config_create(const dcs_settings *settings);
void dcs_config_destroy(dcs_config *config);

/* -ENOTSUP for a setting that this release lacks; -EINVAL if it takes a whole number, and the value
 * is none. Limits are dcs_config_check's. */
int dcs_config_set(dcs_config *config, dcs_setting setting, double value);

/* Each returns -ERANGE when its list is full. A carrier is given by its distance from the input's
 * centre; once there is one, no others are decoded. */
int dcs_config_add_rnti(dcs_config *config, uint16_t rnti);
int dcs_config_add_epdcch_set(dcs_config *config, const dcs_epdcch_set *set);
int dcs_config_add_carrier(dcs_config *config, double offset_hz);

/* NULL if it is usable, else a sentence that says what is wrong. */
const char *dcs_config_check(const dcs_config *config);

/* Like dcs_receiver_create, and keeps no pointer to `config`. Such a receiver gives every type of
 * record, those of later releases too: ignore the ones that you do not know. */
int dcs_receiver_open(dcs_receiver **receiver, const dcs_config *config, dcs_record_fn *emit,
                      void *context);

/* `count` samples of each channel. They are read in place, and only where a symbol is needed; what
 * is left over is copied, so pushes of several milliseconds are the cheapest. */
int dcs_receiver_push(dcs_receiver *receiver, const void *samples, size_t count);

/* Like a push, for samples that lie in a file: the receiver fetches the quarter or so that it
 * needs, before it returns. A fetch that fails ends the decoding, and its error is returned. With
 * DCS_SET_THREADS other than 1, several threads may fetch at once. */
int dcs_receiver_pull(dcs_receiver *receiver, dcs_fetch_fn *fetch, void *context, size_t count);

/* Samples were lost before the next push: `count` of them, or 0 if the amount is unknown. */
int dcs_receiver_gap(dcs_receiver *receiver, uint64_t count, dcs_gap_reason reason);

/* The input's centre from now on, or 0. A gap for a retune makes it unknown until this is called.
 */
int dcs_receiver_set_frequency(dcs_receiver *receiver, double frequency_hz);

/* The input has ended: decodes what is left, and releases every held record. */
int dcs_receiver_finish(dcs_receiver *receiver);

/* What to give up when the CPU falls behind, least useful first. Each includes those before it. */
typedef enum {
    DCS_EFFORT_FULL,
    DCS_EFFORT_NO_DISCOVERY, /* no looking for new EPDCCH sets or unusual DCI sizes */
    DCS_EFFORT_NO_LIST,      /* no list decoding, and the fewest reference symbols */
    DCS_EFFORT_MINIMAL       /* no broadcast blocks, no spectrum */
} dcs_effort;

void dcs_receiver_set_effort(dcs_receiver *receiver, dcs_effort effort);

/* When effort is not enough: decodes at most this many cells, at least 1. The weakest are given up,
 * each with a gap, and are taken up again once the limit rises. */
void dcs_receiver_limit_cells(dcs_receiver *receiver, int cells);

/* The furthest that acquisition has come. */
typedef enum {
    DCS_STAGE_TOO_SHORT,  /* too few samples to look at */
    DCS_STAGE_NO_SIGNAL,  /* the samples are constant, or not numbers */
    DCS_STAGE_NO_LTE,     /* power, but no synchronisation signals */
    DCS_STAGE_NO_MIB,     /* synchronisation signals, but no MIB whose CRC holds */
    DCS_STAGE_TOO_NARROW, /* a cell wider than the sample rate; further samples are ignored */
    DCS_STAGE_DECODED
} dcs_stage;

typedef struct {
    dcs_stage stage;
    bool locked;             /* now */
    int sync_pci;            /* the strongest synchronisation signals seen, or DCS_UNKNOWN */
    double level_dbfs;       /* latest */
    double clipping;         /* latest share of the I and Q values at full scale */
    int64_t samples;         /* pushed */
    int64_t invalid_samples; /* NaN or infinite among those read; taken as zero */
    int64_t subframes;
    int64_t dcis;
    int64_t gaps;
    /* The search's work, and why it turned words down. */
    int64_t decodes;
    int64_t rejected_place;     /* the RNTI does not hash to where the word lay */
    int64_t rejected_evidence;  /* too unlikely, given the signal, the fields and the prior */
    int64_t rejected_displaced; /* a better reading took the same CCEs */
} dcs_stats;

dcs_stats dcs_receiver_stats(const dcs_receiver *receiver);

/* dcs_stats never changes. Later releases add to the end of this. */
typedef enum {
    /* As in dcs_stats. */
    DCS_STAT_STAGE,
    DCS_STAT_SYNC_PCI,
    DCS_STAT_LEVEL_DBFS,
    DCS_STAT_CLIPPING,
    DCS_STAT_SAMPLES,
    DCS_STAT_INVALID_SAMPLES,
    DCS_STAT_SUBFRAMES,
    DCS_STAT_DCIS,
    DCS_STAT_GAPS,
    DCS_STAT_DECODES,
    DCS_STAT_REJECTED_SEARCH_SPACE,
    DCS_STAT_REJECTED_EVIDENCE,
    DCS_STAT_REJECTED_DISPLACED,
    DCS_STAT_CELLS,    /* locked and reported now */
    DCS_STAT_CARRIERS, /* that those are on */
    DCS_STAT_THREADS   /* that decode now */
} dcs_statistic;

/* NaN for a statistic that this release lacks. */
double dcs_receiver_query(const dcs_receiver *receiver, dcs_statistic statistic);

typedef struct {
    dcs_cell cell;
    bool mirrored;
    double cfo_hz;
    double level_dbfs; /* of the cell's central six PRBs, were all their elements in use */
    double snr_db;     /* other cells count as noise */
} dcs_found_cell;

/* Lists the cells within 200 kHz of a block's centre, strongest first, or failing that those
 * anywhere in it, whose `cfo_hz` is then their offset. Reads its first 80 ms; 5 ms with a subframe
 * 0 can be enough. Uses the settings' rate, format, channels and full scale. Returns how many were
 * stored, or a negative errno. */
int dcs_find_cells(const dcs_settings *settings, const void *samples, size_t count,
                   dcs_found_cell *cells, int max_cells);

const char *dcs_version(void);

#ifdef __cplusplus
}
#endif

#endif
