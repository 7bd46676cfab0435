/* A localized DCI of a low level decodes from its own pair alone. A distributed one needs its whole
 * set, but then the DM-RS are in all the members at once. Localized DCIs over several pairs come
 * last, since a distributed DCI that fills its pairs has the same elements. */
#include "decoder/epdcch/discovery/survey.h"

#include <string.h>

#include "decoder/epdcch/discovery/lookout.h"
#include "decoder/epdcch/registry.h"
#include "decoder/lte/bitset.h"

#define LIT 1.5F
#define BEYOND_DOUBT 10.0F
#define CONTRADICTING (-4.0F)
#define CONFIRMING 3.0F
#define RANDOM_TRIES 8
#define MOST_TRIES 24

typedef struct {
    dcs_survey *survey;
    dcs_work *work;
    dcs_bitset prbs;
    dcs_guess guess;
    int found;
    int n_tried;
    dcs_bitset tried[MOST_TRIES]; /* distributed sets, under this guess */
} attempt;

/* A neighbour's EPDCCH fails by the symbols with reference signals, where its elements differ. */
static bool stands(const dcs_epdcch_set *set, const dcs_support *support)
{
    for (int member = 0; member < set->n_prbs; member++)
        if ((support->touched >> member & 1U) &&
            support->members[member] < (set->distributed ? CONTRADICTING : CONFIRMING))
            return false;
    return support->beside_crs > 0 && (!set->distributed || support->least_port > CONFIRMING);
}

static void accept(attempt *a, const dcs_epdcch_set *set, const dcs_finding *finding,
                   const dcs_support *support)
{
    dcs_findings *findings = a->work->findings;
    dcs_sighting sighting = dcs_sighting_of(a->work, set, finding);
    sighting.stray = true;
    memcpy(sighting.support, support->members, sizeof sighting.support);
    dcs_sightings_add(&a->survey->sightings, &sighting);
    dcs_set_habits_learn(&a->survey->habits, a->work, finding);
    a->found++;
    if (findings->count == DCS_MAX_FINDINGS)
        return;
    dcs_finding *kept = &findings->items[findings->count++];
    *kept = *finding;
    /* One distributed ECCE lies in four pairs, which may be half of a set of eight. */
    if (!set->distributed || finding->word.level == 1)
        kept->word.cce = DCS_UNKNOWN;
}

static void try_set(attempt *a, const dcs_epdcch_set *set, int lowest_level)
{
    dcs_work *work = a->work;
    if (a->survey->allowance <= 0)
        return;
    const dcs_request request = {.set = *set,
                                 .number = DCS_UNKNOWN,
                                 .lowest_level = lowest_level,
                                 .taken = work->taken,
                                 .guess = a->guess};
    const dcs_places *places = dcs_offer_places(work->offer, work->snapshot, &request);
    a->survey->allowance -= dcs_cost_of_places(places);
    dcs_findings trial;
    dcs_findings_like(&trial, work->findings);
    dcs_search_trial(work->search, places, &trial);
    const int found = a->found;
    for (int i = 0; i < trial.count; i++) {
        if (!dcs_finding_wins(&trial, i, BEYOND_DOUBT))
            continue;
        const dcs_support support = dcs_offer_support(work->offer, &trial.items[i]);
        if (stands(set, &support))
            accept(a, set, &trial.items[i], &support);
    }
    if (a->found > found)
        dcs_work_tally(work);
}

