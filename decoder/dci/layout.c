/* The DCI formats (TS 36.212 5.3.3.1). */
#include "decoder/dci/layout.h"

#include <assert.h>

#include "decoder/dci/resources/uplink.h"
#include "dsp/vector.h"

#define F(name) DCS_FIELD_##name
#define BLOCKS F(MCS), F(NDI), F(RV), F(MCS2), F(NDI2), F(RV2)
#define DAIS F(DAI), F(TOTAL_DAI)
#define ONE_BLOCK F(ALLOC), F(MCS), F(HARQ), F(NDI), F(RV), F(TPC), DAIS
#define SPATIAL F(CARRIER), F(ALLOC_TYPE), F(ALLOC), F(TPC), DAIS, F(HARQ)
#define END DCS_FIELD_COUNT

/* Every field that a format can have, in the order sent. */
static const uint8_t formats[][19] = {
    [DCS_FORMAT_UNKNOWN] = {END},
    [DCS_FORMAT_0] = {F(CARRIER), F(DOWNLINK), F(HOPPING), F(ALLOC), F(MCS), F(NDI), F(TPC),
                      F(CYCLIC_SHIFT), F(DAI), F(CSI), F(SRS), F(ALLOC_TYPE), END},
    [DCS_FORMAT_1] = {F(CARRIER), F(ALLOC_TYPE), ONE_BLOCK, F(ACK_OFFSET), END},
    [DCS_FORMAT_1A] = {F(CARRIER), F(DOWNLINK), F(DISTRIBUTED), ONE_BLOCK, F(SRS), F(ACK_OFFSET),
                       END},
    [DCS_FORMAT_1B] = {F(CARRIER), F(DISTRIBUTED), ONE_BLOCK, F(PRECODING), F(PMI_CONFIRM),
                       F(ACK_OFFSET), END},
    [DCS_FORMAT_1C] = {F(GAP), F(ALLOC), F(MCS), END},
    [DCS_FORMAT_1D] = {F(CARRIER), F(DISTRIBUTED), ONE_BLOCK, F(PRECODING), F(POWER_OFFSET),
                       F(ACK_OFFSET), END},
    [DCS_FORMAT_2] = {SPATIAL, F(SWAP), BLOCKS, F(PRECODING), F(ACK_OFFSET), END},
    [DCS_FORMAT_2A] = {SPATIAL, F(SWAP), BLOCKS, F(PRECODING), F(ACK_OFFSET), END},
    [DCS_FORMAT_2B] = {SPATIAL, F(SCRAMBLING), F(SRS), BLOCKS, F(ACK_OFFSET), END},
    [DCS_FORMAT_2C] = {SPATIAL, F(PORTS), F(SRS), BLOCKS, F(ACK_OFFSET), END},
    [DCS_FORMAT_2D] = {SPATIAL, F(PORTS), F(SRS), BLOCKS, F(RE_MAPPING), F(ACK_OFFSET), END},
    [DCS_FORMAT_3] = {F(COMMANDS), END},
    [DCS_FORMAT_3A] = {F(COMMANDS), END},
    [DCS_FORMAT_4] = {F(CARRIER), F(ALLOC), F(TPC), F(CYCLIC_SHIFT), F(DAI), F(CSI), F(SRS),
                      F(ALLOC_TYPE), F(MCS), F(NDI), F(MCS2), F(NDI2), F(PRECODING), END},
};

