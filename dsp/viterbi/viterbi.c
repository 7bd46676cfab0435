#include "dsp/viterbi/viterbi.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/vector.h"
#include "dsp/viterbi/parameters.h"

dcs_viterbi *dcs_viterbi_create(void)
{
    dcs_viterbi *viterbi = aligned_alloc(alignof(dcs_viterbi), sizeof *viterbi);
    if (!viterbi)
        return NULL;
    dcs_named_kernel kernels[DCS_MAX_KERNELS];
    viterbi->kernel = kernels[dcs_viterbi_kernels(kernels) - 1].run;
    dcs_trellis_init(&viterbi->trellis);
    for (int s = 0; s < 3; s++) {
        for (int llr = -DCS_VITERBI_MAX_SOFT; llr <= DCS_VITERBI_MAX_SOFT; llr++) {
            uint8_t terms[8];
            for (int bits = 0; bits < 8; bits++)
                terms[bits] = (uint8_t)dcs_max(bits >> s & 1 ? llr : -llr, 0);
            memcpy(&viterbi->branch_terms[s][DCS_VITERBI_MAX_SOFT + llr], terms, sizeof terms);
        }
    }
    for (unsigned window = 0; window < sizeof viterbi->outputs; window++)
        viterbi->outputs[window] = (uint8_t)dcs_code_outputs(window);
    return viterbi;
}

void dcs_viterbi_destroy(dcs_viterbi *viterbi)
{
    free(viterbi);
}

/* Scales all 3 `length` LLRs to indices of branch_terms, and returns the scale. It goes on to a
 * multiple of 32 values, so that its loops have no leftovers. */
DCS_VECTORISED static float narrow(const int16_t *restrict llrs, int count, int length,
                                   uint8_t *restrict out)
{
    const int padded = (3 * length + 31) & ~31;
    int total = 1 + count / 4;
    for (int i = 0; i < padded; i++)
        total += (uint16_t)abs(llrs[i]);
    const int16_t factor =
        (int16_t)dcs_minf(1024 * MEAN_MAGNITUDE * (float)count / (float)total, INT16_MAX);
    for (int i = 0; i < padded; i++)
        out[i] =
            (uint8_t)dcs_min(dcs_max(((llrs[i] * factor + 512) >> 10) + DCS_VITERBI_MAX_SOFT, 0),
                             2 * DCS_VITERBI_MAX_SOFT);
    return (float)factor / 1024;
}

/* Undoes the interleaving, and lays the codeword along the trellis with a lead on either side. */
static void set_branches(dcs_viterbi *viterbi, const uint8_t *narrowed, const uint8_t *inputs)
{
    const int length = viterbi->length, lead = viterbi->lead;
    uint8_t(*branches)[8] = viterbi->trellis.branches + lead;
    for (int i = 0; i < length; i++) {
        const uint64_t costs = viterbi->branch_terms[0][narrowed[i]] +
                               viterbi->branch_terms[1][narrowed[length + i]] +
                               viterbi->branch_terms[2][narrowed[2 * length + i]];
        memcpy(branches[inputs[i]], &costs, sizeof costs);
    }
    for (int done = length; done < viterbi->steps - lead; done += length)
        memcpy(branches + done, branches,
               (size_t)dcs_min(length, viterbi->steps - lead - done) * sizeof *branches);
    for (int done = 0; done < lead; done += length) {
        const int run = dcs_min(length, lead - done);
        memcpy(branches - done - run, branches + length - run, (size_t)run * sizeof *branches);
    }
}

/* From the lowest-numbered best state, back to the step `first`, which starts a round. */
DCS_VECTORISED static void trace_back(const dcs_trellis *restrict trellis, int steps, int first,
                                      uint8_t *restrict path)
{
    uint16_t best = UINT16_MAX;
    for (uint16_t state = 0; state < DCS_VITERBI_STATES; state++) {
        const uint16_t key = (uint16_t)(trellis->costs[state] << 8 | state);
        best = key < best ? key : best;
    }
    uint64_t lane = (uint8_t)best;
    for (int last = steps - 1; last > first; last -= DCS_VITERBI_ROUND) {
#pragma GCC unroll 6
        for (int bit = 0; bit < DCS_VITERBI_ROUND; bit++) {
            path[last - bit] = (uint8_t)lane;
            lane ^= (~trellis->stays[last - bit] >> lane & 1) << bit;
        }
    }
}

/* `count` of the best path's input bits, from step `first`. The lane after a round has its six. */
static uint64_t path_bits(const uint8_t *path, int first, int count)
{
    const int skipped = first % DCS_VITERBI_ROUND;
    path += first - skipped + DCS_VITERBI_ROUND - 1;
    uint64_t bits = (uint64_t)path[0] << (58 + skipped);
    for (int at = DCS_VITERBI_ROUND; at - skipped < count; at += DCS_VITERBI_ROUND)
        bits |= (uint64_t)path[at] << 58 >> (at - skipped);
    return bits & UINT64_MAX << (64 - count);
}

dcs_viterbi_word dcs_viterbi_decode(dcs_viterbi *viterbi, int length, const int16_t *llrs,
                                    int count, const uint8_t *inputs, dcs_viterbi_mode mode)
{
    const bool lists = mode == DCS_VITERBI_LIST;
    const int lead = lists                       ? LIST_LEAD_STEPS
                     : mode == DCS_VITERBI_USUAL ? USUAL_LEAD_STEPS
                                                 : SHORT_LEAD_STEPS;
    viterbi->length = length;
    viterbi->lead = lead;
    viterbi->steps =
        2 * lead + (length + DCS_VITERBI_ROUND - 1) / DCS_VITERBI_ROUND * DCS_VITERBI_ROUND;
    uint8_t narrowed[DCS_VITERBI_SOFT_ROOM] = {0};
    viterbi->scale = narrow(llrs, count, length, narrowed);
    set_branches(viterbi, narrowed, inputs);
    viterbi->kernel(&viterbi->trellis, viterbi->steps, lists);
    trace_back(&viterbi->trellis, viterbi->steps, lists ? 0 : lead, viterbi->path);

    const int head = length - DCS_VITERBI_CHECK_BITS;
    viterbi->best = (dcs_viterbi_word){
        path_bits(viterbi->path, lead, head),
        (uint16_t)(path_bits(viterbi->path, lead + head, DCS_VITERBI_CHECK_BITS) >> 48)};
    return viterbi->best;
}

/* The cost of the `count` steps before `end`, whose windows are in `bits`, the last in bit 0. */
static int cost_before(const dcs_viterbi *viterbi, int end, int count, uint64_t bits)
{
    int cost = 0;
#pragma GCC unroll 4
    for (int i = 1; i <= count; i++, bits >>= 1)
        cost +=
            viterbi->trellis.branches[end - i][viterbi->outputs[bits % sizeof viterbi->outputs]];
    return cost;
}

float dcs_viterbi_cost(const dcs_viterbi *viterbi)
{
    /* The encoder starts with the last bits, whatever state the path came from. */
    enum { TAIL = DCS_VITERBI_CHECK_BITS, MEMORY = 6 };
    const int head = viterbi->length - TAIL, start = viterbi->lead;
    const uint64_t first = viterbi->best.head >> (64 - head), tail = viterbi->best.tail;
    const int cost =
        cost_before(viterbi, start + MEMORY, MEMORY, tail << MEMORY | first >> (head - MEMORY)) +
        cost_before(viterbi, start + head, head - MEMORY, first) +
        cost_before(viterbi, start + head + TAIL, TAIL, first << TAIL | tail);
    return (float)cost / viterbi->scale;
}
