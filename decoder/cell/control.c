#include "decoder/cell/control.h"

#include <math.h>

#include "decoder/cell/parameters.h"
#include "decoder/lte/bitset.h"
#include "decoder/phy/mapping.h"
#include "decoder/phy/parameters.h"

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
            next = (layout){cfi, !info->mbsfn, next.likelihood - DCS_DOUBTFUL_CFI_NATS / 2};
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

/* Returns the first symbol. */
static const dcs_equalised *read_pcfich(dcs_cell_decoder *decoder, const dcs_cell_config *config,
                                        bool again, layout best[2])
{
    const dcs_grid_info *info = dcs_grid_describe(decoder->tracker.grid);
    const dcs_equalised *first = dcs_pdcch_open(decoder->pdcch, decoder->tracker.grid, again);
    float likelihoods[3];
    dcs_pcfich_decode(&decoder->pcfich, info->subframe, first, likelihoods);
    rank_layouts(info, config, likelihoods, best);
    return first;
}

/* Under interference, the first half of a DCI can pass for all of it. A DCI beside unexplained
 * power is therefore searched for again. */
static void doubt_levels(dcs_held *held, dcs_bitset explained)
{
    const dcs_bitset left = dcs_bitset_minus(held->subframe.unexplained, explained);
    for (int i = 0; i < held->detections.count; i++) {
        dcs_detection *detection = &held->detections.items[i];
        const int level = detection->dci.level;
        const dcs_bitset second_half = dcs_bitset_range(detection->dci.cce + level, level);
        if (level < 8 && detection->dci.cce % (2 * level) == 0 &&
            dcs_bitset_count(dcs_bitset_minus(second_half, left)) == 0)
            detection->explains = false;
    }
}

/* A neighbour that has not been cancelled gives some empty CCEs a little power, by chance. Those
 * are still decoded, but not taken for signs of an unknown DCI size. */
static void discount_faint_cces(const dcs_cell_decoder *decoder, dcs_pdcch_llrs *llrs)
{
    for (int cce = 0; cce < llrs->n_cce; cce++) {
        dcs_llr_summary *summary = &llrs->summaries[cce];
        if (summary->presence > 0 && summary->presence < DCS_MOST_FAINT_NATS &&
            dcs_pdcch_power(decoder->pdcch, cce) < DCS_FAINT_CCE_POWER)
            summary->presence = 0;
    }
}

/* Returns the best DCI's score. */
static float search_layout(dcs_cell_decoder *decoder, layout chosen)
{
    dcs_open_subframe *open = &decoder->open;
    dcs_held *held = open->held;
    const bool again = chosen.cfi == held->subframe.cfi && chosen.mbsfn == held->subframe.mbsfn;
    const dcs_control_shape shape =
        dcs_control_shape_of(&decoder->config, held->subframe.subframe, chosen.mbsfn, chosen.cfi);
    open->map = dcs_pdcch_demap(decoder->pdcch, shape, &held->pdcch);
    if (open->searches == 0 && dcs_grid_has_neighbours(decoder->tracker.grid))
        discount_faint_cces(decoder, &held->pdcch);
    dcs_grid_set_control(decoder->tracker.grid, chosen.cfi, chosen.mbsfn);
    held->subframe.cfi = chosen.cfi;
    held->subframe.mbsfn = chosen.mbsfn;
    held->subframe.n_cce = held->pdcch.n_cce;
    held->subframe.unexplained = dcs_pdcch_present(&held->pdcch, DCS_POWERED_NATS);

    dcs_candidate room[DCS_MAX_PDCCH_LIST];
    const dcs_candidate_list list = dcs_pdcch_list(&held->pdcch, room);
    if (again) {
        doubt_levels(held, open->explained);
        open->explained = dcs_search_again(decoder->search, &list, &held->detections);
    } else {
        held->detections.count = 0;
        open->explained = dcs_search_run(decoder->search, &list, &held->detections);
    }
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
            dcs_bitset_overlaps(detections->items[i].cces, detection->cces))
            detection = &detections->items[i];
    if (detection->score > DCS_SURE_DCI_NATS)
        dcs_pdcch_learn(decoder->pdcch, &detection->dci);
}

