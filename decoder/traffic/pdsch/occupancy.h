/* Which PRBs of a subframe carry this cell's data, judged by their power alone; and from that, the
 * share of them that the reported grants explain. Only some subframes are measured. */
#ifndef DCS_DECODER_TRAFFIC_PDSCH_OCCUPANCY_H
#define DCS_DECODER_TRAFFIC_PDSCH_OCCUPANCY_H

#include "decoder/grid/grid.h"

#define DCS_OCCUPANCY_HELD 1024 /* above the longest hold */
#define DCS_OCCUPANCY_LONGEST_PERIOD 32

/* In slot 0. A PRB in neither set is too weak to tell. */
typedef struct {
    int64_t tti;
    dcs_bitset data;
    dcs_bitset empty;
    dcs_bitset granted; /* by the DCIs that were sure at once */
} dcs_prb_usage;

/* All zeros has measured nothing. */
typedef struct {
    int64_t next_tti;
    int samples;
    int64_t watched_until[2][DCS_OCCUPANCY_LONGEST_PERIOD]; /* every 10 and 32 subframes */
    float with_data;
    float explained;
    /* Measurements wait here for their subframe to be reported. */
    int oldest;
    int count;
    dcs_prb_usage waiting[DCS_OCCUPANCY_HELD];
} dcs_occupancy;

/* Measures the grid's subframe if it is due or watched. */
void dcs_occupancy_measure(dcs_occupancy *occupancy, dcs_grid *grid, dcs_bitset granted);

/* Also measures every `period` (10 or 32) subframes from `tti`, up to `until`. */
void dcs_occupancy_watch(dcs_occupancy *occupancy, int64_t tti, int period, int64_t until);

/* The subframe's measurement, or NULL. Drops those of earlier subframes. */
const dcs_prb_usage *dcs_occupancy_at(dcs_occupancy *occupancy, int64_t tti);

/* Holds a subframe's measurement, if it has one, against the PRBs that were reported in it. */
void dcs_occupancy_explain(dcs_occupancy *occupancy, int64_t tti, dcs_bitset reported);

/* Lately; NaN if no data was seen. */
double dcs_occupancy_explained(const dcs_occupancy *occupancy);

#endif
