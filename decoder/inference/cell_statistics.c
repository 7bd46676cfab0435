/* What is known of a cell before a user's first DCI: its layouts, and its other users' set-ups. */
#include <string.h>

#include "decoder/inference/parameters.h"
#include "decoder/inference/profile.h"
#include "dsp/vector.h"

/* Its set-ups are those whose own layout does not displace it where the two spaces meet. */
static dcs_variant common_variant(const dcs_cell_statistics *statistics, dcs_format format,
                                  uint16_t setups[DCS_SETUPS])
{
    dcs_variant common = {.layout = dcs_dci_layout_of(&statistics->config, format, DCS_PDCCH, 0),
                          .setups.members = setups};
    bool displaced[DCS_SETUPS] = {false};
    const dcs_variants *variants = &statistics->variants[DCS_PDCCH];
    for (const dcs_variant *own = variants->list; own < variants->list + variants->count; own++) {
        if (own->layout.bits != common.layout.bits || own->layout.format != format ||
            dcs_yields_to_common_space(&own->layout))
            continue;
        for (int i = 0; i < own->setups.count; i++)
            displaced[own->setups.members[i]] = true;
        common.usage = own->usage;
    }
    for (int setup = 0; setup < DCS_SETUPS; setup++)
        if (!displaced[setup])
            setups[common.setups.count++] = (uint16_t)setup;
    return common;
}

static void weigh_variants(dcs_cell_statistics *statistics)
{
    const float *prior = statistics->new_user.belief;
    for (int i = 0; i < 2; i++) {
        dcs_variants_weigh(&statistics->variants[i], prior);
        statistics->common[i].prior = dcs_setup_set_sum(&statistics->common[i].setups, prior);
    }
}

bool dcs_cell_statistics_configure(dcs_cell_statistics *statistics, const dcs_cell_config *config)
{
    bool same = dcs_variants_same(&statistics->config, config);
    statistics->config = *config;
    if (same)
        return false;
    dcs_variants_build(&statistics->variants[DCS_PDCCH], config, DCS_PDCCH);
    dcs_variants_build(&statistics->variants[DCS_EPDCCH], config, DCS_EPDCCH);
    statistics->common[0] = common_variant(statistics, DCS_FORMAT_0, statistics->common_setups[0]);
    statistics->common[1] = common_variant(statistics, DCS_FORMAT_1A, statistics->common_setups[1]);
    statistics->format_1c = dcs_dci_layout_of(config, DCS_FORMAT_1C, DCS_PDCCH, 0);
    statistics->format_3[0] = dcs_dci_layout_of(config, DCS_FORMAT_3, DCS_PDCCH, 0);
    statistics->format_3[1] = dcs_dci_layout_of(config, DCS_FORMAT_3A, DCS_PDCCH, 0);

    statistics->new_user = (dcs_profile){.format_4_boost = 1,
                                         .tpc_odds = DCS_TPC_ODDS,
                                         .ra_odds = DCS_RA_ODDS,
                                         .sps_odds = DCS_SPS_ODDS};
    dcs_setups_prior(&config->cell, statistics->general_belief);
    memcpy(statistics->voted_belief, statistics->general_belief, sizeof statistics->general_belief);
    memcpy(statistics->new_user.belief, statistics->general_belief,
           sizeof statistics->general_belief);
    statistics->votes = 0;
    weigh_variants(statistics);

    dcs_field_priors_init(&statistics->general, config);
    statistics->local = statistics->general;
    return true;
}

DCS_VECTORISED void dcs_cell_statistics_vote(dcs_cell_statistics *statistics,
                                             const float belief[DCS_SETUPS])
{
    float *voted = statistics->voted_belief;
    for (int s = 0; s < DCS_SETUPS; s++) {
        float target =
            belief[s] + DCS_GENERAL_PRIOR_SHARE * (statistics->general_belief[s] - belief[s]);
        voted[s] += DCS_VOTE_SHARE * (target - voted[s]);
    }
    if (++statistics->votes > DCS_EARLY_VOTES && statistics->votes % DCS_VOTE_INTERVAL != 0)
        return;
    /* A cell that has shown one option with one mode is likely to have it with the others too. */
    dcs_setups_independent(voted, statistics->new_user.belief);
    weigh_variants(statistics);
}
