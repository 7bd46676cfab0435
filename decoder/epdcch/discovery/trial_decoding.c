/* A localized DCI of a low level decodes from its own pair alone. A distributed one needs its whole
 * set, but then the DM-RS are in all the members at once. Localized DCIs over several pairs come
 * last, since a distributed DCI that fills its pairs has the same elements. */
#include "decoder/epdcch/discovery/trial_decoding.h"

#include <string.h>

#include "decoder/epdcch/discovery/dmrs_detector.h"
#include "decoder/epdcch/registry.h"
#include "decoder/lte/bitset.h"

typedef struct {
    dcs_trial_decoder *trials;
    dcs_epdcch_pass *pass;
    dcs_bitset prbs;
    dcs_mapping_guess guess;
    float floor; /* of the allowance */
    int found;
    int n_tried;
    dcs_bitset tried[TRIAL_MOST_SETS]; /* distributed sets, under this guess */
} attempt;

static bool is_supported(const dcs_epdcch_set *set, const dcs_support *support)
{
    for (int member = 0; member < set->n_prbs; member++)
        if ((support->touched >> member & 1U) &&
            support->members[member] < (set->distributed ? PART_AGAINST_NATS : PART_FOR_NATS))
            return false;
    return !set->distributed || support->least_port > PART_FOR_NATS;
}

/* A synchronised neighbour's DCIs decode too, but for the symbols in which its reference signals
 * lie elsewhere. One DCI has too few of those to be sure, so the identity is decided as a whole. */
static bool is_own_cell(dcs_trial_decoder *trials, const dcs_support *support)
{
    trials->own_cell = dcs_minf(
        dcs_maxf(trials->own_cell + support->beside_crs, -MOST_OWN_CELL_NATS), MOST_OWN_CELL_NATS);
    return trials->own_cell >= OWN_CELL_NATS && support->beside_crs > PART_AGAINST_NATS;
}

static void accept(attempt *a, const dcs_epdcch_set *set, const dcs_detection *detection,
                   const dcs_support *support)
{
    dcs_detections *detections = a->pass->detections;
    dcs_observation observation = dcs_observation_of(a->pass, set, detection);
    observation.unassigned = true;
    memcpy(observation.support, support->members, sizeof observation.support);
    dcs_observations_add(&a->trials->observations, &observation);
    dcs_mapping_votes_learn(&a->trials->votes, a->pass, detection);
    a->found++;
    if (detections->count == DCS_MAX_DETECTIONS)
        return;
    dcs_detection *kept = &detections->items[detections->count++];
    *kept = *detection;
    /* One distributed ECCE lies in four pairs, which may be half of a set of eight. */
    if (!set->distributed || detection->dci.level == 1)
        kept->dci.cce = DCS_UNKNOWN;
}

static void try_set(attempt *a, const dcs_epdcch_set *set, int lowest_level)
{
    dcs_epdcch_pass *pass = a->pass;
    if (a->trials->allowance <= a->floor)
        return;
    const dcs_set_hypothesis hypothesis = {.set = *set,
                                           .number = DCS_UNKNOWN,
                                           .serial = DCS_UNASSIGNED_SERIAL + set->n_id,
                                           .lowest_level = lowest_level,
                                           .taken = pass->taken,
                                           .guess = a->guess};
    const dcs_candidate_list *list =
        dcs_demapper_candidates(pass->demapper, pass->snapshot, &hypothesis);
    a->trials->allowance -= dcs_cost_of_candidates(list);
    dcs_detections trial;
    dcs_detections_like(&trial, pass->detections);
    dcs_search_trial(pass->search, list, &trial);
    const int found = a->found;
    for (int i = 0; i < trial.count; i++) {
        if (!dcs_detection_wins(&trial, i, TRIAL_SCORE_NATS))
            continue;
        const dcs_support support = dcs_demapper_support(pass->demapper, &trial.items[i]);
        if (is_supported(set, &support) && is_own_cell(a->trials, &support))
            accept(a, set, &trial.items[i], &support);
    }
    if (a->found > found)
        dcs_epdcch_pass_update(pass);
}

