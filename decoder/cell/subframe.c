#include "decoder/cell/subframe.h"

#include <math.h>
#include <stdio.h>

#include "decoder/cell/parameters.h"
#include "decoder/cell/status.h"
#include "decoder/lte/search_space.h"

#define FRAMES 1024
#define LATER_NOTES 1 /* the status */
#define EDGE_S 5e-6   /* of a subframe, which the stream may lack */

static void note_sib1(const dcs_cell_decoder *decoder)
{
    dcs_held_note(decoder->open.held,
                  &(dcs_record){.type = DCS_RECORD_SIB1, .sib1 = decoder->sib1});
}

/* With what a subscriber that has just joined would otherwise never learn. */
static void note_cell(dcs_cell_decoder *decoder)
{
    const dcs_tracker *tracker = &decoder->tracker;
    if (tracker->tti < decoder->next_cell_tti)
        return;
    dcs_held_note(decoder->open.held,
                  &(dcs_record){.type = DCS_RECORD_CELL,
                                .cell = {decoder->config.cell, decoder->config.tdd_config,
                                         tracker->timing.mirrored,
                                         dcs_timing_input_cfo(&tracker->timing), 0}});
    if (decoder->repeats && decoder->has_sib1)
        note_sib1(decoder);
    if (decoder->repeats) {
        dcs_epdcch_repeat(decoder->epdcch, tracker->tti);
        dcs_broadcast_repeat(decoder->broadcast);
    }
    decoder->repeats = true;
    decoder->next_cell_tti += DCS_REPEAT_SUBFRAMES;
}

static void note_mib(dcs_cell_decoder *decoder)
{
    dcs_held *held = decoder->open.held;
    if (decoder->tracker.tti < decoder->next_mib_tti)
        return;
    const uint8_t bytes[] = {(uint8_t)(decoder->mib >> 56), (uint8_t)(decoder->mib >> 48),
                             (uint8_t)(decoder->mib >> 40)};
    dcs_held_note(held, &(dcs_record){.type = DCS_RECORD_BLOCK,
                                      .block = {DCS_BLOCK_MIB, decoder->config.cell.duplex,
                                                held->subframe.sfn, 0, 0, bytes, sizeof bytes}});
    decoder->next_mib_tti = decoder->tracker.tti + DCS_REPEAT_SUBFRAMES;
}

static void note_loop(dcs_cell_decoder *decoder, int frames)
{
    dcs_record record = {.type = DCS_RECORD_NOTICE, .notice.kind = DCS_NOTICE_LOOP};
    snprintf(record.notice.text, sizeof record.notice.text,
             "the signal of PCI %d repeats itself after %d ms, as a signal generator's does: its "
             "frame numbers go back, and each repeat is decoded",
             decoder->config.cell.pci, 10 * frames);
    if (!decoder->looped)
        dcs_held_note(decoder->open.held, &record);
    decoder->looped |= decoder->reported;
}

/* Each falls a subframe later in its frame than the last, so that the spectrum samples them all. */
static void note_status(dcs_cell_decoder *decoder)
{
    const dcs_tracker *tracker = &decoder->tracker;
    dcs_held *held = decoder->open.held;
    const double due = (double)decoder->next_status / DCS_STATUSES_EACH_SECOND +
                       (double)(decoder->next_status % 10) * 1e-3;
    const int64_t from = (int64_t)ceil(tracker->timing.start + EDGE_S * tracker->rate_hz);
    const int64_t to = dcs_tracker_end(tracker, 0) - llround(EDGE_S * tracker->rate_hz);
    if (held->time < due - 0.5e-3 || to > decoder->stream->end)
        return;
    dcs_record record = {.type = DCS_RECORD_STATUS,
                         .status = dcs_status_of_input(decoder->stream, from, to - from)};
    dcs_status_add_cell(&record.status, tracker, decoder->effort < DCS_EFFORT_MINIMAL);
    record.status.effort = (int)decoder->effort;
    dcs_held_note(held, &record);
    decoder->next_status = (int64_t)((held->time + 0.5e-3) * DCS_STATUSES_EACH_SECOND) + 1;
}

