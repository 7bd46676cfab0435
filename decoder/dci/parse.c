/* Which payloads a format can have (TS 36.212 5.3.3.1; TS 36.213 7.1.6, 8.1 and 9.2). */
#include "decoder/dci/parse.h"

#include "decoder/dci/grant.h"
#include "decoder/dci/resources/uplink.h"

#define GET(field) dcs_dci_get(layout, payload, DCS_FIELD_##field)

enum { MAX_BROADCAST_TBS_INDEX = 26, MAX_USER_DVRBS = 16 };

static bool all_ones(const dcs_dci_layout *layout, uint64_t payload, dcs_field field)
{
    return (~payload & dcs_dci_mask(layout, field)) == 0;
}

dcs_sps dcs_grant_sps_pattern(const dcs_dci_layout *layout, uint64_t payload)
{
    dcs_format format = layout->format;
    bool uplink = format == DCS_FORMAT_0;
    if (!uplink && format != DCS_FORMAT_1 && format != DCS_FORMAT_1A &&
        !dcs_dci_has(layout, DCS_FIELD_RV2))
        return DCS_SPS_NONE;
    unsigned enabled = dcs_dci_enabled(layout, payload);
    if (enabled != 1 && enabled != 2)
        return DCS_SPS_NONE;
    int block = enabled == 2;
    uint64_t zeros = dcs_dci_mask(layout, dcs_block_field(DCS_FIELD_NDI, block)) |
                     dcs_dci_mask(layout, dcs_block_field(DCS_FIELD_RV, block)) |
                     dcs_dci_mask(layout, DCS_FIELD_HARQ) |
                     dcs_dci_mask(layout, DCS_FIELD_CYCLIC_SHIFT) |
                     (uplink ? dcs_dci_mask(layout, DCS_FIELD_TPC) : 0);
    if (payload & zeros)
        return DCS_SPS_NONE;
    int mcs = dcs_dci_get(layout, payload, dcs_block_field(DCS_FIELD_MCS, block));
    if (mcs < 16)
        return DCS_SPS_ACTIVATE;
    bool release = mcs == 31 && (uplink || format == DCS_FORMAT_1A) &&
                   all_ones(layout, payload, DCS_FIELD_ALLOC);
    return release ? DCS_SPS_RELEASE : DCS_SPS_NONE;
}

static bool is_order(const dcs_dci_layout *layout, uint64_t payload)
{
    uint64_t remaining = (UINT64_C(1) << layout->fields[DCS_FIELD_PRACH_MASK].shift) - 1;
    return layout->format == DCS_FORMAT_1A && !GET(DISTRIBUTED) && !(payload & remaining);
}

static bool parse_bitmap(int n_prb, const dcs_dci_layout *layout, uint64_t payload, dcs_parsed *out)
{
    out->field = GET(ALLOC);
    out->alloc = GET(ALLOC_TYPE) ? DCS_ALLOC_TYPE1 : DCS_ALLOC_TYPE0;
    if (out->alloc == DCS_ALLOC_TYPE0)
        return out->field != 0;
    int width = dcs_type1_bitmap_bits(n_prb);
    return out->field >> (width + 1) < dcs_rbg_size(n_prb) && (out->field & ((1 << width) - 1));
}

static bool parse_compact(int n_prb, const dcs_dci_layout *layout, uint64_t payload, bool broadcast,
                          dcs_parsed *out)
{
    int riv = GET(ALLOC);
    if (!GET(DISTRIBUTED)) {
        out->alloc = DCS_ALLOC_LOCALIZED;
        out->span = dcs_riv_range(n_prb, riv);
        return out->span.length > 0;
    }
    int longest = n_prb;
    if (n_prb >= 50 && broadcast) {
        out->second_gap = GET(NDI);
    } else if (n_prb >= 50) {
        int top = layout->fields[DCS_FIELD_ALLOC].width - 1;
        out->second_gap = riv >> top;
        riv &= (1 << top) - 1;
        longest = MAX_USER_DVRBS;
    }
    out->alloc = DCS_ALLOC_DISTRIBUTED;
    out->span = dcs_riv_range(n_prb, riv);
    return out->span.length > 0 && out->span.length <= longest &&
           out->span.start + out->span.length <= dcs_dvrb_count(n_prb, out->second_gap);
}

static bool parse_1c(int n_prb, const dcs_dci_layout *layout, uint64_t payload, dcs_parsed *out)
{
    int step = dcs_1c_step(n_prb);
    out->alloc = DCS_ALLOC_DISTRIBUTED;
    out->second_gap = GET(GAP);
    dcs_rb_range steps = dcs_riv_range(dcs_dvrb_count(n_prb, out->second_gap) / step, GET(ALLOC));
    out->span = (dcs_rb_range){steps.start * step, steps.length * step};
    return steps.length > 0;
}

