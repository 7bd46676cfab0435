/* The carrier's records: gaps, the status while no cell is locked, and the way out for all. */
#ifndef DCS_DECODER_CARRIER_OUTAGE_H
#define DCS_DECODER_CARRIER_OUTAGE_H

#include "decoder/carrier/state.h"

/* A dcs_record_fn that counts a record and hands it to the user. */
void dcs_carrier_emit(void *carrier, const dcs_record *record);

/* The cell that speaks for the carrier while none is locked: the first reported one, or NULL. */
const dcs_tracked_cell *dcs_first_reported_cell(const dcs_carrier *carrier);

/* Reports a cell's outage, if it has one, up to `time`. It ends there if the cell is locked. */
void dcs_outage_report(dcs_tracked_cell *tracked, double time);

/* The same for all cells and the carrier itself; then the status records that have waited. */
void dcs_outage_report_all(dcs_carrier *carrier, double time);

/* Gives up what lies before `position`, with this status for the time. */
void dcs_outage_give_up(dcs_carrier *carrier, int64_t position, const dcs_status_record *status);

#endif
