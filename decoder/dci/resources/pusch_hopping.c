/* PUSCH hopping of type 1 (TS 36.213 8.4.1) and type 2 (TS 36.211 5.3.4). */
#include "decoder/dci/resources/uplink.h"

#include "decoder/lte/coding/gold.h"

static int even_offset(const dcs_pusch_config *pusch)
{
    return pusch->offset + pusch->offset % 2;
}

/* Table 8.4-2: the grant itself says how far to hop. */
static dcs_hop_result hop_type1(int n_prb_ul, const dcs_pusch_config *pusch,
                                const dcs_hopping *hopping, dcs_bitset prb[2])
{
    int band = n_prb_ul - even_offset(pusch) - n_prb_ul % 2;
    /* The grant's RB_START is a PRB, but the hop is counted within the band. */
    int edge = even_offset(pusch) / 2;
    if (band < hopping->span.length)
        return DCS_HOP_ILLEGAL;
    int distance = band / 2;
    if (dcs_hopping_bits(n_prb_ul) == 2 && hopping->pattern < 2)
        distance = hopping->pattern == 0 ? band / 4 : band - band / 4;
    int starts[2] = {hopping->span.start,
                     (hopping->span.start + band - edge % band + distance) % band + edge};
    for (int slot = 0; slot < 2; slot++) {
        int turn = pusch->intra_subframe ? slot : hopping->tx_count > 0 && hopping->tx_count % 2;
        int start = starts[turn];
        if (start + hopping->span.length > n_prb_ul)
            return DCS_HOP_ILLEGAL;
        prb[slot] = dcs_bitset_range(start, hopping->span.length);
    }
    return pusch->intra_subframe || hopping->tx_count >= 0 ? DCS_HOP_EXACT : DCS_HOP_GUESSED;
}

/* f_hop(i), from ten bits of the sequence for each hop of the frame so far. */
static int subband_shift(const uint8_t *sequence, int n_sb, int i)
{
    int shift = 0;
    for (int hop = 0; hop <= i; hop++) {
        int sum = 0;
        for (int k = 0; k < 9; k++)
            sum |= sequence[10 * hop + 1 + k] << k;
        shift += n_sb == 2 ? sum : sum % (n_sb - 1) + 1;
    }
    return shift % n_sb;
}

/* With one sub-band, type 2 only mirrors the band. */
static dcs_hop_result hop_mirrored(int n_prb_ul, const dcs_pusch_config *pusch,
                                   const dcs_hopping *hopping, dcs_bitset prb[2])
{
    dcs_rb_range span = hopping->span;
    for (int slot = 0; slot < 2; slot++) {
        bool mirror = pusch->intra_subframe ? slot : hopping->tx_count > 0 && hopping->tx_count % 2;
        prb[slot] = dcs_bitset_range(mirror ? n_prb_ul - span.start - span.length : span.start,
                                     span.length);
    }
    return pusch->intra_subframe || hopping->tx_count >= 0 ? DCS_HOP_EXACT : DCS_HOP_GUESSED;
}

static dcs_hop_result hop_subbands(const dcs_cell_config *config, const dcs_hopping *hopping,
                                   dcs_bitset prb[2])
{
    const dcs_pusch_config *pusch = &config->pusch;
    int edge = even_offset(pusch) / 2;
    int width = (config->n_prb_ul - 2 * edge) / pusch->n_sb;
    int first = hopping->span.start - edge;
    if (first < 0 || hopping->span.length > width ||
        first + hopping->span.length > width * pusch->n_sb)
        return DCS_HOP_ILLEGAL;
    bool tdd = config->cell.duplex == DCS_TDD;
    uint8_t sequence[200];
    dcs_gold(config->cell.pci + (tdd && hopping->sfn > 0 ? 512 * (hopping->sfn % 4) : 0),
             sizeof sequence, sequence);
    for (int slot = 0; slot < 2; slot++) {
        int i = pusch->intra_subframe ? 2 * hopping->subframe + slot : hopping->subframe;
        int shift = subband_shift(sequence, pusch->n_sb, i) * width;
        prb[slot] = (dcs_bitset){{0, 0}};
        for (int vrb = first; vrb < first + hopping->span.length; vrb++) {
            int mirror = sequence[10 * i] ? width - 1 - 2 * (vrb % width) : 0;
            dcs_bitset_add(&prb[slot], (vrb + shift + mirror) % (width * pusch->n_sb) + edge);
        }
    }
    return tdd && hopping->sfn < 0 ? DCS_HOP_GUESSED : DCS_HOP_EXACT;
}

dcs_hop_result dcs_hopping_prbs(const dcs_cell_config *config, const dcs_hopping *hopping,
                                dcs_bitset prb[2])
{
    int n_prb_ul = config->n_prb_ul;
    bool type2 = hopping->pattern == (1 << dcs_hopping_bits(n_prb_ul)) - 1;
    if (hopping->span.length < 1)
        return DCS_HOP_ILLEGAL;
    if (!config->pusch.known) {
        prb[0] = prb[1] = dcs_bitset_range(hopping->span.start, hopping->span.length);
        return DCS_HOP_GUESSED;
    }
    if (!type2)
        return hop_type1(n_prb_ul, &config->pusch, hopping, prb);
    if (config->pusch.n_sb <= 1)
        return hop_mirrored(n_prb_ul, &config->pusch, hopping, prb);
    return hop_subbands(config, hopping, prb);
}
