/* What the search expects of each RNTI: whether it is in use, and how often and where it is sent.
 * A DCI's prior is the sum of the two logarithms. */
#ifndef DCS_DECODER_SEARCH_LEARNING_PRIORS_H
#define DCS_DECODER_SEARCH_LEARNING_PRIORS_H

#include "decoder/search/learning/sizes.h"
#include "decoder/search/search.h"
#include "decoder/users/users.h"

typedef struct dcs_priors dcs_priors;

/* Borrows the table of users, and keeps its part of their entries. */
dcs_priors *dcs_priors_create(const dcs_cell *cell, dcs_users *users);
void dcs_priors_destroy(dcs_priors *priors);

/* A broadcast RNTI of this cell: system information, paging, random access or MBMS. */
bool dcs_priors_broadcast(const dcs_priors *priors, int rnti);

/* Seen before, announced, given or broadcast: its CRC is a true check. */
bool dcs_priors_known(const dcs_priors *priors, int rnti);

/* The user's sure DCIs so far, up to a few dozen. */
int dcs_priors_dci_count(const dcs_priors *priors, int rnti);

/* Every user has two sizes, so this one's second may be one that nobody is looking for. */
bool dcs_priors_has_one_size(const dcs_priors *priors, int rnti);

/* ln P(a DCI of this size at the detection's candidate in this subframe | its RNTI is in use). */
float dcs_priors_rate(const dcs_priors *priors, const dcs_detection *detection,
                      const dcs_sizes *sizes, int64_t tti);

/* ln P(the detection's RNTI is in use), by all but the detection's own vote, for a detection of the
 * subframe `tti` and knowing those up to `now`. */
float dcs_priors_belief(const dcs_priors *priors, const dcs_detection *detection, int64_t tti,
                        int64_t now);

/* Adds a DCI's log-likelihood ratio to the belief in its RNTI; returns how much was taken. */
float dcs_priors_vote(dcs_priors *priors, const dcs_decoded_dci *dci, float ratio, int64_t tti);

/* Learns the user's rate, levels and sizes from a sure DCI. */
void dcs_priors_count(dcs_priors *priors, const dcs_decoded_dci *dci, int64_t tti);

/* The RNTI is in use from now on; for good if `lasting`. */
void dcs_priors_announce(dcs_priors *priors, int rnti, int64_t tti, bool lasting);

#endif
