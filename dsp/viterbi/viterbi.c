#include "dsp/viterbi/viterbi.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/vector.h"

#define RUN_OUT 24
/* Large enough for rounding not to matter, small enough that only hopeless paths saturate. */
#define MEAN_SOFT 11.0F

dcs_viterbi *dcs_viterbi_create(void)
{
    dcs_viterbi *viterbi = aligned_alloc(alignof(dcs_viterbi), sizeof *viterbi);
    if (!viterbi)
        return NULL;
    memset(viterbi->trellis.soft, 0, sizeof viterbi->trellis.soft);
    dcs_named_kernel kernels[DCS_MAX_KERNELS];
    viterbi->kernel = kernels[dcs_viterbi_kernels(kernels) - 1].run;
    dcs_viterbi_clear(viterbi);
    return viterbi;
}

void dcs_viterbi_destroy(dcs_viterbi *viterbi)
{
    free(viterbi);
}

void dcs_viterbi_clear(dcs_viterbi *viterbi)
{
    viterbi->count = 0;
    viterbi->steps = 0;
}

DCS_VECTORISED static float narrow(const int16_t *restrict soft, int count, int8_t *restrict out)
{
    int total = 1;
    for (int i = 0; i < count; i++)
        total += abs(soft[i]);
    const float scale = MEAN_SOFT * (float)count / (float)total;
    for (int i = 0; i < count; i++) {
        const float shifted = (float)soft[i] * scale + (DCS_VITERBI_MAX_SOFT + 0.5F);
        const int kept = dcs_min(dcs_max((int)shifted, 0), 2 * DCS_VITERBI_MAX_SOFT);
        out[i] = (int8_t)(kept - DCS_VITERBI_MAX_SOFT);
    }
    return scale;
}

int dcs_viterbi_add(dcs_viterbi *viterbi, int length, const int16_t *soft, const uint8_t *order,
                    int count)
{
    const int lane = viterbi->count++;
    int8_t narrowed[3 * DCS_VITERBI_MAX_LENGTH];
    int8_t *ordered = viterbi->lanes[lane].soft;
    viterbi->lanes[lane].length = length;
    viterbi->lanes[lane].scale = narrow(soft, count, narrowed);
    memset(ordered, 0, sizeof viterbi->lanes[lane].soft);
#pragma GCC unroll 4
    for (int i = 0; i < count; i++)
        ordered[order[i]] = narrowed[i];
    viterbi->steps = dcs_max(viterbi->steps, DCS_VITERBI_LEAD + length + RUN_OUT);
    return lane;
}

static void fill_lane(dcs_viterbi *viterbi, int lane)
{
    const int length = viterbi->lanes[lane].length;
    int bit = (length - DCS_VITERBI_LEAD % length) % length;
    for (int step = 0; step < viterbi->steps; bit = 0) {
        const int run = dcs_min(length - bit, viterbi->steps - step);
        const int8_t *from = viterbi->lanes[lane].soft + 3 * bit;
        int8_t(*to)[3][DCS_VITERBI_LANES] = viterbi->trellis.soft + step;
#pragma GCC unroll 2
        for (int i = 0; i < run; i++)
            for (int s = 0; s < 3; s++)
                to[i][s][lane] = from[3 * i + s];
        step += run;
    }
}

void dcs_viterbi_run(dcs_viterbi *viterbi, bool lists)
{
    for (int lane = 0; lane < viterbi->count; lane++)
        fill_lane(viterbi, lane);
    viterbi->kernel(&viterbi->trellis, viterbi->steps, lists);
}

/* `count` of the best path's input bits, the last of them from step `last`. */
static uint64_t path_bits(const dcs_trellis *trellis, int lane, int last, int count)
{
    uint64_t bits = 0;
    for (int done = 0; done < count; done += 6)
        bits |= (uint64_t)trellis->path[last - done][lane] << done;
    return bits << (64 - count);
}

dcs_viterbi_word dcs_viterbi_best(const dcs_viterbi *viterbi, int lane)
{
    const int last = DCS_VITERBI_LEAD + viterbi->lanes[lane].length - 1;
    const int head = viterbi->lanes[lane].length - DCS_VITERBI_CHECK_BITS;
    return (dcs_viterbi_word){
        path_bits(&viterbi->trellis, lane, last - DCS_VITERBI_CHECK_BITS, head),
        (uint16_t)(path_bits(&viterbi->trellis, lane, last, DCS_VITERBI_CHECK_BITS) >> 48)};
}
