/* What the server keeps of a cell, in the very bytes that it sends: web/layout.c describes
 * them to the page, so neither end parses anything at 12,000 DCIs a second.
 *
 * A tick is a millisecond on the cell's own axis, which never runs backwards, not even when a
 * receiver restarts and its `time` does. */
#ifndef DCS_APPS_DASHBOARD_MODEL_ENTRIES_H
#define DCS_APPS_DASHBOARD_MODEL_ENTRIES_H

#include <dciscope/records.h>

#define DASH_BIN_TICKS 100

/* A DCI, or a transmission without one. */
typedef struct {
    dcs_bitset prb[2];
    dcs_bitset epdcch_prbs;
    uint64_t payload;
    int32_t tbs[2];
    float confidence;
    int32_t bits_below; /* how far the sizes can be out, while the MCS table is a guess */
    int32_t bits_above;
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
    int8_t epdcch_set;   /* negative on PDCCH */
    int8_t delay;        /* ticks from its subframe to its data; without a DCI, may be negative */
    uint8_t table_order; /* of the MCS table's highest modulation: 6, 8 or 10 */
    uint8_t sps;
    int8_t tpc;
    int8_t preamble;
    int8_t cause; /* a dcs_cause; negative for a DCI */
} dash_dci;

/* Its PRBs and bits include the transmissions without a DCI. */
typedef struct {
    double tick;
    double time;
    double utc;
    double first_dci;
    dcs_bitset unexplained;
    int32_t dl_bits;
    int32_t ul_bits;
    int16_t sfn;
    uint8_t subframe;
    uint8_t cfi;
    uint8_t n_cce;
    uint8_t n_entries;
    uint8_t dl_prbs;
    uint8_t ul_prbs;
    uint8_t cce_unexplained;
    uint8_t special;
    uint8_t mbsfn;
    uint8_t unicast; /* it could carry a user's data */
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
    float implicit_dl_prbs;
    float implicit_ul_prbs;
    float implicit_dl_bits;
    float implicit_ul_bits;
    float unicast_capacity;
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
    float rsrp_dbfs;
    float rsrq_db;
    float rssi_dbfs;
    float prb_explained;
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

#endif
