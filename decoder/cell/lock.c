#include "decoder/cell/lock.h"

#include <math.h>

#include "decoder/cell/control.h"
#include "decoder/cell/parameters.h"
#include "decoder/cell/training.h"

#define SFN_CYCLE 10240

/* Without a MIB, the PHICH's settings are those under which the most DCIs decode. */
static void guess_phich(dcs_cell_decoder *decoder, int64_t from, int64_t to)
{
    enum { SETTINGS = 8 };
    dcs_cell_config config = decoder->config;
    int explained[SETTINGS] = {0}, best = 0;
    dcs_tracker probe = decoder->tracker;
    for (dcs_tracker_seek(&probe, from); dcs_tracker_end(&probe, 0) <= to;
         dcs_tracker_step(&probe, 1)) {
        if (!dcs_tracker_in_downlink(&probe) ||
            dcs_tracker_doubts(&probe, dcs_tracker_measure(&probe).presence))
            continue;
        dcs_grid_lead(probe.grid, true);
        for (int i = 0; i < SETTINGS; i++) {
            config.cell.phich_ng = (dcs_phich_ng)(i % 4);
            config.cell.extended_phich = i / 4;
            explained[i] += dcs_control_try(decoder, &config);
        }
    }
    for (int i = 1; i < SETTINGS; i++)
        best = explained[i] > explained[best] ? i : best;
    decoder->config.cell.phich_ng = (dcs_phich_ng)(best % 4);
    decoder->config.cell.extended_phich = best / 4;
    dcs_estimator_reset(dcs_grid_estimator(probe.grid), false);
}

/* The count of subframes goes on from the last lock, in step with the SFN and the time passed. */
static int64_t number_frame(const dcs_tracker *last, const dcs_acquired *cell)
{
    const int cycle = cell->sfn < 0 ? 10 : SFN_CYCLE;
    const double passed_ms = (cell->timing.start - last->timing.start) / last->rate_hz * 1e3;
    const int64_t least = last->tti > 0 ? last->tti + (int64_t)passed_ms - 3 : SFN_CYCLE;
    const int64_t wanted = cell->sfn < 0 ? 0 : 10 * (cell->sfn - last->sfn_offset);
    return least + ((wanted - least) % cycle + cycle) % cycle;
}

/* Goes to the first subframe that has the cell. Under a neighbour, no single subframe shows that.
 */
static bool go_to_start(dcs_tracker *tracker, const dcs_lock_window *window)
{
    for (dcs_tracker_seek(tracker, window->earliest);
         !window->beside && dcs_tracker_end(tracker, 0) <= window->to; dcs_tracker_step(tracker, 1))
        if (dcs_tracker_in_downlink(tracker) &&
            !dcs_tracker_doubts(tracker, dcs_tracker_measure(tracker).presence))
            return true;
    return window->beside;
}

/* The TDD cells of a carrier must agree on their uplink, and the strongest shows it best. */
static void adopt_tdd_config(dcs_cell_config *config, const dcs_cell_config *stronger)
{
    if (config->cell.duplex != DCS_TDD || stronger->cell.duplex != DCS_TDD)
        return;
    config->tdd_config = stronger->tdd_config;
    config->special_config = stronger->special_config;
}

bool dcs_cell_lock(dcs_cell_decoder *decoder, const dcs_acquired *cell,
                   const dcs_lock_window *window)
{
    dcs_tracker *tracker = &decoder->tracker;
    const dcs_tracker before = *tracker;
    const bool first = before.tti == 0;
    *tracker = (dcs_tracker){.grid = before.grid,
                             .config = before.config,
                             .rate_hz = before.rate_hz,
                             .timing = cell->timing,
                             .delay_variance = DCS_FIRST_DELAY_VARIANCE,
                             .tti = number_frame(&before, cell),
                             .sfn_offset = before.sfn_offset,
                             .sfn_known = cell->sfn >= 0};
    tracker->timing.clock = first ? window->clock : before.timing.clock;
    if (window->beside) {
        tracker->clock_given = window->weaker;
        tracker->timing.clock = window->beside->timing.clock;
        tracker->timing.gain = window->beside->timing.gain;
    }
    const bool trained =
        dcs_tracker_train(tracker, window->from, window->to, first ? &decoder->config : NULL);
    if (trained && first) {
        if (window->beside && window->weaker)
            adopt_tdd_config(&decoder->config, window->beside->config);
        dcs_cell_decoder_configure(decoder);
        if (cell->sfn < 0)
            guess_phich(decoder, window->from, window->to);
    }
    if (!trained || !go_to_start(tracker, window)) {
        *tracker = before;
        return false;
    }
    while (tracker->tti < before.tti) /* the signal has gone back, as a recording that loops does */
        tracker->tti += tracker->sfn_known ? SFN_CYCLE : 10;
    dcs_tracker_open(tracker);
    decoder->open = (dcs_open_subframe){0};
    decoder->mib = cell->mib;
    decoder->confirmed_tti = decoder->next_cell_tti = decoder->next_mib_tti = tracker->tti;
    decoder->absent_frames = 0;
    decoder->checked = false;
    return true;
}
