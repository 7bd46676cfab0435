#include "plugin/radio/tuning/plan.h"

#include <math.h>

#include "decoder/lte/bands.h"
#include "dsp/vector.h"

#define PRB_HZ 180e3
/* Shares of the rate. A 20 MHz cell at 19.2 MS/s fills 0.94; decimating filters are flat to 0.85.
 */
#define FITTING_SHARE 0.951
#define FLAT_SHARE 0.85
/* From DC to a carrier's last subcarrier: the least covers a crystal's error, and beyond the ample
 * distance the oscillator's own noise has fallen away. */
#define DC_LEAST_HZ 100e3
#define DC_AMPLE_HZ 500e3

/* What a tuning is judged by, the most important first. More is better. */
enum { CELLS, ORDER, DC_PLACE, FLAT, LOW_RATE, DC_DISTANCE, SYMMETRY, CRITERIA };
enum { DC_IN_CARRIER, DC_ON_UNUSED_SUBCARRIER, DC_CLEAR };

typedef struct {
    dcs_tuning_plan plan;
    double merit[CRITERIA];
} trial;

static double half_width_hz(const dcs_wanted_carrier *carrier)
{
    return carrier->n_prb * PRB_HZ / 2;
}

static trial try_tuning(const dcs_wanted_carriers *carriers, const dcs_tuning_limits *limits,
                        double frequency_hz, double rate_hz)
{
    trial t = {.plan = {.frequency_hz = frequency_hz, .rate_hz = rate_hz}};
    double reach_hz = fmin(rate_hz * FITTING_SHARE, limits->widest_filter_hz) / 2;
    double furthest_hz = 0, dc_distance_hz = INFINITY;
    bool centred = false;
    for (int i = 0; i < carriers->count; i++) {
        const dcs_wanted_carrier *carrier = &carriers->items[i];
        double offset_hz = fabs(carrier->frequency_hz - frequency_hz);
        if (offset_hz + half_width_hz(carrier) > reach_hz)
            continue;
        t.plan.fits[i] = true;
        t.plan.n_fitting++;
        t.merit[CELLS] += carrier->cells ? carrier->cells : 0.5;
        t.merit[ORDER] += ldexp(1, -i);
        furthest_hz = fmax(furthest_hz, offset_hz + half_width_hz(carrier));
        dc_distance_hz = fmin(dc_distance_hz, offset_hz - half_width_hz(carrier));
        centred |= offset_hz < 1;
    }
    t.plan.dc_is_clear = dc_distance_hz >= DC_LEAST_HZ;
    bool wasteful = t.plan.n_fitting == 1 && rate_hz > dcs_rates_default(&limits->rates);
    t.merit[DC_PLACE] = t.plan.dc_is_clear && !wasteful ? DC_CLEAR
                        : centred                       ? DC_ON_UNUSED_SUBCARRIER
                                                        : DC_IN_CARRIER;
    t.merit[FLAT] = furthest_hz <= rate_hz * FLAT_SHARE / 2;
    t.merit[LOW_RATE] = -rate_hz;
    t.merit[DC_DISTANCE] = fmax(fmin(dc_distance_hz, DC_AMPLE_HZ), 0);
    t.merit[SYMMETRY] = -furthest_hz;
    return t;
}

static bool is_better(const trial *a, const trial *b)
{
    for (int i = 0; i < CRITERIA; i++)
        if (a->merit[i] != b->merit[i])
            return a->merit[i] > b->merit[i];
    return false;
}

dcs_tuning_plan dcs_plan_tuning(const dcs_wanted_carriers *carriers,
                                const dcs_tuning_limits *limits)
{
    trial best = {.plan = {.frequency_hz = carriers->items[0].frequency_hz,
                           .rate_hz = dcs_rates_default(&limits->rates)}};
    for (int r = 0; r < limits->rates.count; r++) {
        double rate_hz = limits->rates.hz[r];
        int steps = (int)(rate_hz / 2 / DCS_RASTER_HZ);
        for (int i = 0; i < carriers->count; i++)
            for (int step = -steps; step <= steps; step++) {
                double hz = carriers->items[i].frequency_hz + step * DCS_RASTER_HZ;
                if (limits->max_frequency_hz > 0 &&
                    (hz < limits->min_frequency_hz || hz > limits->max_frequency_hz))
                    continue;
                trial t = try_tuning(carriers, limits, hz, rate_hz);
                if (t.plan.n_fitting && is_better(&t, &best))
                    best = t;
            }
    }
    return best.plan;
}

void dcs_plan_assume_widths(dcs_wanted_carriers *carriers)
{
    static const int widths[] = {6, 15, 25, 50, 75, 100};
    const dcs_wanted_carriers known = *carriers;
    for (int i = 0; i < known.count; i++) {
        double room_hz = INFINITY;
        for (int j = 0; j < known.count; j++) {
            const dcs_wanted_carrier *other = &known.items[j];
            double apart_hz = fabs(other->frequency_hz - known.items[i].frequency_hz);
            if (j != i)
                room_hz =
                    fmin(room_hz, other->n_prb ? apart_hz - half_width_hz(other) : apart_hz / 2);
        }
        for (int w = 0; !known.items[i].n_prb && w < DCS_COUNT(widths); w++)
            if (w == 0 || widths[w] * PRB_HZ / 2 <= room_hz)
                carriers->items[i].n_prb = widths[w];
    }
}
