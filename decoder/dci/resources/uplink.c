/* Uplink resource allocation, hopping and timing (TS 36.213 8.0, 8.1, 8.4; TS 36.211 5.3.4). */
#include "decoder/dci/resources/uplink.h"

#include "decoder/lte/coding/gold.h"

bool dcs_ul_length_valid(int n_prbs)
{
    /* Every such number up to 110 divides 2^6 3^4 5^2. */
    return n_prbs > 0 && n_prbs <= DCS_MAX_PRB && 64 * 81 * 25 % n_prbs == 0;
}

static int choose(int n, int k)
{
    switch (k) {
    case 1:
        return n;
    case 2:
        return n * (n - 1) / 2;
    case 3:
        return n * (n - 1) * (n - 2) / 6;
    default:
        return n * (n - 1) * (n - 2) * (n - 3) / 24;
    }
}

int dcs_clusters_count(int n_prb_ul)
{
    return choose(dcs_rbg_count(n_prb_ul) + 1, 4);
}

int dcs_clusters_index(int n_prb_ul, dcs_rb_range first, dcs_rb_range second)
{
    int edges[4] = {first.start, first.start + first.length, second.start,
                    second.start + second.length};
    int index = 0;
    for (int i = 0; i < 4; i++)
        index += choose(dcs_rbg_count(n_prb_ul) - edges[i], 4 - i);
    return index;
}

dcs_bitset dcs_clusters_prbs(int n_prb_ul, int index)
{
    if (index >= dcs_clusters_count(n_prb_ul))
        return (dcs_bitset){{0, 0}};
    int groups = dcs_rbg_count(n_prb_ul);
    int edges[4];
    for (int i = 0, edge = 0; i < 4; i++, edge++) {
        while (choose(groups - edge, 4 - i) > index)
            edge++;
        index -= choose(groups - edge, 4 - i);
        edges[i] = edge * dcs_rbg_size(n_prb_ul);
    }
    int end = edges[3] < n_prb_ul ? edges[3] : n_prb_ul;
    return dcs_bitset_union(dcs_bitset_range(edges[0], edges[1] - edges[0]),
                            dcs_bitset_range(edges[2], end - edges[2]));
}

static int even_offset(const dcs_pusch_config *pusch)
{
    return pusch->offset + pusch->offset % 2;
}

/* Table 8.4-2: the grant itself says how far to hop. */
static dcs_hop_result hop_type1(int n_prb_ul, const dcs_pusch_config *pusch,
                                const dcs_hopping *hopping, dcs_bitset prb[2])
{
    int band = n_prb_ul - even_offset(pusch) - n_prb_ul % 2;
    if (band < hopping->span.length)
        return DCS_HOP_ILLEGAL;
    int distance = band / 2;
    if (dcs_hopping_bits(n_prb_ul) == 2 && hopping->pattern < 2)
        distance = hopping->pattern == 0 ? band / 4 : band - band / 4;
    int starts[2] = {hopping->span.start, (hopping->span.start + distance) % band};
    for (int slot = 0; slot < 2; slot++) {
        int turn = pusch->intra_subframe ? slot : hopping->tx_count > 0 && hopping->tx_count % 2;
        int start = starts[turn] + even_offset(pusch) / 2;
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

int dcs_ul_delay(const dcs_cell_config *config, int subframe, int ul_index)
{
    static const uint8_t table_8_2[7][10] = {
        {4, 6, 0, 0, 0, 4, 6, 0, 0, 0}, {0, 6, 0, 0, 4, 0, 6, 0, 0, 4},
        {0, 0, 0, 4, 0, 0, 0, 0, 4, 0}, {4, 0, 0, 0, 0, 0, 0, 0, 4, 4},
        {0, 0, 0, 0, 0, 0, 0, 0, 4, 4}, {0, 0, 0, 0, 0, 0, 0, 0, 4, 0},
        {7, 7, 0, 0, 0, 7, 7, 0, 0, 5}};
    if (config->cell.duplex == DCS_FDD)
        return 4;
    int delay = config->tdd_config < 0 ? 0 : table_8_2[config->tdd_config][subframe];
    if (delay && config->tdd_config == 0 && !(ul_index & 2))
        delay = ul_index & 1 ? 7 : 0;
    return delay ? delay : DCS_UNKNOWN;
}

/* The processes take the uplink subframes in turn. */
static int64_t uplink_subframes_before(const dcs_cell_config *config, int64_t subframes)
{
    if (config->cell.duplex == DCS_FDD)
        return subframes;
    int64_t count = 0;
    for (int subframe = 0; subframe < 10; subframe++)
        if (dcs_subframe_kind_of(config, subframe) == DCS_SUBFRAME_UPLINK)
            count += subframes / 10 + (subframe < subframes % 10);
    return count;
}

static int process_count(const dcs_cell_config *config)
{
    static const uint8_t table_8_1[7] = {7, 4, 2, 3, 2, 1, 6};
    return config->cell.duplex == DCS_FDD || config->tdd_config < 0 ? 8
                                                                    : table_8_1[config->tdd_config];
}

int dcs_ul_process(const dcs_cell_config *config, int64_t subframes)
{
    return (int)(uplink_subframes_before(config, subframes) % process_count(config));
}

int64_t dcs_ul_round(const dcs_cell_config *config, int64_t subframes)
{
    return uplink_subframes_before(config, subframes) / process_count(config);
}

int dcs_rar_delay(const dcs_cell_config *config, int subframe, bool postponed)
{
    int to_skip = postponed;
    for (int delay = 6; delay < 26; delay++) {
        bool uplink = config->cell.duplex == DCS_FDD ||
                      dcs_subframe_kind_of(config, (subframe + delay) % 10) == DCS_SUBFRAME_UPLINK;
        if (uplink && to_skip-- == 0)
            return delay;
    }
    return 6;
}
