/* The records depend neither on the threads nor on how the samples are split. */
#include <math.h>
#include <stdlib.h>

#include "tests/input/wide_input.h"
#include "tests/test.h"

static void assert_same(const dcs_record *a, const dcs_record *b)
{
    assert_int_equal(a->type, b->type);
    assert_int_equal(a->pci, b->pci);
    assert_int_equal(a->offset_khz, b->offset_khz);
    assert_true(a->time == b->time);
    if (a->type == DCS_RECORD_DCI)
        assert_true(a->dci.payload == b->dci.payload && a->dci.confidence == b->dci.confidence);
    if (a->type == DCS_RECORD_STATUS && a->status.locked)
        assert_true(a->status.snr_db == b->status.snr_db &&
                    a->status.level_dbfs == b->status.level_dbfs);
    if (a->type == DCS_RECORD_SPECTRUM)
        assert_memory_equal(a->spectrum.power, b->spectrum.power, sizeof a->spectrum.power);
}

TEST(threads_and_pushes_change_no_record)
{
    static const wide_cell cells[] = {{.pci = 1, .n_prb = 6, .offset_khz = 0, .db = 3},
                                      {.pci = 2, .n_prb = 6, .offset_khz = 0},
                                      {.pci = 3, .n_prb = 15, .offset_khz = -2200},
                                      {.pci = 4, .n_prb = 6, .offset_khz = 2900, .to_s = 0.17}};
    static const struct {
        int threads;
        size_t push;
    } ways[] = {{2, 7680}, {4, 1000003}, {0, 3001}};
    wide_input input = wide_input_make(cells, DCS_COUNT(cells), 0.3);
    dcs_config config = wide_config(DCS_MAX_CELLS);
    config.input.spectrum = true;
    const record_list whole = wide_decode(&input, &config, input.count);
    assert_true(wide_recall(&input, 2, whole, 0.001, 0.298) > 0.99);
    assert_true(wide_recall(&input, 3, whole, 0.001, 0.16) > 0.99);
    for (int way = 0; way < DCS_COUNT(ways); way++) {
        config.input.threads = ways[way].threads;
        const record_list list = wide_decode(&input, &config, ways[way].push);
        assert_int_equal(list.count, whole.count);
        for (size_t i = 0; i < list.count; i++)
            assert_same(&list.records[i], &whole.records[i]);
        free(list.records);
    }
    free(whole.records);
    wide_input_free(&input);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(threads_and_pushes_change_no_record)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
