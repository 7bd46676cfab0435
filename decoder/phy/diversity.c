#include "decoder/phy/diversity.h"

#include "dsp/simd.h"

#define SQRT2 1.41421356F
#define STEP (DCS_WIDTH / 2) /* elements */

/* Stores a vector, or adds it. */
#define PUT(pointer, value, add)                                                                   \
    do {                                                                                           \
        dcs_floats put = (value);                                                                  \
        if (add)                                                                                   \
            put += DCS_LOAD(pointer);                                                              \
        DCS_AT(pointer) = put;                                                                     \
    } while (0)

DCS_VECTORISED static void combine_single(const dcs_cf *received, const dcs_cf *channel,
                                          const float *weight, int count, bool add, float *matched,
                                          float *snr)
{
    for (int i = 0; i < count; i += STEP) {
        const dcs_floats w = {DCS_TWICE(weight + i)}, h = DCS_LOAD(channel + i);
        const dcs_floats y = DCS_LOAD(received + i) * w, power = h * h;
        PUT(matched + 2 * i, SQRT2 * DCS_CONJUGATE_PRODUCT(h, y), add);
        PUT(snr + 2 * i, (power + DCS_SWAPPED(power)) * w, add);
    }
}

/* Alamouti pairs: y0 = (a0 x0 - b0 x1*) / sqrt 2 and y1 = (a1 x1 + b1 x0*) / sqrt 2. */
DCS_VECTORISED static void combine_pairs(const dcs_cf *received, const dcs_cf *first,
                                         const dcs_cf *second, const float *weight, int count,
                                         bool add, float *matched, float *snr)
{
    const dcs_floats signs = {DCS_EACH_FOUR(1, -1, -1, 1)};
    for (int i = 0; i < count; i += STEP) {
        const dcs_floats w = {DCS_TWICE(weight + i)}, a = DCS_LOAD(first + i),
                         b = DCS_LOAD(second + i);
        const dcs_floats y = DCS_LOAD(received + i) * w, crossed = DCS_CONJUGATE_PRODUCT(b, y);
        const dcs_floats other = b * b * w, power = a * a * w + DCS_SHUFFLE(other, 2, 3, 0, 1);
        PUT(matched + 2 * i, DCS_CONJUGATE_PRODUCT(a, y) + DCS_SHUFFLE(crossed, 2, 3, 0, 1) * signs,
            add);
        PUT(snr + 2 * i, 0.5F * (power + DCS_SWAPPED(power)), add);
    }
}

/* With four ports the pairs take turns: ports 0 and 2, then ports 1 and 3. */
static void combine_four(const dcs_elements *elements, int count, bool add, float *matched,
                         float *snr)
{
    enum { BLOCK = 256 };
    dcs_cf a[BLOCK], b[BLOCK];
    for (int at = 0; at < count; at += BLOCK) {
        const int n = dcs_min(BLOCK, count - at);
        for (int i = 0; i < n; i += 4) {
            for (int turn = 0; turn < 2; turn++) {
                memcpy(a + i + 2 * turn, elements->channel[turn] + at + i + 2 * turn,
                       2 * sizeof *a);
                memcpy(b + i + 2 * turn, elements->channel[2 + turn] + at + i + 2 * turn,
                       2 * sizeof *b);
            }
        }
        combine_pairs(elements->received + at, a, b, elements->weight + at, n, add,
                      matched + 2 * at, snr + 2 * at);
    }
}

/* `count` is a multiple of 4. */
static void combine(int ports, const dcs_elements *elements, int count, bool add, float *matched,
                    float *snr)
{
    if (ports == 1)
        combine_single(elements->received, elements->channel[0], elements->weight, count, add,
                       matched, snr);
    else if (ports == 2)
        combine_pairs(elements->received, elements->channel[0], elements->channel[1],
                      elements->weight, count, add, matched, snr);
    else
        combine_four(elements, count, add, matched, snr);
}

void dcs_combine_first(int ports, const dcs_elements *elements, int count, float *matched,
                       float *snr)
{
    combine(ports, elements, count, false, matched, snr);
}

void dcs_combine(int ports, const dcs_elements *elements, int count, float *matched, float *snr)
{
    const int whole = count & ~3, rest = count - whole;
    combine(ports, elements, whole, true, matched, snr);
    if (rest == 0)
        return;
    dcs_cf received[4] = {0}, channel[DCS_MAX_PORTS][4] = {{0}};
    float weight[4] = {0}, last_matched[8] = {0}, last_snr[8] = {0};
    for (int i = 0; i < rest; i++) {
        received[i] = elements->received[whole + i];
        weight[i] = elements->weight[whole + i];
        for (int port = 0; port < ports; port++)
            channel[port][i] = elements->channel[port][whole + i];
    }
    combine(ports,
            &(dcs_elements){received, {channel[0], channel[1], channel[2], channel[3]}, weight}, 4,
            true, last_matched, last_snr);
    for (int i = 0; i < 2 * rest; i++) {
        matched[2 * whole + i] += last_matched[i];
        snr[2 * whole + i] += last_snr[i];
    }
}
