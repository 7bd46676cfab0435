/* The turbo decoder. The trellis's eight states are the lanes of one 128-bit vector, so that a step
 * is two shuffles and a maximum on any CPU, whatever the block's length. */
#include "dsp/turbo/turbo.h"

#include "dsp/aligned.h"
#include "dsp/vector.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A branch's metric is within 2 CHANNEL + PRIOR of the others', and any state is three steps from
 * any other, so the sum of a forward and a backward metric stays well inside 16 bits. */
enum { MEAN_LEVEL = 32, CHANNEL_LIMIT = 255, PRIOR_LIMIT = 1023, IMPOSSIBLE = -4000 };
enum { TAIL = 3, MAX_STEPS = DCS_TURBO_MAX_BITS + TAIL };

typedef int16_t metrics __attribute__((vector_size(16)));

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (metrics){__VA_ARGS__})
#endif

/* What one constituent decoder reads, in its own order and with its own tail. */
typedef struct {
    int16_t systematic[MAX_STEPS];
    int16_t parity[MAX_STEPS];
    int16_t input[MAX_STEPS]; /* systematic, plus the other decoder's opinion */
} constituent;

struct dcs_turbo {
    metrics forward[MAX_STEPS + 1];
    metrics backward[MAX_STEPS + 1];
    constituent parts[2];
    int16_t quantised[DCS_TURBO_CODED_BITS(DCS_TURBO_MAX_BITS)];
    int16_t extrinsic[DCS_TURBO_MAX_BITS];
    int k; /* of the two orders */
    uint16_t order[DCS_TURBO_MAX_BITS];
    uint16_t inverse[DCS_TURBO_MAX_BITS];
};

dcs_turbo *dcs_turbo_create(void)
{
    return dcs_calloc_aligned(sizeof(dcs_turbo));
}

void dcs_turbo_destroy(dcs_turbo *turbo)
{
    dcs_free_aligned(turbo);
}

static inline metrics larger(metrics a, metrics b)
{
    metrics out;
#pragma omp simd
    for (int i = 0; i < 8; i++)
        out[i] = a[i] > b[i] ? a[i] : b[i];
    return out;
}

static inline metrics all(int16_t x)
{
    return (metrics){x, x, x, x, x, x, x, x};
}

/* A branch pays a bit's LLR for each 1 that it sends. Both branches of a state send opposite
 * parities. These give, for each state, the path through its branch for a 0 and for a 1. */
typedef struct {
    metrics zero;
    metrics one;
} branches;

static inline branches leaving(metrics after, int16_t parity)
{
    const metrics zero_sends_one = {0, 0, -1, -1, -1, -1, 0, 0};
    return (branches){
        SHUFFLE(after, after, 0, 4, 5, 1, 2, 6, 7, 3) - (all(parity) & zero_sends_one),
        SHUFFLE(after, after, 4, 0, 1, 5, 6, 2, 3, 7) - (all(parity) & ~zero_sends_one)};
}

static inline branches entering(metrics before, int16_t parity)
{
    const metrics zero_sends_one = {0, -1, -1, 0, 0, -1, -1, 0};
    return (branches){
        SHUFFLE(before, before, 0, 3, 4, 7, 1, 2, 5, 6) - (all(parity) & zero_sends_one),
        SHUFFLE(before, before, 1, 2, 5, 6, 0, 3, 4, 7) - (all(parity) & ~zero_sends_one)};
}

/* Taking off the previous step's state 0 bounds the metrics without lengthening the recursion. */
static inline metrics survivors(branches paths, int16_t input, metrics previous)
{
    return larger(paths.zero, paths.one - all(input)) -
           SHUFFLE(previous, previous, 0, 0, 0, 0, 0, 0, 0, 0);
}

/* The best of `zero` less the best of `one`, both found at once. */
static inline int16_t best_difference(metrics zero, metrics one)
{
    metrics best = larger(SHUFFLE(zero, one, 0, 8, 1, 9, 2, 10, 3, 11),
                          SHUFFLE(zero, one, 4, 12, 5, 13, 6, 14, 7, 15));
    best = larger(best, SHUFFLE(best, best, 4, 5, 6, 7, 0, 1, 2, 3));
    best = larger(best, SHUFFLE(best, best, 2, 3, 0, 1, 6, 7, 4, 5));
    return (int16_t)(best[0] - best[1]);
}

