#include "decoder/epdcch/demapper.h"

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
/* A localized set has the most: 32 + 16 * 2 + 8 * 4 + 4 * 4 + 2 * 4 candidates. */
#define MAX_CANDIDATES 120
#define MAX_LLRS ((1 + 2 + 4 + 4 + 4) * MAX_BITS + DCS_LLR_SLACK)

struct dcs_demapper {
    dcs_pair_estimator *estimator;
    int largest_small; /* payload sizes of the formats that are large, and that are not */
    int smallest_large;

    dcs_snapshot *snapshot;
    dcs_set_hypothesis hypothesis;
    dcs_epdcch_layout layout;
    int slots[DCS_MAX_EPDCCH_PRBS];
    bool usable[DCS_MAX_EPDCCH_PRBS];
    const dcs_match *matches[DCS_MAX_EPDCCH_PRBS]; /* NULL: the pair was not kept */
    const dcs_equalised_port *equalised_ports[DCS_MAX_EPDCCH_PRBS][DCS_EPDCCH_PORTS];
    uint32_t known[DCS_EPDCCH_PORTS]; /* by ECCE: whether it has been tested, and is empty */
    uint32_t empty[DCS_EPDCCH_PORTS];
    uint16_t punctured[DCS_MAX_SYMBOLS]; /* by subcarrier */
    int scrambled;                       /* bits made so far */
    uint8_t scrambling[MAX_BITS];

    dcs_candidate_list list;
    dcs_candidate items[MAX_CANDIDATES];
    int n_llrs;
    int8_t llrs[MAX_LLRS];
    dcs_equalised_port nothing;
};

static int tag_of(const dcs_set_hypothesis *hypothesis, unsigned ports, bool partial)
{
    return (int)ports | hypothesis->guess.start_symbol << 4 | hypothesis->guess.csi_guess << 7 |
           partial << 9 | hypothesis->serial << 10;
}

dcs_origin dcs_origin_of(const dcs_detection *detection)
{
    const int tag = detection->tag;
    return (dcs_origin){tag >> 10, tag >> 9 & 1, tag & 15, tag >> 4 & 7, tag >> 7 & 3};
}

dcs_demapper *dcs_demapper_create(dcs_pair_estimator *estimator, const dcs_cell_config *config)
{
    static const dcs_format small[] = {DCS_FORMAT_1, DCS_FORMAT_1B, DCS_FORMAT_4};
    const unsigned options = dcs_options_longest(&config->cell);
    dcs_demapper *demapper = calloc(1, sizeof *demapper);
    if (!demapper)
        return NULL;
    demapper->estimator = estimator;
    for (int i = 0; i < DCS_COUNT(small); i++)
        demapper->largest_small = dcs_max(
            demapper->largest_small, dcs_dci_layout_of(config, small[i], DCS_EPDCCH, options).bits);
    demapper->smallest_large = dcs_dci_layout_of(config, DCS_FORMAT_2B, DCS_EPDCCH, 0).bits;
    return demapper;
}

void dcs_demapper_destroy(dcs_demapper *demapper)
{
    free(demapper);
}

static void build_layout(const dcs_snapshot *snapshot, const dcs_mapping_guess *guess,
                         dcs_epdcch_layout *layout)
{
    dcs_epdcch_layout_build(&snapshot->info.config->cell, &snapshot->shape, snapshot->info.mbsfn,
                            guess->start_symbol, guess->csi_rs, layout);
}

static unsigned cases_of(const dcs_demapper *demapper, const dcs_epdcch_layout *layout, int n_prb,
                         int bits)
{
    unsigned cases = 0;
    if (bits <= demapper->largest_small || bits < demapper->smallest_large)
        cases |= 1U << dcs_epdcch_case(layout, n_prb, false);
    if (bits >= demapper->smallest_large)
        cases |= 1U << dcs_epdcch_case(layout, n_prb, true);
    return cases;
}

