/* Slots for RNTIs, in the order of their last use. */
#include "decoder/users/rnti_index.h"

#include <assert.h>

static void unlink_slot(dcs_roster *roster, int slot)
{
    int older = roster->entries[slot].older;
    int newer = roster->entries[slot].newer;
    roster->entries[older].newer = newer;
    roster->entries[newer].older = older;
}

static void link_newest(dcs_roster *roster, int slot)
{
    int newest = roster->entries[0].older;
    roster->entries[slot].older = newest;
    roster->entries[slot].newer = 0;
    roster->entries[newest].newer = slot;
    roster->entries[0].older = slot;
}

int dcs_roster_add(dcs_roster *roster, int rnti)
{
    assert(!dcs_roster_full(roster) && !dcs_roster_find(roster, rnti));
    int slot = roster->first_free;
    if (slot)
        roster->first_free = roster->entries[slot].newer;
    else
        slot = ++roster->ever_used;
    roster->entries[slot].rnti = rnti;
    roster->slot_of[rnti & 0xffff] = slot;
    link_newest(roster, slot);
    return slot;
}

void dcs_roster_touch(dcs_roster *roster, int slot)
{
    unlink_slot(roster, slot);
    link_newest(roster, slot);
}

void dcs_roster_remove(dcs_roster *roster, int slot)
{
    unlink_slot(roster, slot);
    roster->slot_of[roster->entries[slot].rnti] = 0;
    roster->entries[slot].newer = roster->first_free;
    roster->first_free = slot;
}
