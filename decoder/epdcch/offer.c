#include "decoder/epdcch/offer.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/dci/layout.h"
#include "decoder/epdcch/rules/csi_rs.h"
#include "decoder/llr/softplus.h"
#include "decoder/lte/bitset.h"
#include "decoder/lte/coding/convolutional.h"
#include "decoder/lte/coding/gold.h"
#include "decoder/lte/crs.h"
#include "decoder/lte/search_space.h"

#define MAX_BITS (2 * DCS_MAX_EPDCCH_ELEMENTS)
/* A localized set has the most: 32 + 16 * 2 + 8 * 4 + 4 * 4 + 2 * 4 places. */
#define MAX_PLACES 120
#define MAX_SOFT ((1 + 2 + 4 + 4 + 4) * MAX_BITS + DCS_LLR_SLACK)
/* An ECCE is empty if even half the DM-RS's amplitude is this much less likely than none. */
#define EMPTY (-6.0F)
/* Strengths of DM-RS: noise passes the first one time in twenty. */
#define FAINT 1.5F
#define CLEAR 10.0F
#define OUTSHONE 3.0F

struct dcs_offer {
    dcs_pair_estimator *estimator;
    int largest_small; /* payload sizes of the formats that are large, and that are not */
    int smallest_large;

    dcs_snapshot *snapshot;
    dcs_request request;
    dcs_epdcch_layout layout;
    int slots[DCS_MAX_EPDCCH_PRBS];
    bool usable[DCS_MAX_EPDCCH_PRBS];
    const dcs_match *matches[DCS_MAX_EPDCCH_PRBS]; /* NULL: the pair was not kept */
    const dcs_port_view *views[DCS_MAX_EPDCCH_PRBS][DCS_EPDCCH_PORTS];
    uint32_t known[DCS_EPDCCH_PORTS]; /* by ECCE: whether it has been tested, and is empty */
    uint32_t empty[DCS_EPDCCH_PORTS];
    uint16_t punctured[DCS_MAX_SYMBOLS]; /* by subcarrier */
    int scrambled;                       /* bits made so far */
    uint8_t scrambling[MAX_BITS];

    dcs_candidate_list places;
    dcs_candidate items[MAX_PLACES];
    int n_soft;
    int8_t soft[MAX_SOFT];
    dcs_port_view nothing;
};

static int tag_of(const dcs_request *request, unsigned ports, bool partial)
{
    return (int)ports | request->guess.start_symbol << 4 | request->guess.csi_guess << 7 |
           partial << 9 | request->serial << 10;
}

dcs_origin dcs_origin_of(const dcs_detection *detection)
{
    const int tag = detection->tag;
    return (dcs_origin){tag >> 10, tag >> 9 & 1, tag & 15, tag >> 4 & 7, tag >> 7 & 3};
}

dcs_offer *dcs_offer_create(dcs_pair_estimator *estimator, const dcs_cell_config *config)
{
    static const dcs_format small[] = {DCS_FORMAT_1, DCS_FORMAT_1B, DCS_FORMAT_4};
    const unsigned options = DCS_OPTION_CARRIER | DCS_OPTION_SRS | DCS_OPTION_CSI |
                             DCS_OPTION_UL_PORTS | DCS_OPTION_PAD_4;
    dcs_offer *offer = calloc(1, sizeof *offer);
    if (!offer)
        return NULL;
    offer->estimator = estimator;
    for (int i = 0; i < DCS_COUNT(small); i++)
        offer->largest_small = dcs_max(
            offer->largest_small, dcs_dci_layout_of(config, small[i], DCS_EPDCCH, options).bits);
    offer->smallest_large = dcs_dci_layout_of(config, DCS_FORMAT_2B, DCS_EPDCCH, 0).bits;
    return offer;
}

void dcs_offer_destroy(dcs_offer *offer)
{
    free(offer);
}

