#include "decoder/traffic/harq/uplink.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "decoder/traffic/parameters.h"
#include "decoder/traffic/user.h"

/* Each of 100 PRBs could be another user's, in the eight subframes from a grant to its PHICH. */
#define MAX_WAITING 800
#define MOST_TRIES 28 /* the largest maxHARQ-Tx */

typedef struct {
    dcs_pusch pusch;
    float odds; /* that it is sent */
    bool reported;
    bool tests_limit; /* only the limit on tries could have stopped it */
} transmission;

/* The transmissions that one subframe's PHICH answers. */
typedef struct {
    int count;
    uint16_t indices[MAX_WAITING];
    uint16_t claims[DCS_MAX_PHICHS]; /* on each resource, by the likely ones */
} due_answers;

struct dcs_uplink {
    const dcs_cell_config *config;
    dcs_users *users;
    dcs_implicit_fn *report;
    void *context;
    float trust;         /* the evidence that PHICH answers the grants, and is not just filled */
    float clutter;       /* the share of unclaimed resources that carry a signal */
    float clutter_count; /* how many that rests on */
    /* For other blocks and for Msg3, by CURRENT_TX_NB: the odds that the limit allows it. */
    float allowed[2][MOST_TRIES];
    int count;
    dcs_phich_address addresses[MAX_WAITING]; /* apart, as they are searched */
    transmission waiting[MAX_WAITING];
    due_answers due; /* within dcs_uplink_answer */
};

dcs_uplink *dcs_uplink_create(const dcs_cell_config *config, dcs_users *users,
                              dcs_implicit_fn *report, void *context)
{
    dcs_uplink *uplink = calloc(1, sizeof *uplink);
    if (!uplink)
        return NULL;
    uplink->config = config;
    uplink->users = users;
    uplink->report = report;
    uplink->context = context;
    uplink->clutter = uplink->clutter_count = 1;
    for (int i = 0; i < MOST_TRIES; i++)
        uplink->allowed[0][i] = uplink->allowed[1][i] =
            i < DCS_DEFAULT_MAX_TRIES ? DCS_TRIES_FIRST_ODDS : -DCS_TRIES_FIRST_ODDS;
    return uplink;
}

void dcs_uplink_destroy(dcs_uplink *uplink)
{
    free(uplink);
}

void dcs_uplink_flush(dcs_uplink *uplink)
{
    uplink->count = 0;
}

static float within(float value, float bound)
{
    return dcs_maxf(-bound, dcs_minf(value, bound));
}

static void wait_for(dcs_uplink *uplink, const transmission *sent)
{
    if (uplink->count == MAX_WAITING)
        return;
    uplink->addresses[uplink->count] = dcs_pusch_phich(uplink->config, &sent->pusch);
    uplink->waiting[uplink->count++] = *sent;
}

void dcs_uplink_expect(dcs_uplink *uplink, const dcs_pusch *pusch)
{
    /* A bundle is granted after its NACK, and the grant replaces the retransmission. */
    for (int i = 0; i < uplink->count; i++) {
        transmission *other = &uplink->waiting[i];
        if (other->pusch.tti == pusch->tti && other->pusch.record.rnti == pusch->record.rnti &&
            !other->reported)
            uplink->addresses[i].tti = DCS_UNKNOWN;
    }
    wait_for(uplink,
             &(transmission){.pusch = *pusch, .odds = DCS_PHICH_MOST_EVIDENCE, .reported = true});
}

/* A grant for a CSI report alone has no transport block to acknowledge. */
static int blocks_answered(const dcs_pusch *pusch)
{
    return pusch->record.blocks[0].tbs == 0 ? 0 : pusch->record.n_blocks;
}

static int blocks_claimed(const dcs_uplink *uplink, int index)
{
    return uplink->waiting[index].odds > 0 ? blocks_answered(&uplink->waiting[index].pusch) : 0;
}