/* The two recursions share a loop because each, alone, waits on its own last step. */
DCS_VECTORISED static void find_extrinsic(dcs_turbo *turbo, const constituent *part, int k)
{
    const metrics state_zero = all(IMPOSSIBLE) & (metrics){0, -1, -1, -1, -1, -1, -1, -1};
    metrics ahead = state_zero, behind = state_zero;
    for (int i = 0, j = k + TAIL - 1; j >= 0; i++, j--) {
        turbo->forward[i] = ahead;
        turbo->backward[j + 1] = behind;
        ahead = survivors(entering(ahead, part->parity[i]), part->input[i], ahead);
        behind = survivors(leaving(behind, part->parity[j]), part->input[j], behind);
    }
    for (int i = 0; i < k; i++) {
        branches paths = leaving(turbo->backward[i + 1], part->parity[i]);
        turbo->extrinsic[i] =
            best_difference(turbo->forward[i] + paths.zero, turbo->forward[i] + paths.one);
    }
}

/* False if there is nothing to decode: all zeros, or not numbers. */
DCS_VECTORISED static bool quantise(const float *llrs, int count, int16_t *out)
{
    float sum = 0;
    int sent = 0;
#pragma omp simd reduction(+ : sum, sent)
    for (int i = 0; i < count; i++) {
        sum += fabsf(llrs[i]);
        sent += llrs[i] != 0;
    }
    if (!isnormal(sum))
        return false;
    float scale = (float)(MEAN_LEVEL * sent) / sum;
    if (!isnormal(scale))
        return false;
    for (int i = 0; i < count; i++)
        out[i] = (int16_t)dcs_maxf(dcs_minf(llrs[i] * scale, CHANNEL_LIMIT), -CHANNEL_LIMIT);
    return true;
}

static void deal(dcs_turbo *turbo, int k)
{
    if (turbo->k != k) {
        turbo->k = k;
        dcs_turbo_interleaver(k, turbo->order);
        for (int i = 0; i < k; i++)
            turbo->inverse[turbo->order[i]] = (uint16_t)i;
    }
    const int16_t *in = turbo->quantised;
    for (int p = 0; p < 2; p++) {
        constituent *part = &turbo->parts[p];
        for (int i = 0; i < k; i++) {
            part->systematic[i] = in[3 * (p ? turbo->order[i] : i)];
            part->parity[i] = in[3 * i + 1 + p];
        }
        for (int i = 0; i < TAIL; i++) {
            part->systematic[k + i] = in[3 * k + 2 * (TAIL * p + i)];
            part->parity[k + i] = in[3 * k + 2 * (TAIL * p + i) + 1];
        }
        memcpy(part->input, part->systematic, (size_t)(k + TAIL) * sizeof *part->input);
    }
}

static void decide(const dcs_turbo *turbo, int p, int k, uint8_t *block)
{
    for (int byte = 0; byte < k / 8; byte++) {
        unsigned bits = 0;
        for (int i = 8 * byte; i < 8 * byte + 8; i++) {
            int at = p ? turbo->inverse[i] : i;
            bits = bits << 1 | (turbo->parts[p].input[at] + turbo->extrinsic[at] < 0);
        }
        block[byte] = (uint8_t)bits;
    }
}

/* Max-log-MAP is overconfident: three quarters of its opinion wins back most of the loss. */
static void hand_over(dcs_turbo *turbo, int to, int k)
{
    constituent *part = &turbo->parts[to];
    const uint16_t *from = to ? turbo->order : turbo->inverse;
    for (int i = 0; i < k; i++) {
        int prior = dcs_max(dcs_min(3 * turbo->extrinsic[from[i]] / 4, PRIOR_LIMIT), -PRIOR_LIMIT);
        part->input[i] = (int16_t)(part->systematic[i] + prior);
    }
}

bool dcs_turbo_decode(dcs_turbo *turbo, const float *llrs, int k, int max_iterations,
                      dcs_turbo_check_fn *check, uint8_t *block)
{
    if (!quantise(llrs, DCS_TURBO_CODED_BITS(k), turbo->quantised))
        return false;
    deal(turbo, k);
    for (int half = 0; half < 2 * max_iterations; half++) {
        int p = half % 2;
        find_extrinsic(turbo, &turbo->parts[p], k);
        decide(turbo, p, k, block);
        if (check(block, k))
            return true;
        hand_over(turbo, 1 - p, k);
    }
    return false;
}
