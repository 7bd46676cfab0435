/* The choice of kernel, and the plain C twin that tests hold the others to. */
#include "dsp/viterbi/kernels.h"

#include <stdlib.h>

static int path_cost(const dcs_trellis *trellis, int step, int lane, unsigned window, int before)
{
    const unsigned outputs = dcs_code_outputs(window);
    int cost = before;
    for (int s = 0; s < 3; s++) {
        const int soft = (int)trellis->soft[step][s][lane];
        if ((soft < 0) != ((outputs >> s) & 1))
            cost += abs(soft);
    }
    return cost < UINT8_MAX ? cost : UINT8_MAX;
}

static int best_state(const int costs[DCS_VITERBI_STATES])
{
    int best = 0;
    for (int state = 1; state < DCS_VITERBI_STATES; state++)
        if (costs[state] < costs[best])
            best = state;
    return best;
}

static void run_lane(dcs_trellis *trellis, int steps, bool margins, int lane)
{
    int costs[DCS_VITERBI_STATES] = {0};
    for (int step = 0; step < steps; step++) {
        int next[DCS_VITERBI_STATES];
        for (unsigned state = 0; state < DCS_VITERBI_STATES; state++) {
            const int low = path_cost(trellis, step, lane, state, costs[state / 2]);
            const int high = path_cost(trellis, step, lane, state + 64, costs[state / 2 + 32]);
            uint8_t *byte = &trellis->decisions[step][state / 8][lane];
            *byte = (uint8_t)((state % 8 ? *byte : 0) | (high <= low) << state % 8);
            next[state] = high <= low ? high : low;
            if (margins)
                trellis->margins[step][state][lane] = (uint8_t)abs(high - low);
        }
        const int floor = (step + 1) % DCS_VITERBI_RENORMALISE ? 0 : next[best_state(next)];
        for (int state = 0; state < DCS_VITERBI_STATES; state++)
            costs[state] = next[state] - floor;
    }
    int state = best_state(costs);
    for (int step = steps - 1; step >= 0; step--) {
        trellis->path[step][lane] = (uint8_t)state;
        state = state / 2 + 32 * ((trellis->decisions[step][state / 8][lane] >> state % 8) & 1);
    }
}

void dcs_viterbi_plain(dcs_trellis *trellis, int steps, bool margins)
{
    for (int lane = 0; lane < DCS_VITERBI_LANES; lane++)
        run_lane(trellis, steps, margins, lane);
}

int dcs_viterbi_kernels(dcs_named_kernel kernels[DCS_MAX_KERNELS])
{
    int count = 0;
    kernels[count++] = (dcs_named_kernel){"plain", dcs_viterbi_plain};
    kernels[count++] = (dcs_named_kernel){"portable", dcs_viterbi_portable};
#ifdef DCS_HAVE_AVX2_KERNEL
    if (__builtin_cpu_supports("avx2"))
        kernels[count++] = (dcs_named_kernel){"avx2", dcs_viterbi_avx2};
#endif
#ifdef __ARM_NEON
    kernels[count++] = (dcs_named_kernel){"neon", dcs_viterbi_neon};
#endif
    return count;
}
