/* Gives each RNTI in use one of a fixed number of slots, and knows which was used longest ago. */
#ifndef DCS_DECODER_USERS_RNTI_INDEX_H
#define DCS_DECODER_USERS_RNTI_INDEX_H

#include <stdbool.h>
#include <stdint.h>

/* Slots run from 1 to this; 0 is none. */
#define DCS_RNTI_SLOTS 2048

/* All zeros is an empty rntis. */
typedef struct {
    uint16_t slot_of[1 << 16];
    /* A ring through entry 0, in the order of use. Free slots are chained by `newer`. */
    struct {
        uint16_t rnti;
        uint16_t older;
        uint16_t newer;
    } entries[DCS_RNTI_SLOTS + 1];
    uint16_t first_free;
    uint16_t ever_used;
} dcs_rnti_index;

static inline int dcs_rnti_index_find(const dcs_rnti_index *rntis, int rnti)
{
    return rntis->slot_of[rnti & 0xffff];
}

static inline int dcs_rnti_index_oldest(const dcs_rnti_index *rntis)
{
    return rntis->entries[0].newer;
}

static inline bool dcs_rnti_index_full(const dcs_rnti_index *rntis)
{
    return !rntis->first_free && rntis->ever_used == DCS_RNTI_SLOTS;
}

/* For an RNTI that has no slot, in a rntis that is not full. */
int dcs_rnti_index_add(dcs_rnti_index *rntis, int rnti);
void dcs_rnti_index_touch(dcs_rnti_index *rntis, int slot);
void dcs_rnti_index_remove(dcs_rnti_index *rntis, int slot);

#endif
