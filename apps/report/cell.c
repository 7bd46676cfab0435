#include "apps/report/cell.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

/* DCIs on two carriers this close together are at the same time. A handover also gives one such
 * pair, so a user must follow on both carriers to count as aggregating them. */
#define SAME_TIME_S 0.1

log_cell *log_cell_create(const dcs_record *record)
{
    log_cell *c = calloc(1, sizeof *c);
    if (c) {
        dcs_profile_init(&c->profile, record);
        c->first_time = c->last_time = c->interval_index = NAN;
    }
    return c;
}

void log_cell_destroy(log_cell *c)
{
    free(c->users);
    free(c);
}

static log_user *add_user(log_cell *c, int rnti, double time)
{
    if (c->n_users == c->user_room) {
        const int room = c->user_room ? 2 * c->user_room : 64;
        log_user *users = realloc(c->users, (size_t)room * sizeof *users);
        if (!users)
            return NULL;
        c->users = users;
        c->user_room = room;
    }
    log_user *user = &c->users[c->n_users++];
    *user = (log_user){.rnti = rnti, .first_time = time, .last_time = time};
    c->user_numbers[rnti] = c->n_users;
    return user;
}

static int count_user(log_cell *c, const dcs_record *record)
{
    const bool dci = record->type == DCS_RECORD_DCI;
    const int rnti = dci ? record->dci.rnti : record->implicit.rnti;
    log_user *user = log_cell_user(c, rnti);
    if (!user && !(user = add_user(c, rnti, record->time)))
        return -ENOMEM;
    traffic_add(user->links, record);
    if (!dci)
        return 0;
    user->last_time = record->time;
    for (int i = 0; i < c->n_siblings && !user->follows_sibling; i++) {
        const log_user *same = log_cell_user(c->siblings[i], rnti);
        user->follows_sibling = same && fabs(record->time - same->last_time) <= SAME_TIME_S;
    }
    return 0;
}

int log_cell_add(log_cell *c, const dcs_record *record)
{
    dcs_profile_add(&c->profile, record);
    if (record->type == DCS_RECORD_DCI) {
        if (record->time < c->first_time || isnan(c->first_time))
            c->first_time = record->time;
        if (record->time > c->last_time || isnan(c->last_time))
            c->last_time = record->time;
    }
    dcs_rnti_count_add(&c->whole_rntis, record);
    totals_add(&c->whole, &c->profile, record, c->in_gap);
    if (c->keeps_recent) {
        dcs_rnti_count_add(&c->recent_rntis, record);
        totals_add(&c->recent, &c->profile, record, c->in_gap);
    }
    if (record->type == DCS_RECORD_GAP || record->type == DCS_RECORD_SUBFRAME)
        c->in_gap = record->type == DCS_RECORD_GAP;
    return is_of_user(record) ? count_user(c, record) : 0;
}