/* The PRBs, ascending, in which one of these ports is unexplained; returns how many. */
static int list_unexplained(const attempt *a, unsigned ports, int *prbs, float *strengths)
{
    const dcs_snapshot *snapshot = a->pass->snapshot;
    int count = 0;
    for (int slot = 0; slot < snapshot->n_kept; slot++) {
        if (!dcs_bitset_has(a->prbs, snapshot->prbs[slot]))
            continue;
        const unsigned unexplained =
            dcs_unexplained_ports(a->pass, a->trials->n_id, slot, PORT_TRIAL_NATS) & ports;
        if (!unexplained)
            continue;
        const dcs_match *match =
            dcs_pair_estimator_match(a->pass->estimator, a->trials->n_id, slot);
        strengths[count] = 0;
        for (unsigned rest = unexplained; rest; rest &= rest - 1)
            strengths[count] += match->ports[__builtin_ctz(rest)];
        prbs[count++] = snapshot->prbs[slot];
    }
    return count;
}

/* Every run of `length` pairs that have one of the ports. */
static void try_localized(attempt *a, unsigned ports, int length)
{
    int prbs[DCS_MAX_SLOTS];
    float strengths[DCS_MAX_SLOTS];
    const int count = list_unexplained(a, ports, prbs, strengths);
    dcs_epdcch_set set = {.n_prbs = length, .n_id = a->trials->n_id};
    for (int first = 0; first + length <= count; first++) {
        memcpy(set.prbs, prbs + first, (size_t)length * sizeof *prbs);
        try_set(a, &set, length > 1 ? length * a->pass->snapshot->shape.ecces_per_pair : 1);
    }
}

static unsigned distributed_ports(const attempt *a)
{
    return 1U | 1U << dcs_epdcch_second_port(&a->pass->snapshot->shape);
}

/* Unless it has been tried, or most of its pairs have nothing left to explain. */
static void try_distributed(attempt *a, dcs_bitset members)
{
    int prbs[DCS_MAX_SLOTS], unexplained = 0;
    float strengths[DCS_MAX_SLOTS];
    for (int i = list_unexplained(a, distributed_ports(a), prbs, strengths) - 1; i >= 0; i--)
        unexplained += dcs_bitset_has(members, prbs[i]);
    if (2 * unexplained < dcs_bitset_count(members) || a->n_tried == TRIAL_MOST_SETS)
        return;
    for (int i = 0; i < a->n_tried; i++)
        if (memcmp(&a->tried[i], &members, sizeof members) == 0)
            return;
    a->tried[a->n_tried++] = members;
    dcs_epdcch_set set = {.distributed = true, .n_id = a->trials->n_id};
    for (int prb = 0; prb < DCS_MAX_PRB; prb++)
        if (dcs_bitset_has(members, prb))
            set.prbs[set.n_prbs++] = prb;
    try_set(a, &set, 1);
}

static dcs_bitset strongest(const int *prbs, const float *strengths, int count, int size)
{
    dcs_bitset chosen = {{0}};
    for (; size > 0; size--) {
        int best = DCS_UNKNOWN;
        for (int i = 0; i < count; i++)
            if (!dcs_bitset_has(chosen, prbs[i]) && (best < 0 || strengths[i] > strengths[best]))
                best = i;
        if (best >= 0)
            dcs_bitset_add(&chosen, prbs[best]);
    }
    return chosen;
}

/* The power in each group of EREGs, as a share of the DM-RS's. */
static void measure_loads(const attempt *a, const dcs_epdcch_layout *layout, int prb, float *loads)
{
    const int slot = dcs_snapshot_slot(a->pass->snapshot, prb);
    float excess[4] = {0}, weight[4] = {0};
    for (int i = 0; i < layout->n_elements; i++) {
        const dcs_pair_element *element = &layout->elements[i];
        const dcs_equalised_port *equalised =
            dcs_pair_estimator_equalise(a->pass->estimator, a->trials->n_id, slot, element->port);
        const int at = 12 * element->symbol + element->k;
        const int group = element->ereg % layout->shape.ecces_per_pair;
        const float snr = equalised->snr[at], trust = 1 / (1 + snr * snr);
        excess[group] +=
            trust * (0.5F * dcs_power(dcs_complex(equalised->re[at], equalised->im[at])) - snr);
        weight[group] += trust * snr * snr;
    }
    for (int group = 0; group < 4; group++)
        loads[group] = excess[group] / (weight[group] + LOAD_REGULARISER);
}

/* A distributed ECCE takes the same share of the same group of EREGs in each of its pairs, so the
 * members of a set are loaded alike. That parts sets with one identity which are busy together. */