unsigned dcs_demapper_cases(const dcs_demapper *demapper, const dcs_snapshot *snapshot,
                            const dcs_mapping_guess *guess, int bits)
{
    dcs_epdcch_layout layout;
    build_layout(snapshot, guess, &layout);
    return cases_of(demapper, &layout, snapshot->info.config->cell.n_prb, bits);
}

static uint32_t steps_of(const dcs_demapper *demapper, int level, int bits)
{
    const dcs_set_hypothesis *hypothesis = &demapper->hypothesis;
    const int n_prb = demapper->snapshot->info.config->cell.n_prb;
    uint32_t steps = 0;
    for (unsigned cases = cases_of(demapper, &demapper->layout, n_prb, bits); cases;
         cases &= cases - 1) {
        for (int i = 0; i < (hypothesis->other ? 1 : DCS_EPDCCH_PARTNERS); i++) {
            const dcs_epdcch_space space = {
                &hypothesis->set, hypothesis->other ? hypothesis->other : dcs_epdcch_partner(i),
                hypothesis->number, __builtin_ctz(cases)};
            steps |= dcs_epdcch_steps(&space, level);
        }
    }
    return steps;
}

static unsigned user_space(const void *context, const dcs_candidate *candidate, int rnti, int bits,
                           int *n_candidates)
{
    const dcs_demapper *demapper = context;
    const dcs_set_hypothesis *hypothesis = &demapper->hypothesis;
    const dcs_pair_shape *shape = &demapper->layout.shape;
    if (!hypothesis->set.distributed &&
        !(candidate->tag >>
              dcs_epdcch_localized_port(shape, candidate->level, candidate->cce, rnti) &
          1))
        return 0;
    const uint32_t steps = steps_of(demapper, candidate->level, bits);
    const unsigned positions =
        (unsigned)(hypothesis->set.n_prbs * shape->ecces_per_pair / candidate->level);
    unsigned carriers = 0;
    for (int number = 0; number < DCS_MAX_EPDCCH_SETS; number++) {
        if (number != hypothesis->number && !hypothesis->either_hash)
            continue;
        const unsigned step = (unsigned)(candidate->cce / candidate->level) -
                              dcs_search_hash(rnti, demapper->snapshot->info.subframe, number);
        for (unsigned carrier = 0; carrier < 8; carrier++)
            carriers |= (steps >> ((step - carrier) & (positions - 1)) & 1U) << carrier;
    }
    *n_candidates = dcs_max(__builtin_popcount(steps), 1);
    return carriers;
}

static const dcs_equalised_port *port_of(dcs_demapper *demapper, int member, int port)
{
    const dcs_equalised_port **equalised = &demapper->equalised_ports[member][port];
    if (!*equalised)
        *equalised =
            demapper->matches[member]
                ? dcs_pair_estimator_equalise(demapper->estimator, demapper->hypothesis.set.n_id,
                                              demapper->slots[member], port)
                : &demapper->nothing;
    return *equalised;
}

/* By how many standard deviations of chance the DM-RS of these ports show in the pairs. */
static float dmrs_strength(const dcs_demapper *demapper, const uint16_t *eregs, unsigned ports)
{
    float sum = 0, count = 0;
    for (int member = 0; member < demapper->hypothesis.set.n_prbs; member++) {
        const dcs_match *match = demapper->matches[member];
        if (eregs[member] && !demapper->usable[member])
            return 0;
        for (unsigned rest = ports; eregs[member] && match && rest; rest &= rest - 1) {
            sum += match->ports[__builtin_ctz(rest)];
            count += (float)match->antennas;
        }
    }
    return count > 0 ? (sum - count - 0.5F) / sqrtf(count) : 0;
}

