/* The public receiver on input that is no clean cell, and through its other ways in. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "sim/sim.h"
#include "tests/gaussian.h"
#include "tests/test.h"

#define RATE_HZ 3.84e6
#define MS 3840
#define LENGTH (150 * MS)

typedef struct {
    int counts[DCS_RECORD_BLOCK + 1];
    int dcis_after_100_ms;
    uint64_t digest;
    double time;
    double gaps_s;
    int last_pci;
} tally;

static void count(void *context, const dcs_record *record)
{
    tally *seen = context;
    assert_true(record->time >= seen->time);
    seen->time = record->time;
    seen->counts[record->type]++;
    if (record->type == DCS_RECORD_GAP)
        seen->gaps_s += record->gap.duration;
    if (record->type != DCS_RECORD_DCI)
        return;
    seen->digest = seen->digest * 31 + record->dci.payload + (uint64_t)record->dci.rnti;
    seen->dcis_after_100_ms += record->time > 0.1005;
    seen->last_pci = record->pci;
}

static dcs_cf *cell_samples(int pci)
{
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.config.cell.n_prb = 15;
    settings.config.cell.pci = pci;
    settings.config.n_prb_ul = 0;
    settings.seed = (uint32_t)pci;
    dcs_sim *sim = NULL;
    assert_int_equal(dcs_sim_create(&sim, &settings, NULL, NULL), 0);
    dcs_cf *samples = malloc(LENGTH * sizeof *samples);
    dcs_sim_read(sim, samples, LENGTH);
    dcs_sim_destroy(sim);
    return samples;
}

static dcs_settings usual_settings(void)
{
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = RATE_HZ;
    return settings;
}

static dcs_receiver *receiver_for(tally *seen)
{
    const dcs_settings settings = usual_settings();
    dcs_receiver *receiver = NULL;
    *seen = (tally){0};
    assert_int_equal(dcs_receiver_create(&receiver, &settings, count, seen), 0);
    return receiver;
}

static dcs_stats finish(dcs_receiver *receiver)
{
    assert_int_equal(dcs_receiver_finish(receiver), 0);
    const dcs_stats stats = dcs_receiver_stats(receiver);
    dcs_receiver_destroy(receiver);
    return stats;
}

static dcs_stats decode(const dcs_cf *samples, int length, tally *seen)
{
    dcs_receiver *receiver = receiver_for(seen);
    assert_int_equal(dcs_receiver_push(receiver, samples, (size_t)length), 0);
    return finish(receiver);
}

TEST(the_stage_says_how_far_acquisition_came)
{
    dcs_random random = {1};
    dcs_cf *samples = cell_samples(7);
    tally seen;
    assert_int_equal(decode(samples, 3 * MS, &seen).stage, DCS_STAGE_TOO_SHORT);
    assert_int_equal(decode(samples, 12 * MS, &seen).stage, DCS_STAGE_DECODED);
    for (int i = 0; i < 30 * MS; i++) /* the PBCH follows the synchronisation signals */
        samples[i] *= i % (10 * MS) < MS / 2 || i % (10 * MS) > MS;
    const dcs_stats without_mib = decode(samples, 30 * MS, &seen);
    assert_true(without_mib.stage == DCS_STAGE_NO_MIB && without_mib.sync_pci == 7);
    for (int i = 0; i < 30 * MS; i++)
        samples[i] = complex_gaussian(&random);
    assert_int_equal(decode(samples, 30 * MS, &seen).stage, DCS_STAGE_NO_LTE);
    for (int i = 0; i < 30 * MS; i++)
        samples[i] = i % 2 ? dcs_complex(NAN, 0) : dcs_complex(0, INFINITY);
    assert_int_equal(decode(samples, 30 * MS, &seen).stage, DCS_STAGE_NO_SIGNAL);
    assert_int_equal(seen.counts[DCS_RECORD_DCI] + seen.counts[DCS_RECORD_CELL], 0);
    free(samples);
}

TEST(decoding_recovers_from_damaged_samples)
{
    const float damage[] = {NAN, INFINITY, 1e30F, 1e12F, 3e3F, 0};
    tally clean, seen;
    dcs_cf *samples = cell_samples(8);
    decode(samples, LENGTH, &clean);
    assert_true(clean.dcis_after_100_ms > 10);
    for (int kind = 0; kind < DCS_COUNT(damage); kind++) {
        for (int i = 40 * MS; i < 43 * MS; i++)
            samples[i] = dcs_complex(damage[kind], i % 3 ? -damage[kind] : 0);
        assert_in_range(decode(samples, LENGTH, &seen).subframes, 146, 150);
        assert_int_equal(seen.dcis_after_100_ms, clean.dcis_after_100_ms);
        assert_true(seen.counts[DCS_RECORD_DCI] <= clean.counts[DCS_RECORD_DCI]);
    }
    free(samples);
}