/* The PRBs, ascending, in which one of these ports is loose; returns how many. */
static int list_loose(const attempt *a, unsigned ports, int *prbs, float *strengths)
{
    const dcs_snapshot *snapshot = a->work->snapshot;
    int count = 0;
    for (int slot = 0; slot < snapshot->n_kept; slot++) {
        if (!dcs_bitset_has(a->prbs, snapshot->prbs[slot]))
            continue;
        const unsigned loose = dcs_work_loose_ports(a->work, a->survey->n_id, slot, LIT) & ports;
        if (!loose)
            continue;
        const dcs_match *match =
            dcs_pair_estimator_match(a->work->estimator, a->survey->n_id, slot);
        strengths[count] = 0;
        for (unsigned rest = loose; rest; rest &= rest - 1)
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
    const int count = list_loose(a, ports, prbs, strengths);
    dcs_epdcch_set set = {.n_prbs = length, .n_id = a->survey->n_id};
    for (int first = 0; first + length <= count; first++) {
        memcpy(set.prbs, prbs + first, (size_t)length * sizeof *prbs);
        try_set(a, &set, length > 1 ? length * a->work->snapshot->shape.ecces_per_pair : 1);
    }
}

static unsigned distributed_ports(const attempt *a)
{
    return 1U | 1U << dcs_epdcch_second_port(&a->work->snapshot->shape);
}

/* Unless it has been tried, or most of its pairs have nothing left to explain. */
static void try_distributed(attempt *a, dcs_bitset members)
{
    int prbs[DCS_MAX_SLOTS], loose = 0;
    float strengths[DCS_MAX_SLOTS];
    for (int i = list_loose(a, distributed_ports(a), prbs, strengths) - 1; i >= 0; i--)
        loose += dcs_bitset_has(members, prbs[i]);
    if (2 * loose < dcs_bitset_count(members) || a->n_tried == MOST_TRIES)
        return;
    for (int i = 0; i < a->n_tried; i++)
        if (memcmp(&a->tried[i], &members, sizeof members) == 0)
            return;
    a->tried[a->n_tried++] = members;
    dcs_epdcch_set set = {.distributed = true, .n_id = a->survey->n_id};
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

/* Sets that have decoded before, the pairs that are loose now, and those that have been warm. */
static void try_likely_sets(attempt *a)
{
    const dcs_sightings *sightings = &a->survey->sightings;
    for (int i = sightings->count - 1; i >= dcs_max(sightings->count - 8, 0); i--)
        if (sightings->items[i].where.distributed && sightings->items[i].stray)
            try_distributed(a, dcs_epdcch_members(&sightings->items[i].where));
    int prbs[DCS_MAX_SLOTS];
    float strengths[DCS_MAX_SLOTS];
    for (int size = DCS_MAX_EPDCCH_PRBS; size >= 2; size /= 2) {
        int count = list_loose(a, distributed_ports(a), prbs, strengths);
        if (count >= size)
            try_distributed(a, strongest(prbs, strengths, count, size));
        count = a->work->snapshot->n_kept;
        for (int slot = 0; slot < count; slot++) {
            prbs[slot] = a->work->snapshot->prbs[slot];
            strengths[slot] = a->work->covered[slot] ? 0 : a->survey->warmth[prbs[slot]];
        }
        if (count >= size)
            try_distributed(a, strongest(prbs, strengths, count, size));
    }
}

/* Sets with one identity that are busy together can only be told apart by trying. */
static void try_random_sets(attempt *a)
{
    int prbs[DCS_MAX_SLOTS];
    float strengths[DCS_MAX_SLOTS];
    for (int i = 0; i < RANDOM_TRIES; i++) {
        const int count = list_loose(a, distributed_ports(a), prbs, strengths);
        const int size = 2 << dcs_discovery_random(&a->survey->random) % (count > 8 ? 3 : 2);
        for (int j = 0; j < count; j++)
            strengths[j] = (float)dcs_discovery_random(&a->survey->random);
        if (count >= size)
            try_distributed(a, strongest(prbs, strengths, count, size));
    }
}

static bool worth_trying(const attempt *a)
{
    return a->survey->allowance > 0 && dcs_work_has_loose(a->work, a->survey->n_id, a->prbs);
}

int dcs_survey_run(dcs_survey *survey, dcs_work *work, dcs_bitset prbs)
{
    attempt a = {.survey = survey, .work = work, .prbs = prbs};
    dcs_guess guesses[DCS_MAX_GUESSES];
    const int count = dcs_set_habits_guesses(&survey->habits, work, guesses);
    const bool other_starts = !dcs_set_habits_formed(&survey->habits, work) ||
                              dcs_discovery_random(&survey->random) % 8 == 0;
    for (int i = 0; i < count && worth_trying(&a); i++) {
        if (guesses[i].start_symbol != guesses[0].start_symbol && (a.found || !other_starts))
            break;
        a.guess = guesses[i];
        a.n_tried = 0;
        try_localized(&a, (1U << DCS_EPDCCH_PORTS) - 1, 1);
        try_likely_sets(&a);
        for (int length = 2; length <= 4; length *= 2)
            for (int port = 0; port < DCS_EPDCCH_PORTS; port++)
                try_localized(&a, 1U << port, length);
        if (worth_trying(&a))
            try_random_sets(&a);
    }
    return a.found;
}
