#include "sim/epdcch/subframe.h"

#include "decoder/epdcch/rules/csi_rs.h"

static const char *check_sets(const dcs_epdcch_set *sets, int count, int n_prb)
{
    if (count == 0)
        return NULL;
    dcs_settings given = dcs_settings_default();
    given.rate_hz = DCS_MIN_RATE_HZ;
    given.epdcch = DCS_EPDCCH_GIVEN;
    given.n_epdcch_sets = count;
    for (int i = 0; i < DCS_MAX_EPDCCH_SETS; i++)
        given.epdcch_sets[i] = sets[i];
    const char *fault = dcs_settings_check(&given);
    for (int i = 0; i < count && !fault; i++)
        if (sets[i].prbs[sets[i].n_prbs - 1] >= n_prb)
            fault = "an EPDCCH set's PRBs must lie within the cell's bandwidth";
    return fault;
}

static const char *check_csi_rs(const dcs_sim_epdcch_settings *epdcch, const dcs_cell *cell)
{
    const int period = epdcch->csi_rs_period;
    if (period == 0)
        return epdcch->zero_power ? "zero-power CSI-RS need a CSI-RS period" : NULL;
    if (period < 5 || period % 5 != 0 || DCS_MAX_CSI_PERIOD % period != 0)
        return "the CSI-RS period is 5, 10, 20, 40 or 80 subframes";
    if (epdcch->csi_rs_offset < 0 || epdcch->csi_rs_offset >= period)
        return "the CSI-RS offset must be less than the period";
    if (epdcch->csi_rs_ports &&
        !dcs_csi_rs_resources(cell, epdcch->csi_rs_config, epdcch->csi_rs_ports))
        return "CSI-RS have 1, 2, 4 or 8 ports, and a configuration that TS 36.211 6.10.5.2 lists "
               "for that many";
    if (epdcch->csi_rs_id < DCS_UNKNOWN || epdcch->csi_rs_id > 503)
        return "the CSI-RS identity is from 0 to 503";
    return epdcch->zero_power < 0 || epdcch->zero_power > 0xffff
               ? "the zero-power CSI-RS bitmap has 16 bits"
               : NULL;
}

const char *dcs_sim_epdcch_check(const dcs_sim_settings *settings)
{
    const dcs_sim_epdcch_settings *epdcch = &settings->epdcch;
    const dcs_cell *cell = &settings->config.cell;
    if (!(epdcch->share >= 0 && epdcch->share <= 1))
        return "the share of users on EPDCCH is from 0 to 1";
    const int lowest = dcs_control_symbols(cell, 1);
    if (epdcch->start_symbol &&
        (epdcch->start_symbol < lowest || epdcch->start_symbol > lowest + 2))
        return "EPDCCH starts in symbol 1, 2 or 3, or with 6 PRBs in symbol 2, 3 or 4";
    if (epdcch->n_later_sets && epdcch->change_at_ms <= 0)
        return "later EPDCCH sets need the time of the change";
    const char *fault = check_sets(epdcch->sets, epdcch->n_sets, cell->n_prb);
    if (!fault)
        fault = check_sets(epdcch->later_sets, epdcch->n_later_sets, cell->n_prb);
    return fault ? fault : check_csi_rs(epdcch, cell);
}