static void build_layout(const dcs_snapshot *snapshot, const dcs_guess *guess,
                         dcs_epdcch_layout *layout)
{
    dcs_epdcch_layout_build(&snapshot->info.config->cell, &snapshot->shape, snapshot->info.mbsfn,
                            guess->start_symbol, guess->csi_rs, layout);
}

static unsigned cases_of(const dcs_offer *offer, const dcs_epdcch_layout *layout, int n_prb,
                         int bits)
{
    unsigned cases = 0;
    if (bits <= offer->largest_small || bits < offer->smallest_large)
        cases |= 1U << dcs_epdcch_case(layout, n_prb, false);
    if (bits >= offer->smallest_large)
        cases |= 1U << dcs_epdcch_case(layout, n_prb, true);
    return cases;
}

unsigned dcs_offer_cases(const dcs_offer *offer, const dcs_snapshot *snapshot,
                         const dcs_guess *guess, int bits)
{
    dcs_epdcch_layout layout;
    build_layout(snapshot, guess, &layout);
    return cases_of(offer, &layout, snapshot->info.config->cell.n_prb, bits);
}

static uint32_t steps_of(const dcs_offer *offer, int level, int bits)
{
    const dcs_request *request = &offer->request;
    const int n_prb = offer->snapshot->info.config->cell.n_prb;
    uint32_t steps = 0;
    for (unsigned cases = cases_of(offer, &offer->layout, n_prb, bits); cases; cases &= cases - 1) {
        for (int i = 0; i < (request->other ? 1 : DCS_EPDCCH_PARTNERS); i++) {
            const dcs_epdcch_space space = {&request->set,
                                            request->other ? request->other : dcs_epdcch_partner(i),
                                            request->number, __builtin_ctz(cases)};
            steps |= dcs_epdcch_steps(&space, level);
        }
    }
    return steps;
}

static unsigned user_space(const void *context, const dcs_candidate *place, int rnti, int bits,
                           int *candidates)
{
    const dcs_offer *offer = context;
    const dcs_request *request = &offer->request;
    const dcs_pair_shape *shape = &offer->layout.shape;
    if (!request->set.distributed &&
        !(place->tag >> dcs_epdcch_localized_port(shape, place->level, place->cce, rnti) & 1))
        return 0;
    const uint32_t steps = steps_of(offer, place->level, bits);
    const unsigned places = (unsigned)(request->set.n_prbs * shape->ecces_per_pair / place->level);
    unsigned carriers = 0;
    for (int number = 0; number < DCS_MAX_EPDCCH_SETS; number++) {
        if (number != request->number && !request->either_hash)
            continue;
        const unsigned step = (unsigned)(place->cce / place->level) -
                              dcs_search_hash(rnti, offer->snapshot->info.subframe, number);
        for (unsigned carrier = 0; carrier < 8; carrier++)
            carriers |= (steps >> ((step - carrier) & (places - 1)) & 1U) << carrier;
    }
    *candidates = dcs_max(__builtin_popcount(steps), 1);
    return carriers;
}

static const dcs_port_view *view_of(dcs_offer *offer, int member, int port)
{
    const dcs_port_view **view = &offer->views[member][port];
    if (!*view)
        *view = offer->matches[member]
                    ? dcs_pair_estimator_view(offer->estimator, offer->request.set.n_id,
                                              offer->slots[member], port)
                    : &offer->nothing;
    return *view;
}

/* By how many standard deviations of chance the DM-RS of these ports show in the pairs. */
static float pilot_strength(const dcs_offer *offer, const uint16_t *eregs, unsigned ports)
{
    float sum = 0, count = 0;
    for (int member = 0; member < offer->request.set.n_prbs; member++) {
        const dcs_match *match = offer->matches[member];
        if (eregs[member] && !offer->usable[member])
            return 0;
        for (unsigned rest = ports; eregs[member] && match && rest; rest &= rest - 1) {
            sum += match->ports[__builtin_ctz(rest)];
            count += (float)match->antennas;
        }
    }
    return count > 0 ? (sum - count - 0.5F) / sqrtf(count) : 0;
}