static bool lacks_dmrs(const dcs_demapper *demapper, const uint16_t *eregs, unsigned ports)
{
    for (int member = 0; member < demapper->hypothesis.set.n_prbs; member++) {
        uint16_t alone[DCS_MAX_EPDCCH_PRBS] = {0};
        alone[member] = eregs[member];
        if (eregs[member] && dmrs_strength(demapper, alone, ports) < PRESENT_DMRS_DEVIATIONS)
            return true;
    }
    return false;
}

/* `port` is DCS_UNKNOWN in a distributed set. */
static bool ecce_is_empty(dcs_demapper *demapper, int ecce, int port)
{
    const int index = dcs_max(port, 0);
    if (demapper->known[index] >> ecce & 1U)
        return demapper->empty[index] >> ecce & 1U;
    uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
    dcs_epdcch_eregs(&demapper->layout.shape, &demapper->hypothesis.set, 1, ecce, eregs);
    float ratio = 0;
    for (int member = 0; member < demapper->hypothesis.set.n_prbs; member++) {
        for (int i = 0; eregs[member] && i < demapper->layout.n_elements; i++) {
            const dcs_pair_element *element = &demapper->layout.elements[i];
            if (!(eregs[member] >> element->ereg & 1U))
                continue;
            const dcs_equalised_port *equalised =
                port_of(demapper, member, port < 0 ? element->port : port);
            const int at = 12 * element->symbol + element->k;
            ratio += 0.5F * (fabsf(equalised->re[at]) + fabsf(equalised->im[at])) -
                     0.25F * equalised->snr[at];
        }
    }
    demapper->known[index] |= UINT32_C(1) << ecce;
    demapper->empty[index] |= (uint32_t)(ratio < EMPTY_ECCE_NATS) << ecce;
    return ratio < EMPTY_ECCE_NATS;
}

/* An ECCE stands for the pair and the number of its first EREG. Two that agree in those overlap,
 * whichever sets they are of. */
static dcs_bitset cces_of(const dcs_epdcch_set *set, const int *slots, int per_pair, int level,
                          int ecce)
{
    dcs_bitset cces = {{0}};
    for (int n = ecce; n < ecce + level; n++) {
        const int slot = slots[set->distributed ? n % set->n_prbs : n / per_pair];
        if (slot != DCS_UNKNOWN)
            dcs_bitset_add(&cces, 4 * slot + (set->distributed ? n / set->n_prbs : n % per_pair));
    }
    return cces;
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
        const dcs_bitset cces = cces_of(set, slots, per_pair, level, ecce);
        const dcs_bitset prbs = dcs_epdcch_prbs(&snapshot->shape, set, level, ecce);
        if (memcmp(&cces, &detection->cces, sizeof cces) == 0 &&
            memcmp(&prbs, &detection->dci.epdcch_prbs, sizeof prbs) == 0)
            return ecce;
    }
    return DCS_UNKNOWN;
}

static void compute_llrs(dcs_demapper *demapper, dcs_candidate *candidate, int port)
{
    const dcs_set_hypothesis *hypothesis = &demapper->hypothesis;
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    const int count =
        dcs_epdcch_map(&demapper->layout, &hypothesis->set, candidate->level, candidate->cce, map);
    if (2 * count > demapper->scrambled) {
        demapper->scrambled = 2 * count;
        dcs_gold(dcs_epdcch_c_init(hypothesis->set.n_id, demapper->snapshot->info.subframe),
                 2 * count, demapper->scrambling);
    }
    float matched[MAX_BITS], snr[MAX_BITS];
    for (int i = 0; i < count; i++) {
        const dcs_pair_element *element = &demapper->layout.elements[map[i].element];
        const dcs_equalised_port *equalised =
            demapper->punctured[element->symbol] >> element->k & 1U
                ? &demapper->nothing
                : port_of(demapper, map[i].member, port < 0 ? element->port : port);
        const int at = 12 * element->symbol + element->k;
        matched[2 * i] = equalised->re[at] * (float)(1 - 2 * demapper->scrambling[2 * i]);
        matched[2 * i + 1] = equalised->im[at] * (float)(1 - 2 * demapper->scrambling[2 * i + 1]);
        snr[2 * i] = snr[2 * i + 1] = equalised->snr[at];
    }
    candidate->llrs = demapper->llrs + demapper->n_llrs;
    candidate->n_bits = 2 * count;
    candidate->summary =
        dcs_compute_llrs(matched, snr, 2 * count, 1, demapper->llrs + demapper->n_llrs);
    demapper->n_llrs += 2 * count;
}

