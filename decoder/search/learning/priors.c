#include "decoder/search/learning/priors.h"

#include <stdlib.h>

#include "decoder/llr/softplus.h"
#include "decoder/lte/search_space.h"
#include "decoder/search/parameters.h"
#include "decoder/users/parameters.h"

#define N_RNTIS 65536
#define COMMON_CANDIDATES 6
/* Kinds of candidate: the six levels of a user's own space, then these. */
enum { COMMON_SPACE = 6, OTHERS_SPACE, N_LEVEL_KINDS };

typedef struct {
    float support;   /* the votes that it is in use */
    uint32_t tti;    /* of the last vote, wrapping */
    uint16_t digest; /* of the last payload that voted */
    bool varied;     /* different payloads have voted */
} rnti_state;

typedef struct {
    bool lasting;
    uint8_t carriers; /* a bit for each carrier indicator seen */
    uint8_t total;
    uint8_t n_sizes; /* distinct ones */
    uint8_t sizes[2][DCS_MAX_PAYLOAD_BITS + 1];
    uint8_t levels[N_LEVEL_KINDS];
    float events; /* DCIs in the last `span` subframes, the older ones faded */
    float span;
    int64_t last_tti;
} user;

struct dcs_priors {
    int max_ra_rnti;
    dcs_users *users;
    rnti_state rntis[N_RNTIS];
    float levels[N_LEVEL_KINDS]; /* the whole cell's shares */
    /* New users in the last `arrival_span` subframes. At first every user is new. */
    float arrivals;
    float arrival_span;
    int64_t arrival_tti;
};

dcs_priors *dcs_priors_create(const dcs_cell *cell, dcs_users *users)
{
    if (!dcs_users_attach(users, DCS_USER_PART_SEARCH, sizeof(user)))
        return NULL;
    dcs_priors *priors = calloc(1, sizeof *priors);
    if (!priors)
        return NULL;
    priors->users = users;
    priors->max_ra_rnti = cell->duplex == DCS_TDD ? DCS_MAX_RA_RNTI : 10;
    for (int i = 0; i < N_LEVEL_KINDS; i++)
        priors->levels[i] = i < 4 ? PDCCH_LEVEL_SHARE : OTHER_LEVEL_SHARE;
    priors->arrivals = FIRST_ARRIVALS;
    priors->arrival_span = FIRST_ARRIVALS_MS;
    priors->arrival_tti = DCS_UNKNOWN;
    return priors;
}

void dcs_priors_destroy(dcs_priors *priors)
{
    free(priors);
}

static const user *user_of(const dcs_priors *priors, int rnti)
{
    return dcs_users_find(priors->users, DCS_USER_PART_SEARCH, rnti);
}

static bool is_user(const dcs_priors *priors, int rnti)
{
    return dcs_users_has(priors->users, DCS_USER_PART_SEARCH, rnti);
}

static float since(int64_t then, int64_t now)
{
    return now > then ? (float)(now - then) : 0;
}

bool dcs_priors_broadcast(const dcs_priors *priors, int rnti)
{
    return rnti >= DCS_M_RNTI || (rnti > 0 && rnti <= priors->max_ra_rnti);
}

bool dcs_priors_known(const dcs_priors *priors, int rnti)
{
    return is_user(priors, rnti) || dcs_priors_broadcast(priors, rnti);
}

int dcs_priors_dci_count(const dcs_priors *priors, int rnti)
{
    const user *known = user_of(priors, rnti);
    return known ? known->total : 0;
}

bool dcs_priors_has_one_size(const dcs_priors *priors, int rnti)
{
    const user *known = user_of(priors, rnti);
    return known && known->n_sizes == 1;
}

static bool as_broadcast(const dcs_priors *priors, const dcs_decoded_dci *dci)
{
    return dci->common_space && dcs_priors_broadcast(priors, dci->rnti);
}

static float activity(const user *known, int64_t tti)
{
    if (!known)
        return NEW_USER_RATE;
    const float rate = known->events / (known->span + IDLE_WEIGHT * since(known->last_tti, tti));
    return known->lasting ? dcs_maxf(rate, NEW_USER_RATE) : rate;
}

