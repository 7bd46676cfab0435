/* EPDCCH lies in pairs that have power but no PDCCH grant. One symbol shows whether there are any,
 * and on most cells there are none. Where there are, the allowance decides how often their pilots
 * are tried against every identity. */
#include "decoder/epdcch/discovery/lookout.h"

#include "decoder/epdcch/work.h"
#include "decoder/lte/bitset.h"

#define MEAN_WAIT 4
#define DEEP_EVERY 8 /* such a look takes all the DM-RS symbols, and so finds weaker pairs */
#define SAVED_SUBFRAMES 400
#define MOST_SCANS 24
#define SCAN_COST 1.6F
#define MATCH_COST 0.08F
#define READ_COST 0.03F

/* Priors, as logarithms: of an identity, of a pair, and of a pair that has fitted before. */
#define ANY_IDENTITY (-6.2F)
#define CELL_IDENTITY (-1.0F)
#define ANY_PAIR (-4.6F)
#define SAME_PAIR (-1.5F)
#define WORTH_FOLLOWING (-5.0F)
#define PROMISING 4.0F
#define SURE 12.0F
#define FADING 0.25F
#define CLEAR_FIT 12.0F
#define SURELY_DATA 18.0F /* a fit that the best of 504 seldom has by chance */
#define ENOUGH_REPEATS 2
#define EAGER_LOOKS 48
#define FIRST_PAUSE 250
#define MOST_DISAPPOINTMENTS 3

static float income(const dcs_lookout *lookout)
{
    return 0.4F + 0.024F * (float)lookout->n_prb;
}

void dcs_lookout_init(dcs_lookout *lookout, const dcs_sequences *sequences, const dcs_cell *cell)
{
    *lookout = (dcs_lookout){.sequences = sequences, .pci = cell->pci, .n_prb = cell->n_prb};
    lookout->allowance = SAVED_SUBFRAMES * income(lookout);
}

bool dcs_lookout_due(dcs_lookout *lookout)
{
    lookout->clock++;
    lookout->allowance =
        dcs_minf(lookout->allowance + income(lookout), SAVED_SUBFRAMES * income(lookout));
    if (lookout->allowance < 0 || (lookout->eager == 0 && lookout->wait-- > 0))
        return false;
    lookout->eager -= lookout->eager > 0;
    lookout->wait = (int)(dcs_discovery_random(&lookout->random) % (2 * MEAN_WAIT - 1));
    return true;
}

static bool measurement(dcs_lookout *lookout, dcs_grid *grid, const dcs_pair_shape *shape,
                        int antenna, dcs_bitset prbs)
{
    lookout->allowance -= dcs_cost_of_symbols(lookout->n_prb, 1);
    const dcs_cf *row = dcs_grid_symbol(grid, antenna, shape->dmrs_symbols[0]);
    const float *noise = dcs_grid_noise(grid, antenna);
    const unsigned mask = dcs_dmrs_mask(shape, shape->dmrs_symbols[0]);
    const float threshold = 11 + 1.5F * (float)__builtin_popcount(mask);
    for (int prb = 0; prb < lookout->n_prb; prb++) {
        if (!dcs_bitset_has(prbs, prb))
            continue;
        float energy = 0;
        for (unsigned rest = mask; rest; rest &= rest - 1)
            energy += dcs_power(row[12 * prb + __builtin_ctz(rest)]);
        if (energy > threshold * noise[prb])
            return true;
    }
    return false;
}

static bool followed(const dcs_lookout *lookout, int n_id)
{
    for (int i = 0; i < lookout->n_leads; i++)
        if (lookout->leads[i].n_id == n_id)
            return true;
    return lookout->ignored_until[n_id] > lookout->clock;
}

static float total_fit(const dcs_match *match)
{
    return match->ports[0] + match->ports[1] + match->ports[2] + match->ports[3];
}

/* The DM-RS of data have the same elements and a sequence of the same family, which in some pairs
 * nearly equals an EPDCCH identity's. Their own fits better still. */
static bool is_data(dcs_lookout *lookout, const dcs_pilot_band *band, int prb, int subframe,
                    uint32_t word, const dcs_match *as_epdcch)
{
    const float to_beat = total_fit(as_epdcch) - 1;
    for (int scid = 0; scid < 2; scid++) {
        const dcs_match same_identity =
            dcs_pilot_band_match(band, prb, word ^ lookout->sequences->to_data[scid][prb]);
        if (total_fit(&same_identity) > to_beat)
            return true;
        lookout->allowance -= SCAN_COST;
        const dcs_best_identity any =
            dcs_scan_identities(lookout->sequences, band, prb, subframe, scid);
        if (total_fit(&any.match) > dcs_maxf(to_beat, SURELY_DATA))
            return true;
    }
    return false;
}

static void weigh(dcs_lookout *lookout, dcs_lead *lead, const dcs_pilot_band *band, int subframe,
                  dcs_bitset powered)
{
    dcs_bitset before = {{0}};
    for (int i = 0; i < 10; i++)
        before = dcs_bitset_union(before, lead->counted[i]);
    uint32_t words[DCS_MAX_PRB];
    dcs_sequences_words(lookout->sequences, lead->n_id, subframe, words);
    lookout->allowance -= MATCH_COST * (float)dcs_bitset_count(powered);
    lead->odds -= FADING;
    for (int prb = 0; prb < lookout->n_prb; prb++) {
        if (!dcs_bitset_has(powered, prb))
            continue;
        const dcs_match match = dcs_pilot_band_match(band, prb, words[prb]);
        const float ratio = dcs_pair_ratio(&match);
        const float gain = ratio + (dcs_bitset_has(before, prb) ? SAME_PAIR : ANY_PAIR);
        if (gain <= 0 || is_data(lookout, band, prb, subframe, words[prb], &match))
            continue;
        if (dcs_bitset_has(lead->counted[subframe], prb)) {
            lead->repeats += ratio > CLEAR_FIT;
        } else {
            lead->odds += gain;
            dcs_bitset_add(&lead->counted[subframe], prb);
        }
    }
}

