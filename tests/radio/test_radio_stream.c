#include "tests/test.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <limits.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>

#include "plugin/radio/stream/shedding.h"
#include "plugin/radio/stream/timeline.h"

#define TOTAL 2000000U

/* Each sample is its own number, so the reader can tell that the gaps account for all it missed. */
static void *write_numbers(void *ring)
{
    uint32_t left[97], right[97];
    for (uint32_t next = 0; next < TOTAL;) {
        uint32_t count = 1 + next % 97;
        for (uint32_t i = 0; i < count; i++) {
            left[i] = next + i;
            right[i] = ~left[i];
        }
        if (next % 13 == 5)
            dcs_ring_mark(ring, (dcs_gap){true, DCS_GAP_OVERFLOW, count});
        else
            dcs_ring_write(ring, (const void *[]){left, right}, 2, count);
        next += count;
        if (next % 1000 == 0)
            sched_yield();
    }
    dcs_ring_close(ring);
    return NULL;
}

TEST(the_ring_accounts_for_every_sample)
{
    dcs_ring *ring = dcs_ring_create(10007, 8, 50);
    pthread_t writer;
    assert_int_equal(pthread_create(&writer, NULL, write_numbers, ring), 0);
    uint64_t next = 0, received = 0;
    for (dcs_sample_block block; dcs_ring_take(ring, &block, 333, 1);) {
        const uint32_t *values = block.samples;
        next += block.gap.lost;
        for (size_t i = 0; i < block.count; i++, next++, received++)
            assert_true(values[2 * i] == next && values[2 * i + 1] == (uint32_t)~next);
    }
    pthread_join(writer, NULL);
    assert_in_range(next, TOTAL, TOTAL + 97);
    assert_true(received > 5000);
    dcs_ring_destroy(ring);
}

TEST(a_ring_out_of_marks_drops_samples_but_keeps_a_retune)
{
    dcs_ring *ring = dcs_ring_create(10000, 4, 1);
    uint32_t sample = 0;
    for (int i = 0; i < 1000; i++) {
        dcs_ring_mark(ring, (dcs_gap){true, i == 900 ? DCS_GAP_RETUNE : DCS_GAP_STALL, 1, i});
        dcs_ring_write(ring, (const void *[]){&sample}, 1, 1);
    }
    dcs_ring_close(ring);
    uint64_t total = 0;
    dcs_gap last = {0};
    for (dcs_sample_block block; dcs_ring_take(ring, &block, 100, 0); last = block.gap)
        total += block.gap.lost + block.count;
    assert_int_equal(total, 2000);
    assert_true(last.reason == DCS_GAP_RETUNE && last.rate_hz == 900);
    dcs_ring_destroy(ring);
}

static dcs_gap read_at(dcs_timeline *timeline, long long microseconds)
{
    return dcs_timeline_read(timeline, 100, SOAPY_SDR_HAS_TIME, microseconds * 1000);
}

TEST(timestamps_and_error_codes_show_gaps)
{
    dcs_timeline timeline = {.rate_hz = 1e6};
    assert_false(read_at(&timeline, 5000).present);
    assert_false(dcs_timeline_read(&timeline, SOAPY_SDR_TIMEOUT, 0, 0).present);
    assert_false(dcs_timeline_read(&timeline, 100, 0, 77).present);
    assert_false(read_at(&timeline, 5000).present);
    assert_false(read_at(&timeline, 5301).present);

    dcs_gap gap = read_at(&timeline, 6401);
    assert_true(gap.present && gap.reason == DCS_GAP_TIMESTAMP && gap.lost == 1000);
    dcs_timeline_read(&timeline, SOAPY_SDR_OVERFLOW, 0, 0);
    gap = read_at(&timeline, 6551);
    assert_true(gap.present && gap.reason == DCS_GAP_OVERFLOW && gap.lost == 50);
    gap = read_at(&timeline, 0);
    assert_true(gap.present && gap.lost == 0);
    gap = read_at(&timeline, LLONG_MAX / 1000);
    assert_true(gap.present && gap.lost == 0);
    gap = read_at(&timeline, LLONG_MIN / 1000);
    assert_true(gap.present && gap.lost == 0);
}

TEST(jittering_timestamps_are_not_believed_until_they_steady)
{
    dcs_timeline timeline = {.rate_hz = 1e6};
    int gaps = 0, i = 0;
    for (; i < 1000; i++)
        gaps += read_at(&timeline, i * 100 + i * 37 % 50).present;
    assert_in_range(gaps, 1, 8);
    for (; i < 1300; i++)
        assert_false(read_at(&timeline, i * 100).present);
    assert_int_equal(read_at(&timeline, i * 100 + 500).lost, 500);
}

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
        cmocka_unit_test(the_ring_accounts_for_every_sample),
        cmocka_unit_test(a_ring_out_of_marks_drops_samples_but_keeps_a_retune),
        cmocka_unit_test(timestamps_and_error_codes_show_gaps),
        cmocka_unit_test(jittering_timestamps_are_not_believed_until_they_steady),
        cmocka_unit_test(work_is_shed_before_signal_and_comes_back_slowly),
        cmocka_unit_test(cells_are_given_up_after_effort_and_before_signal),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
