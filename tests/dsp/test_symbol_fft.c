/* The fused transform against its definition. */
#include "dsp/phasor.h"
#include "dsp/symbol_fft/symbol_fft.h"
#include "tests/gaussian.h"
#include "tests/test.h"

#define STEP_TURNS 0.0013

static double complex subcarrier(const dcs_symbol_job *job, int size, int k)
{
    const dcs_cf *samples = job->samples;
    double complex sum = 0;
    for (int n = 0; n < size; n++) {
        const dcs_cf value = samples[n] - job->dc;
        sum +=
            (job->mirrored ? conjf(value) : value) * dcs_turn((STEP_TURNS - (double)k / size) * n);
    }
    return sum * job->factor * dcs_turn(job->slope_turns * k);
}

static void check_every_size(int lanes)
{
    const int cases[][2] = {{128, 36},  {192, 90},   {256, 90},   {384, 150}, {512, 150},
                            {768, 300}, {1024, 450}, {1536, 600}, {2048, 600}};
    static dcs_cf samples[2048], out[1201];
    dcs_random random = {3};
    for (int i = 0; i < DCS_COUNT(cases); i++) {
        const int size = cases[i][0], half = cases[i][1];
        if (size % (lanes * lanes))
            continue;
        dcs_symbol_fft *fft = dcs_symbol_fft_create_with(lanes, size, half);
        if (!fft)
            skip(); /* the processor lacks these vectors */
        const dcs_symbol_job job = {
            samples, dcs_complex(0.1F, -0.2F), i % 2, dcs_complex(0.5F, 0.1F), 0.027, samples, 1};
        dcs_symbol_sums expected = {0};
        for (int n = 0; n < size; n++) {
            samples[n] = complex_gaussian(&random);
            expected.sum += samples[n] - job.dc;
            expected.energy += dcs_power(samples[n] - job.dc);
        }
        out[2 * half] = 7;
        dcs_symbol_fft_tune(fft, STEP_TURNS);
        const dcs_symbol_sums sums = dcs_symbol_fft_run(fft, &job, out);
        for (int k = -half; k <= half; k++)
            assert_true(k == 0 || cabs(subcarrier(&job, size, k) - out[half + k - (k > 0)]) < 1e-3);
        assert_true(out[2 * half] == 7 && cabsf(sums.sum - expected.sum) < 0.01F);
        assert_float_equal(sums.energy, expected.energy, 0.1);
        dcs_symbol_fft_destroy(fft);
    }
}

TEST(eight_lanes_give_the_subcarriers_of_a_plain_dft)
{
    check_every_size(8);
}

TEST(sixteen_lanes_give_the_subcarriers_of_a_plain_dft)
{
    check_every_size(16);
}

TEST(other_sizes_are_left_to_fftw)
{
    const int sizes[] = {64, 160, 1280, 1920, 2047, 4096};
    for (int i = 0; i < DCS_COUNT(sizes); i++)
        assert_null(dcs_symbol_fft_create(sizes[i], 30));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eight_lanes_give_the_subcarriers_of_a_plain_dft),
        cmocka_unit_test(sixteen_lanes_give_the_subcarriers_of_a_plain_dft),
        cmocka_unit_test(other_sizes_are_left_to_fftw),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