static void list_due(const dcs_uplink *uplink, int64_t tti, due_answers *due)
{
    int count = 0;
    for (int i = 0; i < uplink->count; i++) {
        due->indices[count] = (uint16_t)i;
        count += uplink->addresses[i].tti == tti;
    }
    due->count = count;
    memset(due->claims, 0, sizeof due->claims);
    for (int i = 0; i < count; i++) {
        const int index = due->indices[i], blocks = blocks_claimed(uplink, index);
        for (int block = 0; block < blocks; block++)
            if (uplink->addresses[index].resources[block] < DCS_MAX_PHICHS)
                due->claims[uplink->addresses[index].resources[block]]++;
    }
}

/* Whether the resource answers a likely transmission other than the one at the index `own`. */
static bool is_claimed(const dcs_uplink *uplink, const due_answers *due, int resource, int own)
{
    int claims = resource < DCS_MAX_PHICHS ? due->claims[resource] : 0;
    for (int block = 0; own >= 0 && block < blocks_claimed(uplink, own); block++)
        claims -= uplink->addresses[own].resources[block] == resource;
    return claims > 0;
}

/* A resource's likelihoods, with the largest at 1 and none too small. */
typedef struct {
    float ack;
    float nack;
    float silent;
} indicator;

static indicator read_indicator(const dcs_phich_llrs *phich, int resource)
{
    if (!phich || resource >= phich->count)
        return (indicator){1, 1, 1};
    const dcs_phich_llr llr = dcs_phich_llr_of(phich, resource);
    const float best = dcs_maxf(dcs_maxf(llr.ack, llr.nack), 0);
    const float least = -2 * DCS_PHICH_MOST_EVIDENCE;
    return (indicator){expf(dcs_maxf(llr.ack - best, least)),
                       expf(dcs_maxf(llr.nack - best, least)), expf(dcs_maxf(-best, least))};
}

static float answered(indicator seen)
{
    return DCS_PHICH_ACK_SHARE * seen.ack + DCS_PHICH_NACK_SHARE * seen.nack;
}

static float presence(indicator seen)
{
    return within(logf(answered(seen) / ((1 - DCS_PHICH_SILENT_SHARE) * seen.silent)),
                  DCS_PHICH_MOST_EVIDENCE);
}

/* An ACK and a NACK that share a resource cancel, so silence there is either user's NACK. */
static float nack_odds(indicator seen, bool shared)
{
    const float silent = shared ? DCS_PHICH_NACK_SHARE * seen.silent : 0;
    return within(
        logf((DCS_PHICH_NACK_SHARE * seen.nack + silent) /
             (DCS_PHICH_ACK_SHARE * seen.ack + DCS_PHICH_SILENT_SHARE * seen.silent + silent)),
        DCS_PHICH_MOST_EVIDENCE);
}

float dcs_uplink_probe(const dcs_uplink *uplink, const dcs_phich_llrs *phich,
                       const dcs_pusch *pusch)
{
    if (uplink->trust < DCS_TRAFFIC_SETTLED)
        return 0;
    const dcs_phich_address address = dcs_pusch_phich(uplink->config, pusch);
    due_answers due;
    list_due(uplink, address.tti, &due);
    if (is_claimed(uplink, &due, address.resources[0], DCS_UNKNOWN))
        return 0;
    return presence(read_indicator(phich, address.resources[0]));
}

static void learn_clutter(dcs_uplink *uplink, const dcs_phich_llrs *phich, int64_t any)
{
    const int resource = (int)(any % phich->count);
    if (is_claimed(uplink, &uplink->due, resource, DCS_UNKNOWN))
        return;
    const dcs_phich_llr llr = dcs_phich_llr_of(phich, resource);
    const float busy = llr.ack > 0 || llr.nack > 0;
    uplink->clutter_count = dcs_minf(uplink->clutter_count + 1, DCS_PHICH_CLUTTER_MEMORY);
    uplink->clutter += (busy - uplink->clutter) / uplink->clutter_count;
}

/* A PHICH that answers the grants is mostly ACK where one is due. One that is filled at random, as
 * in a test waveform, looks the same there as on a resource that nobody claims. */
