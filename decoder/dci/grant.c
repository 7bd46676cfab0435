/* From a payload's fields to PRBs and transport blocks (TS 36.213 6.2, 7.1.6, 7.1.7, 8.1, 8.6). */
#include "decoder/dci/grant.h"

#include "decoder/dci/parse.h"

void dcs_grant_blank(const dcs_decoded_dci *dci, dcs_rnti_type rnti_type, dcs_dci_record *out)
{
    *out = (dcs_dci_record){
        .sfn = dci->sfn,
        .subframe = dci->subframe,
        .rnti = dci->rnti,
        .rnti_type = rnti_type,
        .channel = dci->channel,
        .level = dci->level,
        .cce = dci->cce,
        .epdcch_set = dci->channel == DCS_EPDCCH ? dci->epdcch_set : DCS_UNKNOWN,
        .bits = dci->bits,
        .payload = dci->payload,
        .confidence = dci->confidence,
        .harq = DCS_UNKNOWN,
        .layers = DCS_UNKNOWN,
        .tpc = DCS_UNKNOWN,
        .dai = DCS_UNKNOWN,
        .carrier = DCS_UNKNOWN,
        .srs_request = DCS_UNKNOWN,
        .csi_request = DCS_UNKNOWN,
        .ack_offset = DCS_UNKNOWN,
        .preamble = DCS_UNKNOWN,
        .ul_delay_ms = DCS_UNKNOWN,
    };
    if (dci->channel == DCS_EPDCCH)
        out->epdcch_prbs = dci->epdcch_prbs;
}

static int field(const dcs_dci_layout *layout, const dcs_dci_record *record, dcs_field which)
{
    return dcs_dci_has(layout, which) ? dcs_dci_get(layout, record->payload, which) : DCS_UNKNOWN;
}

/* Hopping goes by the time of the PUSCH, `delay` subframes after that of the grant. */
static dcs_hopping hopping_at(int pattern, dcs_rb_range span, int sfn, int subframe, int delay)
{
    int later = subframe + (delay > 0 ? delay : 0);
    return (dcs_hopping){.pattern = pattern,
                         .span = span,
                         .sfn = sfn < 0 ? DCS_UNKNOWN : (sfn + later / 10) % 1024,
                         .subframe = later % 10};
}

static void map_hopping(const dcs_cell_config *config, const dcs_parsed *parsed, int tx_count,
                        dcs_dci_record *record)
{
    dcs_hopping hopping =
        hopping_at(parsed->field, parsed->span, record->sfn, record->subframe, record->ul_delay_ms);
    hopping.tx_count = tx_count;
    dcs_hop_result result = dcs_hopping_prbs(config, &hopping, record->prb);
    /* The settings may be another carrier's, or have changed; the length and size still hold. */
    if (result == DCS_HOP_ILLEGAL)
        record->prb[0] = record->prb[1] = dcs_bitset_range(parsed->span.start, parsed->span.length);
    record->guesses &= ~(unsigned)DCS_GUESS_PRB;
    if (result != DCS_HOP_EXACT || record->ul_delay_ms < 0 || record->carrier > 0)
        record->guesses |= DCS_GUESS_PRB;
}

void dcs_grant_rehop(const dcs_cell_config *config, const dcs_dci_layout *layout, int tx_count,
                     dcs_dci_record *record)
{
    dcs_parsed parsed;
    if (record->alloc == DCS_ALLOC_HOPPING &&
        dcs_dci_parse(config, layout, record->payload, false, &parsed))
        map_hopping(config, &parsed, tx_count, record);
}