static bool lacks_pilots(const dcs_offer *offer, const uint16_t *eregs, unsigned ports)
{
    for (int member = 0; member < offer->request.set.n_prbs; member++) {
        uint16_t alone[DCS_MAX_EPDCCH_PRBS] = {0};
        alone[member] = eregs[member];
        if (eregs[member] && pilot_strength(offer, alone, ports) < 2 * FAINT)
            return true;
    }
    return false;
}

/* `port` is DCS_UNKNOWN in a distributed set. */
static bool ecce_is_empty(dcs_offer *offer, int ecce, int port)
{
    const int index = dcs_max(port, 0);
    if (offer->known[index] >> ecce & 1U)
        return offer->empty[index] >> ecce & 1U;
    uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
    dcs_epdcch_eregs(&offer->layout.shape, &offer->request.set, 1, ecce, eregs);
    float ratio = 0;
    for (int member = 0; member < offer->request.set.n_prbs; member++) {
        for (int i = 0; eregs[member] && i < offer->layout.n_elements; i++) {
            const dcs_pair_element *element = &offer->layout.elements[i];
            if (!(eregs[member] >> element->ereg & 1U))
                continue;
            const dcs_port_view *view = view_of(offer, member, port < 0 ? element->port : port);
            const int at = 12 * element->symbol + element->k;
            ratio += 0.5F * (fabsf(view->re[at]) + fabsf(view->im[at])) - 0.25F * view->snr[at];
        }
    }
    offer->known[index] |= UINT32_C(1) << ecce;
    offer->empty[index] |= (uint32_t)(ratio < EMPTY) << ecce;
    return ratio < EMPTY;
}

/* An ECCE stands for the pair and the number of its first EREG. Two that agree in those overlap,
 * whichever sets they are of. */
static dcs_bitset units_of(const dcs_epdcch_set *set, const int *slots, int per_pair, int level,
                           int ecce)
{
    dcs_bitset units = {{0}};
    for (int n = ecce; n < ecce + level; n++) {
        const int slot = slots[set->distributed ? n % set->n_prbs : n / per_pair];
        if (slot != DCS_UNKNOWN)
            dcs_bitset_add(&units, 4 * slot + (set->distributed ? n / set->n_prbs : n % per_pair));
    }
    return units;
}

int dcs_detection_ecce(const dcs_detection *detection, dcs_snapshot *snapshot,
                       const dcs_epdcch_set *set)
{
    if (set->distributed != (__builtin_popcount(dcs_origin_of(detection).ports) == 2))
        return DCS_UNKNOWN;
    int slots[DCS_MAX_EPDCCH_PRBS];
    for (int member = 0; member < set->n_prbs; member++)
        slots[member] = dcs_snapshot_slot(snapshot, set->prbs[member]);
    const int per_pair = snapshot->shape.ecces_per_pair, level = detection->dci.level;
    for (int ecce = 0; ecce + level <= set->n_prbs * per_pair; ecce += level) {
        const dcs_bitset units = units_of(set, slots, per_pair, level, ecce);
        const dcs_bitset prbs = dcs_epdcch_prbs(&snapshot->shape, set, level, ecce);
        if (memcmp(&units, &detection->cces, sizeof units) == 0 &&
            memcmp(&prbs, &detection->dci.epdcch_prbs, sizeof prbs) == 0)
            return ecce;
    }
    return DCS_UNKNOWN;
}