/* Returns the first symbol. */
static const dcs_equalised *search(dcs_cell_decoder *decoder)
{
    const dcs_open_subframe *open = &decoder->open;
    const dcs_subframe_record *before = &open->held->subframe;
    layout layouts[2];
    const dcs_equalised *first = read_pcfich(decoder, &decoder->config, open->searches, layouts);
    if (dcs_bitset_count(open->explained) > 0) {
        search_layout(decoder, (layout){before->cfi, before->mbsfn, 0});
        return first;
    }
    const float lead = layouts[0].likelihood - layouts[1].likelihood;
    const float score = search_layout(decoder, layouts[0]);
    if (score < DCS_SURE_DCI_NATS && lead < DCS_DOUBTFUL_CFI_NATS &&
        search_layout(decoder, layouts[1]) < score + lead + DCS_OTHER_CFI_NATS)
        search_layout(decoder, layouts[0]);
    return first;
}

dcs_bitset dcs_control_strong_cces(const dcs_cell_decoder *decoder)
{
    const dcs_pdcch_llrs *llrs = &decoder->open.held->pdcch;
    const dcs_bitset left =
        dcs_bitset_minus(dcs_pdcch_present(llrs, DCS_POSSIBLE_NATS), decoder->open.explained);
    dcs_bitset strong = {{0}};
    for (int cce = 0; cce < llrs->n_cce; cce++)
        if (dcs_bitset_has(left, cce) &&
            dcs_pdcch_power(decoder->pdcch, cce) > DCS_STRONG_CCE_POWER)
            dcs_bitset_add(&strong, cce);
    return strong;
}

/* Later reference symbols cost a transform each, so they are taken only where a DCI seems to have
 * been missed; or from the start, while that is so in many subframes. */
static const dcs_equalised *search_with_pilots(dcs_cell_decoder *decoder)
{
    dcs_grid *grid = decoder->tracker.grid;
    if (decoder->effort >= DCS_EFFORT_NO_LIST || !decoder->reported) {
        dcs_grid_prepare_control(grid, DCS_PILOTS_EARLY);
        return search(decoder);
    }
    const dcs_channel_state channel = dcs_estimator_state(dcs_grid_estimator(grid));
    const bool eager = decoder->open.searches ||
                       decoder->unexplained_share > DCS_EAGER_PILOTS_SHARE ||
                       channel.power < DCS_EAGER_PILOTS_SNR * channel.noise;
    dcs_grid_prepare_control(grid, eager ? DCS_PILOTS_USEFUL : DCS_PILOTS_FOLLOWING);
    const dcs_equalised *first = search(decoder);
    if (decoder->open.searches)
        return first;
    const bool missed =
        dcs_bitset_count(dcs_control_strong_cces(decoder)) > 0 ||
        (!dcs_grid_has_neighbours(grid) && dcs_control_unexplained(decoder, DCS_POWERED_NATS));
    decoder->unexplained_share += ((float)missed - decoder->unexplained_share) / DCS_PILOTS_MEMORY;
    return missed && dcs_grid_prepare_control(grid, DCS_PILOTS_USEFUL) ? search(decoder) : first;
}

void dcs_control_decode(dcs_cell_decoder *decoder)
{
    dcs_open_subframe *open = &decoder->open;
    dcs_held *held = open->held;
    dcs_grid *grid = decoder->tracker.grid;
    const dcs_equalised *first = search_with_pilots(decoder);
    open->searches++;
    open->rebuilt = false;
    learn_powers(decoder, &held->detections);
    open->pcfich_amplitude =
        dcs_pcfich_amplitude(&decoder->pcfich, held->subframe.subframe, first, held->subframe.cfi);
    dcs_grid_expect_noise(grid, DCS_REGION_CONTROL);
    dcs_phich_demap(decoder->phich, grid, open->map, &held->phich);
}

bool dcs_control_unexplained(const dcs_cell_decoder *decoder, float nats)
{
    const dcs_bitset present = dcs_pdcch_present(&decoder->open.held->pdcch, nats);
    return dcs_bitset_count(dcs_bitset_minus(present, decoder->open.explained)) > 0;
}

