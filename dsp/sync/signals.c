/* The primary and secondary synchronisation signals (TS 36.211 6.11). */
#include "dsp/sync/signals.h"

#include <math.h>

#define PERIOD 31

void dcs_pss_sequence(int n_id_2, dcs_cf out[DCS_SYNC_LENGTH])
{
    static const int roots[3] = {25, 29, 34};
    for (int n = 0; n < DCS_SYNC_LENGTH; n++) {
        int m = n < 31 ? n : n + 1; /* the middle term would fall on DC */
        float angle = (float)(-DCS_PI / 63) * (float)(roots[n_id_2] * m * (m + 1) % 126);
        out[n] = dcs_complex(cosf(angle), sinf(angle));
    }
}

/* Bit i of the result is x(i); bit j of `taps` puts x(i + j) in the sum for x(i + 5). */
static uint32_t m_sequence(uint32_t taps)
{
    uint32_t x = 1U << 4;
    for (int i = 0; i + 5 < PERIOD; i++)
        x |= (uint32_t)__builtin_parity(x >> i & taps) << (i + 5);
    return x;
}

static int sign_at(uint32_t sequence, int i)
{
    return sequence >> (i % PERIOD) & 1 ? -1 : 1;
}

void dcs_sss_sequence(int pci, bool second_half, int8_t out[DCS_SYNC_LENGTH])
{
    int n_id_1 = pci / 3;
    int n_id_2 = pci % 3;
    int q_first = n_id_1 / 30;
    int q = (n_id_1 + q_first * (q_first + 1) / 2) / 30;
    int m = n_id_1 + q * (q + 1) / 2;
    int m0 = m % PERIOD;
    int m1 = (m0 + m / PERIOD + 1) % PERIOD;
    int even = second_half ? m1 : m0;
    int odd = second_half ? m0 : m1;

    uint32_t s = m_sequence(0x05);
    uint32_t c = m_sequence(0x09);
    uint32_t z = m_sequence(0x17);
    for (int n = 0; n < PERIOD; n++) {
        out[2 * n] = (int8_t)(sign_at(s, n + even) * sign_at(c, n + n_id_2));
        out[2 * n + 1] =
            (int8_t)(sign_at(s, n + odd) * sign_at(c, n + n_id_2 + 3) * sign_at(z, n + even % 8));
    }
}
