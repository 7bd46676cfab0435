/* A signal generator's loop, and a wild sample: neither costs a subframe. */
#include <math.h>
#include <stdlib.h>

#include "tests/receiver/score.h"
#include "tests/test.h"

#define RATE_HZ 3.84e6
#define MS 3840

static dcs_cf *simulate(int subframes, record_log *truth)
{
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.config.cell.n_prb = 15;
    settings.config.n_prb_ul = 0;
    settings.first_sfn = 100;
    dcs_sim *sim = NULL;
    dcs_cf *samples = malloc((size_t)subframes * MS * sizeof *samples);
    assert_non_null(samples);
    assert_int_equal(dcs_sim_create(&sim, &settings, log_add, truth), 0);
    dcs_sim_read(sim, samples, (size_t)subframes * MS);
    dcs_sim_destroy(sim);
    return samples;
}

static record_log decode(const dcs_cf *samples, int subframes, int repeats)
{
    record_log heard = {0};
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = RATE_HZ;
    settings.format = DCS_CF32;
    dcs_config *config = dcs_config_create(&settings);
    dcs_receiver *receiver = NULL;
    assert_int_equal(dcs_receiver_open(&receiver, config, log_add, &heard), 0);
    for (int i = 0; i < repeats; i++)
        assert_int_equal(dcs_receiver_push(receiver, samples, (size_t)subframes * MS), 0);
    assert_int_equal(dcs_receiver_finish(receiver), 0);
    dcs_receiver_destroy(receiver);
    dcs_config_destroy(config);
    return heard;
}

static int dcis_within(const record_log *log, int subframes)
{
    int count = 0;
    for (int i = 0; i < log->count; i++)
        count += log->records[i].type == DCS_RECORD_DCI &&
                 log->records[i].time < (subframes - 0.5) * 1e-3;
    return count;
}

TEST(a_loop_is_named_once_and_decoded_whole)
{
    for (int length = 10; length <= 40; length += 30) {
        const int repeats = 200 / length;
        record_log truth = {0};
        dcs_cf *samples = simulate(length, &truth);
        record_log heard = decode(samples, length, repeats);
        assert_int_equal(log_count(&heard, DCS_RECORD_GAP), 0);
        assert_int_equal(log_count(&heard, DCS_RECORD_SUBFRAME), 200);
        assert_int_equal(log_count(&heard, DCS_RECORD_NOTICE), 1);
        assert_int_equal(log_first(&heard, DCS_RECORD_NOTICE)->notice.kind, DCS_NOTICE_LOOP);
        assert_true(dcis_within(&truth, length) > 5);
        assert_int_equal(log_count(&heard, DCS_RECORD_DCI), repeats * dcis_within(&truth, length));
        for (const dcs_record *r = heard.records; r < heard.records + heard.count; r++)
            if (r->type == DCS_RECORD_DCI)
                assert_int_equal(r->dci.sfn, 100 + lround(r->time * 1e3) % length / 10);
        free(heard.records);
        free(truth.records);
        free(samples);
    }
}

TEST(a_wild_sample_anywhere_costs_nothing)
{
    enum { LENGTH = 120 };
    /* Among others, in the first symbol of a subframe, in a PSS and in a PBCH. */
    const int positions[] = {0, 100, 1800, 10 * MS + 2100, 47 * MS + 100, 70 * MS + 2100};
    const float sizes[] = {30, 2.2e8F, 1e14F};
    record_log truth = {0};
    dcs_cf *samples = simulate(LENGTH, &truth);
    for (int i = 0; i < DCS_COUNT(positions) * DCS_COUNT(sizes); i++) {
        dcs_cf *wild = samples + positions[i / DCS_COUNT(sizes)];
        const dcs_cf kept = *wild;
        *wild = sizes[i % DCS_COUNT(sizes)];
        record_log heard = decode(samples, LENGTH, 1);
        assert_int_equal(log_count(&heard, DCS_RECORD_SUBFRAME), LENGTH);
        assert_int_equal(log_count(&heard, DCS_RECORD_DCI), dcis_within(&truth, LENGTH));
        const dcs_status_record *first = &log_first(&heard, DCS_RECORD_STATUS)->status;
        assert_true(first->snr_db > 15 && first->level_dbfs < -10);
        free(heard.records);
        *wild = kept;
    }
    free(truth.records);
    free(samples);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loop_is_named_once_and_decoded_whole),
        cmocka_unit_test(a_wild_sample_anywhere_costs_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
