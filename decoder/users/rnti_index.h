/* Gives each RNTI in use one of a fixed number of slots, and knows which was used longest ago. */
#ifndef DCS_DECODER_USERS_RNTI_INDEX_H
#define DCS_DECODER_USERS_RNTI_INDEX_H

#include <stdbool.h>
#include <stdint.h>

/* Slots run from 1 to this; 0 is none. */
#define DCS_ROSTER_SLOTS 2048

/* All zeros is an empty roster. */
typedef struct {
    uint16_t slot_of[1 << 16];
    /* A ring through entry 0, in the order of use. Free slots are chained by `newer`. */
    struct {
        uint16_t rnti;
        uint16_t older;
        uint16_t newer;
    } entries[DCS_ROSTER_SLOTS + 1];
    uint16_t first_free;
    uint16_t ever_used;
} dcs_roster;

static inline int dcs_roster_find(const dcs_roster *roster, int rnti)
{
    return roster->slot_of[rnti & 0xffff];
}

static inline int dcs_roster_oldest(const dcs_roster *roster)
{
    return roster->entries[0].newer;
}

static inline bool dcs_roster_full(const dcs_roster *roster)
{
    return !roster->first_free && roster->ever_used == DCS_ROSTER_SLOTS;
}

/* For an RNTI that has no slot, in a roster that is not full. */
int dcs_roster_add(dcs_roster *roster, int rnti);
void dcs_roster_touch(dcs_roster *roster, int slot);
void dcs_roster_remove(dcs_roster *roster, int slot);

#endif
