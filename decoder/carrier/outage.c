#include "decoder/carrier/outage.h"

#include <math.h>

#include "decoder/carrier/parameters.h"

void dcs_carrier_emit(void *carrier, const dcs_record *record)
{
    dcs_carrier *self = carrier;
    self->stats.dcis += record->type == DCS_RECORD_DCI;
    self->stats.subframes += record->type == DCS_RECORD_SUBFRAME;
    self->stats.gaps += record->type == DCS_RECORD_GAP;
    if (record->type != DCS_RECORD_STATUS || !record->status.locked) {
        self->emit(self->context, record);
        return;
    }
    dcs_record whole = *record;
    whole.status.samples_lost = self->samples_lost;
    self->stats.level_dbfs = record->status.level_dbfs;
    self->stats.clipping = record->status.clipping;
    self->emit(self->context, &whole);
}

const dcs_tracked_cell *dcs_first_reported_cell(const dcs_carrier *carrier)
{
    for (int i = 0; i < carrier->n_cells; i++)
        if (carrier->cells[i].decoder->reported)
            return &carrier->cells[i];
    return NULL;
}

static dcs_record gap_of(const dcs_outage *outage, double time, int subframes)
{
    return (dcs_record){.type = DCS_RECORD_GAP,
                        .pci = DCS_UNKNOWN,
                        .time = outage->time,
                        .gap = {outage->reason, fmax(time - outage->time, 0), subframes}};
}

void dcs_outage_report(dcs_tracked_cell *tracked, double time)
{
    dcs_outage *outage = &tracked->outage;
    const dcs_tracker *tracker = &tracked->decoder->tracker;
    if (!outage->active)
        return;
    const int64_t missed = tracker->tti - outage->first_missed_tti;
    const bool counted = tracked->locked && outage->first_missed_tti >= 0 && tracker->sfn_known &&
                         missed < INT32_MAX;
    const dcs_record gap = gap_of(outage, tracked->locked ? dcs_tracker_time(tracker) : time,
                                  counted ? (int)missed : DCS_UNKNOWN);
    dcs_cell_decoder_emit(tracked->decoder, &gap);
    *outage = (dcs_outage){!tracked->locked, outage->reason, fmax(time, outage->time), DCS_UNKNOWN};
}

void dcs_outage_report_all(dcs_carrier *carrier, double time)
{
    dcs_cell_search *search = &carrier->search;
    const dcs_tracked_cell *first_lost = NULL;
    if (search->outage.active) {
        const dcs_record gap = gap_of(&search->outage, time, DCS_UNKNOWN);
        dcs_carrier_emit(carrier, &gap);
        search->outage.active = false;
    }
    for (int i = 0; i < carrier->n_cells; i++) {
        if (!first_lost && carrier->cells[i].outage.active)
            first_lost = &carrier->cells[i];
        dcs_outage_report(&carrier->cells[i], time);
    }
    for (int i = 0; i < search->n_statuses; i++) {
        if (first_lost)
            dcs_cell_decoder_emit(first_lost->decoder, &search->statuses[i]);
        else
            dcs_carrier_emit(carrier, &search->statuses[i]);
    }
    search->n_statuses = 0;
}

void dcs_outage_give_up(dcs_carrier *carrier, int64_t position, const dcs_status_record *status)
{
    dcs_cell_search *search = &carrier->search;
    const int most_statuses = carrier->given.cells > 1
                                  ? (int)lround(DCS_SHORT_GAP_S * DCS_STATUSES_EACH_SECOND)
                                  : DCS_STATUSES_EACH_SECOND;
    const int64_t first =
        (int64_t)ceil(dcs_time_at(carrier, search->earliest) * DCS_STATUSES_EACH_SECOND);
    search->next_status = first > search->next_status ? first : search->next_status;
    for (;; search->next_status++) {
        const double time = (double)search->next_status / DCS_STATUSES_EACH_SECOND;
        if (dcs_samples_in(carrier, time) >= position)
            break;
        if (search->n_statuses >= most_statuses)
            dcs_outage_report_all(carrier, time);
        dcs_record *record = &search->statuses[search->n_statuses++];
        *record = (dcs_record){
            .type = DCS_RECORD_STATUS, .pci = DCS_UNKNOWN, .time = time, .status = *status};
        record->status.samples_lost = carrier->samples_lost;
        record->status.effort = (int)carrier->effort;
        if (!search->outage.active && !dcs_first_reported_cell(carrier))
            dcs_outage_report_all(carrier, time);
    }
    search->earliest = position > search->earliest ? position : search->earliest;
}
