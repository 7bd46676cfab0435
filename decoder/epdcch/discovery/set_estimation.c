#include "decoder/epdcch/discovery/set_estimation.h"

#include <string.h>

#define SIZES 3
#define SPACES (SIZES * DCS_MAX_EPDCCH_SETS * DCS_EPDCCH_PARTNERS)

/* A search space of a localized set. Partners 1 to SIZES are the localized ones. */
typedef struct {
    int size; /* 0 for two pairs */
    int number;
    int partner;
} space;

static int index_of(space s)
{
    return (s.size * DCS_MAX_EPDCCH_SETS + s.number) * DCS_EPDCCH_PARTNERS + s.partner;
}

static space space_at(int index)
{
    return (space){index / DCS_EPDCCH_PARTNERS / DCS_MAX_EPDCCH_SETS,
                   index / DCS_EPDCCH_PARTNERS % DCS_MAX_EPDCCH_SETS, index % DCS_EPDCCH_PARTNERS};
}

/* Bit n: the observation's user has a candidate at its level that starts at ECCE n. */
static uint32_t candidates_of(const dcs_observation *seen, const dcs_epdcch_set *set, int number,
                              int partner)
{
    uint32_t firsts = 0;
    for (unsigned cases = seen->cases; cases; cases &= cases - 1) {
        const dcs_epdcch_space own = {set, dcs_epdcch_partner(partner), number,
                                      __builtin_ctz(cases)};
        int first[DCS_MAX_EPDCCH_CANDIDATES];
        const int count =
            dcs_epdcch_candidates(&own, seen->rnti, seen->subframe, seen->level, 0, first);
        for (int m = 0; m < count; m++)
            firsts |= UINT32_C(1) << first[m];
    }
    return firsts;
}

/* A DCI at one of M candidates has the chance 1 / M. */
static float gain_of(uint32_t candidates)
{
    return candidates ? logf(UNEXPLAINED_POSITIONS / (float)__builtin_popcount(candidates)) : 0;
}

static void credit(dcs_set_estimate *estimated, const dcs_observation *seen)
{
    estimated->n_unassigned += seen->unassigned;
    estimated->first_tti = seen->tti < estimated->first_tti ? seen->tti : estimated->first_tti;
}

/* The members are the ones that decoded, so only the number is left to find. */
static bool fit_distributed(const dcs_observations *observations, const dcs_observation *first,
                            dcs_set_estimate *out)
{
    *out = (dcs_set_estimate){.set = first->where, .first_tti = INT64_MAX};
    float support[DCS_MAX_EPDCCH_PRBS] = {0},
          scores[DCS_MAX_EPDCCH_SETS][DCS_EPDCCH_PARTNERS] = {{0}};
    int count = 0, highest = 0;
    bool known = false;
    for (const dcs_observation *seen = first; seen < observations->items + observations->count;
         seen++) {
        if (!dcs_observations_share_pairs(first, seen))
            continue;
        credit(out, seen);
        count++;
        known |= !seen->unassigned;
        highest = dcs_max(highest, seen->level * 4 / seen->ecces_per_pair);
        for (int member = 0; member < out->set.n_prbs; member++)
            support[member] += seen->support[member];
        for (int i = 0; i < DCS_MAX_EPDCCH_SETS * DCS_EPDCCH_PARTNERS; i++) {
            const uint32_t candidates = candidates_of(seen, &out->set, i % 2, i / 2);
            scores[i % 2][i / 2] += candidates >> seen->ecce & 1U ? gain_of(candidates) : 0;
        }
    }
    float best[DCS_MAX_EPDCCH_SETS] = {0, 0};
    for (int i = 0; i < DCS_MAX_EPDCCH_SETS * DCS_EPDCCH_PARTNERS; i++)
        best[i % 2] = dcs_maxf(best[i % 2], scores[i % 2][i / 2]);
    out->number = best[1] >= best[0] + NUMBER_MARGIN_NATS;
    out->either_hash = fabsf(best[1] - best[0]) < NUMBER_MARGIN_NATS;
    for (int member = 0; member < out->set.n_prbs; member++)
        if (!known && (support[member] < MEMBER_SUPPORT_NATS || count + first->repeats < 2))
            return false;
    /* Single ECCEs of a set of eight are also those of two sets of four, but for the hash. */
    return known || highest > 1 ||
           (count >= SINGLE_ECCE_OBSERVATIONS &&
            dcs_maxf(best[0], best[1]) > SINGLE_ECCE_SHARE * (float)count * gain_of(0xf));
}

/* The localized observations, with their pairs counted among the PRBs seen. */
typedef struct {
    int n_prbs;
    int prbs[DCS_MAX_SLOTS];
    int count;
    const dcs_observation *seen[DCS_MAX_OBSERVATIONS];
    uint8_t pairs[DCS_MAX_OBSERVATIONS][4];
    bool explained[DCS_MAX_OBSERVATIONS];
    /* In each space: the positions that its first pair can have, and what that would gain. */
    uint8_t positions[SPACES][DCS_MAX_OBSERVATIONS];
    float gains[SPACES][DCS_MAX_OBSERVATIONS];
} evidence;

