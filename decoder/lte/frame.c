/* The frame structure (TS 36.211 4). */
#include "decoder/lte/frame.h"

dcs_cell_config dcs_cell_config_default(const dcs_cell *cell)
{
    int first = cell->duplex == DCS_TDD ? 0 : DCS_UNKNOWN;
    return (dcs_cell_config){
        .cell = *cell, .tdd_config = first, .special_config = first, .n_prb_ul = cell->n_prb};
}

bool dcs_n_prb_valid(int n_prb)
{
    return n_prb == 6 || n_prb == 15 || n_prb == 25 || n_prb == 50 || n_prb == 75 || n_prb == 100;
}

double dcs_standard_rate_hz(int n_prb)
{
    if (n_prb <= 6)
        return 1.92e6;
    return n_prb <= 15 ? 3.84e6 : 7.68e6 * n_prb / 25;
}

dcs_subframe_kind dcs_subframe_kind_of(const dcs_cell_config *config, int subframe)
{
    static const char patterns[DCS_TDD_CONFIGS][11] = {"DSUUUDSUUU", "DSUUDDSUUD", "DSUDDDSUDD",
                                                       "DSUUUDDDDD", "DSUUDDDDDD", "DSUDDDDDDD",
                                                       "DSUUUDSUUD"};
    if (config->cell.duplex == DCS_FDD)
        return DCS_SUBFRAME_DOWNLINK;
    char kind = patterns[config->tdd_config][subframe];
    if (kind == 'D')
        return DCS_SUBFRAME_DOWNLINK;
    return kind == 'S' ? DCS_SUBFRAME_SPECIAL : DCS_SUBFRAME_UPLINK;
}

int dcs_special_configs(const dcs_cell *cell)
{
    return cell->extended_cp ? 8 : 11;
}

int dcs_downlink_symbols(const dcs_cell_config *config, int subframe)
{
    static const uint8_t dwpts[2][11] = {{3, 9, 10, 11, 12, 3, 9, 10, 11, 6, 6},
                                         {3, 8, 9, 10, 3, 8, 9, 5}};
    const dcs_cell *cell = &config->cell;
    dcs_subframe_kind kind = dcs_subframe_kind_of(config, subframe);
    if (kind != DCS_SUBFRAME_SPECIAL)
        return kind == DCS_SUBFRAME_DOWNLINK ? 2 * dcs_symbols_per_slot(cell) : 0;
    /* SIB1 can name one that the prefix does not have; every DwPTS has three symbols. */
    int special = config->special_config;
    return dwpts[cell->extended_cp]
                [special > 0 && special < dcs_special_configs(cell) ? special : 0];
}

bool dcs_is_mbsfn(const dcs_cell_config *config, int sfn, int subframe)
{
    return sfn != DCS_UNKNOWN && (config->mbsfn[sfn % 32] >> subframe & 1);
}

int dcs_pss_symbol(const dcs_cell *cell, int subframe)
{
    if (cell->duplex == DCS_TDD)
        return subframe % 5 == 1 ? 2 : DCS_UNKNOWN;
    return subframe % 5 == 0 ? dcs_symbols_per_slot(cell) - 1 : DCS_UNKNOWN;
}

int dcs_sss_symbol(const dcs_cell *cell, int subframe)
{
    if (subframe % 5)
        return DCS_UNKNOWN;
    int per_slot = dcs_symbols_per_slot(cell);
    return cell->duplex == DCS_TDD ? 2 * per_slot - 1 : per_slot - 2;
}