void dcs_subframe_begin(dcs_cell_decoder *decoder)
{
    const dcs_tracker *tracker = &decoder->tracker;
    const dcs_grid_info *info = dcs_grid_describe(tracker->grid);
    decoder->open = (dcs_open_subframe){0};
    if (!dcs_tracker_in_downlink(tracker))
        return;
    decoder->open.held = decoder->reported ? dcs_hold_add(decoder->hold) : &decoder->unreported;
    dcs_held_start(decoder->open.held, dcs_tracker_time(tracker), info);
    if (decoder->reported)
        note_cell(decoder);
    if (info->subframe == 0 && info->sfn >= 0 && dcs_grid_has_neighbours(tracker->grid)) {
        dcs_sent *sent = dcs_grid_sent(tracker->grid);
        dcs_pbch_map(&decoder->config.cell, dcs_mib_at(decoder->mib, info->sfn), info->sfn, 1,
                     sent->ports);
        sent->has_pbch = true;
    }
}

/* Lost samples take the frame number forward, and only a loop takes it back. The first check after
 * a lock may find either, since the MIB that was locked to can lie beyond the loop's seam. */
static bool follow_loop(dcs_cell_decoder *decoder, int sfn)
{
    dcs_held *held = decoder->open.held;
    const int back = (held->subframe.sfn - sfn + FRAMES) % FRAMES;
    if (decoder->checked && back > FRAMES / 2)
        return false;
    if (decoder->checked)
        note_loop(decoder, back);
    decoder->tracker.sfn_offset = (decoder->tracker.sfn_offset + FRAMES - back) % FRAMES;
    decoder->mib = dcs_mib_at(decoder->mib, sfn);
    dcs_grid_set_sfn(decoder->tracker.grid, sfn);
    held->subframe.sfn = held->detections.sfn = sfn;
    for (int i = 0; i < held->detections.count; i++)
        held->detections.items[i].dci.sfn = sfn;
    return true;
}

bool dcs_subframe_check_frame(dcs_cell_decoder *decoder, dcs_crs_measurement measurement,
                              bool faint)
{
    const dcs_tracker *tracker = &decoder->tracker;
    if (!tracker->sfn_known || tracker->tti % 10 ||
        dcs_tracker_end(tracker, 0) - llround(EDGE_S * tracker->rate_hz) > decoder->stream->end)
        return true;
    int sfn = 0;
    dcs_grid_expect_noise(tracker->grid, DCS_REGION_DATA);
    dcs_frame_check check = dcs_pbch_check(decoder->pbch, tracker->grid, &decoder->mib, &sfn);
    if (check == DCS_FRAME_WRONG && dcs_tracker_doubts(tracker, measurement.presence))
        check = DCS_FRAME_ABSENT; /* a burst has buried the whole subframe */
    if (check == DCS_FRAME_RENUMBERED)
        check = follow_loop(decoder, sfn) ? DCS_FRAME_CONFIRMED : DCS_FRAME_WRONG;
    if (check == DCS_FRAME_ABSENT && faint)
        check = DCS_FRAME_UNCLEAR;
    decoder->absent_frames = check == DCS_FRAME_ABSENT ? decoder->absent_frames + 1 : 0;
    decoder->checked |= check == DCS_FRAME_CONFIRMED;
    if (check == DCS_FRAME_CONFIRMED)
        note_mib(decoder);
    if (check == DCS_FRAME_CONFIRMED || check == DCS_FRAME_UNCLEAR)
        decoder->confirmed_tti = tracker->tti;
    return check != DCS_FRAME_WRONG && decoder->absent_frames < DCS_MOST_ABSENT_FRAMES;
}

