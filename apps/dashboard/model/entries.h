/* What the server keeps of a cell, in the very bytes that it sends: page/data/entries.js reads
 * these layouts, so neither end parses anything at 12,000 DCIs a second.
 *
 * A tick is a millisecond on the cell's own axis, which never runs backwards, not even when a
 * receiver restarts and its `time` does. */
#ifndef DCS_APPS_DASHBOARD_MODEL_ENTRIES_H
#define DCS_APPS_DASHBOARD_MODEL_ENTRIES_H

#include <assert.h>

#include <dciscope/records.h>

#define DASH_BIN_TICKS 100

typedef struct {
    dcs_bitset prb[2];
    dcs_bitset epdcch_prbs;
    uint64_t payload;
    int32_t tbs[2];
    float confidence;
    uint16_t rnti;
    uint8_t rnti_type;
    int8_t carrier; /* above 0, the grant is for another one */
    uint8_t level;
    int8_t cce;
    uint8_t bits;
    uint8_t format;
    uint8_t link;
    uint8_t alloc;
    uint8_t guesses;
    uint8_t n_prbs; /* in slot 0 */
    uint8_t n_blocks;
    uint8_t retransmissions; /* bit i: block i is one */
    int8_t mcs[2];
    int8_t ndi[2];
    int8_t rv[2];
    int8_t harq;
    int8_t layers;
    int8_t epdcch_set; /* negative on PDCCH */
    uint8_t delay;     /* ticks from the grant to its data */
    uint8_t qam256;
    uint8_t sps;
    int8_t tpc;
    int8_t preamble;
} dash_dci;

enum { DASH_SPECIAL = 1, DASH_MBSFN = 2 };

typedef struct {
    double tick;
    double time;
    double utc;
    uint64_t first_dci;
    dcs_bitset unexplained;
    int32_t dl_bits;
    int32_t ul_bits;
    int16_t sfn;
    uint8_t subframe;
    uint8_t cfi;
    uint8_t n_cce;
    uint8_t n_dci;
    uint8_t dl_prbs;
    uint8_t ul_prbs;
    uint8_t cce_unexplained;
    uint8_t flags;
    uint8_t padding[6];
} dash_subframe;

/* DASH_BIN_TICKS of a cell's traffic. */
typedef struct {
    double tick;
    float milliseconds; /* of signal that the subframes stand for */
    float dl_prbs;
    float dl_capacity;
    float ul_prbs;
    float ul_capacity;
    float dl_bits;
    float ul_bits;
    float users; /* C-RNTIs with a DCI in the second that ends with this bin */
} dash_bin;

/* A status record. */
typedef struct {
    double tick;
    float snr_db;
    float cfo_hz;
    float clock_ppm;
    float level_dbfs;
    float clipping;
    float cpu_load;
    float prb_power_db[DCS_MAX_PRB];
} dash_reading;

typedef enum {
    DASH_EVENT_GAP,           /* subject: a dcs_gap_reason; value: its length in ticks */
    DASH_EVENT_RESTART,       /* the receiver's time began again */
    DASH_EVENT_RANDOM_ACCESS, /* subject: the RNTI; value: the timing advance */
} dash_event_kind;

typedef struct {
    double tick;
    double value;
    int32_t kind;
    int32_t subject;
} dash_event;

static_assert(sizeof(dash_dci) == 96 && sizeof(dash_subframe) == 72 && sizeof(dash_bin) == 40 &&
                  sizeof(dash_reading) == 432 && sizeof(dash_event) == 24,
              "page/data/entries.js must change with these layouts");

#endif
