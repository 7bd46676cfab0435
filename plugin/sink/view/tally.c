#include "plugin/sink/view/tally.h"

#include <math.h>
#include <string.h>

#include "decoder/lte/bitset.h"

#define FADE_S 1.0
#define LISTED_S 5.0 /* how long a silent user stays among the recent ones */

static void add(double sums[DCS_PERIODS][DCS_SUMS], int which, double amount)
{
    sums[DCS_PERIOD_RECENT][which] += amount;
    sums[DCS_PERIOD_WHOLE][which] += amount;
}

static void fade(double *values, int count, double factor)
{
    for (int i = 0; i < count; i++)
        values[i] = values[i] > 1e-9 ? values[i] * factor : 0;
}

static void end_step(dcs_tally *tally)
{
    double step[DCS_SUMS];
    for (int i = 0; i < DCS_SUMS; i++)
        step[i] = tally->sums[DCS_PERIOD_WHOLE][i] - tally->step_sums[i];
    memcpy(tally->step_sums, tally->sums[DCS_PERIOD_WHOLE], sizeof step);
    int at = (int)(tally->steps++ % DCS_TALLY_HISTORY);
    tally->history[0][at] = (float)dcs_tally_ratio(step, DCS_SUM_DL_PRBS, DCS_SUM_DL_ROOM);
    tally->history[1][at] = (float)dcs_tally_ratio(step, DCS_SUM_UL_PRBS, DCS_SUM_UL_ROOM);
    tally->history[2][at] = (float)dcs_tally_ratio(step, DCS_SUM_CCES, DCS_SUM_CCE_ROOM);

    double factor = exp((tally->step_time - tally->time) / FADE_S);
    tally->step_time = tally->time;
    fade(tally->sums[DCS_PERIOD_RECENT], DCS_SUMS, factor);
    fade(tally->prb_grants[DCS_PERIOD_RECENT], DCS_MAX_PRB, factor);
    for (int u = 0; u < tally->n_users; u++)
        fade(tally->users[u].sums[DCS_PERIOD_RECENT], DCS_SUMS, factor);
}

static double bits_of(const dcs_tally_user *user, dcs_period span)
{
    return user->sums[span][DCS_SUM_DL_BITS] + user->sums[span][DCS_SUM_UL_BITS];
}

/* When the table is full, the smallest of the silent users makes way. */
static int free_index(dcs_tally *tally)
{
    if (tally->n_users < (int)(sizeof tally->users / sizeof *tally->users))
        return tally->n_users++;
    int least = 0;
    double least_worth = INFINITY;
    for (int u = 0; u < tally->n_users; u++) {
        const dcs_tally_user *user = &tally->users[u];
        double worth =
            bits_of(user, DCS_PERIOD_WHOLE) + (tally->time - user->last_time < LISTED_S ? 1e15 : 0);
        if (worth < least_worth) {
            least = u;
            least_worth = worth;
        }
    }
    tally->user_numbers[tally->users[least].rnti] = 0;
    return least;
}

static dcs_tally_user *find_user(dcs_tally *tally, uint16_t rnti)
{
    if (!tally->user_numbers[rnti]) {
        int index = free_index(tally);
        tally->users[index] = (dcs_tally_user){.rnti = rnti};
        tally->user_numbers[rnti] = (uint16_t)(index + 1);
    }
    return &tally->users[tally->user_numbers[rnti] - 1];
}

static void add_user_grant(dcs_tally *tally, const dcs_dci_record *dci, int prbs)
{
    dcs_tally_user *user = find_user(tally, (uint16_t)dci->rnti);
    bool down = dci->link == DCS_LINK_DL;
    user->last_time = tally->time;
    user->epdcch = dci->channel == DCS_EPDCCH;
    user->format = down ? dci->format : user->format;
    add(user->sums, DCS_SUM_DCIS, 1);
    add(user->sums, down ? DCS_SUM_DL_PRBS : DCS_SUM_UL_PRBS, prbs);
    for (int i = 0; dci->format != DCS_FORMAT_UNKNOWN && i < dci->n_blocks; i++) {
        const dcs_transport_block *block = &dci->blocks[i];
        add(user->sums, down ? DCS_SUM_DL_BITS : DCS_SUM_UL_BITS, block->tbs > 0 ? block->tbs : 0);
        add(user->sums, DCS_SUM_DL_BLOCKS, down);
        if (down && !block->retransmission) {
            add(user->sums, DCS_SUM_DL_FIRSTS, 1);
            add(user->sums, DCS_SUM_DL_MCS, block->mcs);
        }
    }
}