/* Every allocation but hopping. Returns the number of PRBs in a slot. */
static int map_prbs(const dcs_cell_config *config, const dcs_parsed *parsed, dcs_bitset prb[2])
{
    int n_prb = config->cell.n_prb;
    switch (parsed->alloc) {
    case DCS_ALLOC_TYPE0:
        prb[0] = prb[1] = dcs_type0_prbs(n_prb, parsed->field);
        return dcs_bitset_count(prb[0]);
    case DCS_ALLOC_TYPE1:
        prb[0] = prb[1] = dcs_type1_prbs(n_prb, parsed->field);
        return dcs_bitset_count(prb[0]);
    case DCS_ALLOC_DISTRIBUTED:
        dcs_dvrb_prbs(n_prb, parsed->second_gap, parsed->span, prb);
        break;
    case DCS_ALLOC_CLUSTERS:
        prb[0] = prb[1] = dcs_clusters_prbs(config->n_prb_ul, parsed->field);
        break;
    default:
        prb[0] = prb[1] = dcs_bitset_range(parsed->span.start, parsed->span.length);
    }
    return parsed->span.length;
}

static void read_broadcast_block(const dcs_dci_layout *layout, dcs_dci_record *record)
{
    int index = field(layout, record, DCS_FIELD_MCS);
    dcs_transport_block block = {.mcs = index, .ndi = DCS_UNKNOWN};
    if (layout->format == DCS_FORMAT_1C) {
        /* System information's version follows from the time (TS 36.213 7.1.7.3). */
        block.rv = record->rnti_type == DCS_RNTI_SI ? DCS_UNKNOWN : 0;
        block.tbs = dcs_tbs_1c(index);
    } else {
        block.rv = field(layout, record, DCS_FIELD_RV);
        block.tbs = dcs_tbs(index, 2 + (field(layout, record, DCS_FIELD_TPC) & 1), 1);
    }
    record->blocks[record->n_blocks++] = block;
}

/* Of an odd number of layers, codeword 1 has the extra one (TS 36.211 6.3.3.2). */
static int layers_of_block(const dcs_dci_layout *layout, const dcs_parsed *parsed, uint64_t payload,
                           int block)
{
    if (parsed->enabled != 3)
        return parsed->layers;
    int codeword = block ^ dcs_dci_get(layout, payload, DCS_FIELD_SWAP);
    return (parsed->layers + codeword) / 2;
}

/* A few PRBs with MCS 29 and a CSI request carry the report alone (TS 36.213 8.6.2). A request of
 * 1 is for this cell, and any other may be for several. */
static bool is_csi_only(const dcs_dci_record *record, int n_prbs)
{
    return record->n_blocks == 1 && record->blocks[0].mcs == 29 && record->csi_request > 0 &&
           n_prbs <= (record->csi_request > 1 ? 20 : 4);
}

static void size_blocks(const dcs_cell_config *config, const dcs_dci_layout *layout,
                        const dcs_parsed *parsed, int n_prbs, dcs_size_tables tables,
                        dcs_dci_record *record)
{
    bool uplink = record->link == DCS_LINK_UL;
    if (layout->format == DCS_FORMAT_1A)
        tables.mcs = DCS_MCS_64QAM;
    record->qam256 = tables.mcs != DCS_MCS_64QAM;
    record->qam1024 = tables.mcs == DCS_MCS_1024QAM && !uplink;
    if (!uplink)
        n_prbs = dcs_tbs_prbs(config, record->subframe, n_prbs);
    for (int i = 0; i < record->n_blocks; i++) {
        dcs_transport_block *block = &record->blocks[i];
        int index = uplink ? dcs_ul_tbs_index(block->mcs, tables.mcs)
                           : dcs_dl_tbs_index(block->mcs, tables.mcs);
        if (tables.alternative && !uplink)
            index = dcs_alternative_tbs_index(index, layout->format);
        int layers = layers_of_block(layout, parsed, record->payload, block->index);
        block->tbs = index < 0 ? DCS_UNKNOWN : dcs_tbs(index, n_prbs, layers);
        block->retransmission = index < 0;
    }
    if (uplink && is_csi_only(record, n_prbs)) {
        record->blocks[0].tbs = 0;
        record->blocks[0].retransmission = false;
    }
}

