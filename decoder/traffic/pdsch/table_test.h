/* Decides which grants are worth a constellation test, and turns its result into evidence for the
 * user's MCS table. */
#ifndef DCS_DECODER_TRAFFIC_PDSCH_TABLE_TEST_H
#define DCS_DECODER_TRAFFIC_PDSCH_TABLE_TEST_H

#include "decoder/grid/grid.h"
#include "decoder/traffic/pdsch/mcs_table.h"

/* When a user may be tested next. All zeros is now. */
typedef struct {
    int64_t first_tti;
    int64_t next_tti;
    int pause_ms;
} dcs_test_pause;

/* The cell's. All zeros is a full budget. */
typedef struct {
    int64_t full_tti; /* when the budget will be full again */
    int64_t last_tti;
    int silent; /* the latest tests that said nothing */
    dcs_mcs_census census;
} dcs_table_tests;

/* For a user's downlink grant in the grid's subframe. */
void dcs_table_test(dcs_table_tests *tests, dcs_test_pause *pause, dcs_mcs_evidence *evidence,
                    dcs_grid *grid, const dcs_dci_layout *layout, const dcs_dci_record *grant);

#endif