static void learn_trust(dcs_uplink *uplink, const dcs_phich_llrs *phich, int index, indicator seen)
{
    const dcs_phich_address *address = &uplink->addresses[index];
    if (!phich || phich->count == 0)
        return;
    learn_clutter(uplink, phich, address->resources[0] + phich->count / 2 + 1);
    const float clutter = dcs_maxf(uplink->clutter, DCS_PHICH_LEAST_CLUTTER);
    const float filled = clutter * (seen.ack + seen.nack) / 2 +
                         dcs_maxf(1 - clutter, DCS_PHICH_SILENT_SHARE) * seen.silent;
    float evidence = logf((answered(seen) + DCS_PHICH_SILENT_SHARE * seen.silent) / filled);
    /* A bundle's PHICH is the grant's second chance, which a filled one must not profit from. */
    if (uplink->waiting[index].pusch.bundled)
        evidence += dcs_minf(uplink->waiting[index].odds, 0) / 2;
    uplink->trust = within(uplink->trust + evidence, DCS_PHICH_MOST_TRUST);
}

/* CURRENT_TX_NB, as far as it matters to the limit. */
static float *limit_odds(dcs_uplink *uplink, const dcs_pusch *pusch)
{
    return &uplink->allowed[pusch->msg3][pusch->tx_count < 0 ? 2 : pusch->tx_count];
}

static void report(const dcs_uplink *uplink, const transmission *sent)
{
    if (!sent->reported)
        uplink->report(uplink->context, &sent->pusch.record);
}

static void report_bundle(const dcs_uplink *uplink, dcs_pusch pusch)
{
    for (int i = 1; i < DCS_BUNDLE_SIZE; i++) {
        dcs_pusch_step_bundle(uplink->config, &pusch);
        uplink->report(uplink->context, &pusch.record);
    }
}

/* The odds that other grants leave a retransmission: none if its user has one for that subframe. */
static float room_for(const dcs_uplink *uplink, const dcs_pusch *pusch)
{
    float odds = 0;
    for (int i = 0; i < uplink->count; i++) {
        const transmission *other = &uplink->waiting[i];
        if (other->pusch.tti != pusch->tti || !other->reported)
            continue;
        if (other->pusch.record.rnti == pusch->record.rnti)
            return -INFINITY;
        if (dcs_bitset_overlaps(other->pusch.record.prb[0], pusch->record.prb[0]))
            odds = DCS_PUSCH_OVERLAP_ODDS;
    }
    return odds;
}

static void retransmit(dcs_uplink *uplink, const dcs_pusch *pusch, unsigned blocks, float odds)
{
    transmission next = {.pusch = dcs_pusch_repeat(uplink->config, pusch, blocks)};
    if (next.pusch.tx_count >= MOST_TRIES)
        return;
    const float room = room_for(uplink, &next.pusch);
    next.odds = dcs_minf(odds, *limit_odds(uplink, &next.pusch)) + room;
    next.tests_limit = odds > DCS_TRAFFIC_SETTLED && room == 0 && next.pusch.tx_count > 0;
    if (next.odds < DCS_PUSCH_LEAST_ODDS)
        return;
    if (dcs_minf(next.odds, uplink->trust) > DCS_TRAFFIC_SETTLED && !pusch->bundled) {
        report(uplink, &next);
        next.reported = true;
    }
    wait_for(uplink, &next);
}

static void follow_nacks(dcs_uplink *uplink, const dcs_phich_llrs *phich, int index,
                         float first_odds)
{
    const dcs_phich_address *address = &uplink->addresses[index];
    const dcs_pusch *pusch = &uplink->waiting[index].pusch;
    float odds[2] = {first_odds, -INFINITY};
    if (pusch->record.n_blocks == 2)
        odds[1] = nack_odds(read_indicator(phich, address->resources[1]),
                            is_claimed(uplink, &uplink->due, address->resources[1], index));
    const float best = dcs_maxf(odds[0], odds[1]), least = dcs_minf(best, 0);
    if (best >= DCS_PUSCH_LEAST_ODDS)
        retransmit(uplink, pusch, (odds[0] >= least) | (odds[1] >= least) << 1, best);
}

