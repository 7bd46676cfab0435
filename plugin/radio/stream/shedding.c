#include "plugin/radio/stream/shedding.h"

#include <math.h>

/* Shares of the buffer. A hiccup of the scheduler stays below the first step. */
static const double shed_above[] = {0.15, 0.3, 0.45};
#define CALM_BELOW 0.05
#define SKIP_ABOVE 0.8

/* Work comes back a step at a time, and slowly, so that a busy machine does not flap. */
#define RESTORE_AFTER_S 5.0
#define NOTICE_EVERY_S 10.0

static const char *const given_up[] = {
    [DCS_EFFORT_NO_DISCOVERY] = "the search for new EPDCCH sets and unusual DCI sizes",
    [DCS_EFFORT_NO_LIST] = "discovery, list decoding and fine channel estimation",
    [DCS_EFFORT_MINIMAL] = "discovery, list decoding, system information and the spectrum",
};

static void choose_effort(dcs_shedder *shedder, double fill, double seconds)
{
    dcs_effort before = shedder->effort;
    while (shedder->effort < DCS_EFFORT_MINIMAL && fill > shed_above[shedder->effort])
        shedder->effort++;
    shedder->calm_s = fill < CALM_BELOW ? shedder->calm_s + seconds : 0;
    if (shedder->effort > DCS_EFFORT_FULL && shedder->calm_s > RESTORE_AFTER_S) {
        shedder->effort--;
        shedder->calm_s = 0;
    }
    if (shedder->effort > before)
        dcs_notice(&shedder->listener, "the CPU is falling behind: leaving out %s",
                   given_up[shedder->effort]);
    else if (shedder->effort < before && shedder->effort == DCS_EFFORT_FULL)
        dcs_notice(&shedder->listener, "the CPU has caught up: nothing is left out");
}

void dcs_shedder_judge(dcs_shedder *shedder, dcs_sample_block *block)
{
    double fill = (double)block->backlog / (double)shedder->buffer;
    double seconds = (double)block->count / shedder->rate_hz;
    choose_effort(shedder, fill, seconds);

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
