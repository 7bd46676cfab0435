#include <stdlib.h>

#include "decoder/lte/coding/convolutional.h"
#include "dsp/viterbi/inverse.h"
#include "tests/gaussian.h"
#include "tests/test.h"

enum { RNTI = 0x1234, SINGULAR_LENGTH = 63, ROUNDS = 40 };

typedef struct {
    int length, count;
    uint64_t payload;
    uint8_t inputs[DCS_VITERBI_MAX_LENGTH];
    int16_t llrs[DCS_VITERBI_SOFT_ROOM];
    int against; /* the sum of the magnitudes of the LLRs with the wrong sign */
} received;

static received receive(dcs_random *random, int length, int count, float deviation)
{
    const int bits = length - DCS_VITERBI_CHECK_BITS;
    received r = {
        .length = length, .count = count, .payload = dcs_random_bits(random) << (64 - bits)};
    uint8_t coded[DCS_VITERBI_SOFT_ROOM];
    dcs_conv_input_order(length, r.inputs);
    dcs_conv_encode(r.payload, bits, RNTI, count, coded);
    for (int i = 0; i < count; i++) {
        r.llrs[i] = (int16_t)(400 * ((float)(1 - 2 * coded[i]) + deviation * gaussian(random)));
        r.against += (r.llrs[i] < 0) != coded[i] ? abs(r.llrs[i]) : 0;
    }
    return r;
}

static int invert(dcs_code_inverse *inverse, const received *r, dcs_viterbi_word *word)
{
    return dcs_code_invert(inverse, r->length, r->llrs, r->count, r->inputs, word);
}

static void assert_sent(const received *r, dcs_viterbi_word word)
{
    assert_int_equal(word.head, r->payload);
    assert_int_equal(word.tail ^ dcs_crc16(r->payload, r->length - DCS_VITERBI_CHECK_BITS), RNTI);
}

TEST(a_clean_codeword_of_every_length_but_one_is_inverted)
{
    dcs_random random = {3};
    dcs_code_inverse *inverse = dcs_code_inverse_create();
    for (int length = 24; length <= DCS_VITERBI_MAX_LENGTH; length++)
        for (int count = length; count <= 3 * length; count += length) {
            const received r = receive(&random, length, count, 0.1F);
            dcs_viterbi_word word = {0};
            assert_int_equal(invert(inverse, &r, &word), length == SINGULAR_LENGTH ? -1 : 0);
            if (length != SINGULAR_LENGTH)
                assert_sent(&r, word);
        }
    dcs_code_inverse_destroy(inverse);
}

TEST(in_noise_it_gives_the_codeword_sent_at_its_cost_or_declines)
{
    dcs_random random = {4};
    dcs_code_inverse *inverse = dcs_code_inverse_create();
    int declined = 0, with_errors = 0;
    for (int length = 24; length <= DCS_VITERBI_MAX_LENGTH; length++)
        for (int round = 0; round < ROUNDS; round++) {
            const received r = receive(&random, length, 3 * length - round % 8, 0.4F);
            dcs_viterbi_word word = {0};
            const int cost = invert(inverse, &r, &word);
            declined += cost < 0;
            with_errors += cost > 0;
            if (cost >= 0) {
                assert_sent(&r, word);
                assert_int_equal(cost, r.against);
            }
        }
    dcs_code_inverse_destroy(inverse);
    assert_true(declined > 100 && with_errors > 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_clean_codeword_of_every_length_but_one_is_inverted),
        cmocka_unit_test(in_noise_it_gives_the_codeword_sent_at_its_cost_or_declines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