static bool parse_uplink(int n_prb_ul, const dcs_dci_layout *layout, uint64_t payload,
                         dcs_parsed *out)
{
    int field = GET(ALLOC);
    int width = layout->fields[DCS_FIELD_ALLOC].width;
    if (GET(ALLOC_TYPE)) {
        out->alloc = DCS_ALLOC_CLUSTERS;
        out->field = GET(HOPPING) << width | field;
        out->span.length = dcs_bitset_count(dcs_clusters_prbs(n_prb_ul, out->field));
    } else if (GET(HOPPING)) {
        width -= dcs_hopping_bits(n_prb_ul);
        out->alloc = DCS_ALLOC_HOPPING;
        out->field = field >> width;
        out->span = dcs_riv_range(n_prb_ul, field & ((1 << width) - 1));
        if (out->span.length > (1 << width) / n_prb_ul)
            return false;
    } else {
        out->alloc = DCS_ALLOC_LOCALIZED;
        out->span = dcs_riv_range(n_prb_ul, field);
    }
    /* Format 4 disables a block with an MCS that makes no sense at this length (TS 36.213 8.6.2).
     */
    int disabled = out->span.length > 1 ? 0 : 28;
    if (layout->format == DCS_FORMAT_4)
        out->enabled = (GET(MCS) != disabled) | (GET(MCS2) != disabled) << 1;
    return dcs_ul_length_valid(out->span.length);
}

/* For one enabled block, then two: how many values of the field, in order, give 1, 2, 3... layers.
 * The values after them are reserved. NULL where the format has no say. */
typedef uint8_t layer_table[2][8];

static const layer_table *layer_table_of(const dcs_dci_layout *layout)
{
    static const layer_table format_2[2] = {{{7}, {0, 3}}, {{18, 17}, {0, 17, 17, 17}}};
    static const layer_table format_2a = {{1, 1}, {0, 1, 1, 1}};
    static const layer_table format_2c[2] = {{{4, 1, 1, 1}, {0, 2, 1, 1, 1, 1, 1, 1}},
                                             {{12, 1, 1, 1}, {0, 6, 2, 2, 1, 1, 1, 1}}};
    static const layer_table format_4[2] = {{{6}, {0, 1}}, {{24, 16}, {0, 16, 12, 1}}};
    int width = layout->fields[DCS_FIELD_PRECODING].width;
    switch (layout->format) {
    case DCS_FORMAT_2:
        return &format_2[width == 6];
    case DCS_FORMAT_2A:
        return width ? &format_2a : NULL;
    case DCS_FORMAT_2C:
    case DCS_FORMAT_2D:
        return &format_2c[layout->fields[DCS_FIELD_PORTS].width == 4];
    case DCS_FORMAT_4:
        return &format_4[width == 6];
    default:
        return NULL;
    }
}

static bool parse_layers(const dcs_dci_layout *layout, uint64_t payload, dcs_parsed *out)
{
    bool two = out->enabled == 3;
    const layer_table *table = layer_table_of(layout);
    if (!table) {
        out->layers = 1 + two;
        out->layer_choices = 1 << layout->fields[DCS_FIELD_PRECODING].width;
        return true;
    }
    int value = GET(PRECODING) | GET(PORTS);
    /* Table 5.3.3.1.5C-2 ends with a second entry for three layers and one for four. */
    static const uint8_t in_order_of_layers[16] = {0,  1,  2,  3,  4, 5, 6,  8,
                                                   10, 11, 12, 13, 7, 9, 14, 15};
    if (two && layout->fields[DCS_FIELD_PORTS].width == 4)
        value = in_order_of_layers[value];
    for (out->layers = 1; out->layers <= 8; out->layers++) {
        out->layer_choices = (*table)[two][out->layers - 1];
        out->layer_choice = value;
        value -= out->layer_choices;
        if (value < 0)
            return true;
    }
    return false;
}

static bool parse_allocation(const dcs_cell_config *config, const dcs_dci_layout *layout,
                             uint64_t payload, bool broadcast, dcs_parsed *out)
{
    int n_prb = config->cell.n_prb;
    if (dcs_format_is_uplink(layout->format))
        return parse_uplink(config->n_prb_ul, layout, payload, out);
    if (layout->format == DCS_FORMAT_1C)
        return parse_1c(n_prb, layout, payload, out);
    if (dcs_dci_has(layout, DCS_FIELD_DISTRIBUTED))
        return parse_compact(n_prb, layout, payload, broadcast, out);
    return parse_bitmap(n_prb, layout, payload, out);
}

bool dcs_dci_parse(const dcs_cell_config *config, const dcs_dci_layout *layout, uint64_t payload,
                   bool broadcast, dcs_parsed *out)
{
    dcs_format format = layout->format;
    if (!dcs_dci_framed(layout, payload))
        return false;
    if (format == DCS_FORMAT_1C
            ? !broadcast
            : broadcast && (format != DCS_FORMAT_1A || GET(MCS) > MAX_BROADCAST_TBS_INDEX))
        return false;
    *out = (dcs_parsed){.enabled = dcs_dci_enabled(layout, payload)};
    if (!broadcast && dcs_dci_has(layout, DCS_FIELD_DOWNLINK) &&
        all_ones(layout, payload, DCS_FIELD_ALLOC)) {
        /* An order for preamble 62 has the bits of a release. Orders are far more common. */
        if (is_order(layout, payload))
            out->purpose = DCS_PURPOSE_ORDER;
        else if (dcs_grant_sps_pattern(layout, payload) == DCS_SPS_RELEASE)
            out->purpose = DCS_PURPOSE_RELEASE;
        if (out->purpose != DCS_PURPOSE_GRANT)
            return true;
    }
    return parse_allocation(config, layout, payload, broadcast, out) && out->enabled &&
           parse_layers(layout, payload, out);
}
