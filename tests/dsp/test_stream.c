#include <errno.h>
#include <math.h>
#include <string.h>

#include "dsp/stream.h"
#include "sim/random.h"
#include "tests/test.h"

enum { TOTAL = 6000, HISTORY = 700 };

typedef struct {
    int16_t (*samples)[2][2]; /* the first on offer */
    int error;
} source;

static int fetch(void *context, size_t offset, size_t count, void *out)
{
    const source *from = context;
    memcpy(out, from->samples + offset, count * sizeof *from->samples);
    return from->error;
}

TEST(any_mix_of_lending_fetching_and_keeping_reads_back_the_same_samples)
{
    static int16_t samples[TOTAL][2][2];
    for (int i = 0; i < TOTAL; i++)
        memcpy(samples[i], (int16_t[]){(int16_t)i, 1, (int16_t)-i, 2}, sizeof samples[i]);
    dcs_random random = {1};
    dcs_stream *stream = dcs_stream_create(DCS_CS16, 2, 1, HISTORY);
    for (int end = 0, begin = 0; end < TOTAL - 400;) {
        const int count = dcs_random_below(&random, 400), channel = dcs_random_below(&random, 2);
        source offer = {samples + end, 0};
        if (dcs_random_chance(&random, 0.5))
            dcs_stream_lend(stream, samples + end, (size_t)count);
        else
            dcs_stream_offer(stream, fetch, &offer, (size_t)count);
        end += count;
        dcs_cf out[HISTORY + 410];
        dcs_stream_read(stream, channel, begin - 5, end - begin + 10, out);
        for (int i = begin - 5; i < end + 5; i++) {
            const bool there = i >= begin && i < end;
            assert_int_equal(crealf(out[i - begin + 5]) + TOTAL,
                             (there ? (channel ? -i : i) : 0) + TOTAL);
            assert_int_equal(cimagf(out[i - begin + 5]), there ? 1 + channel : 0);
        }
        begin = dcs_max(begin, end - dcs_random_below(&random, HISTORY + 1));
        dcs_stream_keep(stream, begin);
    }
    dcs_stream_destroy(stream);
}

static dcs_cf first_sample(dcs_sample_format format, const void *bytes)
{
    dcs_cf out;
    dcs_stream *stream = dcs_stream_create(format, 1, 0, 1);
    dcs_stream_lend(stream, bytes, 1);
    dcs_stream_read(stream, 0, 0, 1, &out);
    dcs_stream_destroy(stream);
    return out;
}

TEST(every_format_has_full_scale_at_one)
{
    assert_true(first_sample(DCS_CF32, (float[]){-1, 0.5F}) == dcs_complex(-1, 0.5F));
    assert_true(first_sample(DCS_CS16, (int16_t[]){-32768, 16384}) == dcs_complex(-1, 0.5F));
    assert_true(first_sample(DCS_CS8, (int8_t[]){-128, 64}) == dcs_complex(-1, 0.5F));
    assert_true(first_sample(DCS_CU8, (uint8_t[]){0, 255}) ==
                dcs_complex(-127.5F / 128, 127.5F / 128));
}

TEST(values_that_are_no_numbers_are_zero_and_counted)
{
    const dcs_cf samples[] = {dcs_complex(NAN, NAN), dcs_complex(1, 2),
                              dcs_complex(INFINITY, 1e30F)};
    dcs_stream stream = dcs_stream_view(samples, 3);
    dcs_cf out[3];
    dcs_stream_read(&stream, 0, 0, 3, out);
    assert_true(out[0] == 0 && out[1] == samples[1] && out[2] == 0);
    assert_int_equal(stream.invalid, 2);
}

TEST(a_failed_fetch_gives_zeros_and_keeps_its_error)
{
    int16_t samples[1][2][2] = {{{5, 5}, {5, 5}}};
    source offer = {samples, -EIO};
    dcs_stream *stream = dcs_stream_create(DCS_CS16, 2, 1, 4);
    dcs_cf out;
    dcs_stream_offer(stream, fetch, &offer, 1);
    dcs_stream_read(stream, 0, 0, 1, &out);
    assert_true(out == 0);
    assert_true(stream->error == -EIO);
    dcs_stream_destroy(stream);
}

TEST(the_level_leaves_out_the_mean_and_counts_clipped_values)
{
    static dcs_cf samples[1024];
    for (int i = 0; i < 1024; i++)
        samples[i] = dcs_complex(i % 2 ? 1 : 0, 0.25F);
    dcs_stream stream = dcs_stream_view(samples, 1024);
    const dcs_level level = dcs_stream_measure(&stream, 0, 1024, 4);
    assert_true(cabsf(level.mean[0] - dcs_complex(0.5F, 0.25F)) < 1e-6);
    assert_float_equal(level.power, 0.25, 1e-6);
    assert_float_equal(level.clipping, 0.25, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_mix_of_lending_fetching_and_keeping_reads_back_the_same_samples),
        cmocka_unit_test(every_format_has_full_scale_at_one),
        cmocka_unit_test(values_that_are_no_numbers_are_zero_and_counted),
        cmocka_unit_test(a_failed_fetch_gives_zeros_and_keeps_its_error),
        cmocka_unit_test(the_level_leaves_out_the_mean_and_counts_clipped_values),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