static void make_soft_bits(dcs_offer *offer, dcs_candidate *place, int port)
{
    const dcs_request *request = &offer->request;
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    const int count = dcs_epdcch_map(&offer->layout, &request->set, place->level, place->cce, map);
    if (2 * count > offer->scrambled) {
        offer->scrambled = 2 * count;
        dcs_gold(dcs_epdcch_c_init(request->set.n_id, offer->snapshot->info.subframe), 2 * count,
                 offer->scrambling);
    }
    float matched[MAX_BITS], snr[MAX_BITS];
    for (int i = 0; i < count; i++) {
        const dcs_pair_element *element = &offer->layout.elements[map[i].element];
        const dcs_port_view *view =
            offer->punctured[element->symbol] >> element->k & 1U
                ? &offer->nothing
                : view_of(offer, map[i].member, port < 0 ? element->port : port);
        const int at = 12 * element->symbol + element->k;
        matched[2 * i] = view->re[at] * (float)(1 - 2 * offer->scrambling[2 * i]);
        matched[2 * i + 1] = view->im[at] * (float)(1 - 2 * offer->scrambling[2 * i + 1]);
        snr[2 * i] = snr[2 * i + 1] = view->snr[at];
    }
    place->soft = offer->soft + offer->n_soft;
    place->count = 2 * count;
    place->weight = dcs_compute_llrs(matched, snr, 2 * count, 1, offer->soft + offer->n_soft);
    offer->n_soft += 2 * count;
}

static void add_place(dcs_offer *offer, int level, int ecce, const uint16_t *eregs, int port)
{
    const dcs_request *request = &offer->request;
    const dcs_pair_shape *shape = &offer->layout.shape;
    const unsigned ports = port < 0 ? 1U | 1U << dcs_epdcch_second_port(shape) : 1U << port;
    if (pilot_strength(offer, eregs, ports) < FAINT)
        return;
    const dcs_bitset units =
        units_of(&request->set, offer->slots, shape->ecces_per_pair, level, ecce);
    if (dcs_bitset_overlaps(units, request->taken))
        return;
    for (int n = ecce; n < ecce + level; n++)
        if (ecce_is_empty(offer, n, port))
            return;
    dcs_candidate *place = &offer->items[offer->places.n_candidates++];
    *place = (dcs_candidate){.level = level,
                             .cce = ecce,
                             .units = units,
                             .epdcch_set = request->number,
                             .epdcch_prbs = dcs_epdcch_prbs(shape, &request->set, level, ecce),
                             .tag = tag_of(request, ports, lacks_pilots(offer, eregs, ports))};
    make_soft_bits(offer, place, port);
}

/* The RNTI's low bits choose the port. A port that is not sent has a channel estimate of any phase,
 * and a DCI with all its bits inverted is a code word too, so the strongest port goes first, and a
 * faint one beside it not at all. */
static void add_localized(dcs_offer *offer, int level, int ecce, const uint16_t *eregs)
{
    const dcs_pair_shape *shape = &offer->layout.shape;
    const int count = dcs_min(level, shape->ecces_per_pair);
    float strengths[DCS_EPDCCH_PORTS];
    int best = 0;
    for (int i = 0; i < count; i++) {
        strengths[i] =
            pilot_strength(offer, eregs, 1U << dcs_epdcch_localized_port(shape, level, ecce, i));
        best = strengths[i] > strengths[best] ? i : best;
    }
    for (int i = best; i < best + count; i++)
        if (strengths[i % count] >= dcs_minf(strengths[best] - OUTSHONE, CLEAR))
            add_place(offer, level, ecce, eregs, dcs_epdcch_localized_port(shape, level, ecce, i));
}

