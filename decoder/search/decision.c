/* One best explanation of a subframe: DCIs share no CCEs, and grants seldom share PRBs. */
#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"
#include "decoder/search/state.h"

typedef struct {
    int count;
    dcs_detection *ranked[DCS_MAX_DETECTIONS]; /* best score first */
    bool displaced[DCS_MAX_DETECTIONS];
    float odds[DCS_MAX_DETECTIONS]; /* against every other explanation of its CCEs */
} decision;

static bool same_dci(const dcs_decoded_dci *a, const dcs_decoded_dci *b)
{
    return a->rnti == b->rnti && a->payload == b->payload && a->bits == b->bits;
}

static bool compete(const dcs_detection *a, const dcs_detection *b)
{
    return a->dci.channel == b->dci.channel && dcs_bitset_overlaps(a->cces, b->cces);
}

static void rank(dcs_detections *detections, decision *out)
{
    out->count = detections->count;
    for (int i = 0; i < detections->count; i++) {
        int at = i;
        for (; at > 0 && out->ranked[at - 1]->score < detections->items[i].score; at--)
            out->ranked[at] = out->ranked[at - 1];
        out->ranked[at] = &detections->items[i];
    }
}

/* The best reading takes its CCEs. The same DCI at another level is no rival to it. */
static void decide(dcs_detections *detections, decision *out)
{
    rank(detections, out);
    float against[DCS_MAX_DETECTIONS];
    for (int i = 0; i < out->count; i++) {
        const dcs_detection *detection = out->ranked[i];
        against[i] = dcs_softplus(detection->rival);
        out->displaced[i] = false;
        for (int j = 0; j < i; j++) {
            const dcs_detection *better = out->ranked[j];
            const bool same = same_dci(&better->dci, &detection->dci);
            if (out->displaced[j] || !(same || compete(better, detection)))
                continue;
            if (same || better->score > 0)
                out->displaced[i] = true;
            if (!same)
                against[j] += dcs_softplus(detection->score - against[j]);
        }
    }
    for (int i = 0; i < out->count; i++)
        out->odds[i] = out->ranked[i]->score - against[i];
}

void dcs_search_learn(dcs_search *search, dcs_detections *detections)
{
    search->latest_tti =
        detections->tti > search->latest_tti ? detections->tti : search->latest_tti;
    decision result;
    decide(detections, &result);
    for (int i = 0; i < result.count; i++) {
        dcs_detection *detection = result.ranked[i];
        if (detection->counted || result.displaced[i])
            continue;
        detection->counted = true;
        const float belief =
            dcs_priors_belief(search->priors, detection, detections->tti, detections->tti);
        detection->vote = dcs_priors_vote(search->priors, &detection->dci, result.odds[i] - belief,
                                          detections->tti);
        if (result.odds[i] < LEARN_SCORE_NATS)
            continue;
        dcs_priors_count(search->priors, &detection->dci, detections->tti);
        dcs_search_note_user(search, &detection->dci);
        dcs_sizes_count(&search->sizes[detection->dci.channel], detection->dci.bits,
                        detection->dci.level, detections->tti);
        dcs_reader_observe(search->reader, &detection->dci, search->latest_tti);
    }
}

/* Lowers the odds of doubtful grants on PRBs that a surer grant has. */
static void check_allocations(const dcs_search *search, decision *result)
{
    bool doubtful = false;
    for (int i = 0; i < result->count; i++)
        doubtful |= !result->displaced[i] && result->odds[i] >= REPORT_SCORE_NATS &&
                    result->odds[i] < SKIP_PRB_CHECK_SCORE_NATS;
    dcs_bitset taken[2] = {{{0}}};
    for (int i = 0; doubtful && i < result->count; i++) {
        if (result->displaced[i] || result->odds[i] < REPORT_SCORE_NATS)
            continue;
        dcs_dci_record grant;
        dcs_reader_peek(search->reader, &result->ranked[i]->dci, &grant);
        if ((grant.link != DCS_LINK_DL && grant.link != DCS_LINK_UL) || grant.carrier > 0)
            continue;
        dcs_bitset *prbs = &taken[grant.link == DCS_LINK_UL];
        if (dcs_bitset_overlaps(*prbs, grant.prb[0]))
            result->odds[i] -= SHARED_PRB_PENALTY_NATS;
        if (result->odds[i] >= LEARN_SCORE_NATS)
            *prbs = dcs_bitset_union(*prbs, grant.prb[0]);
    }
}

static int position(const dcs_decoded_dci *dci)
{
    return (dci->channel == DCS_EPDCCH ? dci->epdcch_set + 2 : 0) * 128 + dci->cce;
}

/* Later subframes may have confirmed an RNTI since. No prior can shake the surest detections. */
static void rescore(const dcs_search *search, dcs_detections *detections)
{
    for (int i = 0; i < detections->count; i++) {
        dcs_detection *detection = &detections->items[i];
        const dcs_sizes *sizes = &search->sizes[detection->dci.channel];
        bool alone = detection->score - dcs_softplus(detection->rival) > FINAL_SCORE_NATS;
        for (int j = 0; alone && j < detections->count; j++)
            alone = j == i || !compete(detection, &detections->items[j]);
        if (alone || !dcs_sizes_find(sizes, detection->dci.bits))
            continue;
        detection->score =
            detection->evidence +
            dcs_priors_rate(search->priors, detection, sizes, detections->tti) +
            dcs_priors_belief(search->priors, detection, detections->tti, search->latest_tti);
    }
}

int dcs_search_decide(dcs_search *search, dcs_detections *detections, bool final,
                      dcs_decoded_dci dcis[DCS_MAX_DETECTIONS])
{
    if (final)
        rescore(search, detections);
    decision result;
    decide(detections, &result);
    check_allocations(search, &result);

    int count = 0;
    for (int i = 0; i < result.count; i++) {
        if (result.displaced[i] || !(result.odds[i] >= REPORT_SCORE_NATS)) {
            search->stats->rejected_displaced += final && result.displaced[i];
            search->stats->rejected_evidence += final && !result.displaced[i];
            continue;
        }
        int at = count++;
        for (; at > 0 && position(&dcis[at - 1]) > position(&result.ranked[i]->dci); at--)
            dcis[at] = dcis[at - 1];
        dcis[at] = result.ranked[i]->dci;
        dcis[at].confidence =
            result.odds[i] > FULL_CONFIDENCE_NATS ? 1 : 1 / (1 + expf(-result.odds[i]));
    }
    return count;
}
