/* Evidence is gathered for each resource in each of the 80 subframes of the longest period, and
 * pooled over the shorter periods. A subframe can overrule the pool, since CSI-RS make way for SIB1
 * and paging. */
#include "decoder/epdcch/signal/csi_rs_detector.h"

#include <string.h>

#include "decoder/llr/softplus.h"

#define SHORTEST_PERIOD 5

#define SHARED DCS_MAX_CSI_RESOURCES

static void add(dcs_csi_rs_detector *detector, int phase, dcs_csi_sign sign, const float *ratios)
{
    float *sums = detector->ratios[phase][sign];
    for (int i = 0; i < DCS_MAX_CSI_RESOURCES; i++)
        sums[i] = dcs_minf(dcs_maxf(sums[i] + ratios[i], -CSI_RS_MOST_NATS), CSI_RS_MOST_NATS);
}

static bool can_carry(const dcs_snapshot *snapshot)
{
    return snapshot->shape.n_symbols == (snapshot->shape.extended_cp ? 12 : 14);
}

/* How many of a resource's two elements are its alone. In TDD two resources share each element of
 * symbol 10, which then says nothing about either. */
static int own_elements(const dcs_cell *cell, dcs_csi_resource at)
{
    return cell->duplex == DCS_TDD && !cell->extended_cp && at.symbols[1] == 10 ? 1 : 2;
}

bool dcs_csi_rs_detector_due(dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot)
{
    if (!can_carry(snapshot))
        return false;
    const unsigned visits = detector->visits[dcs_snapshot_phase(snapshot)]++;
    return visits < CSI_RS_SETTLED_VISITS || visits % 2 == 0;
}

/* Neighbouring PRBs have nearly the same channel, whatever the ports' cover codes. Returns their
 * agreement in standard deviations of chance. */
static float agreement(const dcs_cf *const rows[2], dcs_cf sequences[][DCS_MAX_PRB],
                       dcs_csi_resource at, int count, int n_prb)
{
    float sum = 0, squares = 0;
    for (int i = 0; i < count; i++) {
        const dcs_cf *turns = sequences[at.symbols[i]];
        const dcs_cf *y = rows[i] + at.k;
        for (int prb = 0; prb + 1 < n_prb; prb++) {
            const dcs_cf product = y[12 * prb + 12] * conjf(y[12 * prb]);
            const float term = crealf(product * turns[prb]);
            sum += term;
            squares += term * term;
        }
    }
    return squares > 0 ? sum / sqrtf(squares) : 0;
}

void dcs_csi_rs_detector_band(dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot,
                              dcs_grid *grid)
{
    const dcs_cell *cell = &snapshot->info.config->cell;
    dcs_cf turns[DCS_MAX_SYMBOLS][DCS_MAX_PRB]; /* what undoes the sequence's steps */
    unsigned made = 0;
    float ratios[DCS_MAX_CSI_RESOURCES] = {0};
    for (int resource = 0; resource < dcs_csi_resource_count(cell); resource++) {
        const dcs_csi_resource at = dcs_csi_resource_of(cell, resource);
        const dcs_cf *rows[2];
        for (int i = 0; i < 2; i++) {
            const int symbol = at.symbols[i];
            rows[i] = dcs_grid_symbol(grid, 0, symbol);
            if (made >> symbol & 1U)
                continue;
            made |= 1U << symbol;
            dcs_csi_rs_sequence(cell, snapshot->info.subframe, symbol, turns[symbol]);
            for (int prb = 0; prb + 1 < cell->n_prb; prb++)
                turns[symbol][prb] *= conjf(turns[symbol][prb + 1]);
        }
        const int count = own_elements(cell, at);
        const float expected = dcs_minf(
            CSI_RS_AGREEMENT * sqrtf((float)(count * (cell->n_prb - 1))), CSI_RS_MOST_AGREEMENT);
        ratios[resource] =
            expected * (agreement(rows, turns, at, count, cell->n_prb) - expected / 2);
    }
    add(detector, dcs_snapshot_phase(snapshot), DCS_CSI_SEQUENCE, ratios);
}

/* For each element, ln of P(a symbol on this port) over P(nothing). */
DCS_VECTORISED static void element_ratios(const dcs_equalised_port *restrict equalised,
                                          float *restrict ratios)
{
    for (int i = 0; i < DCS_GRID_ELEMENTS; i++) {
        const float trust = 1 / (1 + DATA_POWER_DOUBT * equalised->snr[i]);
        const float re = trust * fabsf(equalised->re[i]), im = trust * fabsf(equalised->im[i]);
        ratios[i] = re + im - dcs_bit_capacity(2 * re) - dcs_bit_capacity(2 * im) -
                    trust * equalised->snr[i];
    }
}