static float broadcast_rate(const user *known, const dcs_decoded_dci *dci, int64_t tti)
{
    float rate = dci->rnti == DCS_M_RNTI  ? MBMS_RATE
                 : dci->rnti < DCS_M_RNTI ? RANDOM_ACCESS_RATE
                                          : SI_AND_PAGING_RATE;
    if (dci->rnti == DCS_SI_RNTI && dci->subframe == 5 && dci->sfn % 2 == 0)
        rate = 1; /* SIB1 */
    const float size =
        known ? (known->sizes[DCS_PDCCH][dci->bits] + 0.5F) / (known->total + 1) : 0.5F;
    return dcs_maxf(rate, known ? activity(known, tti) : 0) * size / COMMON_CANDIDATES;
}

/* A user's own counts, drawn towards the cell's share. */
static float user_share(const user *known, int count, float share)
{
    return ((float)count + CELL_WEIGHT_DCIS * share) / (float)(known->total + CELL_WEIGHT_DCIS);
}

/* The chance that the user's DCI is in a search space that holds the candidate. */
static float carrier_share(const user *known, const dcs_decoded_dci *dci, const dcs_size *size)
{
    if (dci->user_space & 1)
        return 1;
    if (!size->kind.carrier)
        return 0;
    return dci->user_space & known->carriers ? KNOWN_CARRIER_SHARE : NEW_CARRIER_SHARE;
}

float dcs_priors_rate(const dcs_priors *priors, const dcs_detection *detection,
                      const dcs_sizes *sizes, int64_t tti)
{
    static const user new_user;
    const dcs_decoded_dci *dci = &detection->dci;
    const dcs_size *size = dcs_sizes_find(sizes, dci->bits);
    const user *known = user_of(priors, dci->rnti);
    if (!size)
        return -INFINITY;
    if (as_broadcast(priors, dci))
        return logf(broadcast_rate(known, dci, tti));

    const float rate = activity(known, tti);
    known = known ? known : &new_user;
    const int level = __builtin_ctz((unsigned)dci->level);
    float share_here = 0;
    if (dci->user_space)
        share_here += user_share(known, known->levels[level], priors->levels[level]) *
                      carrier_share(known, dci, size) / (float)detection->candidates;
    if (dci->common_space && size->kind.user_space)
        share_here += user_share(known, known->levels[COMMON_SPACE], priors->levels[COMMON_SPACE]) /
                      COMMON_CANDIDATES;
    if (!dci->user_space && !dci->common_space)
        share_here = user_share(known, known->levels[OTHERS_SPACE], SEMI_PERSISTENT_SHARE) /
                     (float)detection->candidates;
    const float share = dcs_sizes_share(sizes, size);
    return logf(rate * share_here *
                user_share(known, known->sizes[dci->channel][dci->bits], share));
}

static float support(const rnti_state *state, int64_t tti)
{
    const float age = dcs_maxf((float)(int32_t)((uint32_t)tti - state->tti), 0);
    if (state->support >= CONFIRMED_SUPPORT_NATS && age < DCS_USER_EXPIRY_MS)
        return state->support;
    return dcs_maxf(state->support - SUPPORT_FADING_NATS_PER_MS * age, 0);
}

static uint16_t digest_of(const dcs_decoded_dci *dci)
{
    return (uint16_t)((dci->payload * UINT64_C(0x9e3779b97f4a7c15)) >> 48);
}

/* A DCI that repeats gives the same ghost at a wrong size each time: that counts once. */
static bool mere_repeat(const rnti_state *state, const dcs_decoded_dci *dci)
{
    return !state->varied && state->digest == digest_of(dci);
}

float dcs_priors_belief(const dcs_priors *priors, const dcs_detection *detection, int64_t tti,
                        int64_t now)
{
    const user *known = user_of(priors, detection->dci.rnti);
    if (as_broadcast(priors, &detection->dci) || (known && known->lasting))
        return 0;
    const rnti_state *state = &priors->rntis[detection->dci.rnti];
    const float others =
        !known && mere_repeat(state, &detection->dci) ? 0 : support(state, tti) - detection->vote;
    if (others >= MOST_VOTE_NATS)
        return 0;
    const float waited = priors->arrival_tti < 0 ? 0 : since(priors->arrival_tti, tti);
    const float arrivals = priors->arrivals / (priors->arrival_span + waited);
    /* The odds that a given RNTI has arrived and not yet been sent. */
    const float unseen = logf(dcs_maxf(arrivals, LEAST_ARRIVAL_RATE) / (N_RNTIS * NEW_USER_RATE));
    const float silence = dcs_minf(SUPPORT_FADING_NATS_PER_MS * since(tti, now), MOST_SILENCE_NATS);
    return -dcs_softplus(silence - unseen - dcs_maxf(others, 0));
}

