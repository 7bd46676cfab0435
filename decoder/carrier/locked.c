/* The receiver with a lock: one subframe after another. */
#include <math.h>

#include "decoder/carrier/state.h"
#include "decoder/cell/status.h"

#define MOST_ABSENT_FRAMES 3
/* At the end of the input, a subframe counts if its control region is there. */
#define CONTROL_REGION_S 0.34e-3

static void note_cell(dcs_carrier *carrier, dcs_held *held)
{
    const dcs_timing *timing = &carrier->tracker.timing;
    const dcs_cell_config *config = &carrier->decoder->config;
    if (carrier->tracker.tti < carrier->next_cell_tti)
        return;
    dcs_held_note(held, &(dcs_record){.type = DCS_RECORD_CELL,
                                      .cell = {config->cell, config->tdd_config, timing->mirrored,
                                               dcs_timing_input_cfo(timing), 0}});
    if (carrier->repeats)
        dcs_cell_decoder_repeat(carrier->decoder, held);
    carrier->repeats = true;
    carrier->next_cell_tti += 1000;
}

static void note_mib(dcs_carrier *carrier, dcs_held *held)
{
    if (carrier->tracker.tti < carrier->next_mib_tti)
        return;
    const uint8_t bytes[] = {(uint8_t)(carrier->mib >> 56), (uint8_t)(carrier->mib >> 48),
                             (uint8_t)(carrier->mib >> 40)};
    dcs_held_note(held, &(dcs_record){.type = DCS_RECORD_BLOCK,
                                      .block = {DCS_BLOCK_MIB, carrier->decoder->config.cell.duplex,
                                                held->subframe.sfn, 0, 0, bytes, sizeof bytes}});
    carrier->next_mib_tti = carrier->tracker.tti + 1000;
}

/* Each falls a subframe later in its frame than the last, so that the spectrum samples them all. */
static void note_status(dcs_carrier *carrier, dcs_held *held, int64_t available)
{
    const dcs_tracker *tracker = &carrier->tracker;
    const double due = (double)carrier->next_status / DCS_STATUSES_EACH_SECOND +
                       (double)(carrier->next_status % 10) * 1e-3;
    if (held->time < due - 0.5e-3)
        return;
    const int64_t from = (int64_t)ceil(tracker->timing.start + 5e-6 * tracker->rate_hz);
    const int64_t to = dcs_tracker_end(tracker, 0) - dcs_samples_in(carrier, 5e-6);
    if (to > available)
        return;
    dcs_status_record status = dcs_status_of_input(carrier->stream, from, to - from);
    dcs_status_add_cell(&status, tracker, carrier->effort < DCS_EFFORT_MINIMAL);
    const dcs_record record = dcs_carrier_status(carrier, &status);
    dcs_held_note(held, &record);
    carrier->next_status = (int64_t)((held->time + 0.5e-3) * DCS_STATUSES_EACH_SECOND) + 1;
}

/* False if the frame numbers have slipped. The subframes since the last check are then dropped, as
 * far as they are still held: the slip may lie anywhere among them. */
static bool check_frame(dcs_carrier *carrier, dcs_held *held)
{
    const dcs_frame_check check =
        dcs_pbch_check(carrier->pbch, carrier->tracker.grid, &carrier->mib);
    carrier->absent_frames = check == DCS_FRAME_ABSENT ? carrier->absent_frames + 1 : 0;
    if (check == DCS_FRAME_CONFIRMED)
        note_mib(carrier, held);
    if (check == DCS_FRAME_CONFIRMED || check == DCS_FRAME_UNCLEAR)
        carrier->confirmed_tti = carrier->tracker.tti;
    if (check != DCS_FRAME_WRONG && carrier->absent_frames < MOST_ABSENT_FRAMES)
        return true;
    const dcs_held *first = dcs_hold_drop_after(carrier->decoder->hold, carrier->confirmed_tti);
    dcs_tracker_step(&carrier->tracker, 1); /* this control region may be from before the slip */
    dcs_unlock(carrier, DCS_GAP_SYNC_LOST);
    if (first) {
        carrier->cell_search.outage_time = first->time;
        carrier->cell_search.first_missed_tti = first->detections.tti;
    }
    return false;
}

static void decode(dcs_carrier *carrier, dcs_crs_measurement measurement)
{
    dcs_tracker *tracker = &carrier->tracker;
    dcs_cell_decoder *decoder = carrier->decoder;
    if (!dcs_tracker_follow(tracker, measurement)) {
        dcs_unlock(carrier, DCS_GAP_SYNC_LOST);
        return;
    }
    const bool whole =
        dcs_tracker_end(tracker, 0) - dcs_samples_in(carrier, 5e-6) <= carrier->stream->end;
    dcs_held *held = dcs_hold_add(decoder->hold, tracker->timing.start / tracker->rate_hz,
                                  dcs_grid_describe(tracker->grid));
    note_cell(carrier, held);
    dcs_decode_subframe(decoder, tracker->grid, held);
    if (whole && tracker->sfn_known && tracker->tti % 10 == 0 && !check_frame(carrier, held))
        return;
    note_status(carrier, held, carrier->stream->end);
    dcs_tracker_close(tracker, measurement);
    dcs_hold_release(decoder->hold, tracker->tti);
    dcs_tracker_step(tracker, 1);
}

bool dcs_locked_step(dcs_carrier *carrier, bool ending)
{
    dcs_tracker *tracker = &carrier->tracker;
    const int64_t available = carrier->stream->end;
    /* The last FFT window closes before the subframe ends. */
    carrier->needed = dcs_tracker_end(tracker, 0) - dcs_samples_in(carrier, 0.5e-6);
    if (ending ? (double)available < tracker->timing.start + CONTROL_REGION_S * tracker->rate_hz
               : available < carrier->needed)
        return false;
    if (!dcs_tracker_in_downlink(tracker)) {
        dcs_hold_release(carrier->decoder->hold, tracker->tti);
        dcs_tracker_step(tracker, 1);
        return true;
    }
    dcs_crs_measurement measurement = dcs_tracker_open(tracker);
    if (dcs_tracker_doubts(tracker, measurement.presence) &&
        tracker->tti > tracker->vouched_until) {
        const dcs_presence presence = dcs_tracker_look_ahead(tracker, available, &carrier->needed);
        if (presence == DCS_CELL_UNDECIDED && !ending)
            return false;
        if (presence == DCS_CELL_GONE ||
            (presence == DCS_CELL_UNDECIDED && tracker->usual_presence > 8)) {
            dcs_unlock(carrier, DCS_GAP_SYNC_LOST);
            return true;
        }
        carrier->needed = 0;
        measurement = dcs_tracker_open(tracker);
    }
    decode(carrier, measurement);
    return true;
}