static void add_candidate(dcs_demapper *demapper, int level, int ecce, const uint16_t *eregs,
                          int port)
{
    const dcs_set_hypothesis *hypothesis = &demapper->hypothesis;
    const dcs_pair_shape *shape = &demapper->layout.shape;
    const unsigned ports = port < 0 ? 1U | 1U << dcs_epdcch_second_port(shape) : 1U << port;
    if (dmrs_strength(demapper, eregs, ports) < FAINT_DMRS_DEVIATIONS)
        return;
    const dcs_bitset cces =
        cces_of(&hypothesis->set, demapper->slots, shape->ecces_per_pair, level, ecce);
    if (dcs_bitset_overlaps(cces, hypothesis->taken))
        return;
    for (int n = ecce; n < ecce + level; n++)
        if (ecce_is_empty(demapper, n, port))
            return;
    dcs_candidate *candidate = &demapper->items[demapper->list.n_candidates++];
    *candidate =
        (dcs_candidate){.level = level,
                        .cce = ecce,
                        .cces = cces,
                        .epdcch_set = hypothesis->number,
                        .epdcch_prbs = dcs_epdcch_prbs(shape, &hypothesis->set, level, ecce),
                        .tag = tag_of(hypothesis, ports, lacks_dmrs(demapper, eregs, ports))};
    compute_llrs(demapper, candidate, port);
}

/* The RNTI's low bits choose the port. A port that is not sent has a channel estimate of any phase,
 * and a DCI with all its bits inverted is a codeword too, so the strongest port goes first, and a
 * faint one beside it not at all. */
static void add_localized(dcs_demapper *demapper, int level, int ecce, const uint16_t *eregs)
{
    const dcs_pair_shape *shape = &demapper->layout.shape;
    const int count = dcs_min(level, shape->ecces_per_pair);
    float strengths[DCS_EPDCCH_PORTS];
    int best = 0;
    for (int i = 0; i < count; i++) {
        strengths[i] =
            dmrs_strength(demapper, eregs, 1U << dcs_epdcch_localized_port(shape, level, ecce, i));
        best = strengths[i] > strengths[best] ? i : best;
    }
    for (int i = best; i < best + count; i++)
        if (strengths[i % count] >=
            dcs_minf(strengths[best] - WEAKER_PORT_DEVIATIONS, CLEAR_DMRS_DEVIATIONS))
            add_candidate(demapper, level, ecce, eregs,
                          dcs_epdcch_localized_port(shape, level, ecce, i));
}

static void begin(dcs_demapper *demapper, dcs_snapshot *snapshot,
                  const dcs_set_hypothesis *hypothesis)
{
    demapper->snapshot = snapshot;
    demapper->hypothesis = *hypothesis;
    build_layout(snapshot, &hypothesis->guess, &demapper->layout);
    const dcs_bitset blocked =
        dcs_epdcch_blocked_prbs(&snapshot->info.config->cell, snapshot->info.subframe);
    for (int member = 0; member < hypothesis->set.n_prbs; member++) {
        const int prb = hypothesis->set.prbs[member];
        const int slot = dcs_snapshot_slot(snapshot, prb);
        demapper->slots[member] = slot;
        demapper->usable[member] = slot != DCS_UNKNOWN && !dcs_bitset_has(blocked, prb);
        demapper->matches[member] =
            demapper->usable[member] && slot < snapshot->n_kept
                ? dcs_pair_estimator_match(demapper->estimator, hypothesis->set.n_id, slot)
                : NULL;
    }
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++)
        demapper->punctured[symbol] = (uint16_t)dcs_csi_rs_mask(
            &snapshot->info.config->cell, hypothesis->guess.punctured, symbol);
    memset((void *)demapper->equalised_ports, 0, sizeof demapper->equalised_ports);
    memset(demapper->known, 0, sizeof demapper->known);
    memset(demapper->empty, 0, sizeof demapper->empty);
    demapper->scrambled = demapper->n_llrs = 0;
    demapper->list =
        (dcs_candidate_list){.channel = DCS_EPDCCH,
                             .items = demapper->items,
                             .user_space = hypothesis->number == DCS_UNKNOWN ? NULL : user_space,
                             .context = demapper};
}