/* One pair, as the ports with DM-RS explain it. The last reading is the distributed one. */
enum { DISTRIBUTED = DCS_EPDCCH_PORTS, READINGS };
typedef struct {
    unsigned active; /* by reading */
    const dcs_equalised_port *equalised_ports[DCS_EPDCCH_PORTS];
    float elements[READINGS][DCS_GRID_ELEMENTS];
    float eregs[READINGS][DCS_EREGS];
} readings;

/* An element that may be a hole, or a CSI-RS, must not say much about its EREG. */
static float limited(float ratio)
{
    return dcs_minf(dcs_maxf(ratio, LEAST_DOUBTFUL_ELEMENT_NATS), MOST_DOUBTFUL_ELEMENT_NATS);
}

static void read_pair(const dcs_epdcch_layout *layout, const int8_t *resources,
                      dcs_pair_estimator *estimator, int n_id, int slot, readings *out)
{
    const dcs_match *match = dcs_pair_estimator_match(estimator, n_id, slot);
    out->active = 0;
    for (int port = 0; port < DCS_EPDCCH_PORTS; port++) {
        if (dcs_port_ratio(match, port) < PORT_CSI_RS_NATS)
            continue;
        out->active |= 1U << port;
        out->equalised_ports[port] = dcs_pair_estimator_equalise(estimator, n_id, slot, port);
        element_ratios(out->equalised_ports[port], out->elements[port]);
    }
    if (out->active & out->active >> dcs_epdcch_second_port(&layout->shape) & 1U)
        out->active |= 1U << DISTRIBUTED;
    memset(out->eregs, 0, sizeof out->eregs);
    for (unsigned rest = out->active; rest; rest &= rest - 1) {
        const int reading = __builtin_ctz(rest);
        for (int i = 0; i < layout->n_elements; i++) {
            const dcs_pair_element *element = &layout->elements[i];
            const int at = 12 * element->symbol + element->k;
            if (reading == DISTRIBUTED)
                out->elements[reading][at] = out->elements[element->port][at];
            const float ratio = out->elements[reading][at];
            out->eregs[reading][element->ereg] += resources[at] < 0 ? ratio : limited(ratio);
        }
    }
}

static float silence(const readings *pair, int ereg, int at)
{
    float best = EREG_OCCUPIED_NATS, ratio = 0;
    for (unsigned rest = pair->active; rest; rest &= rest - 1) {
        const int reading = __builtin_ctz(rest);
        const float own = pair->elements[reading][at];
        if (pair->eregs[reading][ereg] - limited(own) > best) {
            best = pair->eregs[reading][ereg] - limited(own);
            ratio = -own;
        }
    }
    return dcs_minf(dcs_maxf(ratio, -MOST_HOLE_NATS), MOST_HOLE_NATS);
}

static float misfit(const readings *pair, const dcs_pair *antennas, int n_antennas, int at)
{
    float energy = 0;
    for (int i = 0; i < n_antennas; i++)
        energy += dcs_power(antennas[i].y[at]) / antennas[i].noise;
    float distance = energy;
    for (unsigned rest = pair->active & ~(1U << DISTRIBUTED); rest; rest &= rest - 1) {
        const dcs_equalised_port *equalised = pair->equalised_ports[__builtin_ctz(rest)];
        /* The energy less its part along the nearest symbol, whatever that symbol's level. */
        const float along = fabsf(equalised->re[at]) + fabsf(equalised->im[at]);
        const float whole =
            2 * dcs_power(dcs_complex(equalised->re[at], equalised->im[at])) + 1e-9F;
        distance = dcs_minf(distance, energy * (QPSK_ALIGNMENT - along * along / whole));
    }
    return distance > MISFIT_ENERGY + MISFIT_ENERGY_PER_ANTENNA * (float)n_antennas
               ? MISFIT_NATS
               : NO_MISFIT_NATS;
}

