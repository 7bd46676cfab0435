#include "plugin/sink/view/tally.h"

#include <math.h>
#include <string.h>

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
static int free_place(dcs_tally *tally)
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
    tally->place[tally->users[least].rnti] = 0;
    return least;
}

static dcs_tally_user *find_user(dcs_tally *tally, uint16_t rnti)
{
    if (!tally->place[rnti]) {
        int place = free_place(tally);
        tally->users[place] = (dcs_tally_user){.rnti = rnti};
        tally->place[rnti] = (uint16_t)(place + 1);
        tally->users_seen += !(tally->seen[rnti / 8] >> rnti % 8 & 1);
        tally->seen[rnti / 8] |= (uint8_t)(1 << rnti % 8);
    }
    return &tally->users[tally->place[rnti] - 1];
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

static void add_dci(dcs_tally *tally, const dcs_dci_record *dci)
{
    add(tally->sums, DCS_SUM_DCIS, 1);
    add(tally->sums, DCS_SUM_CCES, dci->channel == DCS_PDCCH ? dci->level : 0);
    int prbs = 0;
    for (int prb = 0; dci->format != DCS_FORMAT_UNKNOWN && prb < DCS_MAX_PRB; prb++) {
        if (!dcs_bitset_has(dci->prb[0], prb))
            continue;
        prbs++;
        for (int span = 0; span < DCS_PERIODS; span++)
            tally->prb_grants[span][prb] += dci->link == DCS_LINK_DL;
    }
    if (dci->rnti_type == DCS_RNTI_C)
        add_user_grant(tally, dci, prbs);
}

/* Uplink subframes for each one that carries downlink control (TS 36.211 table 4.2-2). */
static double uplink_share(const dcs_cell_record *cell)
{
    static const int uplink[] = {6, 4, 2, 3, 2, 1, 5};
    if (cell->cell.duplex == DCS_FDD || cell->tdd_config < 0 || cell->tdd_config > 6)
        return 1;
    return (double)uplink[cell->tdd_config] / (10 - uplink[cell->tdd_config]);
}

static void add_subframe(dcs_tally *tally, const dcs_subframe_record *subframe)
{
    /* TDD's uplink subframes count as time, and gaps do not. */
    double since = tally->time - tally->subframe_time;
    tally->subframe_time = tally->time;
    add(tally->sums, DCS_SUM_SECONDS, since > 0.5e-3 && since < 4.5e-3 ? since : 1e-3);
    add(tally->sums, DCS_SUM_SUBFRAMES, 1);
    add(tally->sums, DCS_SUM_DL_ROOM, tally->cell.cell.n_prb);
    add(tally->sums, DCS_SUM_UL_ROOM, tally->cell.cell.n_prb * uplink_share(&tally->cell));
    add(tally->sums, DCS_SUM_DL_PRBS, subframe->dl_prbs);
    add(tally->sums, DCS_SUM_UL_PRBS, subframe->ul_prbs);
    add(tally->sums, DCS_SUM_DL_BITS, subframe->dl_bits);
    add(tally->sums, DCS_SUM_UL_BITS, subframe->ul_bits);
    add(tally->sums, DCS_SUM_CCE_ROOM, subframe->n_cce);
    add(tally->sums, DCS_SUM_UNEXPLAINED, subframe->cce_unexplained);
}

void dcs_tally_add(dcs_tally *tally, const dcs_record *record)
{
    if (record->type == DCS_RECORD_CELL && tally->has_cell && record->pci != tally->pci)
        memset(tally, 0, sizeof *tally); /* another cell's sums would mislead */
    tally->time = fmax(tally->time, record->time);
    if (tally->time - tally->step_time >= DCS_TALLY_STEP_S - 1e-4)
        end_step(tally);
    switch (record->type) {
    case DCS_RECORD_CELL:
        tally->pci = record->pci;
        tally->cell = record->cell;
        tally->has_cell = true;
        break;
    case DCS_RECORD_SIB1:
        tally->sib1 = record->sib1;
        tally->has_sib1 = true;
        break;
    case DCS_RECORD_STATUS:
        tally->status = record->status;
        tally->has_status = true;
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

int dcs_tally_active_users(const dcs_tally *tally)
{
    int active = 0;
    for (int u = 0; u < tally->n_users; u++)
        active += tally->time - tally->users[u].last_time < 1;
    return active;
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