TEST(a_step_in_gain_costs_nothing)
{
    tally clean, seen;
    dcs_cf *samples = cell_samples(9);
    decode(samples, LENGTH, &clean);
    for (int i = 50 * MS + MS / 2; i < LENGTH; i++)
        samples[i] *= i < 100 * MS + MS / 2 ? 4 : 0.25F;
    assert_int_equal(decode(samples, LENGTH, &seen).gaps, 0);
    assert_int_equal(seen.digest, clean.digest);
    free(samples);
}

TEST(a_long_outage_is_reported_as_it_goes_and_another_cell_may_follow)
{
    dcs_cf *first = cell_samples(10), *second = cell_samples(200),
           *silence = calloc(LENGTH, sizeof *silence);
    tally seen;
    dcs_receiver *receiver = receiver_for(&seen);
    dcs_receiver_push(receiver, first, LENGTH);
    for (int i = 0; i < 10; i++)
        dcs_receiver_push(receiver, silence, LENGTH);
    assert_int_equal(seen.counts[DCS_RECORD_GAP], 1);
    assert_false(dcs_receiver_stats(receiver).locked);
    dcs_receiver_gap(receiver, 0, DCS_GAP_RETUNE);
    dcs_receiver_push(receiver, second, LENGTH);
    assert_int_equal(finish(receiver).subframes, 300);
    assert_int_equal(seen.last_pci, 200);
    assert_float_equal(seen.gaps_s, 1.5, 0.002);
    assert_in_range(seen.counts[DCS_RECORD_STATUS], 17, 18);
    free(first);
    free(second);
    free(silence);
}

typedef struct {
    const dcs_cf *samples;
    size_t fetched;
    size_t readable;
} file;

static int fetch(void *context, size_t offset, size_t length, void *out)
{
    file *from = context;
    if (offset + length > from->readable)
        return -EIO;
    memcpy(out, from->samples + offset, length * sizeof *from->samples);
    from->fetched += offset >= 50 * MS ? length : 0;
    return 0;
}

TEST(pulling_gives_the_same_records_from_a_part_of_the_samples)
{
    tally pushed, pulled;
    dcs_cf *samples = cell_samples(11);
    decode(samples, LENGTH, &pushed);
    file whole = {samples, 0, LENGTH}, cut = {samples, 0, LENGTH / 2};
    dcs_receiver *receiver = receiver_for(&pulled);
    assert_int_equal(dcs_receiver_pull(receiver, fetch, &whole, LENGTH), 0);
    finish(receiver);
    assert_int_equal(pulled.digest, pushed.digest);
    assert_true(whole.fetched < 50 * MS);

    receiver = receiver_for(&pulled);
    assert_true(dcs_receiver_pull(receiver, fetch, &cut, LENGTH) == -EIO);
    assert_in_range(finish(receiver).subframes, 74, 76);
    free(samples);
}

TEST(two_cells_on_one_carrier_are_listed_by_strength)
{
    dcs_cf *samples = cell_samples(30), *other = cell_samples(31);
    for (int i = 0; i < LENGTH; i++)
        samples[i] = 0.6F * samples[i] + other[i];
    const dcs_settings settings = usual_settings();
    dcs_found_cell cells[4];
    assert_int_equal(dcs_find_cells(&settings, samples, LENGTH, cells, 4), 2);
    assert_true(cells[0].cell.pci == 31 && cells[1].cell.pci == 30 && cells[1].cell.n_prb == 15);
    assert_float_equal(cells[0].level_dbfs - cells[1].level_dbfs, 4.4, 1.5);
    tally seen;
    decode(samples, LENGTH, &seen);
    assert_int_equal(seen.last_pci, 31);
    free(samples);
    free(other);
}

TEST(bad_arguments_are_refused)
{
    dcs_settings settings = dcs_settings_default();
    dcs_receiver *receiver = NULL;
    tally seen;
    assert_non_null(strstr(dcs_settings_check(&settings), "sample rate"));
    assert_true(dcs_receiver_create(&receiver, &settings, count, &seen) == -EINVAL);
    receiver = receiver_for(&seen);
    assert_true(dcs_receiver_push(receiver, NULL, 1) == -EINVAL);
    assert_true(dcs_receiver_pull(receiver, NULL, NULL, 1) == -EINVAL);
    assert_true(dcs_receiver_gap(receiver, UINT64_MAX, DCS_GAP_OVERFLOW) == -EINVAL);
    assert_int_equal(finish(receiver).samples, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_stage_says_how_far_acquisition_came),
        cmocka_unit_test(decoding_recovers_from_damaged_samples),
        cmocka_unit_test(a_step_in_gain_costs_nothing),
        cmocka_unit_test(a_long_outage_is_reported_as_it_goes_and_another_cell_may_follow),
        cmocka_unit_test(pulling_gives_the_same_records_from_a_part_of_the_samples),
        cmocka_unit_test(two_cells_on_one_carrier_are_listed_by_strength),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
