/* EPDCCH lies in pairs that have power but no PDCCH grant. One symbol shows whether there are any,
 * and on most cells there are none. Where there are, the allowance decides how often their pilots
 * are tried against every identity. */
#include "decoder/epdcch/discovery/dmrs_detector.h"

#include "decoder/epdcch/pass.h"
#include "decoder/lte/bitset.h"

static float income(const dcs_dmrs_detector *detector)
{
    return DETECTOR_WORK + DETECTOR_WORK_PER_PRB * (float)detector->n_prb;
}

void dcs_dmrs_detector_init(dcs_dmrs_detector *detector, const dcs_sequences *sequences,
                            const dcs_cell *cell)
{
    *detector = (dcs_dmrs_detector){.sequences = sequences, .pci = cell->pci, .n_prb = cell->n_prb};
    detector->allowance = DETECTOR_SAVED_SUBFRAMES * income(detector);
}

bool dcs_dmrs_detector_due(dcs_dmrs_detector *detector)
{
    detector->clock++;
    detector->allowance = dcs_minf(detector->allowance + income(detector),
                                   DETECTOR_SAVED_SUBFRAMES * income(detector));
    if (detector->allowance < 0 || (detector->eager == 0 && detector->wait-- > 0))
        return false;
    detector->eager -= detector->eager > 0;
    detector->wait =
        (int)(dcs_discovery_random(&detector->random) % (2 * DETECTOR_MEAN_INTERVAL_SUBFRAMES - 1));
    return true;
}