void dcs_grant_set_tables(const dcs_cell_config *config, const dcs_dci_layout *layout,
                          dcs_size_tables tables, dcs_dci_record *record)
{
    dcs_parsed parsed;
    dcs_bitset prb[2];
    if (record->n_blocks && record->rnti_type == DCS_RNTI_C &&
        dcs_dci_parse(config, layout, record->payload, false, &parsed))
        size_blocks(config, layout, &parsed, map_prbs(config, &parsed, prb), tables, record);
}

bool dcs_grant_has_alternative_size(const dcs_dci_record *record)
{
    if (record->link != DCS_LINK_DL)
        return false;
    for (int i = 0; i < record->n_blocks; i++) {
        int index = dcs_dl_tbs_index(record->blocks[i].mcs, dcs_grant_table(record));
        if (dcs_alternative_tbs_index(index, record->format) != index)
            return true;
    }
    return false;
}

static void read_blocks(const dcs_dci_layout *layout, const dcs_parsed *parsed,
                        dcs_dci_record *record)
{
    for (int i = 0; i < 2; i++) {
        if (!(parsed->enabled >> i & 1))
            continue;
        int mcs = field(layout, record, dcs_block_field(DCS_FIELD_MCS, i));
        record->blocks[record->n_blocks++] = (dcs_transport_block){
            .index = i,
            .mcs = mcs,
            .ndi = field(layout, record, dcs_block_field(DCS_FIELD_NDI, i)),
            .rv = record->link == DCS_LINK_DL
                      ? field(layout, record, dcs_block_field(DCS_FIELD_RV, i))
                  : mcs > 28 ? mcs - 28
                             : 0};
    }
}

static void read_uplink_timing(const dcs_cell_config *config, const dcs_parsed *parsed,
                               dcs_dci_record *record)
{
    record->ul_delay_ms = dcs_ul_delay(config, record->subframe, record->dai);
    if (config->tdd_config == 0)
        record->dai = DCS_UNKNOWN;
    if (parsed->alloc == DCS_ALLOC_HOPPING)
        map_hopping(config, parsed, record->blocks[0].retransmission ? DCS_UNKNOWN : 0, record);
}

bool dcs_grant_second_subframe(const dcs_cell_config *config, const dcs_dci_layout *layout,
                               const dcs_dci_record *first, dcs_dci_record *second)
{
    if (config->tdd_config != 0 || first->link != DCS_LINK_UL ||
        first->ul_delay_ms == DCS_UNKNOWN ||
        dcs_dci_get(layout, first->payload, DCS_FIELD_DAI) != 3)
        return false;
    *second = *first;
    second->ul_delay_ms = dcs_ul_delay(config, first->subframe, 1);
    dcs_grant_rehop(config, layout, first->blocks[0].mcs > 28 ? DCS_UNKNOWN : 0, second);
    return true;
}

static void read_user_grant(const dcs_cell_config *config, const dcs_dci_layout *layout,
                            const dcs_parsed *parsed, int n_prbs, dcs_mcs_table table,
                            dcs_dci_record *record)
{
    record->harq = field(layout, record, DCS_FIELD_HARQ);
    record->tpc = field(layout, record, DCS_FIELD_TPC);
    record->dai = field(layout, record, DCS_FIELD_DAI);
    record->srs_request = field(layout, record, DCS_FIELD_SRS);
    record->csi_request = field(layout, record, DCS_FIELD_CSI);
    record->ack_offset = field(layout, record, DCS_FIELD_ACK_OFFSET);
    /* Another carrier's bandwidth is not known, only that it gives the same size. */
    if (record->carrier > 0)
        record->guesses |= DCS_GUESS_PRB;
    read_blocks(layout, parsed, record);
    size_blocks(config, layout, parsed, n_prbs, (dcs_size_tables){.mcs = table}, record);
    if (record->link == DCS_LINK_UL) {
        read_uplink_timing(config, parsed, record);
        return;
    }
    /* The PDSCH skips the pairs of its own EPDCCH, but keeps its size (TS 36.211 6.4). */
    for (int slot = 0; slot < 2 && record->carrier <= 0; slot++)
        record->prb[slot] = dcs_bitset_minus(record->prb[slot], record->epdcch_prbs);
}

