/* Runs a trial, and keeps its records. */
#include "tests/receiver/score.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "sim/quantise.h"
#include "sim/random.h"

#define USUAL_PUSH 30000

static void require(bool condition, const char *otherwise)
{
    if (condition)
        return;
    fprintf(stderr, "the trial cannot run: %s\n", otherwise ? otherwise : "out of memory");
    abort();
}

trial trial_default(void)
{
    return (trial){
        .sim = dcs_sim_settings_default(), .receiver = dcs_settings_default(), .duration_s = 0.2};
}

void trial_free(trial *t)
{
    free(t->truth.records);
    free(t->heard.records);
    t->truth = t->heard = (record_log){0};
}

/* Takes samples from the simulator, and gives them to the receiver unless that is NULL. */
static void play(const trial *t, dcs_sim *sim, dcs_receiver *receiver, double seconds)
{
    size_t channels = (size_t)t->receiver.channels;
    int most = t->most_per_push ? t->most_per_push : USUAL_PUSH;
    dcs_cf *samples = calloc(2 * channels * (size_t)most, sizeof *samples);
    require(samples, NULL);
    dcs_cf *packed = samples + channels * (size_t)most;
    dcs_random random = {1};
    for (int64_t left = llround(seconds * t->receiver.rate_hz); left > 0;) {
        int64_t count = t->most_per_push ? dcs_random_between(&random, 1, most) : most;
        count = count < left ? count : left;
        dcs_sim_read(sim, samples, (size_t)count);
        dcs_quantise(samples, channels * (size_t)count, t->receiver.format, packed);
        require(!receiver || dcs_receiver_push(receiver, packed, (size_t)count) == 0,
                "a push failed");
        left -= count;
    }
    free(samples);
}

void trial_run(trial *t)
{
    trial_free(t);
    t->receiver.rate_hz = dcs_sim_rate_hz(&t->sim);
    t->receiver.channels = t->sim.channel.antennas;
    dcs_sim *sim = NULL;
    dcs_receiver *receiver = NULL;
    require(dcs_sim_create(&sim, &t->sim, log_add, &t->truth) == 0,
            dcs_sim_settings_check(&t->sim));
    require(dcs_receiver_create(&receiver, &t->receiver, log_add, &t->heard) == 0,
            dcs_settings_check(&t->receiver));
    play(t, sim, receiver, t->loss_at_s);
    play(t, sim, NULL, t->loss_s);
    if (t->loss != LOSS_SILENT) {
        int64_t lost = t->loss == LOSS_COUNTED ? llround(t->loss_s * t->receiver.rate_hz) : 0;
        require(dcs_receiver_gap(receiver, (uint64_t)lost, DCS_GAP_OVERFLOW) == 0, "a gap failed");
    }
    play(t, sim, receiver, t->duration_s - t->loss_at_s - t->loss_s);
    require(dcs_receiver_finish(receiver) == 0, "the finish failed");
    t->stats = dcs_receiver_stats(receiver);
    dcs_receiver_destroy(receiver);
    dcs_sim_destroy(sim);
}
