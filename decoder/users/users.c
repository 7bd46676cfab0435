#include "decoder/users/users.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/users/parameters.h"

dcs_users *dcs_users_create(void)
{
    return calloc(1, sizeof(dcs_users));
}

void dcs_users_destroy(dcs_users *users)
{
    for (int part = 0; users && part < DCS_USER_PARTS; part++)
        free(users->parts[part].states);
    free(users);
}

void dcs_users_clear(dcs_users *users, dcs_user_part part)
{
    memset(users->parts[part].present, 0, sizeof users->parts[part].present);
}

bool dcs_users_attach(dcs_users *users, dcs_user_part part, size_t size)
{
    dcs_users_clear(users, part);
    free(users->parts[part].states);
    users->parts[part].size = size;
    users->parts[part].states = malloc((DCS_RNTI_SLOTS + 1) * size);
    return users->parts[part].states != NULL;
}

int dcs_users_next(const dcs_users *users, int rnti)
{
    const dcs_rnti_index *index = &users->index;
    const int slot = rnti == DCS_NO_USER ? 0 : dcs_rnti_index_find(index, rnti);
    const int newer = index->entries[slot].newer;
    return newer ? index->entries[newer].rnti : DCS_NO_USER;
}

static int oldest_unpinned(const dcs_users *users)
{
    int rnti = dcs_users_next(users, DCS_NO_USER);
    while (rnti != DCS_NO_USER && users->pinned[dcs_rnti_index_find(&users->index, rnti)])
        rnti = dcs_users_next(users, rnti);
    return rnti;
}

int dcs_users_expired(const dcs_users *users, int64_t tti)
{
    const int rnti = oldest_unpinned(users);
    if (rnti == DCS_NO_USER || users->count > DCS_RNTI_SLOTS - DCS_USER_SPARE_ENTRIES)
        return rnti;
    const int64_t silence = tti - users->last_tti[dcs_rnti_index_find(&users->index, rnti)];
    return silence > DCS_USER_EXPIRY_MS ? rnti : DCS_NO_USER;
}

void dcs_users_remove(dcs_users *users, int rnti)
{
    for (int part = 0; part < DCS_USER_PARTS; part++)
        users->parts[part].present[rnti / 8] &= (uint8_t) ~(1U << (rnti & 7));
    dcs_rnti_index_remove(&users->index, dcs_rnti_index_find(&users->index, rnti));
    users->count--;
}

static int add_entry(dcs_users *users, int rnti)
{
    if (dcs_rnti_index_full(&users->index))
        dcs_users_remove(users, oldest_unpinned(users));
    users->count++;
    const int slot = dcs_rnti_index_add(&users->index, rnti);
    users->pinned[slot] = false;
    return slot;
}

void *dcs_users_touch(dcs_users *users, dcs_user_part part, int rnti, int64_t tti)
{
    rnti &= 0xffff;
    int slot = dcs_rnti_index_find(&users->index, rnti);
    if (slot)
        dcs_rnti_index_touch(&users->index, slot);
    else
        slot = add_entry(users, rnti);
    /* Held subframes are reported after later ones are decoded; the order of use must not see that.
     */
    if (tti > users->latest_tti)
        users->latest_tti = tti;
    users->last_tti[slot] = users->latest_tti;

    char *state = users->parts[part].states + (size_t)slot * users->parts[part].size;
    if (!dcs_users_has(users, part, rnti))
        memset(state, 0, users->parts[part].size);
    users->parts[part].present[rnti / 8] |= (uint8_t)(1U << (rnti & 7));
    return state;
}

void dcs_users_pin(dcs_users *users, int rnti)
{
    users->pinned[dcs_rnti_index_find(&users->index, rnti)] = true;
}