static void try_alike_pairs(attempt *a)
{
    const dcs_snapshot *snapshot = a->pass->snapshot;
    dcs_epdcch_layout layout;
    dcs_epdcch_layout_build(&snapshot->info.config->cell, &snapshot->shape, snapshot->info.mbsfn,
                            DCS_MAX_START_SYMBOL, a->guess.csi_rs, &layout);
    for (int round = 0; round < TRIAL_SEEDS; round++) {
        int prbs[DCS_MAX_SLOTS];
        float likeness[DCS_MAX_SLOTS], seed[4], loads[4];
        const int count = list_unexplained(a, distributed_ports(a), prbs, likeness);
        if (count < 2)
            return;
        measure_loads(a, &layout, prbs[dcs_discovery_random(&a->trials->random) % count], seed);
        for (int i = 0; i < count; i++) {
            measure_loads(a, &layout, prbs[i], loads);
            likeness[i] = 0;
            for (int group = 0; group < 4; group++)
                likeness[i] -= fabsf(loads[group] - seed[group]);
        }
        for (int size = DCS_MAX_EPDCCH_PRBS; size >= 2; size /= 2)
            if (count >= size)
                try_distributed(a, strongest(prbs, likeness, count, size));
    }
}

static void try_earlier_sets(attempt *a)
{
    const dcs_observations *observations = &a->trials->observations;
    for (int i = observations->count - 1;
         i >= dcs_max(observations->count - TRIAL_RECENT_OBSERVATIONS, 0); i--)
        if (observations->items[i].where.distributed && observations->items[i].unassigned)
            try_distributed(a, dcs_epdcch_members(&observations->items[i].where));
}

/* A member in a fade shows no DM-RS now, but it has before. */
static void try_recent_pairs(attempt *a)
{
    const dcs_snapshot *snapshot = a->pass->snapshot;
    int prbs[DCS_MAX_SLOTS] = {0}, count = 0;
    float recent_dmrs[DCS_MAX_SLOTS] = {0};
    for (int slot = 0; slot < snapshot->n_kept; slot++) {
        prbs[count] = snapshot->prbs[slot];
        recent_dmrs[count] = a->trials->recent_dmrs[snapshot->prbs[slot]];
        count += !a->pass->covered[slot] && recent_dmrs[count] > 0;
    }
    for (int size = DCS_MAX_EPDCCH_PRBS; size >= 2; size /= 2)
        if (count >= size)
            try_distributed(a, strongest(prbs, recent_dmrs, count, size));
}

static bool worth_trying(const attempt *a)
{
    return a->trials->allowance > a->floor &&
           dcs_has_unexplained_port(a->pass, a->trials->n_id, a->prbs);
}

static void try_guess(attempt *a)
{
    a->n_tried = 0;
    try_earlier_sets(a);
    try_localized(a, (1U << DCS_EPDCCH_PORTS) - 1, 1);
    try_alike_pairs(a);
    try_recent_pairs(a);
    for (int length = 2; length <= 4; length *= 2)
        for (int port = 0; port < DCS_EPDCCH_PORTS; port++)
            try_localized(a, 1U << port, length);
}

int dcs_trial_decoder_run(dcs_trial_decoder *trials, dcs_epdcch_pass *pass, dcs_bitset prbs)
{
    attempt a = {.trials = trials,
                 .pass = pass,
                 .prbs = prbs,
                 .floor = dcs_maxf(trials->allowance - TRIAL_MOST_WORK, 0)};
    if (!worth_trying(&a))
        return 0;
    /* If a set has changed one member, its DCIs still decode from the others. */
    pass->complete_only = true;
    dcs_epdcch_pass_update(pass);

    dcs_mapping_guess guesses[DCS_MAX_GUESSES];
    const int count = dcs_mapping_votes_guesses(&trials->votes, pass, guesses);
    const bool formed = dcs_mapping_votes_know_start(&trials->votes, pass);
    const bool elsewhere = dcs_discovery_random(&trials->random) %
                               (formed ? OTHER_MAPPING_PERIOD : OTHER_MAPPING_EARLY_PERIOD) ==
                           0;
    const int first = elsewhere ? (int)(dcs_discovery_random(&trials->random) % count) : 0;
    for (int i = 0; i < count && worth_trying(&a); i++) {
        const dcs_mapping_guess *guess = &guesses[(first + i) % count];
        if (i > 0 && guess->start_symbol != a.guess.start_symbol &&
            (a.found || (formed && !elsewhere)))
            break;
        a.guess = *guess;
        try_guess(&a);
    }
    pass->complete_only = false;
    dcs_epdcch_pass_update(pass);
    return a.found;
}