/* Formats 3 and 3A, and the MCCH change notification, allocate nothing. */
static bool read_notice(const dcs_dci_layout *layout, dcs_dci_record *record)
{
    bool commands = dcs_dci_has(layout, DCS_FIELD_COMMANDS);
    if (commands ? (record->payload & layout->padding) != 0 : layout->format != DCS_FORMAT_1C)
        return false;
    record->format = layout->format;
    record->link = commands ? DCS_LINK_TPC : DCS_LINK_DL;
    return true;
}

bool dcs_grant_read(const dcs_cell_config *config, const dcs_dci_layout *layout,
                    dcs_mcs_table table, dcs_dci_record *record)
{
    if (record->bits != layout->bits)
        return false;
    if (dcs_dci_has(layout, DCS_FIELD_COMMANDS) || record->rnti_type == DCS_RNTI_M)
        return read_notice(layout, record);
    bool broadcast = record->rnti_type != DCS_RNTI_C;
    dcs_parsed parsed;
    if (!dcs_dci_parse(config, layout, record->payload, broadcast, &parsed))
        return false;

    record->format = layout->format;
    record->link = dcs_format_is_uplink(layout->format) ? DCS_LINK_UL : DCS_LINK_DL;
    record->carrier = field(layout, record, DCS_FIELD_CARRIER);
    if (parsed.purpose == DCS_PURPOSE_ORDER)
        record->preamble = field(layout, record, DCS_FIELD_PREAMBLE);
    if (parsed.purpose == DCS_PURPOSE_RELEASE)
        record->sps = DCS_SPS_RELEASE;
    if (parsed.purpose != DCS_PURPOSE_GRANT)
        return true;

    record->alloc = parsed.alloc;
    record->layers = parsed.layers;
    int n_prbs = map_prbs(config, &parsed, record->prb);
    if (broadcast)
        read_broadcast_block(layout, record);
    else
        read_user_grant(config, layout, &parsed, n_prbs, table, record);
    return true;
}

bool dcs_grant_rar_hopping(const dcs_cell_config *config, uint32_t grant, int sfn, int subframe,
                           dcs_hopping *hopping)
{
    enum { FIXED_WIDTH = 10 };
    bool hops = grant >> 19 & 1;
    int n_prb_ul = config->n_prb_ul;
    /* The field is cut to format 0's width, or widened with zeros after the hopping bits. */
    int width = dcs_bits_for(dcs_riv_count(n_prb_ul));

    if (width > FIXED_WIDTH)
        width = FIXED_WIDTH;
    int assignment = (int)(grant >> 9) & ((1 << width) - 1);
    if (hops && width > dcs_hopping_bits(n_prb_ul))
        width -= dcs_hopping_bits(n_prb_ul);
    dcs_rb_range span = dcs_riv_range(n_prb_ul, assignment & ((1 << width) - 1));
    *hopping = hopping_at(assignment >> width, span, sfn, subframe,
                          dcs_rar_delay(config, subframe, grant & 2));
    return hops;
}

bool dcs_grant_read_rar(const dcs_cell_config *config, uint32_t grant, int sfn, int subframe,
                        dcs_user_record *user)
{
    dcs_hopping hopping;
    bool hops = dcs_grant_rar_hopping(config, grant, sfn, subframe, &hopping);
    dcs_rb_range span = hopping.span;
    user->grant_mcs = (int)(grant >> 5 & 15);
    user->grant_prb[0] = user->grant_prb[1] = dcs_bitset_range(span.start, span.length);
    if (!span.length ||
        (hops && dcs_hopping_prbs(config, &hopping, user->grant_prb) == DCS_HOP_ILLEGAL)) {
        user->grant_prb[0] = user->grant_prb[1] = (dcs_bitset){{0, 0}};
        user->grant_tbs = DCS_UNKNOWN;
        return false;
    }
    user->grant_tbs = dcs_tbs(dcs_ul_tbs_index(user->grant_mcs, DCS_MCS_64QAM), span.length, 1);
    return true;
}
