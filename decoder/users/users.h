/* A cell's table of users: one entry for each RNTI, and one expiry. Each subsystem keeps its state
 * in a part of the entry whose type only it knows. */
#ifndef DCS_DECODER_USERS_USERS_H
#define DCS_DECODER_USERS_USERS_H

#include <stddef.h>

#include "decoder/users/rnti_index.h"

typedef enum {
    DCS_USER_PART_SEARCH,    /* how often and where its DCIs are sent */
    DCS_USER_PART_INFERENCE, /* its DCI format and options */
    DCS_USER_PART_TRAFFIC,   /* its HARQ processes, MCS table and totals */
    DCS_USER_PARTS
} dcs_user_part;

/* The members are here for the inline functions alone. */
typedef struct {
    struct {
        uint8_t present[(1 << 16) / 8]; /* by RNTI: small enough to stay in the cache */
        size_t size;
        char *states; /* by slot */
    } parts[DCS_USER_PARTS];
    dcs_rnti_index index;
    int count;
    int64_t latest_tti;
    int64_t last_tti[DCS_RNTI_SLOTS + 1];
    bool pinned[DCS_RNTI_SLOTS + 1];
} dcs_users;

dcs_users *dcs_users_create(void);
void dcs_users_destroy(dcs_users *users);

/* Gives every entry room for a part of `size` bytes, which no user has yet. False without memory.
 */
bool dcs_users_attach(dcs_users *users, dcs_user_part part, size_t size);

/* Takes this part from every user. */
void dcs_users_clear(dcs_users *users, dcs_user_part part);

static inline bool dcs_users_has(const dcs_users *users, dcs_user_part part, int rnti)
{
    return users->parts[part].present[(rnti & 0xffff) / 8] >> (rnti & 7) & 1;
}

/* The user's part, or NULL if it has none. */
static inline void *dcs_users_find(const dcs_users *users, dcs_user_part part, int rnti)
{
    if (!dcs_users_has(users, part, rnti))
        return NULL;
    return users->parts[part].states +
           (size_t)dcs_rnti_index_find(&users->index, rnti) * users->parts[part].size;
}

/* The RNTI is in use in the subframe `tti`. Returns its part, all zeros if it had none. In a full
 * table, a new RNTI takes the entry that was used longest ago. */
void *dcs_users_touch(dcs_users *users, dcs_user_part part, int rnti, int64_t tti);

/* An RNTI that has an entry keeps it for good. For a few RNTIs only. */
void dcs_users_pin(dcs_users *users, int rnti);

/* The RNTIs in the order of their last use; DCS_NO_USER at either end. */
#define DCS_NO_USER (-1)
int dcs_users_next(const dcs_users *users, int rnti);

/* An RNTI whose entry should go, as it has expired by `tti` or the table is nearly full, or
 * DCS_NO_USER. The caller removes it, once it has written the user's last record. */
int dcs_users_expired(const dcs_users *users, int64_t tti);
void dcs_users_remove(dcs_users *users, int rnti);

#endif