/* A width of 0 depends on the cell, the format or the options. */
static const struct {
    const char *name;
    int width;
} fields[DCS_FIELD_COUNT] = {
    [F(CARRIER)] = {"carrier", 0},
    [F(DOWNLINK)] = {"format_flag", 1},
    [F(HOPPING)] = {"hopping", 1},
    [F(DISTRIBUTED)] = {"distributed", 1},
    [F(GAP)] = {"gap", 0},
    [F(ALLOC_TYPE)] = {"allocation_type", 0},
    [F(ALLOC)] = {"allocation", 0},
    [F(MCS)] = {"mcs", 5},
    [F(NDI)] = {"ndi", 1},
    [F(RV)] = {"rv", 2},
    [F(MCS2)] = {"mcs_2", 5},
    [F(NDI2)] = {"ndi_2", 1},
    [F(RV2)] = {"rv_2", 2},
    [F(HARQ)] = {"harq", 0},
    [F(TPC)] = {"tpc", 2},
    [F(DAI)] = {"dai", 0},
    [F(TOTAL_DAI)] = {"total_dai", 0},
    [F(CYCLIC_SHIFT)] = {"cyclic_shift", 3},
    [F(CSI)] = {"csi_request", 0},
    [F(SRS)] = {"srs_request", 0},
    [F(SWAP)] = {"swap", 1},
    [F(PRECODING)] = {"precoding", 0},
    [F(PMI_CONFIRM)] = {"pmi_confirmation", 1},
    [F(POWER_OFFSET)] = {"power_offset", 1},
    [F(SCRAMBLING)] = {"scrambling_id", 1},
    [F(PORTS)] = {"ports_and_layers", 0},
    [F(RE_MAPPING)] = {"re_mapping", 2},
    [F(ACK_OFFSET)] = {"ack_offset", 0},
    [F(COMMANDS)] = {"tpc_commands", 0},
    [F(PREAMBLE)] = {"preamble", 6},
    [F(PRACH_MASK)] = {"prach_mask", 4},
};

typedef struct {
    const dcs_cell_config *config;
    dcs_format format;
    dcs_channel channel;
    unsigned options;
} request;

const char *dcs_dci_format_name(dcs_format format)
{
    static const char *const names[] = {NULL, "0",  "1",  "1A", "1B", "1C", "1D", "2",
                                        "2A", "2B", "2C", "2D", "3",  "3A", "4"};
    return (unsigned)format <= DCS_FORMAT_4 ? names[format] : NULL;
}

const char *dcs_dci_field_name(dcs_field field)
{
    return fields[field].name;
}

static int allocation_width(const request *r)
{
    int n_dl = r->config->cell.n_prb;
    int n_ul = r->config->n_prb_ul;
    switch (r->format) {
    case DCS_FORMAT_0:
        return dcs_bits_for(dcs_riv_count(n_ul));
    case DCS_FORMAT_4:
        return dcs_bits_for(dcs_max(dcs_riv_count(n_ul), dcs_clusters_count(n_ul)));
    case DCS_FORMAT_1A:
    case DCS_FORMAT_1B:
    case DCS_FORMAT_1D:
        return dcs_bits_for(dcs_riv_count(n_dl));
    case DCS_FORMAT_1C:
        return dcs_bits_for(dcs_riv_count(dcs_dvrb_count(n_dl, false) / dcs_1c_step(n_dl)));
    default:
        return dcs_rbg_count(n_dl);
    }
}

static int precoding_width(const request *r)
{
    bool four = r->config->cell.ports == 4;
    switch (r->format) {
    case DCS_FORMAT_2:
        return four ? 6 : 3;
    case DCS_FORMAT_2A:
        return four ? 2 : 0;
    case DCS_FORMAT_4:
        return r->options & DCS_OPTION_UL_PORTS ? 6 : 3;
    default:
        return four ? 4 : 2;
    }
}

static bool has_tdd_primary(const request *r)
{
    return (r->config->cell.duplex == DCS_TDD) != ((r->options & DCS_OPTION_OTHER_PRIMARY) != 0);
}

/* Table 5.3.3.1.2-2. The UL index belongs to the cell itself, whatever the primary cell is. */
static bool has_dai(const request *r)
{
    if (r->format == DCS_FORMAT_0 || r->format == DCS_FORMAT_4)
        return has_tdd_primary(r) ||
               (r->config->cell.duplex == DCS_TDD && r->config->tdd_config == 0);
    return has_tdd_primary(r) || (r->options & DCS_OPTION_LONG_DAI);
}

static int csi_request_width(unsigned options)
{
    return options & DCS_OPTION_CSI_5   ? 5
           : options & DCS_OPTION_CSI_4 ? 4
           : options & DCS_OPTION_CSI_3 ? 3
           : options & DCS_OPTION_CSI   ? 2
                                        : 1;
}

