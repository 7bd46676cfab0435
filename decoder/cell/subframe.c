#include "decoder/cell/subframe.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/grid/grid_source.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/search_space.h"

#define DOUBTFUL_CFI 12.0F /* nats between the best and the runner-up */
#define SURE 10.0F

dcs_cell_decoder *dcs_cell_decoder_create(const dcs_cell *cell, const dcs_settings *settings,
                                          dcs_stats *stats, dcs_record_fn *emit, void *context)
{
    dcs_cell_decoder *decoder = calloc(1, sizeof *decoder);
    if (!decoder)
        return NULL;
    decoder->config = dcs_cell_config_default(cell);
    decoder->reader = dcs_reader_create(&decoder->config);
    if (decoder->reader) {
        decoder->reporter = dcs_reporter_create(decoder->reader, emit, context);
        decoder->search = dcs_search_create(&decoder->config, settings, decoder->reader, stats);
    }
    decoder->pdcch = dcs_pdcch_create(cell);
    decoder->epdcch =
        dcs_epdcch_create(&decoder->config, settings, decoder->search, decoder->reader);
    decoder->broadcast = dcs_broadcast_create();
    decoder->hold = dcs_hold_create(settings->hold_ms, decoder->search, decoder->epdcch,
                                    decoder->reporter, emit, context);
    if (decoder->reporter && decoder->search && decoder->pdcch && decoder->epdcch &&
        decoder->broadcast && decoder->hold)
        return decoder;
    dcs_cell_decoder_destroy(decoder);
    return NULL;
}

void dcs_cell_decoder_destroy(dcs_cell_decoder *decoder)
{
    if (!decoder)
        return;
    dcs_hold_destroy(decoder->hold);
    dcs_broadcast_destroy(decoder->broadcast);
    dcs_epdcch_destroy(decoder->epdcch);
    dcs_pdcch_destroy(decoder->pdcch);
    dcs_search_destroy(decoder->search);
    dcs_reporter_destroy(decoder->reporter);
    dcs_reader_destroy(decoder->reader);
    free(decoder);
}

void dcs_cell_decoder_configure(dcs_cell_decoder *decoder)
{
    dcs_reader_configure(decoder->reader, &decoder->config);
    dcs_search_configure(decoder->search, &decoder->config);
}

void dcs_cell_decoder_set_effort(dcs_cell_decoder *decoder, dcs_effort effort)
{
    decoder->effort = effort;
    dcs_search_set_effort(decoder->search, effort);
}

typedef struct {
    int cfi;
    bool mbsfn;
    float likelihood;
} layout;

/* The two likeliest sizes of the control region. One that only an MBSFN subframe can have shows
 * such a subframe before SIB2 has listed it. */
static void rank_layouts(const dcs_grid_info *info, const dcs_cell_config *config,
                         const float likelihoods[3], layout best[2])
{
    const int never_mbsfn = config->cell.duplex == DCS_TDD ? 0147 : 01061; /* bits by subframe */
    best[0] = best[1] = (layout){.cfi = 1, .likelihood = -INFINITY};
    for (int cfi = 1; cfi <= 3; cfi++) {
        layout next = {cfi, info->mbsfn, likelihoods[cfi - 1]};
        if (!dcs_cfi_allowed(config, info->subframe, next.mbsfn, cfi)) {
            next = (layout){cfi, !info->mbsfn, next.likelihood - DOUBTFUL_CFI / 2};
            if (never_mbsfn >> info->subframe & 1 ||
                !dcs_cfi_allowed(config, info->subframe, next.mbsfn, cfi))
                continue;
        }
        if (next.likelihood > best[1].likelihood)
            best[1] = next;
        if (next.likelihood > best[0].likelihood) {
            best[1] = best[0];
            best[0] = next;
        }
    }
}

/* Returns how well the layout explains the subframe. */
static float search_layout(dcs_cell_decoder *decoder, dcs_grid *grid, layout chosen, dcs_held *held)
{
    const dcs_control_shape shape =
        dcs_control_shape_of(&decoder->config, held->subframe.subframe, chosen.mbsfn, chosen.cfi);
    const dcs_control_region region = dcs_pdcch_read(decoder->pdcch, shape);
    held->detections.count = 0;
    dcs_search_run(decoder->search, &region.places, &held->detections);
    dcs_grid_set_control(grid, chosen.cfi, chosen.mbsfn);
    held->subframe.cfi = chosen.cfi;
    held->subframe.mbsfn = chosen.mbsfn;
    held->subframe.n_cce = region.n_cce;
    held->subframe.unexplained = region.powered;
    float best = 0;
    for (int i = 0; i < held->detections.count; i++)
        best = dcs_maxf(best, held->detections.items[i].score);
    return best;
}

/* One DCI a subframe is enough; taking them in turn favours no level or user. */
static void learn_powers(dcs_cell_decoder *decoder, const dcs_detections *detections)
{
    if (detections->count == 0)
        return;
    const dcs_detection *detection = &detections->items[detections->tti % detections->count];
    for (int i = 0; i < detections->count; i++)
        if (detections->items[i].score > detection->score &&
            dcs_bitset_overlaps(detections->items[i].units, detection->units))
            detection = &detections->items[i];
    if (detection->score > SURE)
        dcs_pdcch_learn(decoder->pdcch, &detection->dci);
}

