#include "decoder/traffic/sizes.h"

#include "decoder/dci/grant.h"
#include "decoder/dci/parse.h"

/* On the downlink: unless it is known not to. */
static bool may_have_256qam(const dcs_sizer *sizer, const dcs_user_traffic *user, int64_t tti)
{
    const dcs_mcs_choice choice = dcs_mcs_choose(&user->table, sizer->census, tti);
    return choice.table != DCS_MCS_64QAM || choice.rivals;
}

/* Nothing on the air shows the uplink's 256QAM table (TS 36.213 8.6.1). It is held possible for a
 * handset that has the downlink's, in a cell that allows 64QAM. */
static dcs_mcs_choice choose_table(const dcs_sizer *sizer, const dcs_user_traffic *user,
                                   bool common_space, int64_t tti, const dcs_dci_record *grant)
{
    dcs_mcs_choice choice = {DCS_MCS_64QAM, 0};
    if (dcs_format_has_qam256(grant->format))
        choice = dcs_mcs_choose(&user->table, sizer->census, tti);
    else if (grant->link == DCS_LINK_UL && !common_space && sizer->config->pusch.enable_64qam &&
             may_have_256qam(sizer, user, tti))
        choice.rivals = 1U << DCS_MCS_256QAM;
    return choice;
}

/* An MCS that marks a retransmission in the other table gives no size there. */
static void widen(const dcs_sizer *sizer, const dcs_dci_layout *layout, dcs_size_tables tables,
                  dcs_dci_record other, dcs_size_range ranges[2])
{
    dcs_grant_set_tables(sizer->config, layout, tables, &other);
    for (int i = 0; i < other.n_blocks; i++) {
        const int tbs = other.blocks[i].tbs;
        if (tbs > 0 && ranges[i].low > 0)
            ranges[i] = (dcs_size_range){dcs_min(ranges[i].low, tbs), dcs_max(ranges[i].high, tbs)};
    }
}

static void apply_table(const dcs_sizer *sizer, const dcs_dci_layout *layout, dcs_mcs_choice choice,
                        dcs_dci_record *grant, dcs_size_range ranges[2])
{
    if (choice.table != DCS_MCS_64QAM)
        dcs_grant_set_tables(sizer->config, layout, (dcs_size_tables){.mcs = choice.table}, grant);
    for (int i = 0; i < grant->n_blocks; i++)
        ranges[i].low = ranges[i].high = dcs_max(grant->blocks[i].tbs, 0);
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        if (choice.rivals >> t & 1)
            widen(sizer, layout, (dcs_size_tables){.mcs = t}, *grant, ranges);
    if (dcs_grant_has_alternative_size(grant))
        widen(sizer, layout, (dcs_size_tables){choice.table, true}, *grant, ranges);
}

int dcs_size_grant(dcs_sizer *sizer, dcs_user_traffic *user, const dcs_dci_layout *layout,
                   bool common_space, int64_t tti, dcs_dci_record *grant)
{
    const dcs_mcs_choice choice = choose_table(sizer, user, common_space, tti, grant);
    dcs_size_range ranges[2] = {{0}};
    apply_table(sizer, layout, choice, grant, ranges);
    int tx_count = DCS_UNKNOWN;
    if (grant->link == DCS_LINK_DL)
        dcs_harq_follow_downlink(&user->harq, &sizer->rv_usage, sizer->config->cell.duplex, tti,
                                 grant, ranges);
    else if (grant->ul_delay_ms != DCS_UNKNOWN)
        tx_count = dcs_harq_follow_uplink(&user->harq, sizer->config, layout, tti, grant, ranges);
    const int low = ranges[0].low + ranges[1].low, high = ranges[0].high + ranges[1].high;
    if (choice.rivals || low < high) {
        grant->guesses |= DCS_GUESS_TABLE;
        grant->tbs_low = low;
        grant->tbs_high = high;
    }
    return tx_count;
}
