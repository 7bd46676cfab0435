/* Slots for RNTIs, in the order of their last use. */
#include "decoder/users/rnti_index.h"

#include <assert.h>

static void unlink_slot(dcs_rnti_index *rntis, int slot)
{
    int older = rntis->entries[slot].older;
    int newer = rntis->entries[slot].newer;
    rntis->entries[older].newer = newer;
    rntis->entries[newer].older = older;
}

static void link_newest(dcs_rnti_index *rntis, int slot)
{
    int newest = rntis->entries[0].older;
    rntis->entries[slot].older = newest;
    rntis->entries[slot].newer = 0;
    rntis->entries[newest].newer = slot;
    rntis->entries[0].older = slot;
}

int dcs_rnti_index_add(dcs_rnti_index *rntis, int rnti)
{
    assert(!dcs_rnti_index_full(rntis) && !dcs_rnti_index_find(rntis, rnti));
    int slot = rntis->first_free;
    if (slot)
        rntis->first_free = rntis->entries[slot].newer;
    else
        slot = ++rntis->ever_used;
    rntis->entries[slot].rnti = rnti;
    rntis->slot_of[rnti & 0xffff] = slot;
    link_newest(rntis, slot);
    return slot;
}

void dcs_rnti_index_touch(dcs_rnti_index *rntis, int slot)
{
    unlink_slot(rntis, slot);
    link_newest(rntis, slot);
}

void dcs_rnti_index_remove(dcs_rnti_index *rntis, int slot)
{
    unlink_slot(rntis, slot);
    rntis->slot_of[rntis->entries[slot].rnti] = 0;
    rntis->entries[slot].newer = rntis->first_free;
    rntis->first_free = slot;
}
