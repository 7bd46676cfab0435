/* From received elements to the fit of a codeword. */
#include "decoder/llr/softplus.h"
#include "decoder/phy/diversity.h"
#include "decoder/phy/interference.h"
#include "decoder/search/rate_dematching.h"
#include "tests/gaussian.h"
#include "tests/test.h"

TEST(the_cheap_softplus_is_within_its_bound)
{
    for (int i = -200; i <= 200; i++)
        assert_float_equal(dcs_softplus((float)i / 10), log1p(exp(i / 10.0)), 6e-4);
}

/* Precoded as in TS 36.211 6.3.4.3, over a channel that is the same within a pair. */
TEST(transmit_diversity_is_undone_on_every_port_count)
{
    enum { COUNT = 10 };
    dcs_random random = {2};
    for (int ports = 1; ports <= 4; ports *= 2) {
        dcs_cf x[COUNT], y[COUNT], h[4][COUNT];
        float weight[COUNT], matched[2 * COUNT] = {0}, snr[2 * COUNT] = {0};
        for (int i = 0; i < COUNT; i++) {
            x[i] = (dcs_cf)dcs_turn(0.125 + dcs_random_below(&random, 4) / 4.0);
            weight[i] = 4;
            for (int port = 0; port < 4; port++)
                h[port][i] = i % 2 ? h[port][i - 1] : complex_gaussian(&random);
        }
        for (int i = 0; i < COUNT; i++) {
            const int a = ports == 4 ? i / 2 % 2 : 0, b = a + ports / 2;
            const dcs_cf other = i % 2 ? conjf(x[i - 1]) : -conjf(x[i + 1]);
            y[i] = ports == 1 ? h[0][i] * x[i] : (h[a][i] * x[i] + h[b][i] * other) / sqrtf(2);
        }
        dcs_combine(ports, &(dcs_elements){y, {h[0], h[1], h[2], h[3]}, weight}, COUNT, matched,
                    snr);
        for (int i = 0; i < 2 * COUNT; i++) {
            assert_true(snr[i] > 0);
            assert_float_equal(matched[i] / snr[i],
                               sqrtf(2) * (i % 2 ? cimagf(x[i / 2]) : crealf(x[i / 2])), 1e-4);
        }
    }
}

static dcs_llr_summary llrs_of(dcs_random *random, const uint8_t *bits, int count, float amplitude,
                               float snr, int8_t *llrs)
{
    float matched[288], snrs[288];
    for (int i = 0; i < count; i++) {
        matched[i] = amplitude * snr * (float)(1 - 2 * bits[i]) + sqrtf(snr) * gaussian(random);
        snrs[i] = snr;
    }
    return dcs_compute_llrs(matched, snrs, count, 1, llrs);
}

TEST(power_is_told_from_silence_at_any_usual_amplitude)
{
    dcs_random random = {4};
    const uint8_t bits[72] = {0};
    int8_t llrs[72];
    for (int db = -9; db <= 6; db += 3)
        assert_true(llrs_of(&random, bits, 72, powf(10, (float)db / 20), 100, llrs).presence > 50);
    assert_true(llrs_of(&random, bits, 72, 0, 100, llrs).capacity < -50);
    assert_float_equal(llrs_of(&random, bits, 72, 1, 100, llrs).capacity, 72 * DCS_LN2, 0.1);
}

/* The payload, the RNTI and the coded bits are those that MathWorks' LTE Toolbox gives. */
TEST(a_published_code_dci_fits_and_one_wrong_bit_does_not)
{
    const uint8_t published[9] = {0xde, 0x7b, 0xb6, 0x60, 0x82, 0x41, 0xbe, 0xef, 0xf6};
    uint8_t bits[72];
    for (int i = 0; i < 72; i++)
        bits[i] = published[i / 8] >> (7 - i % 8) & 1;
    dcs_random random = {6};
    int8_t llrs[72 + DCS_LLR_SLACK] = {0};
    const dcs_candidate candidate = {
        .llrs = llrs, .n_bits = 72, .summary = llrs_of(&random, bits, 72, 1, 100, llrs)};
    dcs_code code;
    dcs_code_init(&code, 32);
    const uint64_t payload = UINT64_C(0x55555555) << 32;
    assert_float_equal(
        dcs_codeword_fit(&code, &candidate, (dcs_viterbi_word){payload, 0x956e}).nats, 72 * DCS_LN2,
        0.1);
    assert_true(dcs_codeword_fit(&code, &candidate, (dcs_viterbi_word){payload, 0x956f}).nats < 15);
}

TEST(repeats_show_the_size_without_decoding)
{
    dcs_random random = {8};
    uint8_t bits[288];
    int8_t llrs[288 + DCS_LLR_SLACK] = {0};
    dcs_conv_encode(dcs_random_bits(&random) << 37, 27, 0x4321, 288, bits);
    const dcs_candidate candidate = {
        .llrs = llrs, .n_bits = 288, .summary = llrs_of(&random, bits, 288, 1, 2, llrs)};
    for (int size = 20; size < 50; size++) {
        dcs_code code;
        dcs_dematched dematched;
        dcs_code_init(&code, size);
        dcs_rate_dematch(&code, &candidate, &dematched);
        assert_true(size == 27 ? dcs_repetition_odds(&dematched) > 20
                               : dcs_repetition_odds(&dematched) < -10);
        assert_true(size != 27 || dcs_first_repetition_odds(&code, &candidate) > 0);
    }
}

TEST(a_group_hit_by_a_neighbour_counts_for_less)
{
    dcs_random random = {9};
    float matched[72], snr[72];
    for (int i = 0; i < 72; i++) {
        snr[i] = 10;
        matched[i] = 10 + sqrtf(10) * gaussian(&random) * (i < 8 ? 5 : 0.5F);
    }
    dcs_weigh_regs(matched, snr, 1, 1, 1);
    for (int i = 8; i < 72; i++)
        assert_true(snr[i] > 4 * snr[0]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_cheap_softplus_is_within_its_bound),
        cmocka_unit_test(transmit_diversity_is_undone_on_every_port_count),
        cmocka_unit_test(power_is_told_from_silence_at_any_usual_amplitude),
        cmocka_unit_test(a_published_code_dci_fits_and_one_wrong_bit_does_not),
        cmocka_unit_test(repeats_show_the_size_without_decoding),
        cmocka_unit_test(a_group_hit_by_a_neighbour_counts_for_less),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
