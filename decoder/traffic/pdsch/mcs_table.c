#include "decoder/traffic/pdsch/mcs_table.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/dci/parse.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/crs.h"
#include "decoder/traffic/parameters.h"

#define LOWEST_RESERVED_MCS 27 /* in any table */
#define LOWEST_DENSE_MCS 24    /* below it, the code rates are legal wherever one is */
#define TRANSPORT_CRC_BITS 24

/* With a NULL census, by the user's own evidence and that of cells in general. */
static dcs_mcs_choice weigh_tables(const dcs_mcs_evidence *evidence, const dcs_mcs_census *census)
{
    static const float first[DCS_MCS_TABLES] = {DCS_CENSUS_FIRST_64QAM, DCS_CENSUS_FIRST_256QAM,
                                                DCS_CENSUS_FIRST_1024QAM};
    float shares[DCS_MCS_TABLES], total = 0;
    dcs_mcs_choice choice = {DCS_MCS_64QAM, 0};
    for (int t = 0; t < DCS_MCS_TABLES; t++) {
        float users = first[t] + (census ? census->users[t] : 0);
        if (census && t == DCS_MCS_1024QAM)
            users += DCS_CENSUS_1024QAM_SHARE * census->users[DCS_MCS_256QAM];
        shares[t] =
            users * expf(evidence->likelihoods[t] + (t == DCS_MCS_64QAM ? 0 : evidence->from_1a));
        total += shares[t];
        if (shares[t] > shares[choice.table])
            choice.table = t;
    }
    const float doubt = shares[choice.table] * expf(-DCS_TRAFFIC_SETTLED);
    const float others = total - shares[choice.table];
    for (int t = 0; t < DCS_MCS_TABLES && others > doubt; t++)
        if (t != (int)choice.table && shares[t] >= dcs_minf(doubt, others / 2))
            choice.rivals |= 1U << t;
    return choice;
}

/* Users with 64QAM settle sooner, so those that stay undecided count as if they had 256QAM. */
static bool is_all_64qam(const dcs_mcs_census *census)
{
    const float others = DCS_CENSUS_FIRST_256QAM + census->users[DCS_MCS_256QAM] +
                         census->users[DCS_MCS_1024QAM] + census->undecided;
    return others < census->users[DCS_MCS_64QAM] * expf(-DCS_TRAFFIC_SETTLED);
}

dcs_mcs_choice dcs_mcs_choose(const dcs_mcs_evidence *evidence, const dcs_mcs_census *census,
                              int64_t tti)
{
    if (tti < evidence->earlier_until)
        return (dcs_mcs_choice){evidence->earlier, 0};
    dcs_mcs_choice choice = weigh_tables(evidence, census);
    if (census && choice.table == DCS_MCS_64QAM && !is_all_64qam(census)) {
        const dcs_mcs_choice own = weigh_tables(evidence, NULL);
        choice.rivals |= (own.rivals | 1U << own.table) & ~(1U << DCS_MCS_64QAM);
    }
    return choice;
}

/* `count` is one of the census's. */
static void count_user(dcs_mcs_census *census, float *count, float change)
{
    *count = dcs_maxf(*count + change, 0);
    float total = census->undecided;
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        total += census->users[t];
    if (total <= DCS_CENSUS_MEMORY)
        return;
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        census->users[t] /= 2;
    census->undecided /= 2;
}

/* The census takes no user that the census itself has settled. */
static void settle(dcs_mcs_evidence *evidence, dcs_mcs_census *census, int64_t tti)
{
    const dcs_mcs_choice own = weigh_tables(evidence, NULL);
    if (own.rivals || (evidence->settled && own.table == evidence->table))
        return;
    if (evidence->settled) {
        count_user(census, &census->users[evidence->table], -1);
        evidence->earlier = evidence->table;
        evidence->earlier_until = evidence->confirmed_tti + 1;
    } else if (evidence->grants == DCS_CENSUS_UNDECIDED_GRANTS) {
        count_user(census, &census->undecided, -1);
    }
    count_user(census, &census->users[own.table], 1);
    evidence->settled = true;
    evidence->table = own.table;
    evidence->confirmed_tti = tti;
}

