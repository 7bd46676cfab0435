/* Creates the search, and takes one run through its steps. */
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/dci/variants.h"
#include "decoder/lte/bitset.h"
#include "decoder/search/state.h"

/* A handset's blind decodes (TS 36.213 9.1.1). */
#define COMMON_DECODES 12
#define USER_DECODES 32

static void configure_sizes(dcs_search *search, const dcs_cell_config *config)
{
    search->config = *config;
    const float trust = search->n_rntis ? CATALOGUE_WEIGHT_GIVEN_DCIS : CATALOGUE_WEIGHT_DCIS;
    dcs_sizes_configure(&search->sizes[DCS_PDCCH], config, DCS_PDCCH, trust);
    dcs_sizes_configure(&search->sizes[DCS_EPDCCH], config, DCS_EPDCCH, trust);
}

void dcs_search_configure(dcs_search *search, const dcs_cell_config *config)
{
    if (!dcs_variants_same(&search->config, config))
        configure_sizes(search, config);
}

dcs_search *dcs_search_create(const dcs_cell_config *config, const dcs_settings *settings,
                              dcs_reader *reader, dcs_stats *stats)
{
    dcs_search *search = calloc(1, sizeof *search);
    if (!search)
        return NULL;
    search->reader = reader;
    search->stats = stats;
    search->priors = dcs_priors_create(&config->cell, dcs_reader_users(reader));
    search->viterbi = dcs_viterbi_create();
    search->inverse = dcs_code_inverse_create();
    if (!search->priors || !search->viterbi || !search->inverse) {
        dcs_search_destroy(search);
        return NULL;
    }
    search->n_rntis = settings->n_rntis;
    memcpy(search->rntis, settings->rntis, sizeof search->rntis);
    for (int i = 0; i < search->n_rntis; i++)
        dcs_priors_announce(search->priors, search->rntis[i], 0, true);
    configure_sizes(search, config);
    return search;
}

void dcs_search_destroy(dcs_search *search)
{
    if (!search)
        return;
    dcs_priors_destroy(search->priors);
    dcs_viterbi_destroy(search->viterbi);
    dcs_code_inverse_destroy(search->inverse);
    free(search);
}

void dcs_search_set_effort(dcs_search *search, dcs_effort effort)
{
    search->effort = effort;
}

void dcs_search_announce(dcs_search *search, int rnti, int64_t tti)
{
    dcs_priors_announce(search->priors, rnti, tti, false);
}

static int decode_budget(const dcs_search *search)
{
    for (int i = 0; i < search->n_rntis; i++)
        if (dcs_priors_dci_count(search->priors, search->rntis[i]) < REGULAR_USER_DCIS)
            return INT_MAX;
    return search->n_rntis ? COMMON_DECODES + USER_DECODES * search->n_rntis : INT_MAX;
}

static void count_unexplained(const dcs_pass *pass)
{
    dcs_bitset powered = {{0}};
    const dcs_candidate *candidates = pass->list->items;
    const int count = pass->list->n_candidates;
    for (int i = count - 1; i >= 0 && candidates[i].level == candidates[count - 1].level; i--)
        if (candidates[i].summary.presence > 0)
            powered = dcs_bitset_union(powered, candidates[i].cces);
    float *mean = &pass->search->unexplained[pass->list->channel];
    *mean += ((float)dcs_bitset_count(dcs_bitset_minus(powered, pass->explained)) - *mean) /
             UNEXPLAINED_MEMORY_RUNS;
}

static dcs_pass begin_pass(dcs_search *search, const dcs_candidate_list *list,
                           dcs_detections *detections)
{
    dcs_pass pass = {.search = search,
                     .list = list,
                     .detections = detections,
                     .sizes = &search->sizes[list->channel],
                     .given = search->n_rntis > 0,
                     .decodes_left = decode_budget(search)};
    dcs_queue_candidates(&pass);
    return pass;
}

dcs_bitset dcs_search_run(dcs_search *search, const dcs_candidate_list *list,
                          dcs_detections *detections)
{
    dcs_pass pass = begin_pass(search, list, detections);
    const uint64_t regular = dcs_sizes_regular(pass.sizes, detections->tti);
    dcs_decode_candidates(&pass, regular, false);
    if (search->effort < DCS_EFFORT_NO_DISCOVERY)
        dcs_discover_sizes(&pass, regular);
    if (search->effort < DCS_EFFORT_NO_LIST)
        dcs_list_decode(&pass);
    count_unexplained(&pass);
    return pass.explained;
}

/* Drops the channel's doubtful detections, and returns the CCEs that the others explain. */
static dcs_bitset keep_explaining(dcs_detections *detections, dcs_channel channel)
{
    dcs_bitset explained = {{0}};
    int kept = 0;
    for (int i = 0; i < detections->count; i++) {
        const dcs_detection *detection = &detections->items[i];
        const bool ours = detection->dci.channel == channel;
        if (ours && detection->explains)
            explained = dcs_bitset_union(explained, detection->cces);
        if (!ours || detection->explains || detection->counted)
            detections->items[kept++] = *detection;
    }
    detections->count = kept;
    return explained;
}

dcs_bitset dcs_search_again(dcs_search *search, const dcs_candidate_list *list,
                            dcs_detections *detections)
{
    dcs_pass pass = begin_pass(search, list, detections);
    pass.explained = keep_explaining(detections, list->channel);
    dcs_decode_candidates(&pass, dcs_sizes_regular(pass.sizes, detections->tti), false);
    if (search->effort < DCS_EFFORT_NO_LIST)
        dcs_list_decode(&pass);
    return pass.explained;
}

dcs_bitset dcs_search_trial(dcs_search *search, const dcs_candidate_list *list,
                            dcs_detections *detections)
{
    dcs_pass pass = begin_pass(search, list, detections);
    pass.trial = true;
    pass.given = false;
    pass.decodes_left = INT_MAX;
    dcs_decode_candidates(
        &pass, dcs_sizes_regular(pass.sizes, detections->tti) | dcs_sizes_usual(pass.sizes), false);
    return pass.explained;
}
