/* The layouts of each transmission mode (TS 36.213 Tables 7.1-5 and 8-3), and how common they are.
 * The shares are judgements, not measurements: a cell's own grants soon outweigh them. */
#include "decoder/dci/variants.h"

#include <assert.h>
#include <string.h>

static const struct {
    dcs_format format;
    int least_ports;
    float share[2]; /* FDD, TDD */
} modes[DCS_SETUPS / DCS_OPTION_SETS] = {
    {DCS_FORMAT_1, 1, {0.15F, 0.15F}},    {DCS_FORMAT_1B, 2, {0.01F, 0.005F}},
    {DCS_FORMAT_1D, 2, {0.002F, 0.001F}}, {DCS_FORMAT_2, 2, {0.3F, 0.15F}},
    {DCS_FORMAT_2A, 2, {0.35F, 0.4F}},    {DCS_FORMAT_2B, 1, {0.005F, 0.15F}},
    {DCS_FORMAT_2C, 1, {0.08F, 0.1F}},    {DCS_FORMAT_2D, 1, {0.015F, 0.015F}},
};

void dcs_setups_prior(const dcs_cell *cell, float prior[DCS_SETUPS])
{
    static const float option_shares[DCS_OPTION_SETS] = {
        [0] = 0.8F,
        [DCS_OPTION_CSI] = 0.09F,
        [DCS_OPTION_SRS] = 0.02F,
        [DCS_OPTION_SRS | DCS_OPTION_CSI] = 0.04F,
        [DCS_OPTION_CARRIER] = 0.01F,
        [DCS_OPTION_CARRIER | DCS_OPTION_CSI] = 0.02F,
        [DCS_OPTION_CARRIER | DCS_OPTION_SRS] = 0.005F,
        [DCS_OPTION_CARRIER | DCS_OPTION_SRS | DCS_OPTION_CSI] = 0.015F,
    };
    float sum = 0;
    for (int s = 0; s < DCS_SETUPS; s++) {
        int mode = s / DCS_OPTION_SETS;
        bool possible = cell->ports >= modes[mode].least_ports;
        prior[s] =
            possible ? modes[mode].share[cell->duplex] * option_shares[s % DCS_OPTION_SETS] : 0;
        sum += prior[s];
    }
    for (int s = 0; s < DCS_SETUPS; s++)
        prior[s] /= sum;
}

/* Keeps the list in order of size, and each layout once. */
static void add(dcs_variants *variants, dcs_dci_layout layout, int setup, float usage)
{
    int at = variants->first[layout.bits];
    for (; at < variants->first[layout.bits + 1]; at++) {
        const dcs_dci_layout *other = &variants->list[at].layout;
        if (other->format == layout.format &&
            !memcmp(other->fields, layout.fields, sizeof layout.fields)) {
            variants->list[at].setups |= UINT64_C(1) << setup;
            return;
        }
    }
    int count = variants->first[64];
    assert(count < DCS_MAX_VARIANTS);
    memmove(&variants->list[at + 1], &variants->list[at], (count - at) * sizeof *variants->list);
    variants->list[at] = (dcs_variant){layout, UINT64_C(1) << setup, usage};
    for (int bits = layout.bits + 1; bits <= 64; bits++)
        variants->first[bits]++;
}

static void add_format_4(dcs_variants *variants, const dcs_cell_config *config, dcs_channel channel,
                         int setup, int downlink_bits)
{
    for (int four_ports = 0; four_ports < 2; four_ports++) {
        unsigned options = setup % DCS_OPTION_SETS | (four_ports ? DCS_OPTION_UL_PORTS : 0);
        dcs_dci_layout layout = dcs_dci_layout_of(config, DCS_FORMAT_4, channel, options);
        if (layout.bits == downlink_bits)
            layout = dcs_dci_layout_of(config, DCS_FORMAT_4, channel, options | DCS_OPTION_PAD_4);
        add(variants, layout, setup, four_ports ? 0.0003F : 0.002F);
    }
}

void dcs_variants_build(dcs_variants *variants, const dcs_cell_config *config, dcs_channel channel)
{
    memset(variants->first, 0, sizeof variants->first);
    for (int s = 0; s < DCS_SETUPS; s++) {
        if (config->cell.ports < modes[s / DCS_OPTION_SETS].least_ports)
            continue;
        unsigned options = s % DCS_OPTION_SETS;
        dcs_dci_layout own =
            dcs_dci_layout_of(config, modes[s / DCS_OPTION_SETS].format, channel, options);
        add(variants, dcs_dci_layout_of(config, DCS_FORMAT_0, channel, options), s, 0.42F);
        add(variants, dcs_dci_layout_of(config, DCS_FORMAT_1A, channel, options), s, 0.13F);
        add(variants, own, s, 0.45F);
        add_format_4(variants, config, channel, s, own.bits);
    }
}
