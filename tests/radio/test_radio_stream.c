#include "tests/test.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <limits.h>
#include <pthread.h>
#include <sched.h>

#include "plugin/radio/stream/ring.h"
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

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_ring_accounts_for_every_sample),
        cmocka_unit_test(a_ring_out_of_marks_drops_samples_but_keeps_a_retune),
        cmocka_unit_test(timestamps_and_error_codes_show_gaps),
        cmocka_unit_test(jittering_timestamps_are_not_believed_until_they_steady),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
