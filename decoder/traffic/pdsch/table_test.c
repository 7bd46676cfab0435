#include "decoder/traffic/pdsch/table_test.h"

#include "decoder/grid/grid_source.h"
#include "decoder/lte/bitset.h"
#include "decoder/traffic/pdsch/constellation.h"

/* A settled user is only checked for a reconfiguration, and leaves half the budget to the others.
 */
static bool can_afford(const dcs_table_tests *tests, int64_t tti, bool settled)
{
    return tti > tests->last_tti &&
           tests->full_tti - tti < DCS_TESTS_EVERY_MS * DCS_TESTS_BURST / (settled ? 2 : 1);
}

/* Where tests keep saying nothing, as on a cell that beamforms, each takes more of the budget. */
static void spend(dcs_table_tests *tests, int64_t tti, bool told)
{
    tests->silent = told ? 0 : dcs_min(tests->silent + 1, DCS_TESTS_BURST);
    const int cost_ms = DCS_TESTS_EVERY_MS * (1 + tests->silent / 4);
    tests->full_tti = (tests->full_tti > tti ? tests->full_tti : tti) + cost_ms;
    tests->last_tti = tti;
}

static void set_pause(dcs_test_pause *pause, int64_t tti, bool go_on, dcs_mcs_table table)
{
    const bool young = tti - pause->first_tti < DCS_TEST_YOUNG_MS && table == DCS_MCS_64QAM;
    pause->pause_ms = go_on ? 0
                            : dcs_min(dcs_max(2 * pause->pause_ms, DCS_TEST_FIRST_PAUSE_MS),
                                      young ? DCS_TEST_YOUNG_PAUSE_MS : DCS_TEST_LONGEST_PAUSE_MS);
    pause->next_tti = tti + pause->pause_ms;
}

/* The sparser modulation of two tables that are to be told apart, or 0 if this MCS cannot. */
static int sparser_modulation(const int modulations[DCS_MCS_TABLES], dcs_mcs_choice choice)
{
    const unsigned usual =
        choice.table == DCS_MCS_256QAM ? 1U << DCS_MCS_64QAM : 1U << DCS_MCS_256QAM;
    const int own = modulations[choice.table];
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        if ((choice.rivals | usual) >> t & 1 && modulations[t] != own)
            return dcs_min(own, modulations[t]);
    return 0;
}

/* False if it says nothing. */
static bool weigh_symbols(const dcs_pdsch_symbols *symbols, const int modulations[DCS_MCS_TABLES],
                          float likelihoods[DCS_MCS_TABLES])
{
    if (!dcs_constellation_test(symbols, modulations, DCS_MCS_TABLES, likelihoods))
        return false;
    bool told = false;
    for (int t = 0; t < DCS_MCS_TABLES; t++) {
        const bool counts = likelihoods[t] < -DCS_CONSTELLATION_LEAST_RATIO;
        likelihoods[t] = counts ? dcs_maxf(DCS_CONSTELLATION_DISCOUNT * likelihoods[t],
                                           -DCS_CONSTELLATION_MOST_EVIDENCE)
                                : 0;
        told |= counts;
    }
    return told;
}

/* Whether it spoke against a table that was thought possible. */
static bool is_news(const float likelihoods[DCS_MCS_TABLES], dcs_mcs_choice before)
{
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        if ((t == (int)before.table || before.rivals >> t & 1) && likelihoods[t] < 0)
            return true;
    return false;
}

void dcs_table_test(dcs_table_tests *tests, dcs_test_pause *pause, dcs_mcs_evidence *evidence,
                    dcs_grid *grid, const dcs_dci_layout *layout, const dcs_dci_record *grant)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    if (!pause->first_tti)
        pause->first_tti = info->tti;
    dcs_precoder precoder;
    if (info->tti < pause->next_tti || !can_afford(tests, info->tti, false) || info->mbsfn ||
        12 * DCS_CONSTELLATION_MOST_ROWS * dcs_bitset_count(grant->prb[0]) <
            DCS_CONSTELLATION_LEAST_SYMBOLS ||
        !dcs_precoder_of(&info->config->cell, layout, grant, &precoder))
        return;
    /* What the cell's other users have is no reason to leave this one untested. */
    const dcs_mcs_choice before = dcs_mcs_choose(evidence, NULL, info->tti);
    int modulations[DCS_MCS_TABLES];
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        modulations[t] = dcs_dl_modulation(grant->blocks[0].mcs, t);
    const int sparser = sparser_modulation(modulations, before);
    if (!sparser || !can_afford(tests, info->tti, !before.rivals))
        return;
    /* The best PRBs of a faded channel are some 3 dB above its mean. */
    const float least_snr = dcs_constellation_least_snr(sparser);
    if (2 * dcs_estimator_state(dcs_grid_estimator(grid)).snr < least_snr)
        return;

    dcs_pdsch_symbols symbols;
    dcs_pdsch_equalise(grid, grant, &precoder, least_snr, &symbols);
    float likelihoods[DCS_MCS_TABLES];
    const bool told = weigh_symbols(&symbols, modulations, likelihoods);
    if (told)
        dcs_mcs_add_evidence(evidence, &tests->census, info->tti, likelihoods);
    spend(tests, info->tti, told);
    if (symbols.count < DCS_CONSTELLATION_LEAST_SYMBOLS)
        pause->next_tti = info->tti + DCS_TEST_FADED_PAUSE_MS;
    else
        set_pause(pause, info->tti, told && is_news(likelihoods, before), before.table);
}
