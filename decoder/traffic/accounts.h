/* Each user's totals, and the user records that give them. */
#ifndef DCS_DECODER_TRAFFIC_ACCOUNTS_H
#define DCS_DECODER_TRAFFIC_ACCOUNTS_H

#include "decoder/traffic/user.h"
#include "decoder/users/users.h"

typedef struct {
    dcs_users *users;
    dcs_record_fn *emit;
    void *context;
    /* Of the subframe being reported. */
    int64_t tti;
    double time;
    int64_t next_idle_tti; /* nobody falls idle before this */
} dcs_accounts;

/* Turns to a subframe: users that have been silent fall idle, and the table's old entries go. */
void dcs_accounts_advance(dcs_accounts *accounts, int64_t tti, double time);

/* The RNTI has a transmission in this subframe. */
dcs_user_traffic *dcs_accounts_touch(dcs_accounts *accounts, int rnti);

/* Sets the DCI's `sightings`. A C-RNTI's is added to its totals, after a user record if it is new.
 */
void dcs_accounts_add_dci(dcs_accounts *accounts, dcs_user_traffic *user, dcs_dci_record *dci);
void dcs_accounts_add_implicit(dcs_accounts *accounts, const dcs_implicit_record *implicit);

/* Starts the totals if need be, and returns the user record of a random access, without its grant.
 */
dcs_user_record dcs_accounts_add_access(dcs_accounts *accounts, dcs_user_traffic *user, int rnti);

void dcs_accounts_emit(const dcs_accounts *accounts, const dcs_user_record *totals,
                       dcs_user_event event);

/* The signal has ended: every remaining user falls idle. */
void dcs_accounts_finish(dcs_accounts *accounts, double time);

static inline int dcs_block_bits(const dcs_transport_block *blocks, int count)
{
    int bits = 0;
    for (int i = 0; i < count; i++)
        bits += dcs_max(blocks[i].tbs, 0);
    return bits;
}

#endif
