/* The downconverter, against tones whose shifted values are known in closed form. */
#include <stdlib.h>
#include <string.h>

#include "dsp/downconverter.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "tests/test.h"

enum { SAMPLES = 60000, READ = 1000, READ_FROM = 700 };

typedef struct {
    double rate_hz;
    double offset_hz;
    double width_hz;
    int channels;
    int64_t first; /* the position of the first sample */
} layout;

/* The second antenna has the tone a quarter of a turn ahead. */
static dcs_cf tone(double hz, int64_t position, double rate_hz, int channel)
{
    const long double turns = (long double)hz * (long double)position / rate_hz;
    return (dcs_cf)dcs_turn((double)(turns - floorl(turns)) + 0.25 * channel);
}

/* The power, in dB, of the output less `gain` times the shifted tone. */
static double error_db(layout at, double tone_hz, float gain, dcs_cf dc)
{
    static dcs_cf samples[SAMPLES * DCS_MAX_CHANNELS], out[READ];
    for (int i = 0; i < SAMPLES * at.channels; i++)
        samples[i] = tone(tone_hz, at.first + i / at.channels, at.rate_hz, i % at.channels) + dc;
    dcs_stream *input = dcs_stream_create(DCS_CF32, at.channels, 0, 1);
    dcs_stream_skip(input, at.first);
    dcs_downconverter *converter =
        dcs_downconverter_create(input, at.rate_hz, at.offset_hz, at.width_hz);
    dcs_stream_lend(input, samples, SAMPLES);
    dcs_downconverter_extend(converter, false);
    dcs_downconverter_set_dc(converter, (dcs_cf[]){dc, dc});
    dcs_stream *output = dcs_downconverter_stream(converter);
    const int64_t from = output->begin + READ_FROM;
    assert_true(from + READ <= output->end);
    dcs_stream_read(output, at.channels - 1, from, READ, out);
    double error = 1e-20;
    for (int i = 0; i < READ; i++)
        error +=
            dcs_power(out[i] - gain * tone(tone_hz - at.offset_hz, from + i,
                                           dcs_downconverter_rate_hz(converter), at.channels - 1));
    dcs_downconverter_destroy(converter);
    dcs_stream_destroy(input);
    return 10 * log10(error / READ);
}

static const layout layouts[] = {
    {61.44e6, -17502400, 18.015e6, 1, 0}, {30.72e6, 10001600, 9.015e6, 2, 12345},
    {12e6, 3283000, 4.515e6, 1, 0},       {20e6, 700000, 18.015e6, 1, 0},
    {25e6, -5.1e6, 9.015e6, 1, 0},        {56e6, 26.9e6, 1.095e6, 1, 0},
    {10000001, 2e6, 2.715e6, 1, 0},       {30.72e6, 4999123, 9.015e6, 1, INT64_C(1) << 40},
};

TEST(a_tone_in_the_band_keeps_its_level_and_phase)
{
    for (int i = 0; i < DCS_COUNT(layouts); i++)
        for (int side = -2; side <= 2; side++)
            assert_true(error_db(layouts[i], layouts[i].offset_hz + side * layouts[i].width_hz / 4,
                                 1, 0) < -38);
}

TEST(the_next_carrier_is_kept_out)
{
    for (int i = 0; i < DCS_COUNT(layouts); i++) {
        const layout at = layouts[i];
        const double edge_hz = at.width_hz / 2 + fmax(0.09 * at.width_hz, 0.32e6);
        if (at.rate_hz > 2.2 * edge_hz)
            assert_true(error_db(at, at.offset_hz - copysign(edge_hz, at.offset_hz), 0, 0) < -45);
    }
}

TEST(a_dc_offset_within_the_band_is_taken_out)
{
    assert_true(error_db((layout){30.72e6, 2.6e6, 9.015e6, 2, 0}, 3e6, 1, 3 - 2 * I) < -38);
}

TEST(the_radios_usual_rates_need_no_chirp_z_transform)
{
    static const double rates_hz[] = {8e6, 10e6, 12.5e6, 20e6, 23.04e6, 25e6, 40e6, 56e6, 61.44e6};
    static const int prbs[] = {6, 15, 25, 50, 75, 100};
    dcs_stream input = dcs_stream_view(NULL, 0);
    for (int i = 0; i < DCS_COUNT(rates_hz) * DCS_COUNT(prbs); i++) {
        const double width_hz = 180e3 * prbs[i % DCS_COUNT(prbs)];
        dcs_downconverter *converter =
            dcs_downconverter_create(&input, rates_hz[i / DCS_COUNT(prbs)], 1e6, width_hz);
        const double size = dcs_downconverter_rate_hz(converter) / DCS_SUBCARRIER_HZ;
        assert_true(fabs(size - round(size)) < 1e-6 && size * DCS_SUBCARRIER_HZ > width_hz);
        dcs_downconverter_destroy(converter);
    }
}

static int count_fetch(void *context, size_t offset, size_t count, void *out)
{
    (void)offset;
    *(size_t *)context += count;
    memset(out, 0, count * sizeof(dcs_cf));
    return 0;
}

TEST(only_what_is_read_is_fetched_and_only_once)
{
    static dcs_cf out[1536];
    size_t fetched = 0;
    dcs_stream *input = dcs_stream_create(DCS_CF32, 1, 0, 1);
    dcs_downconverter *converter = dcs_downconverter_create(input, 61.44e6, 17.5e6, 18.015e6);
    dcs_stream_offer(input, count_fetch, &fetched, 614400);
    dcs_downconverter_extend(converter, false);
    dcs_stream_read(dcs_downconverter_stream(converter), 0, 50000, 1536, out);
    const size_t once = fetched;
    assert_in_range(once, 4096, 2 * 4096);
    dcs_stream_read(dcs_downconverter_stream(converter), 0, 50000, 1536, out);
    assert_int_equal(fetched, once);
    dcs_downconverter_destroy(converter);
    dcs_stream_destroy(input);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tone_in_the_band_keeps_its_level_and_phase),
        cmocka_unit_test(the_next_carrier_is_kept_out),
        cmocka_unit_test(a_dc_offset_within_the_band_is_taken_out),
        cmocka_unit_test(the_radios_usual_rates_need_no_chirp_z_transform),
        cmocka_unit_test(only_what_is_read_is_fetched_and_only_once),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