/* A bundle is answered after its last subframe, not its first. True if it now waits for that. */
static bool try_as_bundle(dcs_uplink *uplink, const transmission *sent, float evidence, bool shared)
{
    dcs_user_traffic *user =
        dcs_users_find(uplink->users, DCS_USER_PART_TRAFFIC, sent->pusch.record.rnti);
    if (!user || !sent->pusch.has_dci || sent->pusch.bundled)
        return false;
    if (evidence > DCS_TRAFFIC_SETTLED)
        user->harq.bundling = false;
    const bool unanswered = evidence < -DCS_TRAFFIC_SETTLED && !shared;
    if (!(unanswered || user->harq.bundling) || !dcs_pusch_can_bundle(uplink->config, &sent->pusch))
        return false;
    transmission bundle = *sent;
    bundle.pusch.bundled = true;
    bundle.odds = user->harq.bundling ? DCS_BUNDLE_AGAIN_ODDS : DCS_BUNDLE_FIRST_ODDS;
    wait_for(uplink, &bundle);
    return true;
}

static void note_bundling(const dcs_uplink *uplink, int rnti)
{
    dcs_user_traffic *user = dcs_users_find(uplink->users, DCS_USER_PART_TRAFFIC, rnti);
    if (user)
        user->harq.bundling = true;
}

static void answer(dcs_uplink *uplink, const dcs_phich_llrs *phich, int index)
{
    const dcs_phich_address *address = &uplink->addresses[index];
    const transmission *sent = &uplink->waiting[index];
    const dcs_pusch *pusch = &sent->pusch;
    const indicator seen = read_indicator(phich, address->resources[0]);
    const bool shared = is_claimed(uplink, &uplink->due, address->resources[0], index);
    const float evidence = shared ? 0 : presence(seen);
    if (try_as_bundle(uplink, sent, evidence, shared))
        return;
    const bool expected =
        pusch->has_dci ? pusch->tx_count == 0 : sent->tests_limit && pusch->tx_count == 1;
    if (expected && !shared && !(pusch->record.guesses & DCS_GUESS_PRB))
        learn_trust(uplink, phich, index, seen);
    if (uplink->trust < (sent->reported && !pusch->bundled ? 0 : DCS_TRAFFIC_SETTLED))
        return;
    if (sent->tests_limit && fabsf(evidence) > DCS_TRAFFIC_SETTLED) {
        float *allowed = limit_odds(uplink, pusch);
        *allowed = within(*allowed + copysignf(DCS_TRIES_STEP, evidence), DCS_TRIES_MOST_ODDS);
    }
    if (sent->odds + evidence <= 0)
        return;
    report(uplink, sent);
    if (pusch->bundled) {
        note_bundling(uplink, pusch->record.rnti);
        report_bundle(uplink, *pusch);
    }
    follow_nacks(uplink, phich, index, nack_odds(seen, shared));
}

void dcs_uplink_answer(dcs_uplink *uplink, int64_t tti, const dcs_phich_llrs *phich)
{
    due_answers *due = &uplink->due;
    list_due(uplink, tti, due);
    if (phich && phich->count > 0 && uplink->clutter_count < DCS_PHICH_CLUTTER_MEMORY)
        learn_clutter(uplink, phich, 3 * tti);
    for (int i = 0; i < due->count; i++)
        if (blocks_answered(&uplink->waiting[due->indices[i]].pusch))
            answer(uplink, phich, due->indices[i]);
    for (int i = uplink->count - 1; i >= 0; i--) {
        if (uplink->addresses[i].tti > tti)
            continue;
        uplink->addresses[i] = uplink->addresses[--uplink->count];
        uplink->waiting[i] = uplink->waiting[uplink->count];
    }
}