float dcs_priors_vote(dcs_priors *priors, const dcs_decoded_dci *dci, float ratio, int64_t tti)
{
    rnti_state *state = &priors->rntis[dci->rnti];
    const float before = support(state, tti);
    const float vote = dcs_minf(dcs_softplus(ratio), MOST_VOTE_NATS);
    state->varied = before > 0 && !mere_repeat(state, dci);
    state->support = state->varied || is_user(priors, dci->rnti)
                         ? dcs_minf(before + vote, 3 * MOST_VOTE_NATS)
                         : dcs_maxf(before, vote);
    if (before == 0 || (int32_t)((uint32_t)tti - state->tti) > 0)
        state->tti = (uint32_t)tti;
    state->digest = digest_of(dci);
    return vote;
}

static user *admit(dcs_priors *priors, int rnti, int64_t tti)
{
    const bool is_new = !is_user(priors, rnti);
    user *known = dcs_users_touch(priors->users, DCS_USER_PART_SEARCH, rnti, tti);
    if (is_new)
        *known = (user){.events = 1, .span = 1 / NEW_USER_RATE, .last_tti = tti};
    return known;
}

static void count_arrival(dcs_priors *priors, int64_t tti)
{
    const float waited = priors->arrival_tti < 0 ? 0 : since(priors->arrival_tti, tti);
    priors->arrivals = RATE_MEMORY * priors->arrivals + 1;
    priors->arrival_span = RATE_MEMORY * priors->arrival_span + dcs_maxf(waited, LEAST_INTERVAL_MS);
    priors->arrival_tti = tti;
}

static void halve(user *known)
{
    known->total /= 2;
    for (int i = 0; i < N_LEVEL_KINDS; i++)
        known->levels[i] /= 2;
    for (int channel = 0; channel < 2; channel++)
        for (int bits = 0; bits <= DCS_MAX_PAYLOAD_BITS; bits++)
            known->sizes[channel][bits] -= known->sizes[channel][bits] / 2;
}

void dcs_priors_count(dcs_priors *priors, const dcs_decoded_dci *dci, int64_t tti)
{
    if (!dcs_priors_known(priors, dci->rnti))
        count_arrival(priors, tti);
    user *known = admit(priors, dci->rnti, tti);
    const int kind = dci->user_space     ? __builtin_ctz((unsigned)dci->level)
                     : dci->common_space ? COMMON_SPACE
                                         : OTHERS_SPACE;
    known->events = RATE_MEMORY * known->events + 1;
    known->span =
        RATE_MEMORY * known->span + dcs_maxf(since(known->last_tti, tti), LEAST_INTERVAL_MS);
    known->last_tti = tti > known->last_tti ? tti : known->last_tti;
    known->n_sizes += known->sizes[dci->channel][dci->bits]++ == 0;
    known->levels[kind]++;
    if (!(dci->user_space & 1))
        known->carriers |= dci->user_space;
    if (++known->total == USER_MEMORY_DCIS)
        halve(known);
    if (as_broadcast(priors, dci))
        return;
    for (int i = 0; i < N_LEVEL_KINDS; i++)
        priors->levels[i] +=
            LEVEL_SHARE_STEP * ((1 - EVEN_LEVEL_SHARE) * (i == kind) +
                                EVEN_LEVEL_SHARE / N_LEVEL_KINDS - priors->levels[i]);
}

void dcs_priors_announce(dcs_priors *priors, int rnti, int64_t tti, bool lasting)
{
    user *known = admit(priors, rnti, tti);
    *known = (user){.lasting = known->lasting || lasting,
                    .events = 1,
                    .span = 1 / NEW_USER_RATE,
                    .last_tti = tti};
    if (lasting)
        dcs_users_pin(priors->users, rnti);
    priors->rntis[rnti].support = 2 * MOST_VOTE_NATS;
    priors->rntis[rnti].tti = (uint32_t)tti;
}