static void begin(dcs_offer *offer, dcs_snapshot *snapshot, const dcs_request *request)
{
    offer->snapshot = snapshot;
    offer->request = *request;
    build_layout(snapshot, &request->guess, &offer->layout);
    const dcs_bitset blocked =
        dcs_epdcch_blocked_prbs(&snapshot->info.config->cell, snapshot->info.subframe);
    for (int member = 0; member < request->set.n_prbs; member++) {
        const int prb = request->set.prbs[member];
        const int slot = dcs_snapshot_slot(snapshot, prb);
        offer->slots[member] = slot;
        offer->usable[member] = slot != DCS_UNKNOWN && !dcs_bitset_has(blocked, prb);
        offer->matches[member] =
            offer->usable[member] && slot < snapshot->n_kept
                ? dcs_pair_estimator_match(offer->estimator, request->set.n_id, slot)
                : NULL;
    }
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
        offer->punctured[symbol] = (uint16_t)dcs_csi_rs_mask(&snapshot->info.config->cell,
                                                             request->guess.punctured, symbol);
    memset((void *)offer->views, 0, sizeof offer->views);
    memset(offer->known, 0, sizeof offer->known);
    memset(offer->empty, 0, sizeof offer->empty);
    offer->scrambled = offer->n_soft = 0;
    offer->places =
        (dcs_candidate_list){.channel = DCS_EPDCCH,
                             .items = offer->items,
                             .user_space = request->number == DCS_UNKNOWN ? NULL : user_space,
                             .context = offer};
}

const dcs_candidate_list *dcs_offer_places(dcs_offer *offer, dcs_snapshot *snapshot,
                                           const dcs_request *request)
{
    begin(offer, snapshot, request);
    const dcs_pair_shape *shape = &snapshot->shape;
    const dcs_epdcch_set *set = &request->set;
    const int n_ecce = set->n_prbs * shape->ecces_per_pair;
    const int highest = dcs_min(n_ecce, (set->distributed ? 8 : 4) * shape->ecces_per_pair);
    const int lowest = dcs_epdcch_case(&offer->layout, 0, false) == 1 ? 2 : 1;
    for (int level = highest; level >= dcs_max(lowest, request->lowest_level); level /= 2) {
        for (int ecce = 0; ecce < n_ecce; ecce += level) {
            uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
            dcs_epdcch_eregs(shape, set, level, ecce, eregs);
            if (set->distributed)
                add_place(offer, level, ecce, eregs, DCS_UNKNOWN);
            else
                add_localized(offer, level, ecce, eregs);
        }
    }
    return &offer->places;
}

dcs_support dcs_offer_support(const dcs_offer *offer, const dcs_detection *detection)
{
    const dcs_decoded_dci *word = &detection->dci;
    const dcs_candidate *place = offer->items;
    while (place->level != word->level || place->cce != word->cce || place->tag != detection->tag)
        place++;
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    dcs_epdcch_map(&offer->layout, &offer->request.set, word->level, word->cce, map);
    uint8_t bits[MAX_BITS];
    dcs_conv_encode(word->payload, word->bits, (uint16_t)word->rnti, place->count, bits);

    bool has_crs[DCS_MAX_SYMBOLS];
    for (int symbol = 0; symbol < offer->layout.shape.n_symbols; symbol++)
        has_crs[symbol] = dcs_crs_mask(&offer->snapshot->info.config->cell, symbol) != 0;
    dcs_support support = {.touched = 0};
    float ports[2] = {0, 0};
    for (int i = 0; i < place->count; i++) {
        const dcs_pair_element *element = &offer->layout.elements[map[i / 2].element];
        const float ratio = (float)(bits[i] ? -place->soft[i] : place->soft[i]) / DCS_LLR_PER_NAT;
        const float nats = DCS_LN2 - dcs_softplus(-ratio);
        support.touched |= 1U << map[i / 2].member;
        if (has_crs[element->symbol]) {
            support.beside_crs += nats;
        } else {
            support.members[map[i / 2].member] += nats;
            ports[element->port != 0] += nats;
        }
    }
    uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
    dcs_epdcch_eregs(&offer->layout.shape, &offer->request.set, word->level, word->cce, eregs);
    if (pilot_strength(offer, eregs, 1) > 3 * FAINT &&
        pilot_strength(offer, eregs, 1U << dcs_epdcch_second_port(&offer->layout.shape)) >
            3 * FAINT)
        support.least_port = dcs_minf(ports[0], ports[1]);
    return support;
}