static bool differ(const dcs_cell_config *a, const dcs_cell_config *b)
{
    const dcs_pusch_config *x = &a->pusch, *y = &b->pusch;
    return a->tdd_config != b->tdd_config || a->special_config != b->special_config ||
           a->n_prb_ul != b->n_prb_ul || memcmp(a->mbsfn, b->mbsfn, sizeof a->mbsfn) != 0 ||
           x->known != y->known || x->n_sb != y->n_sb || x->intra_subframe != y->intra_subframe ||
           x->offset != y->offset || x->enable_64qam != y->enable_64qam;
}

static void decode_block(dcs_cell_decoder *decoder, dcs_grid *grid, const dcs_decoded_dci *dci,
                         dcs_held *held)
{
    dcs_dci_record grant;
    dcs_broadcast_result result;
    const dcs_cell_config before = decoder->config;
    dcs_reader_peek(decoder->reader, dci, &grant);
    grant.cfi = held->subframe.cfi;
    if (!dcs_broadcast_decode(decoder->broadcast, grid, &grant, &decoder->config, &result))
        return;
    const bool si = grant.rnti_type == DCS_RNTI_SI;
    dcs_held_note(held,
                  &(dcs_record){.type = DCS_RECORD_BLOCK,
                                .block = {si ? DCS_BLOCK_SI : DCS_BLOCK_RAR,
                                          decoder->config.cell.duplex, dci->sfn, dci->subframe,
                                          dci->rnti, result.bytes, (size_t)result.n_bytes}});
    if (differ(&before, &decoder->config))
        dcs_cell_decoder_configure(decoder);
    if (result.has_sib1) {
        decoder->has_sib1 = true;
        decoder->sib1 = result.sib1;
        note_sib1(decoder);
    }
    for (int i = 0; i < result.n_accesses && held->n_accesses < DCS_MAX_RANDOM_ACCESSES; i++) {
        held->accesses[held->n_accesses++] = result.accesses[i];
        dcs_search_announce(decoder->search, result.accesses[i].rnti, held->detections.tti);
    }
}

static bool may_carry_block(const dcs_decoded_dci *dci)
{
    return dci->common_space && (dci->rnti == DCS_SI_RNTI || dci->rnti <= DCS_MAX_RA_RNTI);
}

void dcs_subframe_conclude(dcs_cell_decoder *decoder)
{
    dcs_held *held = decoder->open.held;
    dcs_grid *grid = decoder->tracker.grid;
    const bool thorough = decoder->effort < DCS_EFFORT_MINIMAL;
    decoder->open.concluded = true;
    dcs_grid_expect_noise(grid, DCS_REGION_DATA);
    if (decoder->reported)
        dcs_epdcch_subframe(decoder->epdcch, grid, decoder->effort, &held->detections);
    dcs_search_learn(decoder->search, &held->detections);
    dcs_decoded_dci dcis[DCS_MAX_DETECTIONS];
    const int count = dcs_search_decide(decoder->search, &held->detections, false, dcis);
    for (int i = 0; i < count && thorough; i++)
        if (may_carry_block(&dcis[i]))
            decode_block(decoder, grid, &dcis[i], held);
    if (!decoder->reported)
        return;
    dcs_record record;
    while (held->n_notes < DCS_MAX_NOTES - LATER_NOTES &&
           dcs_broadcast_next_record(decoder->broadcast, &record))
        dcs_held_note(held, &record);
    dcs_reporter_observe(decoder->reporter, thorough ? grid : NULL, held->detections.tti,
                         held->subframe.cfi, dcis, count);
}

void dcs_subframe_end(dcs_cell_decoder *decoder, const dcs_crs_measurement *measurement)
{
    if (decoder->open.held && decoder->reported)
        note_status(decoder);
    if (measurement)
        dcs_tracker_close(&decoder->tracker, *measurement);
    dcs_hold_release(decoder->hold, decoder->tracker.tti);
    dcs_tracker_step(&decoder->tracker, 1);
}
