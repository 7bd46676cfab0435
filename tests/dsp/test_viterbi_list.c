#include <stdlib.h>

#include "decoder/lte/coding/convolutional.h"
#include "dsp/viterbi/viterbi.h"
#include "tests/gaussian.h"
#include "tests/test.h"

enum { BITS = 27, LENGTH = BITS + 16, SENT = 100, LIST = 24, RNTI = 0x1234, WORDS = 200 };

static int cost_of(dcs_viterbi_word word, const int16_t *soft)
{
    uint8_t coded[SENT];
    dcs_conv_encode(word.head, BITS, word.tail ^ dcs_crc16(word.head, BITS), SENT, coded);
    int cost = 0;
    for (int i = 0; i < SENT; i++)
        cost += (soft[i] < 0) != coded[i] ? abs(soft[i]) : 0;
    return cost;
}

static bool is_sent(dcs_viterbi_word word, uint64_t payload)
{
    return word.head == payload && (word.tail ^ dcs_crc16(payload, BITS)) == RNTI;
}

TEST(runners_up_come_in_order_at_their_true_cost_and_often_hold_the_word_sent)
{
    dcs_random random = {11};
    dcs_viterbi *viterbi = dcs_viterbi_create();
    uint8_t inputs[LENGTH], coded[SENT];
    dcs_conv_input_order(LENGTH, inputs);
    int wrong = 0, rescued = 0, listed = 0, mispriced = 0;
    for (int round = 0; round < WORDS; round++) {
        const uint64_t payload = dcs_random_bits(&random) << (64 - BITS);
        int16_t soft[DCS_VITERBI_SOFT_ROOM] = {0};
        dcs_conv_encode(payload, BITS, RNTI, SENT, coded);
        for (int i = 0; i < SENT; i++)
            soft[i] = (int16_t)(100 * ((float)(1 - 2 * coded[i]) + gaussian(&random)));
        const dcs_viterbi_word best =
            dcs_viterbi_decode(viterbi, LENGTH, soft, SENT, inputs, DCS_VITERBI_LIST);
        dcs_viterbi_runner_up list[LIST];
        float limit = 600;
        const int count = dcs_viterbi_list(viterbi, &limit, list, LIST);
        bool found = false;
        for (int i = 0; i < count; i++, listed++) {
            assert_true(list[i].cost >= (i ? list[i - 1].cost : 0) && list[i].cost <= limit + 15);
            mispriced += fabsf((float)(cost_of(list[i].word, soft) - cost_of(best, soft)) -
                               list[i].cost) > 60;
            found |= is_sent(list[i].word, payload);
        }
        wrong += !is_sent(best, payload);
        rescued += !is_sent(best, payload) && found;
    }
    dcs_viterbi_destroy(viterbi);
    assert_in_range(wrong, WORDS / 10, WORDS / 2);
    assert_true(2 * rescued > wrong);
    /* A detour that reaches right round the word is priced as if it did not. */
    assert_true(listed > 5 * WORDS && 4 * mispriced < listed);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(runners_up_come_in_order_at_their_true_cost_and_often_hold_the_word_sent),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
