#include "decoder/traffic/accounts.h"

#include "decoder/traffic/parameters.h"

void dcs_accounts_emit(const dcs_accounts *accounts, const dcs_user_record *totals,
                       dcs_user_event event)
{
    dcs_record record = {.type = DCS_RECORD_USER, .time = accounts->time, .user = *totals};
    record.user.event = event;
    accounts->emit(accounts->context, &record);
}

static void close_account(const dcs_accounts *accounts, int rnti)
{
    dcs_user_traffic *user = dcs_users_find(accounts->users, DCS_USER_PART_TRAFFIC, rnti);
    if (!user || !user->active)
        return;
    user->active = false;
    dcs_accounts_emit(accounts, &user->totals, DCS_USER_IDLE);
}

static void close_idle(dcs_accounts *accounts)
{
    int64_t earliest = accounts->tti;
    for (int rnti = dcs_users_next(accounts->users, DCS_NO_USER); rnti != DCS_NO_USER;
         rnti = dcs_users_next(accounts->users, rnti)) {
        const dcs_user_traffic *user = dcs_users_find(accounts->users, DCS_USER_PART_TRAFFIC, rnti);
        if (!user || !user->active)
            continue;
        if (accounts->tti - user->last_tti > DCS_IDLE_MS)
            close_account(accounts, rnti);
        else if (user->last_tti < earliest)
            earliest = user->last_tti;
    }
    accounts->next_idle_tti = earliest + DCS_IDLE_MS + 1;
}

void dcs_accounts_advance(dcs_accounts *accounts, int64_t tti, double time)
{
    accounts->tti = tti;
    accounts->time = time;
    if (tti >= accounts->next_idle_tti)
        close_idle(accounts);
    for (int rnti = dcs_users_expired(accounts->users, tti); rnti != DCS_NO_USER;
         rnti = dcs_users_expired(accounts->users, tti)) {
        close_account(accounts, rnti);
        dcs_users_remove(accounts->users, rnti);
    }
}

void dcs_accounts_finish(dcs_accounts *accounts, double time)
{
    accounts->time = time;
    for (int rnti = dcs_users_next(accounts->users, DCS_NO_USER); rnti != DCS_NO_USER;
         rnti = dcs_users_next(accounts->users, rnti))
        close_account(accounts, rnti);
}

dcs_user_traffic *dcs_accounts_touch(dcs_accounts *accounts, int rnti)
{
    dcs_user_traffic *user =
        dcs_users_touch(accounts->users, DCS_USER_PART_TRAFFIC, rnti, accounts->tti);
    const int64_t windows =
        accounts->tti / DCS_SIGHTINGS_WINDOW_MS - user->last_tti / DCS_SIGHTINGS_WINDOW_MS;
    if (windows > 0) {
        user->sightings[1] = windows == 1 ? user->sightings[0] : 0;
        user->sightings[0] = 0;
    }
    user->last_tti = accounts->tti;
    return user;
}

/* True if the account was not open. */
static bool open_account(const dcs_accounts *accounts, dcs_user_traffic *user, int rnti)
{
    const bool opened = !user->active;
    if (opened)
        user->totals = (dcs_user_record){.rnti = rnti,
                                         .first_time = accounts->time,
                                         .timing_advance = DCS_UNKNOWN,
                                         .grant_mcs = DCS_UNKNOWN,
                                         .grant_tbs = DCS_UNKNOWN};
    user->active = true;
    user->totals.last_time = accounts->time;
    return opened;
}

static bool any_repeated(const dcs_transport_block *blocks, int count)
{
    return blocks[0].retransmission || (count > 1 && blocks[1].retransmission);
}

void dcs_accounts_add_dci(dcs_accounts *accounts, dcs_user_traffic *user, dcs_dci_record *dci)
{
    dci->sightings = ++user->sightings[0] + user->sightings[1];
    if (dci->rnti_type != DCS_RNTI_C)
        return;
    dcs_user_record *totals = &user->totals;
    if (open_account(accounts, user, dci->rnti))
        dcs_accounts_emit(accounts, totals, DCS_USER_FIRST_SEEN);
    if (!dci->n_blocks)
        return;
    const bool uplink = dci->link == DCS_LINK_UL;
    ++*(uplink ? &totals->ul_grants : &totals->dl_grants);
    *(uplink ? &totals->ul_bits : &totals->dl_bits) += dcs_block_bits(dci->blocks, dci->n_blocks);
    totals->retransmissions += any_repeated(dci->blocks, dci->n_blocks);
}

/* `last_time` stays that of the latest DCI, but a user with semi-persistent occasions is not idle.
 */
void dcs_accounts_add_implicit(dcs_accounts *accounts, const dcs_implicit_record *implicit)
{
    dcs_user_traffic *user =
        implicit->cause == DCS_CAUSE_SPS
            ? dcs_accounts_touch(accounts, implicit->rnti)
            : dcs_users_find(accounts->users, DCS_USER_PART_TRAFFIC, implicit->rnti);
    if (!user)
        return;
    dcs_user_record *totals = &user->totals;
    const bool uplink = implicit->link == DCS_LINK_UL;
    ++*(uplink ? &totals->implicit_ul : &totals->implicit_dl);
    *(uplink ? &totals->implicit_ul_bits : &totals->implicit_dl_bits) +=
        dcs_block_bits(implicit->blocks, implicit->n_blocks);
    totals->implicit_retransmissions += any_repeated(implicit->blocks, implicit->n_blocks);
}

/* A connected user that was ordered to do random access keeps its RNTI and its totals. */
dcs_user_record dcs_accounts_add_access(dcs_accounts *accounts, dcs_user_traffic *user, int rnti)
{
    open_account(accounts, user, rnti);
    return user->totals;
}
