#include "plugin/radio/stream/shedding.h"

#include <math.h>

/* Shares of the buffer. A hiccup of the scheduler stays below the first step. */
static const double shed_above[] = {0.15, 0.3, 0.45};
/* From the first of these to the second, the cells fall evenly to one. The fill stops rising, and
 * so the cells stop falling, at the number that the machine can follow. */
#define FEWER_CELLS_ABOVE 0.5
#define ONE_CELL_ABOVE 0.75
#define CALM_BELOW 0.05
#define SKIP_ABOVE 0.8

/* Work comes back a step at a time, and slowly, so that a busy machine does not flap. */
#define RESTORE_AFTER_S 5.0
/* A cell that is given up again costs another gap, so each time it waits twice as long. */
#define LONGEST_CELL_WAIT_S 80.0
#define NOTICE_EVERY_S 10.0

static const char *const given_up[] = {
    [DCS_EFFORT_NO_DISCOVERY] = "the search for new EPDCCH sets and unusual DCI sizes",
    [DCS_EFFORT_NO_LIST] = "discovery, list decoding and fine channel estimation",
    [DCS_EFFORT_MINIMAL] = "discovery, list decoding, system information and the spectrum",
};

static void choose_effort(dcs_shedder *shedder, double fill)
{
    dcs_effort before = shedder->effort;
    while (shedder->effort < DCS_EFFORT_MINIMAL && fill > shed_above[shedder->effort])
        shedder->effort++;
    if (shedder->effort > DCS_EFFORT_FULL && !shedder->all_cells &&
        shedder->calm_s > RESTORE_AFTER_S) {
        shedder->effort--;
        shedder->calm_s = 0;
    }
    if (shedder->effort > before)
        dcs_notice(&shedder->listener, "the CPU is falling behind: leaving out %s",
                   given_up[shedder->effort]);
    else if (shedder->effort < before && shedder->effort == DCS_EFFORT_FULL)
        dcs_notice(&shedder->listener, "the CPU has caught up: nothing is left out");
}

static void give_up_cells(dcs_shedder *shedder, double fill)
{
    if (!shedder->cells_at_rise) {
        shedder->cells_at_rise = shedder->cells;
        shedder->cell_wait_s =
            fmin(fmax(2 * shedder->cell_wait_s, RESTORE_AFTER_S), LONGEST_CELL_WAIT_S);
    }
    if (!shedder->all_cells)
        shedder->all_cells = shedder->cell_limit = shedder->cells;
    double share = (ONE_CELL_ABOVE - fill) / (ONE_CELL_ABOVE - FEWER_CELLS_ABOVE);
    int limit = (int)fmax(ceil((shedder->cells_at_rise - 1) * share), 1);
    if (limit >= shedder->cell_limit)
        return;
    shedder->cell_limit = limit;
    dcs_notice(&shedder->listener,
               "the CPU is falling behind: decoding the strongest %d of %d cells", limit,
               shedder->all_cells);
}

static void choose_cells(dcs_shedder *shedder, double fill)
{
    if (fill > FEWER_CELLS_ABOVE && shedder->cells > 1)
        give_up_cells(shedder, fill);
    if (fill < CALM_BELOW)
        shedder->cells_at_rise = 0;
    if (!shedder->all_cells || shedder->calm_s <= shedder->cell_wait_s)
        return;
    shedder->calm_s = 0;
    if (++shedder->cell_limit < shedder->all_cells)
        return;
    shedder->all_cells = 0;
    dcs_notice(&shedder->listener, "the CPU has room again: every cell is decoded");
}

void dcs_shedder_apply(dcs_shedder *shedder, dcs_receiver *receiver)
{
    dcs_receiver_set_effort(receiver, shedder->effort);
    dcs_receiver_limit_cells(receiver, shedder->all_cells ? shedder->cell_limit : DCS_MAX_CELLS);
    shedder->cells = (int)dcs_receiver_query(receiver, DCS_STAT_CELLS);
}

void dcs_shedder_judge(dcs_shedder *shedder, dcs_sample_block *block)
{
    double fill = (double)block->backlog / (double)shedder->buffer;
    double seconds = (double)block->count / shedder->rate_hz;
    shedder->calm_s = fill < CALM_BELOW ? shedder->calm_s + seconds : 0;
    choose_effort(shedder, fill);
    choose_cells(shedder, fill);

    /* One long gap costs one new lock; many short ones would leave nothing decoded. */
    shedder->skipping =
        block->count < block->backlog && fill > (shedder->skipping ? CALM_BELOW : SKIP_ABOVE);
    dcs_gap_join(&shedder->pending, block->gap);
    if (shedder->skipping) {
        dcs_gap_join(&shedder->pending,
                     (dcs_gap){.present = true, .reason = DCS_GAP_CPU, .lost = block->count});
        *block = (dcs_sample_block){.backlog = block->backlog};
    } else {
        block->gap = shedder->pending;
        shedder->pending = (dcs_gap){0};
    }
    if (block->gap.present && block->gap.reason == DCS_GAP_CPU)
        shedder->skipped_s += (double)block->gap.lost / shedder->rate_hz;
    shedder->skip_quiet_s -= seconds;
    if (block->count && shedder->skipped_s > 0 && shedder->skip_quiet_s <= 0) {
        dcs_notice(&shedder->listener,
                   "decoding cannot keep up: skipped %.2f s of signal; try a lower rate, a list "
                   "of RNTIs, or EPDCCH off",
                   shedder->skipped_s);
        shedder->skipped_s = 0;
        shedder->skip_quiet_s = NOTICE_EVERY_S;
    }
}

size_t dcs_batch_samples(double rate_hz, int hold_ms)
{
    return (size_t)ceil(rate_hz * (hold_ms ? 4e-3 : 0.25e-3));
}

size_t dcs_block_limit(double rate_hz)
{
    return (size_t)ceil(rate_hz * 10e-3);
}
