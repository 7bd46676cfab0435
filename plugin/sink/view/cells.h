/* The terminal view's tallies: one for each cell, made when it turns up. */
#ifndef DCS_PLUGIN_SINK_VIEW_CELLS_H
#define DCS_PLUGIN_SINK_VIEW_CELLS_H

#include <dciscope/dciscope.h>

#include "plugin/sink/view/tally.h"

/* Starts as zeros. */
typedef struct {
    double time;
    int count;
    /* By carrier and PCI. Records without a PCI have one too. */
    dcs_tally *items[DCS_MAX_CELLS + 1];
} dcs_tallies;

void dcs_tallies_free(dcs_tallies *tallies);

/* When there is no room, the cell that has been silent for longest is forgotten. Returns 0 or
 * -ENOMEM. */
int dcs_tallies_add(dcs_tallies *tallies, const dcs_record *record);

/* The cells of that period, in order. Failing any, the tally that had the latest record, if there
 * is one. Returns how many. */
int dcs_tallies_shown(const dcs_tallies *tallies, dcs_period span, dcs_tally **shown);

#endif
