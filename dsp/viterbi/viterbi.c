#include "dsp/viterbi/viterbi.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/vector.h"

#define LEAD 22
#define LIST_LEAD 40
/* Large enough for rounding not to matter, small enough that only hopeless paths saturate. */
#define MEAN_SOFT 11.0F

dcs_viterbi *dcs_viterbi_create(void)
{
    dcs_viterbi *viterbi = aligned_alloc(alignof(dcs_viterbi), sizeof *viterbi);
    if (!viterbi)
        return NULL;
    memset(viterbi->trellis.soft, 0, sizeof viterbi->trellis.soft);
    memset(viterbi->rows, 0, sizeof viterbi->rows);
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
    viterbi->longest = 0;
}

/* Goes on to a multiple of 32 values, so that its loops have no leftovers. */
DCS_VECTORISED static float narrow(const int16_t *restrict soft, int count, int8_t *restrict out)
{
    const int padded = (count + 31) & ~31;
    int total = 1 + count / 4;
    for (int i = 0; i < padded; i++)
        total += (uint16_t)abs(soft[i]);
    const float scale = MEAN_SOFT * (float)count / (float)total;
    const int factor = (int)(scale * 1024);
    for (int i = 0; i < padded; i++)
        out[i] = (int8_t)dcs_min(dcs_max((soft[i] * factor + 512) >> 10, -DCS_VITERBI_MAX_SOFT),
                                 DCS_VITERBI_MAX_SOFT);
    return (float)factor / 1024;
}

int dcs_viterbi_add(dcs_viterbi *viterbi, int length, const int16_t *soft, const uint8_t *order,
                    int count)
{
    const int lane = viterbi->count++;
    int8_t narrowed[DCS_VITERBI_SOFT_ROOM] = {0};
    int8_t *ordered = viterbi->lanes[lane].soft;
    viterbi->lanes[lane].length = length;
    viterbi->lanes[lane].scale = narrow(soft, count, narrowed);
    memset(ordered, 0, sizeof viterbi->lanes[lane].soft);
#pragma GCC unroll 4
    for (int i = 0; i < count; i++)
        ordered[order[i]] = narrowed[i];
    viterbi->longest = dcs_max(viterbi->longest, length);
    return lane;
}

/* Lays the word out along the trellis: its end, the word, and round again. */
static void unroll_word(const dcs_viterbi *viterbi, int lane, int8_t *row)
{
    const int length = viterbi->lanes[lane].length;
    int bit = (length - viterbi->lead % length) % length;
    for (int step = 0; step < viterbi->steps; bit = 0) {
        const int run = dcs_min(length - bit, viterbi->steps - step);
        memcpy(row + 3 * step, viterbi->lanes[lane].soft + 3 * bit, 3 * (size_t)run);
        step += run;
    }
}

enum { TILE = 16, ROW = 3 * DCS_VITERBI_MAX_STEPS };
typedef int8_t tile_row __attribute__((vector_size(TILE)));

#define ZIP(n) n, (n) + 16, (n) + 1, (n) + 17, (n) + 2, (n) + 18, (n) + 3, (n) + 19
#ifdef __clang__
#define INTERLEAVE(a, b, n) __builtin_shufflevector(a, b, ZIP(n), ZIP((n) + 4))
#else
#define INTERLEAVE(a, b, n) __builtin_shuffle(a, b, (tile_row){ZIP(n), ZIP((n) + 4)})
#endif

/* Four perfect shuffles transpose a tile of 16 by 16. */
DCS_VECTORISED static void transpose(const int8_t *rows, int count, int8_t *columns)
{
    for (int at = 0; at < count; at += TILE) {
        tile_row tile[5][TILE];
        for (int i = 0; i < TILE; i++)
            memcpy(&tile[0][i], rows + i * ROW + at, TILE);
        for (int round = 0; round < 4; round++) {
            for (int i = 0; i < TILE / 2; i++) {
                tile[round + 1][2 * i] = INTERLEAVE(tile[round][i], tile[round][i + TILE / 2], 0);
                tile[round + 1][2 * i + 1] =
                    INTERLEAVE(tile[round][i], tile[round][i + TILE / 2], 8);
            }
        }
        for (int i = 0; i < TILE; i++)
            memcpy(columns + (at + i) * DCS_VITERBI_LANES, &tile[4][i], TILE);
    }
}

void dcs_viterbi_run(dcs_viterbi *viterbi, bool lists)
{
    viterbi->lead = lists ? LIST_LEAD : LEAD;
    viterbi->steps = viterbi->longest + 2 * viterbi->lead;
    for (int first = 0; first < viterbi->count; first += TILE) {
        for (int lane = first; lane < dcs_min(first + TILE, viterbi->count); lane++)
            unroll_word(viterbi, lane, viterbi->rows[lane - first]);
        transpose(viterbi->rows[0], 3 * viterbi->steps, (int8_t *)viterbi->trellis.soft + first);
    }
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
    const int last = viterbi->lead + viterbi->lanes[lane].length - 1;
    const int head = viterbi->lanes[lane].length - DCS_VITERBI_CHECK_BITS;
    return (dcs_viterbi_word){
        path_bits(&viterbi->trellis, lane, last - DCS_VITERBI_CHECK_BITS, head),
        (uint16_t)(path_bits(&viterbi->trellis, lane, last, DCS_VITERBI_CHECK_BITS) >> 48)};
}
