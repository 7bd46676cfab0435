#include "tests/test.h"

#include <errno.h>
#include <sched.h>
#include <stdatomic.h>
#include <string.h>

#include "plugin/sink/fanout.h"

/* Expects record n to carry the number n, in its block's bytes too. */
typedef struct {
    dcs_sink sink;
    int fail_at;
    int received;
    int wrong;
    atomic_int flushed;
    bool closed;
} counter;

static int count(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    counter *self = (counter *)sink;
    if (self->received == self->fail_at)
        return dcs_fail(error, -ENOSPC, "full");
    self->wrong += record->pci != self->received;
    if (record->type == DCS_RECORD_BLOCK)
        self->wrong += record->block.bytes[record->block.n_bytes - 1] != (uint8_t)self->received;
    self->received++;
    return 0;
}

static int note_flush(dcs_sink *sink, dcs_error *error)
{
    (void)error;
    ((counter *)sink)->flushed = ((counter *)sink)->received;
    return 0;
}

static int note_close(dcs_sink *sink, dcs_error *error)
{
    (void)error;
    ((counter *)sink)->closed = true;
    return 0;
}

static void send_numbered(dcs_sink *fanout, int total)
{
    for (int n = 0; n < total; n++) {
        uint8_t bytes[300];
        memset(bytes, n, sizeof bytes);
        dcs_record record = {.type = n % 3 ? DCS_RECORD_DCI : DCS_RECORD_BLOCK,
                             .pci = n,
                             .block = {.bytes = bytes, .n_bytes = sizeof bytes}};
        dcs_error error;
        fanout->write(fanout, &record, &error);
    }
}

TEST(a_failed_sink_is_reported_and_costs_the_others_nothing)
{
    for (int threaded = 0; threaded < 2; threaded++) {
        counter failing = {.sink = {count, NULL, note_close}, .fail_at = 1000};
        counter sound = {.sink = {count, note_flush, note_close}, .fail_at = -1};
        dcs_sink *fanout = NULL;
        dcs_error error;
        assert_int_equal(dcs_fanout_create(&fanout, (dcs_sink *[]){&failing.sink, &sound.sink}, 2,
                                           threaded, &error),
                         0);
        send_numbered(fanout, 30000);
        assert_int_equal(fanout->close(fanout, &error), -ENOSPC);
        assert_string_equal(error.text, "full");
        assert_int_equal(sound.received, 30000);
        assert_int_equal(sound.wrong + failing.wrong, 0);
        assert_true(sound.closed && failing.closed);
    }
}

TEST(a_flush_gets_a_part_filled_batch_out)
{
    counter sound = {.sink = {count, note_flush, note_close}, .fail_at = -1};
    dcs_sink *fanout = NULL;
    dcs_error error;
    assert_int_equal(dcs_fanout_create(&fanout, (dcs_sink *[]){&sound.sink}, 1, true, &error), 0);
    send_numbered(fanout, 5);
    assert_int_equal(fanout->flush(fanout, &error), 0);
    while (sound.flushed != 5)
        sched_yield();
    assert_int_equal(fanout->close(fanout, &error), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_sink_is_reported_and_costs_the_others_nothing),
        cmocka_unit_test(a_flush_gets_a_part_filled_batch_out),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