/* A reading of one localized set: which pair has each position. */
typedef struct {
    space space;
    int members[DCS_MAX_EPDCCH_PRBS];
    float score;
} assignment;

/* Positions that a rival reading may not give each pair. */
typedef struct {
    int size;
    int number; /* DCS_UNKNOWN: either */
    uint8_t positions[DCS_MAX_SLOTS];
} exclusion;

static void add_observation(evidence *e, const dcs_observation *seen, const int *pair_of)
{
    for (int i = 0; i < seen->where.n_prbs; i++) {
        if (pair_of[seen->where.prbs[i]] == DCS_UNKNOWN)
            return;
        e->pairs[e->count][i] = (uint8_t)pair_of[seen->where.prbs[i]];
    }
    for (int i = 0; i < SPACES; i++) {
        const space s = space_at(i);
        const dcs_epdcch_set *set = dcs_epdcch_partner(1 + s.size);
        const uint32_t candidates = candidates_of(seen, set, s.number, s.partner);
        uint8_t positions = 0;
        for (int at = 0; at < set->n_prbs; at++)
            positions |= (candidates >> (at * seen->ecces_per_pair + seen->ecce) & 1U) << at;
        e->positions[i][e->count] = positions;
        e->gains[i][e->count] = gain_of(candidates) / (float)seen->where.n_prbs;
    }
    e->explained[e->count] = false;
    e->seen[e->count++] = seen;
}

static void gather(const dcs_observations *observations, evidence *e)
{
    bool used[DCS_MAX_PRB] = {false};
    for (int i = 0; i < observations->count; i++) {
        const dcs_epdcch_set *where = &observations->items[i].where;
        for (int j = 0; !where->distributed && j < where->n_prbs; j++)
            used[where->prbs[j]] = true;
    }
    int pair_of[DCS_MAX_PRB];
    e->n_prbs = e->count = 0;
    for (int prb = 0; prb < DCS_MAX_PRB; prb++) {
        pair_of[prb] = used[prb] && e->n_prbs < DCS_MAX_SLOTS ? e->n_prbs : DCS_UNKNOWN;
        if (pair_of[prb] != DCS_UNKNOWN)
            e->prbs[e->n_prbs++] = prb;
    }
    for (int i = 0; i < observations->count; i++)
        if (!observations->items[i].where.distributed)
            add_observation(e, &observations->items[i], pair_of);
}

/* Positions rise with the PRBs, which makes the best reading a longest common subsequence. */
static assignment best_assignment(const evidence *e, space s, const bool *explained,
                                  const exclusion *excluded)
{
    const int n = 2 << s.size, index = index_of(s);
    float gains[DCS_MAX_SLOTS][DCS_MAX_EPDCCH_PRBS] = {{0}};
    for (int i = 0; i < e->count; i++)
        for (unsigned rest = explained[i] ? 0 : e->positions[index][i]; rest; rest &= rest - 1)
            for (int j = 0; j < e->seen[i]->where.n_prbs; j++)
                gains[e->pairs[i][j]][__builtin_ctz(rest) + j] += e->gains[index][i];
    const bool applies = excluded->size == s.size && excluded->number != !s.number;
    float best[DCS_MAX_SLOTS + 1][DCS_MAX_EPDCCH_PRBS + 1] = {{0}};
    for (int pair = 0; pair < e->n_prbs; pair++) {
        for (int at = 0; at < n; at++) {
            const float gain =
                applies && excluded->positions[pair] >> at & 1U ? 0 : gains[pair][at];
            best[pair + 1][at + 1] =
                dcs_maxf(dcs_maxf(best[pair][at + 1], best[pair + 1][at]), best[pair][at] + gain);
        }
    }
    assignment c = {.space = s, .score = best[e->n_prbs][n]};
    for (int at = n, pair = e->n_prbs; at > 0; at--) {
        while (pair > 0 && best[pair][at] == best[pair - 1][at])
            pair--;
        const bool used = pair > 0 && best[pair][at] > best[pair][at - 1];
        c.members[at - 1] = used ? --pair : DCS_UNKNOWN;
    }
    return c;
}

static bool explains(const evidence *e, const assignment *c, int i)
{
    for (unsigned rest = e->positions[index_of(c->space)][i]; rest; rest &= rest - 1)
        if (c->members[__builtin_ctz(rest)] == e->pairs[i][0])
            return true;
    return false;
}

/* Marks what the assignment explains; returns how many were not marked before. */
static float mark(const evidence *e, const assignment *c, bool *explained)
{
    float count = 0;
    for (int i = 0; i < e->count; i++) {
        count += !explained[i] && explains(e, c, i);
        explained[i] |= explains(e, c, i);
    }
    return count;
}