static bool has_power(dcs_dmrs_detector *detector, dcs_grid *grid, const dcs_pair_shape *shape,
                      int antenna, dcs_bitset prbs)
{
    detector->allowance -= dcs_cost_of_symbols(detector->n_prb, 1);
    const dcs_cf *row = dcs_grid_symbol(grid, antenna, shape->dmrs_symbols[0]);
    const float *noise = dcs_grid_noise(grid, antenna);
    const unsigned mask = dcs_dmrs_mask(shape, shape->dmrs_symbols[0]);
    const float threshold =
        POWER_THRESHOLD + POWER_THRESHOLD_PER_ELEMENT * (float)__builtin_popcount(mask);
    for (int prb = 0; prb < detector->n_prb; prb++) {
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

static bool followed(const dcs_dmrs_detector *detector, int n_id)
{
    for (int i = 0; i < detector->n_hypotheses; i++)
        if (detector->hypotheses[i].n_id == n_id)
            return true;
    return detector->ignored_until[n_id] > detector->clock;
}

static float total_fit(const dcs_match *match)
{
    return match->ports[0] + match->ports[1] + match->ports[2] + match->ports[3];
}

/* The DM-RS of data have the same elements and a sequence of the same family, which in some pairs
 * nearly equals an EPDCCH identity's. Their own fits better still. */
static bool is_data(dcs_dmrs_detector *detector, const dcs_dmrs_band *band, int prb, int subframe,
                    uint32_t sequence, const dcs_match *as_epdcch)
{
    const float to_beat = total_fit(as_epdcch) - DATA_HANDICAP_NATS;
    for (int scid = 0; scid < 2; scid++) {
        const dcs_match same_identity =
            dcs_dmrs_band_match(band, prb, sequence ^ detector->sequences->to_data[scid][prb]);
        if (total_fit(&same_identity) > to_beat)
            return true;
        detector->allowance -= SCAN_WORK;
        const dcs_best_identity any =
            dcs_scan_identities(detector->sequences, band, prb, subframe, scid);
        if (total_fit(&any.match) > dcs_maxf(to_beat, DATA_MATCH_NATS))
            return true;
    }
    return false;
}

static void update_odds(dcs_dmrs_detector *detector, dcs_identity_hypothesis *hypothesis,
                        const dcs_dmrs_band *band, int subframe, dcs_bitset powered)
{
    dcs_bitset before = {{0}};
    for (int i = 0; i < 10; i++)
        before = dcs_bitset_union(before, hypothesis->counted[i]);
    uint32_t by_prb[DCS_MAX_PRB];
    dcs_sequences_of_identity(detector->sequences, hypothesis->n_id, subframe, by_prb);
    detector->allowance -= MATCH_WORK * (float)dcs_bitset_count(powered);
    hypothesis->odds -= IDENTITY_FADING_NATS;
    for (int prb = 0; prb < detector->n_prb; prb++) {
        if (!dcs_bitset_has(powered, prb))
            continue;
        const dcs_match match = dcs_dmrs_band_match(band, prb, by_prb[prb]);
        const float ratio = dcs_pair_ratio(&match);
        const float gain =
            ratio + (dcs_bitset_has(before, prb) ? SAME_PAIR_PRIOR_NATS : ANY_PAIR_PRIOR_NATS);
        if (gain <= 0 || is_data(detector, band, prb, subframe, by_prb[prb], &match))
            continue;
        if (dcs_bitset_has(hypothesis->counted[subframe], prb)) {
            hypothesis->repeats += ratio > REPEATED_MATCH_NATS;
        } else {
            hypothesis->odds += gain;
            dcs_bitset_add(&hypothesis->counted[subframe], prb);
        }
    }
}

/* The identity, not yet followed, that fits one of the next pairs best. */
static int scan(dcs_dmrs_detector *detector, const dcs_dmrs_band *band, int subframe,
                dcs_bitset powered)
{
    int best = DCS_UNKNOWN;
    float most = IDENTITY_KEEP_NATS - ANY_IDENTITY_PRIOR_NATS - ANY_PAIR_PRIOR_NATS;
    for (int i = 0, scans = 0; i < detector->n_prb && scans < DETECTOR_MOST_SCANS; i++) {
        const int prb = detector->next_prb = (detector->next_prb + 1) % detector->n_prb;
        if (!dcs_bitset_has(powered, prb))
            continue;
        scans++;
        detector->allowance -= SCAN_WORK;
        const dcs_best_identity own =
            dcs_scan_identities(detector->sequences, band, prb, subframe, DCS_EPDCCH_SCID);
        if (dcs_pair_ratio(&own.match) > most && !followed(detector, own.n_id) &&
            !is_data(detector, band, prb, subframe, own.sequence, &own.match)) {
            most = dcs_pair_ratio(&own.match);
            best = own.n_id;
        }
    }
    return best;
}

static void follow(dcs_dmrs_detector *detector, int n_id, const dcs_dmrs_band *band, int subframe,
                   dcs_bitset powered)
{
    if (n_id == DCS_UNKNOWN || followed(detector, n_id))
        return;
    dcs_identity_hypothesis hypothesis = {.n_id = n_id,
                                          .odds = n_id == detector->pci ? CELL_IDENTITY_PRIOR_NATS
                                                                        : ANY_IDENTITY_PRIOR_NATS};
    update_odds(detector, &hypothesis, band, subframe, powered);
    if (hypothesis.odds < (n_id == detector->pci ? CELL_IDENTITY_PRIOR_NATS : IDENTITY_KEEP_NATS))
        return;
    if (hypothesis.odds > IDENTITY_PROMISING_NATS)
        detector->eager = DETECTOR_EAGER_MEASUREMENTS;
    int at = 0;
    for (int i = 1; i < detector->n_hypotheses; i++)
        if (detector->hypotheses[i].odds < detector->hypotheses[at].odds)
            at = i;
    if (detector->n_hypotheses < DCS_MAX_HYPOTHESES)
        detector->hypotheses[detector->n_hypotheses++] = hypothesis;
    else if (detector->hypotheses[at].odds < hypothesis.odds)
        detector->hypotheses[at] = hypothesis;
}

/* Drops the hypotheses that have faded, and takes out one that has not. */
static dcs_detected_identity prune(dcs_dmrs_detector *detector)
{
    dcs_detected_identity detected = {DCS_UNKNOWN, false};
    for (int i = detector->n_hypotheses - 1; i >= 0; i--) {
        const dcs_identity_hypothesis *hypothesis = &detector->hypotheses[i];
        if (detected.n_id == DCS_UNKNOWN && (hypothesis->odds >= IDENTITY_DETECTED_NATS ||
                                             hypothesis->repeats >= REPEATED_MATCHES)) {
            detected = (dcs_detected_identity){hypothesis->n_id,
                                               hypothesis->odds >= IDENTITY_DETECTED_NATS &&
                                                   !detector->failures[hypothesis->n_id]};
            detector->ignored_until[hypothesis->n_id] = INT64_MAX;
            detector->eager = 0;
        } else if (hypothesis->odds >= IDENTITY_KEEP_NATS) {
            continue;
        }
        detector->hypotheses[i] = detector->hypotheses[--detector->n_hypotheses];
    }
    return detected;
}

dcs_detected_identity dcs_dmrs_detector_measure(dcs_dmrs_detector *detector, dcs_grid *grid,
                                                const dcs_pair_shape *shape, dcs_bitset prbs)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    const unsigned turn = detector->n_measured++;
    const int antenna = (int)(turn / DETECTOR_DEEP_PERIOD % (unsigned)info->antennas);
    if (dcs_bitset_count(prbs) == 0)
        return prune(detector);
    if (!has_power(detector, grid, shape, antenna, prbs) && turn % DETECTOR_DEEP_PERIOD != 0)
        return prune(detector);

    dcs_dmrs_band band;
    dcs_dmrs_band_open(&band, grid, shape, antenna, 1);
    detector->allowance -= dcs_cost_of_symbols(detector->n_prb, shape->n_dmrs_symbols - 1) +
                           READ_WORK * (float)dcs_bitset_count(prbs);
    dcs_bitset powered = {{0}};
    for (int prb = 0; prb < detector->n_prb; prb++)
        if (dcs_bitset_has(prbs, prb) && dcs_dmrs_band_powered(&band, prb))
            dcs_bitset_add(&powered, prb);
    for (int i = 0; i < detector->n_hypotheses; i++)
        update_odds(detector, &detector->hypotheses[i], &band, info->subframe, powered);
    follow(detector, detector->pci, &band, info->subframe, powered);
    follow(detector, scan(detector, &band, info->subframe, powered), &band, info->subframe,
           powered);
    return prune(detector);
}

void dcs_dmrs_detector_close(dcs_dmrs_detector *detector, int n_id, dcs_outcome outcome)
{
    uint8_t *count = &detector->failures[n_id];
    if (outcome == DCS_OUTCOME_DECODED) {
        detector->ignored_until[n_id] = *count = 0;
        return;
    }
    *count = outcome == DCS_OUTCOME_NEIGHBOUR ? (uint8_t)dcs_max(*count, IDENTITY_MOST_FAILURES - 1)
                                              : *count;
    detector->ignored_until[n_id] = detector->clock + (IDENTITY_PAUSE_SUBFRAMES << 2 * *count);
    *count += *count < IDENTITY_MOST_FAILURES;
    detector->allowance -= DETECTOR_SAVED_SUBFRAMES * income(detector);
}
