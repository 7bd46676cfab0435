#include "tests/test.h"

#include <math.h>

#include "plugin/radio/stream/shedding.h"

static dcs_sample_block judge(dcs_shedder *shedder, size_t backlog)
{
    dcs_sample_block block = {.count = 10, .backlog = backlog};
    dcs_shedder_judge(shedder, &block);
    return block;
}

static void count_notice(void *count, const char *text)
{
    *(int *)count += *text != '\0';
}

TEST(work_is_shed_before_signal_and_comes_back_slowly)
{
    int notices = 0;
    dcs_shedder shedder = {.listener = {count_notice, &notices}, .rate_hz = 1000, .buffer = 1000};
    size_t backlog = 10;
    for (dcs_effort before = DCS_EFFORT_FULL; judge(&shedder, backlog).count; backlog += 10) {
        assert_in_range(shedder.effort, before, before + 1);
        before = shedder.effort;
    }
    assert_int_equal(shedder.effort, DCS_EFFORT_MINIMAL);
    assert_int_equal(notices, 3);

    size_t skipped_from = backlog;
    dcs_sample_block block;
    do
        block = judge(&shedder, backlog -= 10);
    while (!block.count);
    assert_true(block.gap.present && block.gap.reason == DCS_GAP_CPU);
    assert_int_equal(block.gap.lost, skipped_from - backlog);
    assert_int_equal(notices, 4);

    for (int i = 0; i < 400; i++)
        assert_false(judge(&shedder, 10).gap.present);
    assert_int_equal(shedder.effort, DCS_EFFORT_MINIMAL);
    for (int i = 0; i < 1200; i++)
        judge(&shedder, 10);
    assert_int_equal(shedder.effort, DCS_EFFORT_FULL);
    assert_int_equal(notices, 5);
}

/* The receiver's part: it follows no more cells than it may. */
static int follow(dcs_shedder *shedder, size_t backlog, int cells_on_air)
{
    assert_true(judge(shedder, backlog).count > 0);
    return shedder->cells = shedder->all_cells ? shedder->cell_limit : cells_on_air;
}

static double seconds_until_all_are_back(dcs_shedder *shedder, int cells_on_air)
{
    int blocks = 0;
    for (int before = shedder->cells; before < cells_on_air; before = shedder->cells, blocks++) {
        assert_in_range(follow(shedder, 10, cells_on_air), before, before + 1);
        assert_int_equal(shedder->effort, DCS_EFFORT_MINIMAL);
    }
    return blocks * 0.01;
}

TEST(cells_are_given_up_after_effort_and_before_signal)
{
    dcs_shedder shedder = {.rate_hz = 1000, .buffer = 1000};
    for (size_t backlog = 10, before = 5; backlog < 800; backlog += 10, before = shedder.cells) {
        assert_in_range(follow(&shedder, backlog, 5), before - 1, before);
        assert_true(shedder.cells == 5 || shedder.effort == DCS_EFFORT_MINIMAL);
    }
    assert_int_equal(shedder.cells, 1);
    assert_in_range(lround(seconds_until_all_are_back(&shedder, 5)), 20, 21);

    /* A backlog that stops rising costs no more cells, and the second wait is longer. */
    for (int i = 0; i < 1000; i++)
        assert_int_equal(follow(&shedder, 520, 5), 4);
    assert_int_equal(lround(seconds_until_all_are_back(&shedder, 5)), 10);
    for (int i = 0; i < 1600; i++)
        follow(&shedder, 10, 5);
    assert_int_equal(shedder.effort, DCS_EFFORT_FULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(work_is_shed_before_signal_and_comes_back_slowly),
        cmocka_unit_test(cells_are_given_up_after_effort_and_before_signal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
