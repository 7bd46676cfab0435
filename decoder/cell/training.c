#include "decoder/cell/training.h"

#include <math.h>

#include "decoder/cell/parameters.h"

#define MAX_SUBFRAMES 96

typedef struct {
    int count;
    int64_t first_tti;
    float presence[MAX_SUBFRAMES];
} presences;

void dcs_tracker_seek(dcs_tracker *tracker, int64_t from)
{
    const double late_s =
        (tracker->timing.start - (double)from) / tracker->rate_hz + DCS_SPARE_PREFIX_S;
    dcs_tracker_step(tracker, -(int64_t)floor(late_s / (1e-3 * (1 + tracker->timing.clock))));
}

/* The cell may start or end within the window, so its usual presence is that of the better half of
 * subframes 0 and 5, which are always downlink. */
static presences measure_presences(dcs_tracker *tracker, int64_t from, int64_t to)
{
    dcs_tracker probe = *tracker;
    dcs_tracker_seek(&probe, from);
    presences seen = {.first_tti = probe.tti};
    float total = 0, count = 0, better = 0, n_better = 0;
    for (; seen.count < MAX_SUBFRAMES && dcs_tracker_end(&probe, 0) <= to;
         dcs_tracker_step(&probe, 1)) {
        const float presence = seen.presence[seen.count++] = dcs_tracker_measure(&probe).presence;
        total += probe.tti % 5 ? 0 : presence;
        count += probe.tti % 5 == 0;
    }
    for (int i = 0; i < seen.count; i++) {
        if ((seen.first_tti + i) % 5 == 0 && seen.presence[i] >= total / count - 1) {
            better += seen.presence[i];
            n_better++;
        }
    }
    tracker->usual_presence = n_better ? better / n_better : 0;
    return seen;
}

static int tdd_config_of(const presences *seen, dcs_cell_config config, float usual)
{
    int best = 0;
    float best_score = -INFINITY;
    for (config.tdd_config = 0; config.tdd_config < DCS_TDD_CONFIGS; config.tdd_config++) {
        float score = 0;
        for (int i = 0; i < seen->count; i++) {
            /* Only frames in which the cell is there can say that a subframe is not. */
            const int subframe = (int)((seen->first_tti + i) % 10), before = i - subframe % 5;
            const int anchor = before >= 0 ? before : dcs_min(before + 5, seen->count - 1);
            if (seen->presence[anchor] > usual / 3 && dcs_downlink_symbols(&config, subframe) > 0)
                score += seen->presence[i] - DCS_DOWNLINK_PRESENCE_SHARE * usual;
        }
        if (score > best_score) {
            best_score = score;
            best = config.tdd_config;
        }
    }
    return best;
}

/* Pilots show DwPTS's length only as far as the symbols that have them. That is enough to size
 * transport blocks, and SIB1 says the rest. */
static int special_config_of(dcs_tracker *tracker, const presences *seen)
{
    static const int normal[] = {0, 9, 7, 4}, extended[] = {0, 7, 5, 3};
    const dcs_cell *cell = &tracker->config->cell;
    const int slot = dcs_symbols_per_slot(cell), symbols[] = {slot - 3, slot, 2 * slot - 3};
    float excess[3] = {0};
    for (int i = 0; i < seen->count; i++) {
        if ((seen->first_tti + i) % 10 != 1 || dcs_tracker_doubts(tracker, seen->presence[i]))
            continue;
        dcs_tracker probe = *tracker;
        dcs_tracker_step(&probe, seen->first_tti + i - probe.tti);
        dcs_tracker_open(&probe);
        for (int s = 0; s < 3; s++)
            excess[s] += dcs_grid_measure_crs(tracker->grid, symbols[s]).presence -
                         DCS_DOWNLINK_PRESENCE_SHARE * seen->presence[i];
    }
    int found = 0;
    while (found < 3 && excess[found] > 0)
        found++;
    return cell->extended_cp ? extended[found] : normal[found];
}

/* Runs the loops over the window; returns the mean delay that they have left. */
static double run_loops(dcs_tracker *tracker, int64_t from, int64_t to)
{
    double delay = 0, weight = 1e-9;
    dcs_estimator_reset(dcs_grid_estimator(tracker->grid), true);
    for (dcs_tracker_seek(tracker, from); dcs_tracker_end(tracker, 0) <= to;
         dcs_tracker_step(tracker, 1)) {
        if (!dcs_tracker_in_downlink(tracker))
            continue;
        const dcs_crs_measurement measurement = dcs_tracker_measure(tracker);
        if (dcs_tracker_doubts(tracker, measurement.presence))
            continue;
        dcs_tracker_follow(tracker, measurement);
        dcs_grid_take_second(tracker->grid);
        delay += measurement.delay_s;
        weight++;
    }
    return delay / weight;
}

bool dcs_tracker_train(dcs_tracker *tracker, int64_t from, int64_t to, dcs_cell_config *config)
{
    const presences seen = measure_presences(tracker, from, to);
    if (!(tracker->usual_presence > DCS_LEAST_USUAL_PRESENCE))
        return false;
    if (config && config->cell.duplex == DCS_TDD) {
        config->tdd_config = tdd_config_of(&seen, *config, tracker->usual_presence);
        config->special_config = special_config_of(tracker, &seen);
    }
    /* The first round finds the clock, the second the delay under that clock, and the third the
     * channel's statistics at that delay. */
    for (int round = 0; round < 3; round++) {
        tracker->clock_weight /= 4; /* the first drifts were measured through a worse filter */
        const double delay = run_loops(tracker, from, to);
        if (round < 2)
            dcs_timing_advance(&tracker->timing, delay, tracker->rate_hz);
    }
    dcs_estimator_reset(dcs_grid_estimator(tracker->grid), false);
    return true;
}
