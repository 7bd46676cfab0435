/* One best explanation of a subframe: DCIs share no CCEs, and grants seldom share PRBs. */
#include "decoder/lte/bitset.h"
#include "decoder/search/llr/capacity.h"
#include "decoder/search/state.h"

#define REPORTED 2.5F /* odds of 12 to 1 */
#define SURE 4.6F     /* 99 to 1: fit to learn from */
#define BEYOND_DOUBT 12.0F
#define SHARED_PRB_PENALTY 4.0F /* multi-user MIMO does share them */

typedef struct {
    int count;
    dcs_finding *ranked[DCS_MAX_FINDINGS]; /* best score first */
    bool displaced[DCS_MAX_FINDINGS];
    float odds[DCS_MAX_FINDINGS]; /* against every other explanation of its units */
} verdict;

static bool same_dci(const dcs_dci_word *a, const dcs_dci_word *b)
{
    return a->rnti == b->rnti && a->payload == b->payload && a->bits == b->bits;
}

static bool compete(const dcs_finding *a, const dcs_finding *b)
{
    return a->word.channel == b->word.channel && dcs_bitset_overlaps(a->units, b->units);
}

static void rank(dcs_findings *findings, verdict *out)
{
    out->count = findings->count;
    for (int i = 0; i < findings->count; i++) {
        int at = i;
        for (; at > 0 && out->ranked[at - 1]->score < findings->items[i].score; at--)
            out->ranked[at] = out->ranked[at - 1];
        out->ranked[at] = &findings->items[i];
    }
}

/* The best reading takes its units. The same word at another level is no rival to it. */
static void decide(dcs_findings *findings, verdict *out)
{
    rank(findings, out);
    float against[DCS_MAX_FINDINGS];
    for (int i = 0; i < out->count; i++) {
        const dcs_finding *finding = out->ranked[i];
        against[i] = dcs_softplus(finding->rival);
        out->displaced[i] = false;
        for (int j = 0; j < i; j++) {
            const dcs_finding *better = out->ranked[j];
            const bool same = same_dci(&better->word, &finding->word);
            if (out->displaced[j] || !(same || compete(better, finding)))
                continue;
            if (same || better->score > 0)
                out->displaced[i] = true;
            if (!same)
                against[j] += dcs_softplus(finding->score - against[j]);
        }
    }
    for (int i = 0; i < out->count; i++)
        out->odds[i] = out->ranked[i]->score - against[i];
}

void dcs_search_learn(dcs_search *search, dcs_findings *findings)
{
    search->latest_tti = findings->tti > search->latest_tti ? findings->tti : search->latest_tti;
    verdict result;
    decide(findings, &result);
    for (int i = 0; i < result.count; i++) {
        dcs_finding *finding = result.ranked[i];
        if (finding->counted || result.displaced[i])
            continue;
        finding->counted = true;
        const float belief =
            dcs_priors_belief(search->priors, finding, findings->tti, findings->tti);
        finding->vote =
            dcs_priors_vote(search->priors, &finding->word, result.odds[i] - belief, findings->tti);
        if (result.odds[i] < SURE)
            continue;
        dcs_priors_count(search->priors, &finding->word, findings->tti);
        dcs_search_note_user(search, &finding->word);
        dcs_sizes_count(&search->sizes[finding->word.channel], finding->word.bits, findings->tti);
        dcs_reader_observe(search->reader, &finding->word, search->latest_tti);
    }
}

/* Lowers the odds of doubtful grants on PRBs that a surer grant has. */
static void check_allocations(const dcs_search *search, verdict *result)
{
    bool doubtful = false;
    for (int i = 0; i < result->count; i++)
        doubtful |=
            !result->displaced[i] && result->odds[i] >= REPORTED && result->odds[i] < BEYOND_DOUBT;
    dcs_bitset taken[2] = {{{0}}};
    for (int i = 0; doubtful && i < result->count; i++) {
        if (result->displaced[i] || result->odds[i] < REPORTED)
            continue;
        dcs_dci_record grant;
        dcs_reader_peek(search->reader, &result->ranked[i]->word, &grant);
        if ((grant.link != DCS_LINK_DL && grant.link != DCS_LINK_UL) || grant.carrier > 0)
            continue;
        dcs_bitset *prbs = &taken[grant.link == DCS_LINK_UL];
        if (dcs_bitset_overlaps(*prbs, grant.prb[0]))
            result->odds[i] -= SHARED_PRB_PENALTY;
        if (result->odds[i] >= SURE)
            *prbs = dcs_bitset_union(*prbs, grant.prb[0]);
    }
}

static int position(const dcs_dci_word *word)
{
    return (word->channel == DCS_EPDCCH ? word->epdcch_set + 2 : 0) * 128 + word->cce;
}

/* Later subframes may have confirmed an RNTI since. No prior can shake the surest findings. */
static void weigh_again(const dcs_search *search, dcs_findings *findings)
{
    for (int i = 0; i < findings->count; i++) {
        dcs_finding *finding = &findings->items[i];
        const dcs_sizes *sizes = &search->sizes[finding->word.channel];
        bool alone = finding->score - dcs_softplus(finding->rival) > 2 * BEYOND_DOUBT;
        for (int j = 0; alone && j < findings->count; j++)
            alone = j == i || !compete(finding, &findings->items[j]);
        if (alone || !dcs_sizes_find(sizes, finding->word.bits))
            continue;
        finding->score =
            finding->evidence + dcs_priors_rate(search->priors, finding, sizes, findings->tti) +
            dcs_priors_belief(search->priors, finding, findings->tti, search->latest_tti);
    }
}

int dcs_search_judge(dcs_search *search, dcs_findings *findings, bool final,
                     dcs_dci_word words[DCS_MAX_FINDINGS])
{
    if (final)
        weigh_again(search, findings);
    verdict result;
    decide(findings, &result);
    check_allocations(search, &result);

    int count = 0;
    for (int i = 0; i < result.count; i++) {
        if (result.displaced[i] || !(result.odds[i] >= REPORTED)) {
            search->stats->rejected_displaced += final && result.displaced[i];
            search->stats->rejected_evidence += final && !result.displaced[i];
            continue;
        }
        int at = count++;
        for (; at > 0 && position(&words[at - 1]) > position(&result.ranked[i]->word); at--)
            words[at] = words[at - 1];
        words[at] = result.ranked[i]->word;
        words[at].confidence = result.odds[i] > 20 ? 1 : 1 / (1 + expf(-result.odds[i]));
    }
    return count;
}