static void add_downlink_prbs(dcs_tally *tally, dcs_bitset prbs)
{
    for (int prb = 0; prb < DCS_MAX_PRB; prb++)
        for (int span = 0; span < DCS_PERIODS && dcs_bitset_has(prbs, prb); span++)
            tally->prb_grants[span][prb]++;
}

static void add_dci(dcs_tally *tally, const dcs_dci_record *dci)
{
    add(tally->sums, DCS_SUM_DCIS, 1);
    add(tally->sums, DCS_SUM_CCES, dci->channel == DCS_PDCCH ? dci->level : 0);
    const dcs_bitset prbs = dci->format == DCS_FORMAT_UNKNOWN ? (dcs_bitset){{0}} : dci->prb[0];
    if (dci->link == DCS_LINK_DL)
        add_downlink_prbs(tally, prbs);
    if (dci->rnti_type == DCS_RNTI_C)
        add_user_grant(tally, dci, dcs_bitset_count(prbs));
}

static void add_implicit(dcs_tally *tally, const dcs_implicit_record *implicit)
{
    dcs_tally_user *user = find_user(tally, (uint16_t)implicit->rnti);
    const bool down = implicit->link == DCS_LINK_DL;
    user->last_time = tally->time;
    add(tally->sums, DCS_SUM_IMPLICIT, 1);
    add(user->sums, down ? DCS_SUM_DL_PRBS : DCS_SUM_UL_PRBS, dcs_bitset_count(implicit->prb[0]));
    add(user->sums, down ? DCS_SUM_DL_BITS : DCS_SUM_UL_BITS,
        dcs_blocks_bits(implicit->blocks, implicit->n_blocks));
    if (down)
        add_downlink_prbs(tally, implicit->prb[0]);
}

static void add_subframe(dcs_tally *tally, const dcs_subframe_record *subframe)
{
    /* TDD's uplink subframes count as time, and gaps do not. */
    double since = tally->time - tally->subframe_time;
    tally->subframe_time = tally->time;
    add(tally->sums, DCS_SUM_SECONDS, since > 0.5e-3 && since < 4.5e-3 ? since : 1e-3);
    add(tally->sums, DCS_SUM_SUBFRAMES, 1);
    add(tally->sums, DCS_SUM_DL_ROOM, tally->profile.cell.cell.n_prb);
    add(tally->sums, DCS_SUM_UL_ROOM,
        tally->profile.cell.cell.n_prb * dcs_profile_uplink_ratio(&tally->profile));
    add(tally->sums, DCS_SUM_DL_PRBS, subframe->dl_prbs + subframe->implicit_dl_prbs);
    add(tally->sums, DCS_SUM_UL_PRBS, subframe->ul_prbs + subframe->implicit_ul_prbs);
    add(tally->sums, DCS_SUM_DL_BITS, subframe->dl_bits + subframe->implicit_dl_bits);
    add(tally->sums, DCS_SUM_UL_BITS, subframe->ul_bits + subframe->implicit_ul_bits);
    add(tally->sums, DCS_SUM_CCE_ROOM, subframe->n_cce);
    add(tally->sums, DCS_SUM_UNEXPLAINED, subframe->cce_unexplained);
}

void dcs_tally_add(dcs_tally *tally, const dcs_record *record)
{
    dcs_profile_add(&tally->profile, record);
    dcs_rnti_count_add(&tally->rntis, record);
    tally->time = fmax(tally->time, record->time);
    if (tally->time - tally->step_time >= DCS_TALLY_STEP_S - 1e-4)
        end_step(tally);
    switch (record->type) {
    case DCS_RECORD_IMPLICIT:
        add_implicit(tally, &record->implicit);
        break;
    case DCS_RECORD_DCI:
        add_dci(tally, &record->dci);
        break;
    case DCS_RECORD_SUBFRAME:
        add_subframe(tally, &record->subframe);
        break;
    default:
        tally->gaps += record->type == DCS_RECORD_GAP;
    }
}

int dcs_tally_top(const dcs_tally *tally, dcs_period span, const dcs_tally_user **top, int room)
{
    int count = 0;
    for (int u = 0; u < tally->n_users; u++) {
        const dcs_tally_user *user = &tally->users[u];
        if (span == DCS_PERIOD_RECENT && tally->time - user->last_time > LISTED_S)
            continue;
        int at = count;
        count += count < room;
        for (; at > 0 && bits_of(top[at - 1], span) < bits_of(user, span); at--)
            if (at < room)
                top[at] = top[at - 1];
        if (at < room)
            top[at] = user;
    }
    return count;
}
