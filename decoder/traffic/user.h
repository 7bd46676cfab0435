/* This subsystem's part of an entry in the table of users. */
#ifndef DCS_DECODER_TRAFFIC_USER_H
#define DCS_DECODER_TRAFFIC_USER_H

#include "decoder/traffic/harq/processes.h"
#include "decoder/traffic/pdsch/table_test.h"

/* All zeros is an RNTI of which nothing was reported. */
typedef struct {
    int64_t last_tti; /* of its latest reported transmission */
    int sightings[2]; /* in the window of `last_tti`, and the one before */
    bool active;      /* a user record has announced it, and it has not fallen idle since */
    uint32_t gaps;    /* the cell's, when `harq` was last brought up to date */
    dcs_user_record totals;
    dcs_test_pause pause;
    dcs_mcs_evidence table;
    dcs_harq_processes harq;
} dcs_user_traffic;

#endif
