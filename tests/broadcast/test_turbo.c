#include "tests/test.h"

#include <math.h>
#include <string.h>

#include "decoder/broadcast/transport.h"
#include "tests/broadcast/noise.h"

static bool survives(dcs_turbo *turbo, dcs_random *random, int k, double eb_n0_db, float scale)
{
    uint8_t sent[DCS_TURBO_MAX_BITS / 8], got[DCS_TURBO_MAX_BITS / 8];
    float llrs[DCS_MAX_CODED_BITS];
    noisy_block(random, k, eb_n0_db, sent, llrs);
    for (int i = 0; i < DCS_TURBO_CODED_BITS(k); i++)
        llrs[i] *= scale;
    bool decoded = dcs_turbo_decode(turbo, llrs, k, 8, dcs_block_crc_passes, got);
    if (decoded)
        assert_memory_equal(got, sent, k / 8);
    return decoded;
}

TEST(crc_has_the_catalogued_check_value)
{
    assert_int_equal(dcs_crc24((const uint8_t *)"123456789", 9), 0xcde703);
}

TEST(interleaver_follows_its_polynomial)
{
    uint16_t order[40];
    dcs_turbo_interleaver(40, order);
    assert_memory_equal(order, ((uint16_t[]){0, 13, 6, 19, 12, 25}), 6 * sizeof *order);
}

TEST(encoder_has_the_impulse_response_of_its_polynomials)
{
    /* (1 + D + D^3) / (1 + D^2 + D^3) */
    static const uint8_t response[] = {1, 1, 1, 1, 0, 0, 1, 0, 1, 1, 1, 0, 0, 1, 0};
    uint8_t coded[DCS_TURBO_CODED_BITS(40)];
    dcs_turbo_encode((uint8_t[5]){0x80}, 40, coded);
    for (int i = 0; i < DCS_COUNT(response); i++) {
        assert_int_equal(coded[3 * i], i == 0);
        assert_int_equal(coded[3 * i + 1], response[i]);
        assert_int_equal(coded[3 * i + 2], response[i]);
    }
}

/* TS 36.212 5.1.4.1, nulls and all. */
static void check_circular_buffer(int k)
{
    static const int p[32] = {0, 16, 8, 24, 4, 20, 12, 28, 2, 18, 10, 26, 6, 22, 14, 30,
                              1, 17, 9, 25, 5, 21, 13, 29, 3, 19, 11, 27, 7, 23, 15, 31};
    int rows = (k + 4 + 31) / 32, size = 32 * rows, nulls = size - k - 4;
    int w[DCS_MAX_CODED_BITS + 3 * 32] = {0};
    for (int i = 0; i < size; i++) {
        int at = p[i / rows] + 32 * (i % rows);
        w[i] = 3 * (at - nulls);
        w[size + 2 * i] = 3 * (at - nulls) + 1;
        w[size + 2 * i + 1] = 3 * ((at + 1) % size - nulls) + 2;
    }
    dcs_circular_buffer buffer;
    dcs_circular_buffer_build(k, &buffer);
    assert_int_equal(buffer.length, DCS_TURBO_CODED_BITS(k));
    for (int rv = 0; rv < 4; rv++) {
        int k0 = rows * (2 * ((3 * size + 8 * rows - 1) / (8 * rows)) * rv + 2);
        for (int j = 0, sent = 0; j < 3 * size; j++)
            if (w[(k0 + j) % (3 * size)] >= 0)
                assert_int_equal(w[(k0 + j) % (3 * size)],
                                 buffer.order[(buffer.start[rv] + sent++) % buffer.length]);
    }
}

TEST(every_size_is_rate_matched_and_decoded)
{
    dcs_turbo *turbo = dcs_turbo_create();
    dcs_random random = {1};
    int sizes = 0;
    for (int k = 0; k < 7000; k++) {
        if (!dcs_turbo_size_valid(k))
            continue;
        sizes++;
        check_circular_buffer(k);
        assert_true(survives(turbo, &random, k, 5, sizes % 2 ? 1e-12F : 1e12F));
        assert_true(survives(turbo, &random, k, 100, 1));
    }
    assert_int_equal(sizes, 127);
    dcs_turbo_destroy(turbo);
}

TEST(a_long_block_decodes_near_capacity_and_not_below)
{
    dcs_turbo *turbo = dcs_turbo_create();
    dcs_random random = {2};
    int good = 0;
    for (int i = 0; i < 40; i++)
        good += survives(turbo, &random, 2240, 1.0, 1);
    assert_in_range(good, 38, 40);
    assert_false(survives(turbo, &random, 2240, -2, 1));
    dcs_turbo_destroy(turbo);
}

TEST(silence_and_non_numbers_are_refused)
{
    dcs_turbo *turbo = dcs_turbo_create();
    const float values[] = {0, NAN, INFINITY, 1e-44F};
    for (int i = 0; i < DCS_COUNT(values); i++) {
        float llrs[DCS_TURBO_CODED_BITS(40)] = {values[i]};
        uint8_t block[5];
        assert_false(dcs_turbo_decode(turbo, llrs, 40, 8, dcs_block_crc_passes, block));
    }
    dcs_turbo_destroy(turbo);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(crc_has_the_catalogued_check_value),
        cmocka_unit_test(interleaver_follows_its_polynomial),
        cmocka_unit_test(encoder_has_the_impulse_response_of_its_polynomials),
        cmocka_unit_test(every_size_is_rate_matched_and_decoded),
        cmocka_unit_test(a_long_block_decodes_near_capacity_and_not_below),
        cmocka_unit_test(silence_and_non_numbers_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
