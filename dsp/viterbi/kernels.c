/* The choice of kernel, and the plain C twin that tests hold the others to. */
#include "dsp/viterbi/kernels.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/vector.h"

void dcs_trellis_init(dcs_trellis *trellis)
{
    for (int step = 0; step < DCS_VITERBI_ROUND; step++) {
        for (unsigned lane = 0; lane < DCS_VITERBI_STATES; lane++) {
            const unsigned state =
                ((lane << DCS_VITERBI_ROUND | lane) >> (5 - step)) % DCS_VITERBI_STATES;
            const unsigned outputs = dcs_code_outputs(state | (state & 1) << 6);
            trellis->outputs[0][step][lane] = (uint8_t)outputs;
            trellis->outputs[1][step][lane] = (uint8_t)(outputs ^ 7);
        }
    }
}

static int path_cost(const dcs_trellis *trellis, int step, unsigned lane, bool partner)
{
    const int before = trellis->costs[partner ? lane ^ dcs_step_bit(step) : lane];
    const int outputs = trellis->outputs[partner][step % DCS_VITERBI_ROUND][lane];
    return dcs_min(before + trellis->branches[step][outputs], UINT8_MAX);
}

/* Returns the lowest cost that is left. */
static int renormalise(uint8_t costs[DCS_VITERBI_STATES], int floor)
{
    int lowest = UINT8_MAX;
    for (int state = 0; state < DCS_VITERBI_STATES; state++) {
        costs[state] = (uint8_t)(costs[state] - floor);
        lowest = dcs_min(lowest, costs[state]);
    }
    return lowest;
}

void dcs_viterbi_plain(dcs_trellis *trellis, int steps, bool margins)
{
    memset(trellis->costs, 0, sizeof trellis->costs);
    for (int step = 0, floor = 0; step < steps; step++) {
        uint8_t next[DCS_VITERBI_STATES];
        trellis->stays[step] = 0;
        for (unsigned lane = 0; lane < DCS_VITERBI_STATES; lane++) {
            const int own = path_cost(trellis, step, lane, false);
            const int other = path_cost(trellis, step, lane, true);
            trellis->stays[step] |= (uint64_t)(own <= other) << lane;
            next[lane] = (uint8_t)dcs_min(own, other);
            if (margins)
                trellis->margins[step][lane] = (uint8_t)abs(own - other);
        }
        memcpy(trellis->costs, next, sizeof next);
        if ((step + 1) % DCS_VITERBI_ROUND == 0)
            floor = renormalise(trellis->costs, floor);
    }
}

int dcs_viterbi_kernels(dcs_named_kernel kernels[DCS_MAX_KERNELS])
{
    int count = 0;
    kernels[count++] = (dcs_named_kernel){"plain", dcs_viterbi_plain};
    kernels[count++] = (dcs_named_kernel){"portable", dcs_viterbi_portable};
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2"))
        kernels[count++] = (dcs_named_kernel){"avx2", dcs_viterbi_avx2};
    if (__builtin_cpu_supports("avx512bw"))
        kernels[count++] = (dcs_named_kernel){"avx512", dcs_viterbi_avx512};
    /* Zen 4 works a wide register in two halves, and measures a fifth faster with AVX2. */
    if (count == DCS_MAX_KERNELS && __builtin_cpu_is("amd")) {
        const dcs_named_kernel avx2 = kernels[2];
        kernels[2] = kernels[3];
        kernels[3] = avx2;
    }
#endif
#ifdef __ARM_NEON
    kernels[count++] = (dcs_named_kernel){"neon", dcs_viterbi_neon};
#endif
    return count;
}