void dcs_mcs_add_evidence(dcs_mcs_evidence *evidence, dcs_mcs_census *census, int64_t tti,
                          const float likelihoods[DCS_MCS_TABLES])
{
    float best = -INFINITY;
    for (int t = 0; t < DCS_MCS_TABLES; t++) {
        evidence->likelihoods[t] += likelihoods[t];
        best = dcs_maxf(best, evidence->likelihoods[t]);
    }
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        evidence->likelihoods[t] =
            dcs_maxf(evidence->likelihoods[t] - best, -DCS_TABLE_MOST_EVIDENCE);
    const dcs_mcs_table rival = evidence->table == DCS_MCS_256QAM ? DCS_MCS_64QAM : DCS_MCS_256QAM;
    if (likelihoods[evidence->table] > likelihoods[rival])
        evidence->confirmed_tti = tti;
    settle(evidence, census, tti);
}

static bool is_recent(const dcs_seen_mcs *then, const dcs_seen_mcs *now)
{
    return then->valid && now->tti - then->tti <= DCS_TABLE_RECENT_MS;
}

static bool is_reserved(int mcs, dcs_mcs_table table)
{
    return dcs_dl_tbs_index(mcs, table) == DCS_UNKNOWN;
}

/* The top sizes of one table mark a retransmission in the next. And a retransmission's MCS names a
 * modulation, usually that of the first transmission. */
static void weigh_reserved(const dcs_seen_mcs *first, const dcs_seen_mcs *now, int rv,
                           float likelihoods[DCS_MCS_TABLES])
{
    if (!is_recent(first, now) || first->ndi != now->ndi) {
        for (int t = 0; t < DCS_MCS_TABLES && rv == 0; t++)
            likelihoods[t] -= is_reserved(now->mcs, t) ? DCS_TABLE_NEW_WITH_RESERVED_MCS : 0;
        return;
    }
    if (first->mcs == now->mcs)
        return;
    bool fits[DCS_MCS_TABLES], clear = rv != 0;
    for (int t = 0; t < DCS_MCS_TABLES; t++) {
        fits[t] = is_reserved(now->mcs, t) && !is_reserved(first->mcs, t) &&
                  dcs_dl_modulation(now->mcs, t) == dcs_dl_modulation(first->mcs, t);
        clear |= fits[t];
    }
    for (int t = 0; t < DCS_MCS_TABLES; t++)
        if (!fits[t])
            likelihoods[t] -=
                clear && !is_reserved(now->mcs, t) ? DCS_TABLE_RESIZED : DCS_TABLE_OTHER_MODULATION;
}

/* Format 1A always has the 64QAM table. On one channel, it and the user's own format should reach
 * about the same I_TBS. A cautious scheduler has a low MCS in format 1A with either table, so that
 * counts for little. */
static float weigh_1a(const dcs_seen_mcs *own, const dcs_seen_mcs *now)
{
    if (!is_recent(own, now) || is_reserved(now->mcs, DCS_MCS_64QAM) ||
        own->mcs < DCS_TABLE_1A_LOWEST_MCS || own->mcs > DCS_TABLE_1A_HIGHEST_MCS)
        return 0;
    const int index = dcs_dl_tbs_index(now->mcs, DCS_MCS_64QAM);
    const int miss_64 = abs(index - dcs_dl_tbs_index(own->mcs, DCS_MCS_64QAM));
    const int miss_256 = abs(index - dcs_dl_tbs_index(own->mcs, DCS_MCS_256QAM));
    if (miss_256 <= DCS_TABLE_1A_NEAR && miss_64 > DCS_TABLE_1A_FAR)
        return DCS_TABLE_1A_FOR;
    return miss_256 > DCS_TABLE_1A_FAR && miss_64 < miss_256 ? DCS_TABLE_1A_AGAINST : 0;
}

