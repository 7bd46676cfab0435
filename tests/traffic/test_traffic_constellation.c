/* The constellation test names the right modulation, or nothing. */
#include "tests/test.h"

#include <math.h>

#include "decoder/traffic/pdsch/constellation.h"
#include "tests/gaussian.h"

#define TRIALS 40

typedef struct {
    int modulation; /* 0: Gaussian noise */
    float snr_db;
    float unseen_db;     /* how much more noise there is than the reference signals show */
    float phase_spread;  /* each PRB is turned by up to this, in radians */
    float second_layer;  /* its amplitude */
    bool layer_is_noise; /* the reference signals show it, as they do a neighbour's data */
} scene;

static dcs_cf point(dcs_random *random, int modulation)
{
    if (modulation == 0)
        return complex_gaussian(random);
    const int levels = 1 << modulation / 2;
    const float re = (float)(2 * dcs_random_below(random, levels) + 1 - levels);
    const float im = (float)(2 * dcs_random_below(random, levels) + 1 - levels);
    return dcs_complex(re, im) * sqrtf(1.5F / (float)(levels * levels - 1));
}

/* How often the sparser and the denser of two modulations clearly win. */
static void run(scene s, int sparser, int wins[2])
{
    dcs_random random = {5};
    wins[0] = wins[1] = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const float amplitude = (float)(0.5 + dcs_random_uniform(&random));
        const float sigma = amplitude * powf(10, -s.snr_db / 20);
        dcs_pdsch_symbols symbols = {.count = trial % 2 ? 600 : 300,
                                     .noise = sigma * sigma * powf(10, -s.unseen_db / 10)};
        if (s.layer_is_noise)
            symbols.noise += powf(amplitude * s.second_layer, 2);
        dcs_cf turn = 1, other = 0;
        for (int i = 0; i < symbols.count; i++) {
            if (i % 48 == 0) {
                turn = cexpf(I * s.phase_spread * (float)(2 * dcs_random_uniform(&random) - 1));
                other = s.second_layer * cexpf(I * (float)(7 * dcs_random_uniform(&random)));
            }
            const dcs_cf first = point(&random, s.modulation),
                         second = point(&random, s.modulation);
            symbols.values[i] = amplitude * (turn * first + other * second);
            symbols.values[i] += sigma * complex_gaussian(&random);
        }
        float likelihoods[2];
        if (!dcs_constellation_test(&symbols, (const int[]){sparser, sparser + 2}, 2, likelihoods))
            continue;
        for (int i = 0; i < 2; i++)
            wins[i] += likelihoods[1 - i] < -DCS_CONSTELLATION_LEAST_RATIO;
    }
}

TEST(each_modulation_is_told_from_the_next)
{
    for (int sparser = 2; sparser <= 8; sparser += 2)
        for (int above_db = 3; above_db <= 12; above_db += 9)
            for (int denser = 0; denser < 2; denser++) {
                const float snr_db = 10 * log10f(dcs_constellation_least_snr(sparser));
                int wins[2];
                run((scene){.modulation = sparser + 2 * denser, .snr_db = snr_db + (float)above_db},
                    sparser, wins);
                assert_in_range(wins[denser], above_db > 3 ? TRIALS * 3 / 4 : TRIALS / 3, TRIALS);
                assert_int_equal(wins[!denser], 0);
            }
}

TEST(gaussian_noise_is_neither)
{
    for (int sparser = 2; sparser <= 6; sparser += 2) {
        int wins[2];
        run((scene){.snr_db = 30}, sparser, wins);
        assert_int_equal(wins[0] + wins[1], 0);
    }
}

/* An unseen second layer stays at -10 dB or less: near -6 dB, two QPSKs are a 16QAM. */
TEST(a_blurred_constellation_does_not_pass_for_a_denser_one)
{
    for (int sparser = 2; sparser <= 6; sparser += 2)
        for (int step = 1; step <= 10; step++) {
            const float x = (float)step;
            const scene scenes[] = {
                {.modulation = sparser, .snr_db = 25 - 2.5F * x, .unseen_db = 2.5F * x},
                {.modulation = sparser, .snr_db = 28, .phase_spread = 0.008F * x * x},
                {.modulation = sparser, .snr_db = 28, .second_layer = 0.003F * x * x},
                {.modulation = sparser,
                 .snr_db = 28,
                 .second_layer = 0.007F * x * x,
                 .layer_is_noise = true}};
            for (int i = 0; i < DCS_COUNT(scenes); i++) {
                int wins[2];
                run(scenes[i], sparser, wins);
                assert_in_range(wins[1], 0, 1);
            }
        }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_modulation_is_told_from_the_next),
        cmocka_unit_test(gaussian_noise_is_neither),
        cmocka_unit_test(a_blurred_constellation_does_not_pass_for_a_denser_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