static void decode_control(dcs_cell_decoder *decoder, dcs_grid *grid, dcs_held *held)
{
    float likelihoods[3];
    layout layouts[2];
    dcs_grid_prepare_control(grid, decoder->effort >= DCS_EFFORT_NO_LIST);
    dcs_pdcch_open(decoder->pdcch, grid, likelihoods);
    rank_layouts(dcs_grid_describe(grid), &decoder->config, likelihoods, layouts);
    const float lead = layouts[0].likelihood - layouts[1].likelihood;
    const float first = search_layout(decoder, grid, layouts[0], held);
    if (first < SURE && lead < DOUBTFUL_CFI &&
        search_layout(decoder, grid, layouts[1], held) < first + lead + 2)
        search_layout(decoder, grid, layouts[0], held);
    learn_powers(decoder, &held->detections);
}

static void note_sib1(const dcs_cell_decoder *decoder, dcs_held *held)
{
    dcs_held_note(held, &(dcs_record){.type = DCS_RECORD_SIB1, .sib1 = decoder->sib1});
}

static void decode_block(dcs_cell_decoder *decoder, dcs_grid *grid, const dcs_decoded_dci *word,
                         dcs_held *held)
{
    dcs_dci_record grant;
    dcs_broadcast_result result;
    dcs_reader_peek(decoder->reader, word, &grant);
    grant.cfi = held->subframe.cfi;
    if (!dcs_broadcast_decode(decoder->broadcast, grid, &grant, &decoder->config, &result))
        return;
    const bool si = grant.rnti_type == DCS_RNTI_SI;
    dcs_held_note(held,
                  &(dcs_record){.type = DCS_RECORD_BLOCK,
                                .block = {si ? DCS_BLOCK_SI : DCS_BLOCK_RAR,
                                          decoder->config.cell.duplex, word->sfn, word->subframe,
                                          word->rnti, result.bytes, (size_t)result.n_bytes}});
    if (si)
        dcs_cell_decoder_configure(decoder);
    if (result.has_sib1) {
        decoder->has_sib1 = true;
        decoder->sib1 = result.sib1;
        note_sib1(decoder, held);
    }
    for (int i = 0; i < result.n_accesses && held->n_accesses < DCS_MAX_RANDOM_ACCESSES; i++) {
        held->accesses[held->n_accesses++] = result.accesses[i];
        dcs_search_announce(decoder->search, result.accesses[i].rnti, held->detections.tti);
    }
}

static bool may_carry_block(const dcs_decoded_dci *word)
{
    return word->common_space && (word->rnti == DCS_SI_RNTI || word->rnti <= DCS_MAX_RA_RNTI);
}

static void decode_blocks(dcs_cell_decoder *decoder, dcs_grid *grid, dcs_held *held)
{
    bool any = false;
    for (int i = 0; i < held->detections.count; i++)
        any |= may_carry_block(&held->detections.items[i].dci);
    dcs_decoded_dci words[DCS_MAX_DETECTIONS];
    const int count = any ? dcs_search_decide(decoder->search, &held->detections, false, words) : 0;
    for (int i = 0; i < count; i++)
        if (may_carry_block(&words[i]))
            decode_block(decoder, grid, &words[i], held);
}

void dcs_decode_subframe(dcs_cell_decoder *decoder, dcs_grid *grid, dcs_held *held)
{
    decode_control(decoder, grid, held);
    dcs_epdcch_subframe(decoder->epdcch, grid, decoder->effort, &held->detections);
    dcs_search_learn(decoder->search, &held->detections);
    if (decoder->effort < DCS_EFFORT_MINIMAL)
        decode_blocks(decoder, grid, held);
}

void dcs_cell_decoder_repeat(dcs_cell_decoder *decoder, dcs_held *held)
{
    if (decoder->has_sib1)
        note_sib1(decoder, held);
    dcs_epdcch_repeat(decoder->epdcch, held->detections.tti);
}

int dcs_try_layout(dcs_cell_decoder *decoder, dcs_grid *grid, const dcs_cell_config *config)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    float likelihoods[3];
    layout layouts[2];
    dcs_grid_prepare_control(grid, false);
    dcs_pdcch_open(decoder->pdcch, grid, likelihoods);
    rank_layouts(info, config, likelihoods, layouts);
    const dcs_control_region region =
        dcs_pdcch_read(decoder->pdcch, dcs_control_shape_of(config, info->subframe,
                                                            layouts[0].mbsfn, layouts[0].cfi));
    dcs_detections *detections = &decoder->scratch;
    detections->tti = info->tti;
    detections->sfn = info->sfn;
    detections->subframe = info->subframe;
    detections->count = 0;
    return dcs_bitset_count(dcs_search_trial(decoder->search, &region.places, detections));
}