/* The most PDSCH elements that a PRB pair can have. */
static int elements_per_prb(const dcs_cell_config *config, const dcs_dci_record *grant)
{
    const int end = dcs_downlink_symbols(config, grant->subframe);
    int count = 0;
    for (int symbol = dcs_control_symbols(&config->cell, grant->cfi); symbol < end; symbol++)
        count += 12 - __builtin_popcount(dcs_crs_mask(&config->cell, symbol));
    return count;
}

/* A first transmission must be decodable by itself, by the smaller size if there are two. */
static void weigh_code_rate(const dcs_cell_config *config, const dcs_dci_layout *layout,
                            const dcs_dci_record *grant, int block,
                            float likelihoods[DCS_MCS_TABLES])
{
    const int mcs = grant->blocks[block].mcs, n_prbs = dcs_bitset_count(grant->prb[0]);
    if (mcs < LOWEST_DENSE_MCS || n_prbs == 0 || grant->channel != DCS_PDCCH ||
        dcs_is_mbsfn(config, grant->sfn, grant->subframe))
        return;
    const int elements = n_prbs * elements_per_prb(config, grant);
    for (int t = 0; t < DCS_MCS_TABLES; t++) {
        if (is_reserved(mcs, t))
            continue;
        const int index = dcs_alternative_tbs_index(dcs_dl_tbs_index(mcs, t), layout->format);
        const int sized = dcs_tbs_prbs(config, grant->subframe, n_prbs);
        const int bits =
            dcs_min(dcs_tbs(index, sized, 1), dcs_tbs(dcs_dl_tbs_index(mcs, t), sized, 1));
        if ((float)(bits + TRANSPORT_CRC_BITS) >
            DCS_TABLE_ILLEGAL_CODE_RATE * (float)(elements * dcs_dl_modulation(mcs, t)))
            likelihoods[t] -= DCS_TABLE_CODE_RATE_EVIDENCE;
    }
}

void dcs_mcs_observe(dcs_mcs_evidence *evidence, dcs_mcs_census *census,
                     const dcs_cell_config *config, const dcs_dci_layout *layout, int64_t tti,
                     const dcs_dci_record *grant)
{
    float likelihoods[DCS_MCS_TABLES] = {0};
    for (int i = 0; i < grant->n_blocks; i++) {
        const dcs_transport_block *block = &grant->blocks[i];
        dcs_seen_mcs *first = &evidence->first[grant->harq][block->index];
        dcs_seen_mcs now = {(uint32_t)tti, (uint8_t)block->mcs, (uint8_t)block->ndi, true};
        if (layout->format == DCS_FORMAT_1A) {
            const float sum = evidence->from_1a + weigh_1a(&evidence->single, &now);
            evidence->from_1a = dcs_maxf(DCS_TABLE_1A_LEAST, dcs_minf(sum, DCS_TABLE_1A_MOST));
            first->valid = false;
            continue;
        }
        const bool toggled = now.ndi != first->ndi;
        if (now.mcs >= LOWEST_RESERVED_MCS)
            weigh_reserved(first, &now, block->rv, likelihoods);
        if (!evidence->settled && toggled && block->rv == 0 && i == 0)
            weigh_code_rate(config, layout, grant, i, likelihoods);
        if (now.mcs < LOWEST_RESERVED_MCS && grant->n_blocks == 1)
            evidence->single = now;
        if (now.mcs < LOWEST_RESERVED_MCS || toggled || !is_recent(first, &now)) {
            now.valid = !is_reserved(now.mcs, DCS_MCS_64QAM) && block->rv == 0;
            *first = now;
        }
    }
    if (!evidence->settled && dcs_format_has_qam256(layout->format) &&
        evidence->grants < DCS_CENSUS_UNDECIDED_GRANTS &&
        ++evidence->grants == DCS_CENSUS_UNDECIDED_GRANTS)
        count_user(census, &census->undecided, 1);
    if (likelihoods[0] != likelihoods[1] || likelihoods[1] != likelihoods[2])
        dcs_mcs_add_evidence(evidence, census, tti, likelihoods);
}