/* In Case 1 every candidate of a set of four can be a candidate, and of two sets of two as well. If
 * many observations have not told them apart none will, and the single set is taken. */
static float second_set_cost(const evidence *e)
{
    return dcs_minf(SECOND_SET_NATS + (float)e->count / SECOND_SET_OBSERVATIONS_PER_NAT,
                    SECOND_SET_MOST_NATS);
}

/* One set, or a user's two. Returns the score; the second assignment's is 0 if there is none. */
static float best_reading(const evidence *e, const exclusion *excluded, assignment out[2])
{
    float most = -1;
    for (int i = 0; i < SPACES; i++) {
        const space s = space_at(i);
        const assignment first = best_assignment(e, s, e->explained, excluded);
        assignment second = {.score = 0};
        float score = first.score;
        if (s.partner >= 1 && s.partner <= SIZES) {
            bool explained[DCS_MAX_OBSERVATIONS];
            memcpy(explained, e->explained, sizeof explained);
            const float a = mark(e, &first, explained);
            second = best_assignment(e, (space){s.partner - 1, !s.number, s.size + 1}, explained,
                                     excluded);
            const float b = mark(e, &second, explained);
            /* Each DCI then also had to choose its set. */
            const float extra = a > 0 && b > 0 ? second.score + a * logf(a / (a + b)) +
                                                     b * logf(b / (a + b)) - second_set_cost(e)
                                               : 0;
            score += dcs_maxf(extra, 0);
            second.score = extra > 0 ? second.score : 0;
        }
        if (score > most) {
            most = score;
            out[0] = first;
            out[1] = second;
        }
    }
    return most;
}

/* The best score without these of the assignment's members at their positions. */
static float rival_score(const evidence *e, const assignment *c, unsigned positions, int number)
{
    exclusion excluded = {.size = c->space.size, .number = number};
    for (int at = 0; at < 2 << c->space.size; at++)
        if (positions >> at & 1U && c->members[at] != DCS_UNKNOWN)
            excluded.positions[c->members[at]] |= 1U << at;
    assignment unused[2];
    return best_reading(e, &excluded, unused);
}

static bool accept_assignment(const evidence *e, const assignment *c, float score,
                              dcs_set_estimate *out)
{
    if (c->score < SET_MARGIN_NATS ||
        score - rival_score(e, c, 0xff, DCS_UNKNOWN) < SET_MARGIN_NATS)
        return false;
    const int n = 2 << c->space.size;
    *out = (dcs_set_estimate){.set = {.n_prbs = n, .n_id = e->seen[0]->where.n_id},
                              .number = c->space.number,
                              .either_hash = score - rival_score(e, c, 0xff, c->space.number) <
                                             NUMBER_MARGIN_NATS,
                              .first_tti = INT64_MAX};
    out->number = out->either_hash ? 0 : out->number;
    float margin = LAST_MEMBER_MARGIN_NATS;
    for (int at = 0; at < n; at++)
        margin = c->members[at] == DCS_UNKNOWN ? MEMBER_MARGIN_NATS : margin;
    int placed = 0;
    for (int at = 0; at < n; at++) {
        const bool sure = c->members[at] != DCS_UNKNOWN &&
                          score - rival_score(e, c, 1U << at, DCS_UNKNOWN) >= margin;
        out->set.prbs[at] = sure ? e->prbs[c->members[at]] : DCS_UNKNOWN;
        placed += sure;
    }
    for (int i = 0; i < e->count; i++)
        if (!e->explained[i] && explains(e, c, i))
            credit(out, e->seen[i]);
    return placed > 0;
}

static int fit_localized(const dcs_observations *observations, dcs_set_estimate *out, int room)
{
    evidence e;
    gather(observations, &e);
    const exclusion none = {.size = DCS_UNKNOWN};
    int count = 0;
    while (e.count > 0 && count + 2 <= room) {
        assignment assignments[2];
        const float score = best_reading(&e, &none, assignments);
        const int before = count;
        for (int i = 0; i < 2; i++)
            count += accept_assignment(&e, &assignments[i], score, &out[count]);
        const int n_assignments = assignments[1].score > 0 ? 2 : 1;
        if (count - before < n_assignments)
            break;
        for (int i = 0; i < n_assignments; i++)
            mark(&e, &assignments[i], e.explained);
    }
    return count;
}

int dcs_estimate_sets(const dcs_observations *observations,
                      dcs_set_estimate out[DCS_MAX_SET_ESTIMATES])
{
    int count = fit_localized(observations, out, DCS_MAX_SET_ESTIMATES - 2);
    for (int i = 0; i < observations->count && count < DCS_MAX_SET_ESTIMATES; i++) {
        const dcs_observation *seen = &observations->items[i];
        bool first = seen->where.distributed;
        for (int j = 0; first && j < i; j++)
            first = !dcs_observations_share_pairs(&observations->items[j], seen);
        if (first)
            count += fit_distributed(observations, seen, &out[count]);
    }
    return count;
}
