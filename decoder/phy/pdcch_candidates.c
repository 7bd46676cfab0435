#include "decoder/phy/pdcch_candidates.h"

#include "decoder/lte/bitset.h"
#include "decoder/lte/search_space.h"
#include "decoder/phy/parameters.h"
#include "dsp/vector.h"

static unsigned user_space(const void *context, const dcs_candidate *candidate, int rnti, int bits,
                           int *n_candidates)
{
    (void)bits;
    const dcs_pdcch_llrs *llrs = context;
    const int shift = __builtin_ctz((unsigned)candidate->level);
    const int runs = llrs->n_cce >> shift, count = dcs_pdcch_candidate_count(candidate->level);
    const int first = (int)(dcs_search_hash(rnti, llrs->subframe, 0) % (unsigned)runs);
    *n_candidates = dcs_min(count, runs);
    /* Each carrier's candidates follow those of the carrier before. */
    unsigned carriers = 0;
    const int offset = (candidate->cce >> shift) - first;
    for (int m = offset < 0 ? offset + runs : offset; m < 8 * count; m += runs)
        carriers |= 1U << (count == 2 ? m / 2 : m / 6);
    return carriers;
}

dcs_bitset dcs_pdcch_present(const dcs_pdcch_llrs *llrs, float nats)
{
    /* Without a branch on the presence, which cannot be predicted. */
    dcs_bitset present;
    for (int word = 0; word < 2; word++) {
        uint64_t bits = 0;
        for (int cce = dcs_min(llrs->n_cce, 64 * (word + 1)) - 1; cce >= 64 * word; cce--)
            bits = 2 * bits + (llrs->summaries[cce].presence > nats);
        present.words[word] = bits;
    }
    return present;
}

static int list_level(const dcs_pdcch_llrs *llrs, dcs_bitset possible, int level,
                      dcs_candidate *out)
{
    /* A candidate is aligned, so it lies within one word of the set. */
    const uint64_t ones = (UINT64_C(1) << level) - 1;
    int count = 0;
    for (int word = 0; word < 2; word++) {
        uint64_t whole = possible.words[word];
        for (int shift = 1; shift < level; shift *= 2)
            whole &= whole >> shift;
        for (whole &= UINT64_MAX / ones; whole; whole &= whole - 1) {
            const int bit = __builtin_ctzll(whole), cce = 64 * word + bit;
            dcs_llr_summary sum = llrs->summaries[cce];
            for (int i = cce + 1; i < cce + level; i++)
                dcs_llr_summary_add(&sum, llrs->summaries[i]);
            out[count++] =
                (dcs_candidate){.llrs = llrs->llrs + cce * DCS_CCE_BITS,
                                .n_bits = level * DCS_CCE_BITS,
                                .summary = sum,
                                .level = level,
                                .cce = cce,
                                .cces = {{word ? 0 : ones << bit, word ? ones << bit : 0}},
                                .common_space = dcs_in_common_space(level, cce),
                                .epdcch_set = DCS_UNKNOWN,
                                .epdcch_prbs = {{0}},
                                .tag = 0};
        }
    }
    return count;
}

dcs_candidate_list dcs_pdcch_list(const dcs_pdcch_llrs *llrs,
                                  dcs_candidate room[DCS_MAX_PDCCH_LIST])
{
    const dcs_bitset possible = dcs_pdcch_present(llrs, DCS_SILENT_NATS);
    int count = 0;
    for (int level = 8; level >= 1; level /= 2)
        count += list_level(llrs, possible, level, room + count);
    return (dcs_candidate_list){DCS_PDCCH, room, count, user_space, llrs};
}
