/* Counts a cell's users: the C-RNTIs ever seen, and those seen in the last second. */
#ifndef DCS_PLUGIN_RECORDS_RNTI_COUNT_H
#define DCS_PLUGIN_RECORDS_RNTI_COUNT_H

#include <dciscope/records.h>

/* The last second moves on in this many steps. */
#define DCS_RNTI_STEPS 10

/* Starts as zeros, and allocates nothing. */
typedef struct {
    int seen;   /* an RNTI that the cell gives out twice counts once */
    int active; /* in the last second, as of the latest record */

    double step; /* tenths of a second of signal */
    int slot;    /* of this step in `last_seen_in` */
    int last_seen_in[DCS_RNTI_STEPS];
    uint8_t marks[UINT16_MAX + 1];
} dcs_rnti_count;

/* Takes every record of one cell: any moves the time on, and a DCI for a C-RNTI counts. */
void dcs_rnti_count_add(dcs_rnti_count *count, const dcs_record *record);

#endif