/* The identity, not yet followed, that fits one of the next pairs best. */
static int scan(dcs_lookout *lookout, const dcs_pilot_band *band, int subframe, dcs_bitset powered)
{
    int best = DCS_UNKNOWN;
    float most = WORTH_FOLLOWING - ANY_IDENTITY - ANY_PAIR;
    for (int i = 0, scans = 0; i < lookout->n_prb && scans < MOST_SCANS; i++) {
        const int prb = lookout->next_prb = (lookout->next_prb + 1) % lookout->n_prb;
        if (!dcs_bitset_has(powered, prb))
            continue;
        scans++;
        lookout->allowance -= SCAN_COST;
        const dcs_best_identity own =
            dcs_scan_identities(lookout->sequences, band, prb, subframe, DCS_EPDCCH_SCID);
        if (dcs_pair_ratio(&own.match) > most && !followed(lookout, own.n_id) &&
            !is_data(lookout, band, prb, subframe, own.word, &own.match)) {
            most = dcs_pair_ratio(&own.match);
            best = own.n_id;
        }
    }
    return best;
}

static void follow(dcs_lookout *lookout, int n_id, const dcs_pilot_band *band, int subframe,
                   dcs_bitset powered)
{
    if (n_id == DCS_UNKNOWN || followed(lookout, n_id))
        return;
    dcs_lead lead = {.n_id = n_id, .odds = n_id == lookout->pci ? CELL_IDENTITY : ANY_IDENTITY};
    weigh(lookout, &lead, band, subframe, powered);
    if (lead.odds < (n_id == lookout->pci ? CELL_IDENTITY : WORTH_FOLLOWING))
        return;
    if (lead.odds > PROMISING)
        lookout->eager = EAGER_LOOKS;
    int at = 0;
    for (int i = 1; i < lookout->n_leads; i++)
        if (lookout->leads[i].odds < lookout->leads[at].odds)
            at = i;
    if (lookout->n_leads < DCS_MAX_LEADS)
        lookout->leads[lookout->n_leads++] = lead;
    else if (lookout->leads[at].odds < lead.odds)
        lookout->leads[at] = lead;
}

/* Drops the leads that have faded, and takes out one that has not. */
static dcs_suspect review(dcs_lookout *lookout)
{
    dcs_suspect suspect = {DCS_UNKNOWN, false};
    for (int i = lookout->n_leads - 1; i >= 0; i--) {
        const dcs_lead *lead = &lookout->leads[i];
        if (suspect.n_id == DCS_UNKNOWN &&
            (lead->odds >= SURE || lead->repeats >= ENOUGH_REPEATS)) {
            suspect = (dcs_suspect){lead->n_id,
                                    lead->odds >= SURE && !lookout->disappointments[lead->n_id]};
            lookout->ignored_until[lead->n_id] = INT64_MAX;
            lookout->eager = 0;
        } else if (lead->odds >= WORTH_FOLLOWING) {
            continue;
        }
        lookout->leads[i] = lookout->leads[--lookout->n_leads];
    }
    return suspect;
}

dcs_suspect dcs_lookout_look(dcs_lookout *lookout, dcs_grid *grid, const dcs_pair_shape *shape,
                             dcs_bitset prbs)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const unsigned look = lookout->looks++;
    const int antenna = (int)(look / DEEP_EVERY % (unsigned)info->antennas);
    if (dcs_bitset_count(prbs) == 0)
        return review(lookout);
    if (!measurement(lookout, grid, shape, antenna, prbs) && look % DEEP_EVERY != 0)
        return review(lookout);

    dcs_pilot_band band;
    dcs_pilot_band_open(&band, grid, shape, antenna, 1);
    lookout->allowance -= dcs_cost_of_symbols(lookout->n_prb, shape->n_dmrs_symbols - 1) +
                          READ_COST * (float)dcs_bitset_count(prbs);
    dcs_bitset powered = {{0}};
    for (int prb = 0; prb < lookout->n_prb; prb++)
        if (dcs_bitset_has(prbs, prb) && dcs_pilot_band_powered(&band, prb))
            dcs_bitset_add(&powered, prb);
    for (int i = 0; i < lookout->n_leads; i++)
        weigh(lookout, &lookout->leads[i], &band, info->subframe, powered);
    follow(lookout, lookout->pci, &band, info->subframe, powered);
    follow(lookout, scan(lookout, &band, info->subframe, powered), &band, info->subframe, powered);
    return review(lookout);
}

void dcs_lookout_dismiss(dcs_lookout *lookout, int n_id, dcs_outcome outcome)
{
    uint8_t *count = &lookout->disappointments[n_id];
    if (outcome == DCS_OUTCOME_DECODED) {
        lookout->ignored_until[n_id] = *count = 0;
        return;
    }
    *count = outcome == DCS_OUTCOME_NEIGHBOUR ? (uint8_t)dcs_max(*count, MOST_DISAPPOINTMENTS - 1)
                                              : *count;
    lookout->ignored_until[n_id] = lookout->clock + (FIRST_PAUSE << 2 * *count);
    *count += *count < MOST_DISAPPOINTMENTS;
    lookout->allowance -= SAVED_SUBFRAMES * income(lookout);
}