void dcs_csi_rs_detector_pairs(dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot,
                               dcs_pair_estimator *estimator, int n_id, dcs_bitset prbs)
{
    const dcs_cell *cell = &snapshot->info.config->cell;
    const int antennas = snapshot->info.antennas;
    dcs_epdcch_layout layout;
    dcs_epdcch_layout_build(cell, &snapshot->shape, snapshot->info.mbsfn, DCS_MAX_START_SYMBOL, 0,
                            &layout);
    int8_t resources[DCS_GRID_ELEMENTS];
    memset(resources, DCS_UNKNOWN, sizeof resources);
    for (int resource = 0; resource < dcs_csi_resource_count(cell); resource++) {
        const dcs_csi_resource at = dcs_csi_resource_of(cell, resource);
        for (int i = 0; i < 2; i++)
            resources[12 * at.symbols[i] + at.k] =
                (int8_t)(i < own_elements(cell, at) ? resource : SHARED);
    }
    float silences[DCS_MAX_CSI_RESOURCES] = {0}, misfits[DCS_MAX_CSI_RESOURCES] = {0};
    for (int slot = 0; slot < snapshot->n_kept; slot++) {
        if (!dcs_bitset_has(prbs, snapshot->prbs[slot]))
            continue;
        readings pair;
        read_pair(&layout, resources, estimator, n_id, slot, &pair);
        for (int i = 0; pair.active && i < layout.n_elements; i++) {
            const int at = 12 * layout.elements[i].symbol + layout.elements[i].k;
            if (resources[at] < 0 || resources[at] == SHARED)
                continue;
            silences[resources[at]] += silence(&pair, layout.elements[i].ereg, at);
            misfits[resources[at]] +=
                misfit(&pair, &snapshot->pairs[slot * antennas], antennas, at);
        }
    }
    add(detector, dcs_snapshot_phase(snapshot), DCS_CSI_SILENCE, silences);
    add(detector, dcs_snapshot_phase(snapshot), DCS_CSI_MISFIT, misfits);
}

static uint32_t resources_by(const dcs_csi_rs_detector *detector, int phase, dcs_csi_sign sign)
{
    const float *own = detector->ratios[phase][sign];
    float pool[DCS_MAX_CSI_RESOURCES], best[DCS_MAX_CSI_RESOURCES];
    memcpy(pool, own, sizeof pool);
    memcpy(best, own, sizeof best);
    for (int period = DCS_MAX_CSI_PERIOD / 2; period >= SHORTEST_PERIOD; period /= 2) {
        /* Halving the period adds the subframes that lie halfway between. */
        for (int step = period; step < DCS_MAX_CSI_PERIOD; step += 2 * period)
            for (int i = 0; i < DCS_MAX_CSI_RESOURCES; i++)
                pool[i] += detector->ratios[(phase + step) % DCS_MAX_CSI_PERIOD][sign][i];
        for (int i = 0; i < DCS_MAX_CSI_RESOURCES; i++)
            best[i] = dcs_maxf(best[i], pool[i]);
    }
    uint32_t resources = 0;
    for (int i = 0; i < DCS_MAX_CSI_RESOURCES; i++)
        resources |= (uint32_t)(best[i] >= CSI_RS_PRESENT_NATS && own[i] > CSI_RS_OVERRULING_NATS)
                     << i;
    return resources;
}

static void guess_at(const dcs_csi_rs_detector *detector, int phase,
                     uint32_t guesses[DCS_CSI_GUESSES])
{
    guesses[2] = 0;
    guesses[1] = resources_by(detector, phase, DCS_CSI_SEQUENCE) |
                 resources_by(detector, phase, DCS_CSI_SILENCE);
    guesses[0] = guesses[1] | resources_by(detector, phase, DCS_CSI_MISFIT);
}

void dcs_csi_rs_detector_guess(const dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot,
                               uint32_t guesses[DCS_CSI_GUESSES])
{
    if (can_carry(snapshot))
        guess_at(detector, dcs_snapshot_phase(snapshot), guesses);
    else
        memset(guesses, 0, DCS_CSI_GUESSES * sizeof *guesses);
}

void dcs_csi_rs_detector_describe(const dcs_csi_rs_detector *detector, int guess,
                                  dcs_epdcch_set_record *record)
{
    uint32_t seen[DCS_MAX_CSI_PERIOD][DCS_CSI_GUESSES];
    for (int phase = 0; phase < DCS_MAX_CSI_PERIOD; phase++)
        guess_at(detector, phase, seen[phase]);
    record->csi_rs_period = record->csi_rs_offset = record->csi_rs_elements = 0;
    int best = 0;
    for (int period = DCS_MAX_CSI_PERIOD; period >= SHORTEST_PERIOD; period /= 2) {
        for (int offset = 0; offset < period; offset++) {
            int score = 0;
            uint32_t resources = 0;
            for (int phase = offset; phase < DCS_MAX_CSI_PERIOD; phase += period) {
                if (detector->visits[phase] == 0)
                    continue;
                score += seen[phase][guess] ? CSI_RS_SEEN_POINTS : CSI_RS_UNSEEN_POINTS;
                resources |= seen[phase][guess];
            }
            if (score <= best)
                continue;
            best = score;
            record->csi_rs_period = period;
            record->csi_rs_offset = offset;
            record->csi_rs_elements = 2 * __builtin_popcount(resources);
        }
    }
}
