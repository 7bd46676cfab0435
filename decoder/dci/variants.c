/* The formats that each set-up monitors (TS 36.213 Tables 7.1-5 and 8-3), gathered by layout. */
#include "decoder/dci/variants.h"

#include <assert.h>
#include <string.h>

#include "decoder/dci/parameters.h"

/* Keeps each layout once. NULL for one that is too long to be received. */
static dcs_variant *find_or_add(dcs_variants *variants, const dcs_dci_layout *layout, float usage)
{
    if (layout->bits >= DCS_DCI_BITS_LIMIT)
        return NULL;
    uint16_t *count = &variants->of_size[layout->bits].count;
    uint16_t *members = variants->of_size[layout->bits].members;
    for (int i = 0; i < *count; i++) {
        dcs_variant *other = &variants->list[members[i]];
        if (other->layout.format == layout->format &&
            !memcmp(other->layout.fields, layout->fields, sizeof layout->fields))
            return other;
    }
    assert(variants->count < DCS_MAX_VARIANTS && *count < DCS_MAX_VARIANTS_OF_SIZE);
    members[(*count)++] = (uint16_t)variants->count;
    variants->list[variants->count] = (dcs_variant){.usage = usage, .layout = *layout};
    return &variants->list[variants->count++];
}

/* Which set-up uses which variant, in the order found. */
typedef struct {
    int count;
    struct {
        uint16_t variant;
        uint16_t setup;
    } pairs[DCS_FORMATS_OF_SETUP * DCS_SETUPS];
} uses;

static void add_setup(uses *used, const dcs_variants *variants, const dcs_variant *variant,
                      int setup)
{
    if (!variant)
        return;
    used->pairs[used->count].variant = (uint16_t)(variant - variants->list);
    used->pairs[used->count++].setup = (uint16_t)setup;
}

static void gather_setups(dcs_variants *variants, const uses *used)
{
    for (int i = 0; i < used->count; i++)
        variants->list[used->pairs[i].variant].setups.count++;
    int next[DCS_MAX_VARIANTS];
    for (int i = 0, first = 0; i < variants->count; first += variants->list[i++].setups.count) {
        variants->list[i].setups.members = &variants->setups[first];
        next[i] = first;
    }
    for (int i = 0; i < used->count; i++)
        variants->setups[next[used->pairs[i].variant]++] = used->pairs[i].setup;
}

static void add_option_set(dcs_variants *variants, uses *used, const dcs_cell_config *config,
                           dcs_channel channel, int set)
{
    const unsigned options = dcs_setup_options(set);
    const dcs_dci_layout format_0 = dcs_dci_layout_of(config, DCS_FORMAT_0, channel, options);
    const dcs_dci_layout format_1a = dcs_dci_layout_of(config, DCS_FORMAT_1A, channel, options);
    const dcs_dci_layout format_4[2] = {
        dcs_dci_layout_of(config, DCS_FORMAT_4, channel, options),
        dcs_dci_layout_of(config, DCS_FORMAT_4, channel, options | DCS_OPTION_UL_PORTS)};
    dcs_variant *uplink = find_or_add(variants, &format_0, DCS_USAGE_FORMAT_0);
    dcs_variant *fallback = find_or_add(variants, &format_1a, DCS_USAGE_FORMAT_1A);

    for (int setup = set; setup < DCS_SETUPS; setup += DCS_OPTION_SETS) {
        const dcs_format format = dcs_setup_format(&config->cell, setup);
        if (format == DCS_FORMAT_UNKNOWN)
            continue;
        const dcs_dci_layout own =
            dcs_dci_layout_of(config, format, channel, dcs_setup_options(setup));
        add_setup(used, variants, uplink, setup);
        add_setup(used, variants, fallback, setup);
        add_setup(used, variants, find_or_add(variants, &own, DCS_USAGE_OWN_FORMAT), setup);
        for (int four_ports = 0; four_ports < 2; four_ports++) {
            dcs_dci_layout layout = format_4[four_ports];
            if (layout.bits == own.bits)
                layout = dcs_dci_layout_of(config, DCS_FORMAT_4, channel,
                                           layout.options | DCS_OPTION_PAD_4);
            add_setup(used, variants,
                      find_or_add(variants, &layout,
                                  four_ports ? DCS_USAGE_FORMAT_4_FOUR_PORTS : DCS_USAGE_FORMAT_4),
                      setup);
        }
    }
}

void dcs_variants_build(dcs_variants *variants, const dcs_cell_config *config, dcs_channel channel)
{
    uses used;
    used.count = variants->count = 0;
    memset(variants->of_size, 0, sizeof variants->of_size);
    for (int set = 0; set < DCS_OPTION_SETS; set++)
        add_option_set(variants, &used, config, channel, set);
    gather_setups(variants, &used);
}

void dcs_variants_weigh(dcs_variants *variants, const float prior[DCS_SETUPS])
{
    for (int i = 0; i < variants->count; i++)
        variants->list[i].prior = dcs_setup_set_sum(&variants->list[i].setups, prior);
}

bool dcs_variants_same(const dcs_cell_config *a, const dcs_cell_config *b)
{
    return a->n_prb_ul == b->n_prb_ul && a->cell.n_prb == b->cell.n_prb &&
           a->cell.ports == b->cell.ports && a->cell.duplex == b->cell.duplex &&
           (a->tdd_config == 0) == (b->tdd_config == 0);
}