const dcs_candidate_list *dcs_demapper_candidates(dcs_demapper *demapper, dcs_snapshot *snapshot,
                                                  const dcs_set_hypothesis *hypothesis)
{
    begin(demapper, snapshot, hypothesis);
    const dcs_pair_shape *shape = &snapshot->shape;
    const dcs_epdcch_set *set = &hypothesis->set;
    const int n_ecce = set->n_prbs * shape->ecces_per_pair;
    const int highest = dcs_min(n_ecce, (set->distributed ? 8 : 4) * shape->ecces_per_pair);
    const int lowest = dcs_epdcch_case(&demapper->layout, 0, false) == 1 ? 2 : 1;
    for (int level = highest; level >= dcs_max(lowest, hypothesis->lowest_level); level /= 2) {
        for (int ecce = 0; ecce < n_ecce; ecce += level) {
            uint16_t eregs[DCS_MAX_EPDCCH_PRBS];
            dcs_epdcch_eregs(shape, set, level, ecce, eregs);
            if (set->distributed)
                add_candidate(demapper, level, ecce, eregs, DCS_UNKNOWN);
            else
                add_localized(demapper, level, ecce, eregs);
        }
    }
    return &demapper->list;
}

dcs_support dcs_demapper_support(const dcs_demapper *demapper, const dcs_detection *detection)
{
    const dcs_decoded_dci *dci = &detection->dci;
    const dcs_candidate *candidate = demapper->items;
    while (candidate->level != dci->level || candidate->cce != dci->cce ||
           candidate->tag != detection->tag)
        candidate++;
    dcs_epdcch_element map[DCS_MAX_EPDCCH_ELEMENTS];
    dcs_epdcch_map(&demapper->layout, &demapper->hypothesis.set, dci->level, dci->cce, map);
    uint8_t bits[MAX_BITS];
    dcs_conv_encode(dci->payload, dci->bits, (uint16_t)dci->rnti, candidate->n_bits, bits);

    bool has_crs[DCS_MAX_SYMBOLS];
    for (int symbol = 0; symbol < demapper->layout.shape.n_symbols; symbol++)
        has_crs[symbol] = dcs_crs_mask(&demapper->snapshot->info.config->cell, symbol) != 0;
    dcs_support support = {.touched = 0};
    float ports[2] = {0, 0};
    for (int i = 0; i < candidate->n_bits; i++) {
        const dcs_pair_element *element = &demapper->layout.elements[map[i / 2].element];
        const float ratio =
            (float)(bits[i] ? -candidate->llrs[i] : candidate->llrs[i]) / DCS_LLR_PER_NAT;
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
    dcs_epdcch_eregs(&demapper->layout.shape, &demapper->hypothesis.set, dci->level, dci->cce,
                     eregs);
    if (dmrs_strength(demapper, eregs, 1) > BOTH_PORTS_DEVIATIONS &&
        dmrs_strength(demapper, eregs, 1U << dcs_epdcch_second_port(&demapper->layout.shape)) >
            BOTH_PORTS_DEVIATIONS)
        support.least_port = dcs_minf(ports[0], ports[1]);
    return support;
}
