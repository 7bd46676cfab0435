#include "apps/dashboard/model/aggregation.h"

#include <math.h>
#include <stdlib.h>

enum { WINDOW_TICKS = 1000, MAX_CARRIERS = 32, MAX_USERS = 4096 };

/* A user on each of one eNodeB's cells. Ages are in ticks before the cell's latest subframe. */
typedef struct {
    int rnti;
    struct {
        float dl_bits, ul_bits;
        int16_t newest, oldest;
        bool served;
    } on[MAX_CARRIERS];
} user;

typedef struct {
    int n_cells;
    const dash_cell *cells[MAX_CARRIERS];
    double seconds[MAX_CARRIERS];
    int n_users;
    uint16_t numbers[UINT16_MAX + 1]; /* by RNTI: its index plus one */
    user users[MAX_USERS];
} enodeb;

int dash_enodeb_of(const dash_store *store, const dash_cell *cell)
{
    for (int i = 0; i < store->n_cells; i++)
        if (dcs_profile_same_enodeb(&store->cells[i]->profile, &cell->profile))
            return store->cells[i]->id;
    return cell->id;
}

static bool on_different_carriers(const dash_cell *a, const dash_cell *b)
{
    const dcs_profile *p = &a->profile, *q = &b->profile;
    if (a->source == b->source)
        return p->offset_khz != q->offset_khz;
    return p->earfcn != DCS_UNKNOWN && q->earfcn != DCS_UNKNOWN && p->earfcn != q->earfcn;
}

static void add_entry(enodeb *group, int index, const dash_dci *entry, int age)
{
    if (entry->rnti_type != DCS_RNTI_C)
        return;
    if (!group->numbers[entry->rnti] && group->n_users < MAX_USERS) {
        group->users[group->n_users++] = (user){.rnti = entry->rnti};
        group->numbers[entry->rnti] = (uint16_t)group->n_users;
    }
    if (!group->numbers[entry->rnti])
        return;
    user *u = &group->users[group->numbers[entry->rnti] - 1];
    if (!u->on[index].served)
        u->on[index].newest = (int16_t)age;
    u->on[index].oldest = (int16_t)age;
    u->on[index].served = true;
    const float bits = fmaxf((float)entry->tbs[0], 0) + fmaxf((float)entry->tbs[1], 0);
    *(entry->link == DCS_LINK_UL ? &u->on[index].ul_bits : &u->on[index].dl_bits) += bits;
}

static void add_cell(enodeb *group, int index)
{
    const dash_cell *cell = group->cells[index];
    const dash_ring *subframes = &cell->rings[DASH_SUBFRAMES], *entries = &cell->rings[DASH_DCIS];
    group->seconds[index] = 0;
    for (uint64_t n = subframes->end; n > subframes->first; n--) {
        const dash_subframe *subframe = dash_ring_at(subframes, n - 1);
        const uint64_t first = (uint64_t)subframe->first_dci;
        const double age = cell->tick - subframe->tick;
        if (age >= WINDOW_TICKS || first < entries->first)
            break;
        group->seconds[index] += 1e-3 * dcs_profile_subframe_ms(&cell->profile);
        for (int i = 0; i < subframe->n_entries; i++)
            add_entry(group, index, dash_ring_at(entries, first + i), (int)age);
    }
}

/* After a handover a user has been on two carriers too, but one after the other. */
static bool overlaps_another(const enodeb *group, const user *u, int index)
{
    for (int i = 0; u->on[index].served && i < group->n_cells; i++)
        if (u->on[i].served && on_different_carriers(group->cells[i], group->cells[index]) &&
            u->on[i].newest <= u->on[index].oldest && u->on[index].newest <= u->on[i].oldest)
            return true;
    return false;
}

static int list_shares(enodeb *group, int id, dash_share *shares, int room)
{
    int count = 0;
    for (int i = 0; i < group->n_cells; i++)
        add_cell(group, i);
    for (int n = 0; n < group->n_users; n++) {
        const user *u = &group->users[n];
        const bool fits = count + group->n_cells <= room;
        for (int i = 0; fits && i < group->n_cells; i++)
            if (overlaps_another(group, u, i))
                shares[count++] = (dash_share){id, u->rnti, group->cells[i]->id,
                                               u->on[i].dl_bits / group->seconds[i],
                                               u->on[i].ul_bits / group->seconds[i]};
        group->numbers[u->rnti] = 0;
    }
    group->n_users = 0;
    return count;
}

/* Takes the eNodeB's cells that were heard last, each once. False if they are on one carrier. */
static bool gather_cells(enodeb *group, const dash_store *store, const dash_cell *first)
{
    double latest = -INFINITY;
    for (int i = 0; i < store->n_cells; i++)
        if (dcs_profile_same_enodeb(&store->cells[i]->profile, &first->profile))
            latest = fmax(latest, store->cells[i]->heard_at);
    bool several = false;
    group->n_cells = 0;
    for (int i = 0; i < store->n_cells && group->n_cells < MAX_CARRIERS; i++) {
        const dash_cell *cell = store->cells[i];
        bool wanted = dcs_profile_same_enodeb(&cell->profile, &first->profile) &&
                      latest - cell->heard_at < DASH_QUIET_S;
        for (int k = 0; wanted && k < group->n_cells; k++)
            wanted = cell->profile.pci != group->cells[k]->profile.pci ||
                     on_different_carriers(cell, group->cells[k]);
        if (!wanted)
            continue;
        group->cells[group->n_cells++] = cell;
        several |= on_different_carriers(cell, group->cells[0]);
    }
    return several;
}

int dash_find_aggregation(const dash_store *store, dash_share *shares, int room)
{
    enodeb *group = store->n_cells > 1 ? calloc(1, sizeof *group) : NULL;
    int count = 0;
    for (int i = 0; group && i < store->n_cells; i++) {
        const dash_cell *cell = store->cells[i];
        if (dash_enodeb_of(store, cell) == cell->id && gather_cells(group, store, cell))
            count += list_shares(group, cell->id, shares + count, room - count);
    }
    free(group);
    return count;
}