static int width_of(const request *r, dcs_field field)
{
    const dcs_cell *cell = &r->config->cell;
    bool tdd = cell->duplex == DCS_TDD;
    switch (field) {
    case F(CARRIER):
        return r->options & DCS_OPTION_CARRIER ? 3 : 0;
    case F(GAP):
        return cell->n_prb >= 50;
    case F(ALLOC_TYPE):
        if (r->format == DCS_FORMAT_0)
            return r->config->n_prb_ul <= cell->n_prb;
        return r->format == DCS_FORMAT_4 || cell->n_prb > 10;
    case F(ALLOC):
        return allocation_width(r);
    case F(HARQ):
        return has_tdd_primary(r) ? 4 : 3;
    case F(DAI):
        return has_dai(r) ? 2 : 0;
    case F(TOTAL_DAI):
        return r->options & DCS_OPTION_LONG_DAI ? 2 : 0;
    case F(CSI):
        return csi_request_width(r->options);
    case F(PORTS):
        return r->options & DCS_OPTION_LONG_PORTS ? 4 : 3;
    case F(SRS):
        if (r->format == DCS_FORMAT_4)
            return 2;
        return (r->options & DCS_OPTION_SRS) &&
               (tdd || r->format == DCS_FORMAT_0 || r->format == DCS_FORMAT_1A);
    case F(PRECODING):
        return precoding_width(r);
    case F(ACK_OFFSET):
        return r->channel == DCS_EPDCCH ? 2 : 0;
    default:
        return fields[field].width;
    }
}

static int unpadded_size(request r, dcs_format format)
{
    r.format = format;
    int bits = 0;
    for (const uint8_t *field = formats[format]; *field != END; field++)
        bits += width_of(&r, *field);
    return bits;
}

/* Table 5.3.3.1.2-1: at these sizes a PDCCH would decode at more than one aggregation level. */
static bool ambiguous(const request *r, int bits)
{
    static const int sizes[] = {12, 14, 16, 20, 24, 26, 32, 40, 44, 56};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        if (bits == sizes[i])
            return r->channel == DCS_PDCCH;
    return false;
}

static int size_0_1a(const request *r)
{
    int bits = dcs_max(unpadded_size(*r, DCS_FORMAT_0), unpadded_size(*r, DCS_FORMAT_1A));
    return bits + ambiguous(r, bits);
}

static int padded_size(const request *r, int bits)
{
    switch (r->format) {
    case DCS_FORMAT_0:
    case DCS_FORMAT_1A:
    case DCS_FORMAT_3:
    case DCS_FORMAT_3A:
        return size_0_1a(r);
    case DCS_FORMAT_1:
    case DCS_FORMAT_1B:
    case DCS_FORMAT_1D:
        for (int taken = size_0_1a(r); bits == taken || ambiguous(r, bits);)
            bits++;
        return bits;
    case DCS_FORMAT_1C:
        return bits;
    case DCS_FORMAT_4:
        return bits + ((r->options & DCS_OPTION_PAD_4) != 0);
    default:
        return bits + ambiguous(r, bits);
    }
}

/* Returns the bits used so far. */
static int add_field(dcs_dci_layout *layout, dcs_field field, int used, int width)
{
    if (width > 0) {
        layout->fields[field].shift = 64 - used - width;
        layout->fields[field].width = width;
    }
    return used + width;
}

dcs_dci_layout dcs_dci_layout_of(const dcs_cell_config *config, dcs_format format,
                                 dcs_channel channel, unsigned options)
{
    assert(format != DCS_FORMAT_UNKNOWN);
    bool commands = format == DCS_FORMAT_3 || format == DCS_FORMAT_3A;
    request r = {config, format, commands ? DCS_PDCCH : channel, commands ? 0 : options};
    dcs_dci_layout layout = {.format = format, .options = options};
    int used = 0;
    for (const uint8_t *field = formats[format]; *field != END; field++)
        used = add_field(&layout, *field, used, width_of(&r, *field));
    layout.bits = padded_size(&r, used);
    if (commands)
        used = add_field(&layout, F(COMMANDS), 0,
                         format == DCS_FORMAT_3 ? layout.bits & ~1 : layout.bits);
    if (format == DCS_FORMAT_1A) {
        int start = 64 - layout.fields[F(ALLOC)].shift;
        start = add_field(&layout, F(PREAMBLE), start, width_of(&r, F(PREAMBLE)));
        add_field(&layout, F(PRACH_MASK), start, width_of(&r, F(PRACH_MASK)));
    }
    assert(layout.bits <= 64);
    if (used < layout.bits)
        layout.padding = ((UINT64_C(1) << (layout.bits - used)) - 1) << (64 - layout.bits);
    return layout;
}
