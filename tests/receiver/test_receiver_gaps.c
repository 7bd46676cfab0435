/* After lost samples: a gap record, no garbage, and a new lock within 40 ms. */
#include "tests/receiver/expect.h"

#define LOSS_AT_S 0.1234
#define RELOCK_S 0.04

static trial lossy_cell(int seed, double loss_ms)
{
    trial t = trial_default();
    t.sim.seed = (uint32_t)seed;
    t.sim.config.cell.n_prb = 25;
    t.sim.config.cell.duplex = seed % 2 ? DCS_TDD : DCS_FDD;
    t.sim.channel.cfo_hz = 4321;
    t.loss_at_s = LOSS_AT_S;
    t.loss_s = 1e-3 * loss_ms;
    t.duration_s = LOSS_AT_S + t.loss_s + 0.13;
    return t;
}

static const dcs_record *expect_recovery(trial *t)
{
    trial_run(t);
    double back_s = t->loss_at_s + t->loss_s + RELOCK_S;
    assert_true(is_clean(t, (score_filter){.to_s = t->loss_at_s}, 0.01));
    assert_true(is_clean(t, (score_filter){.from_s = back_s}, 0.01));
    assert_true(has_every_subframe(t, back_s));
    assert_int_equal(trial_score(t, (score_filter){0}).invented, 0);
    assert_int_equal(log_count(&t->heard, DCS_RECORD_GAP), 1);
    assert_true(log_count(&t->heard, DCS_RECORD_CELL) >= 2);
    for (int i = 1; i < t->heard.count; i++)
        assert_true(t->heard.records[i].time >= t->heard.records[i - 1].time);
    const dcs_record *gap = log_first(&t->heard, DCS_RECORD_GAP);
    assert_float_equal(gap->time, t->loss_at_s, 0.005);
    return gap;
}

TEST(a_loss_that_nobody_reports)
{
    /* From under a symbol up. Whole subframes and half frames leave the symbols' timing as it was.
     */
    static const double losses_ms[] = {0.03, 0.03, 0.5, 1, 3.7, 5, 5, 27.3, 333.3};
    for (int i = 0; i < DCS_COUNT(losses_ms); i++) {
        trial t = lossy_cell(i, losses_ms[i]);
        assert_int_equal(expect_recovery(&t)->gap.reason, DCS_GAP_SYNC_LOST);
        trial_free(&t);
    }
}

TEST(a_loss_that_leaves_the_pilots_in_step_shows_in_the_next_mib)
{
    /* Pilots lie six subcarriers apart, so sixths of a symbol turn them all alike. */
    for (int sixths = 1; sixths <= 3; sixths++) {
        trial t = lossy_cell(2 * sixths, sixths / 90.0);
        trial_run(&t);
        assert_true(is_clean(&t, (score_filter){.from_s = LOSS_AT_S + RELOCK_S}, 0.01));
        assert_int_equal(log_count(&t.heard, DCS_RECORD_GAP), 1);
        trial_free(&t);
    }
}

TEST(a_loss_of_whole_frames_shows_in_the_next_mib)
{
    trial t = lossy_cell(10, 30);
    trial_run(&t);
    assert_true(is_clean(&t, (score_filter){.from_s = LOSS_AT_S + 0.03 + RELOCK_S}, 0.01));
    assert_int_equal(log_count(&t.heard, DCS_RECORD_GAP), 1);
    trial_free(&t);
}

TEST(an_overflow_of_unknown_length)
{
    for (int i = 0; i < 2; i++) {
        trial t = lossy_cell(20 + i, i ? 10 : 2.6);
        t.loss = LOSS_ANNOUNCED;
        assert_int_equal(expect_recovery(&t)->gap.reason, DCS_GAP_OVERFLOW);
        trial_free(&t);
    }
}

TEST(a_counted_loss_keeps_the_time)
{
    for (int i = 0; i < 2; i++) {
        trial t = lossy_cell(30 + i, 17.7);
        t.loss = LOSS_COUNTED;
        const dcs_gap_record *gap = &expect_recovery(&t)->gap;
        assert_true(gap->duration >= t.loss_s && gap->duration <= t.loss_s + RELOCK_S);
        const dcs_record *last = log_last(&t.heard, DCS_RECORD_SUBFRAME);
        assert_float_equal(1e3 * last->time, trial_subframe(&t, last), 0.005);
        trial_free(&t);
    }
}

TEST(fast_fading_is_not_taken_for_a_loss)
{
    for (int i = 0; i < 8; i++) {
        trial t = trial_default();
        t.sim.seed = (uint32_t)i;
        t.sim.config.cell.n_prb = i < 6 ? 6 : 25;
        t.sim.config.cell.ports = 1 << i % 3;
        t.sim.config.cell.duplex = i % 2 ? DCS_TDD : DCS_FDD;
        t.sim.channel.fading = i / 2 % 2 ? DCS_SIM_ETU : DCS_SIM_EVA;
        t.sim.channel.doppler_hz = 300;
        t.sim.channel.snr_db = 35;
        trial_run(&t);
        assert_true(has_the_cell(&t));
        assert_int_equal(log_count(&t.heard, DCS_RECORD_GAP), 0);
        trial_free(&t);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loss_that_nobody_reports),
        cmocka_unit_test(a_loss_that_leaves_the_pilots_in_step_shows_in_the_next_mib),
        cmocka_unit_test(a_loss_of_whole_frames_shows_in_the_next_mib),
        cmocka_unit_test(an_overflow_of_unknown_length),
        cmocka_unit_test(a_counted_loss_keeps_the_time),
        cmocka_unit_test(fast_fading_is_not_taken_for_a_loss),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