static void rebuild_phich(const dcs_cell_decoder *decoder, dcs_sent *sent)
{
    const dcs_cell *cell = &decoder->config.cell;
    const dcs_open_subframe *open = &decoder->open;
    float amplitudes[DCS_MAX_PHICHS];
    dcs_phich_element elements[DCS_MAX_PHICH_ELEMENTS];
    dcs_mark_unknown(cell, open->map->phich, open->map->n_phich,
                     dcs_phich_expected(&open->held->phich, amplitudes), sent);
    const int count = dcs_phich_map(decoder->phich, open->map, open->held->subframe.subframe,
                                    amplitudes, elements);
    for (int i = 0; i < count; i++)
        for (int port = 0; port < cell->ports; port++)
            sent->ports[port][elements[i].symbol][elements[i].k] = elements[i].sent[port];
}

/* Users' data cannot be rebuilt, but the grants say where it is. */
static void locate_data(const dcs_cell_decoder *decoder, const dcs_decoded_dci *dcis, int count,
                        dcs_sent *sent)
{
    dcs_bitset granted[2] = {{{0}}};
    for (int i = 0; i < count; i++) {
        dcs_dci_record grant;
        dcs_reader_peek(decoder->reader, &dcis[i], &grant);
        for (int slot = 0; slot < 2 && grant.link == DCS_LINK_DL && grant.carrier <= 0; slot++)
            granted[slot] = dcs_bitset_union(granted[slot], grant.prb[slot]);
    }
    const float other =
        dcs_control_unexplained(decoder, 0) ? DCS_DOUBTFUL_PRB_POWER : DCS_UNGRANTED_POWER;
    for (int slot = 0; slot < 2; slot++)
        for (int prb = 0; prb < decoder->config.cell.n_prb; prb++)
            sent->data[slot][prb] = dcs_bitset_has(granted[slot], prb) ? 1 : other;
}

bool dcs_control_rebuild(dcs_cell_decoder *decoder)
{
    const dcs_cell *cell = &decoder->config.cell;
    const size_t count = 12 * (size_t)cell->n_prb;
    dcs_held *held = decoder->open.held;
    if (!held || decoder->open.searches == 0 || decoder->open.rebuilt)
        return false;
    decoder->open.rebuilt = true;
    dcs_sent *sent = dcs_grid_sent(decoder->tracker.grid);
    sent->control_symbols = dcs_control_symbols(cell, held->subframe.cfi);
    for (int symbol = 0; symbol < sent->control_symbols; symbol++) {
        memset(sent->unknown[symbol], 0, count * sizeof(float));
        for (int port = 0; port < cell->ports; port++)
            memset(sent->ports[port][symbol], 0, count * sizeof(dcs_cf));
    }
    dcs_decoded_dci dcis[DCS_MAX_DETECTIONS];
    const int n_dcis = dcs_search_decide(decoder->search, &held->detections, false, dcis);
    dcs_pcfich_map(&decoder->pcfich, held->subframe.subframe, held->subframe.cfi,
                   decoder->open.pcfich_amplitude, sent->ports);
    rebuild_phich(decoder, sent);
    const float power = dcs_pdcch_rebuild(decoder->pdcch, &held->pdcch, dcis, n_dcis, sent);
    locate_data(decoder, dcis, n_dcis, sent);
    dcs_grid_learn_load(decoder->tracker.grid, power);
    return true;
}

int dcs_control_try(dcs_cell_decoder *decoder, const dcs_cell_config *config)
{
    const dcs_grid_info *info = dcs_grid_describe(decoder->tracker.grid);
    dcs_held *held = &decoder->unreported;
    layout layouts[2];
    dcs_held_start(held, 0, info);
    dcs_grid_prepare_control(decoder->tracker.grid, DCS_PILOTS_USEFUL);
    read_pcfich(decoder, config, false, layouts);
    dcs_pdcch_demap(decoder->pdcch,
                    dcs_control_shape_of(config, info->subframe, layouts[0].mbsfn, layouts[0].cfi),
                    &held->pdcch);
    dcs_candidate room[DCS_MAX_PDCCH_LIST];
    const dcs_candidate_list list = dcs_pdcch_list(&held->pdcch, room);
    return dcs_bitset_count(dcs_search_trial(decoder->search, &list, &held->detections));
}
