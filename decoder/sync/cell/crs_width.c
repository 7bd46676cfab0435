#include "decoder/sync/cell/crs_width.h"

#include <math.h>

#include "decoder/lte/crs.h"
#include "decoder/sync/parameters.h"

#define CENTRE DCS_MAX_PRB
#define NARROWEST_PRB 6

int dcs_crs_profile_prbs(double rate_hz)
{
    const int fit = (int)(WIDTH_USABLE_SHARE * rate_hz / (12 * DCS_SUBCARRIER_HZ));
    return dcs_max(dcs_min(fit, DCS_MAX_PRB), NARROWEST_PRB);
}

dcs_ofdm *dcs_crs_profile_ofdm(double rate_hz)
{
    return dcs_ofdm_create(rate_hz, 12 * dcs_crs_profile_prbs(rate_hz));
}

static void add_symbol(dcs_crs_profile *profile, const dcs_cf *pilots, const dcs_cf *sent)
{
    profile->symbols++;
    for (int m = 1; m < 2 * profile->n_prb; m++) {
        const dcs_cf product =
            pilots[6 * m] * conjf(sent[m]) * conjf(pilots[6 * m - 6]) * sent[m - 1];
        profile->products[CENTRE - profile->n_prb + m] += product;
        profile->variances[CENTRE - profile->n_prb + m] += dcs_power(product);
    }
}

void dcs_crs_profile_measure(dcs_crs_profile *profile, dcs_ofdm *ofdm, dcs_window *window,
                             const dcs_cell *cell, const dcs_timing *timing)
{
    dcs_cell widest = *cell;
    widest.n_prb = dcs_crs_profile_prbs(window->rate_hz);
    *profile = (dcs_crs_profile){.n_prb = widest.n_prb};
    const double half_frame = 5e-3 * window->rate_hz, slack = 3e-6 * window->rate_hz;
    const int first = (int)ceil(((double)window->from - slack - timing->start) / half_frame);
    for (int half = first; half < first + WIDTH_SUBFRAMES; half++) {
        dcs_timing at = *timing;
        at.start += half * half_frame;
        if (at.start + half_frame / 5 > (double)window->to)
            break;
        for (int symbol = 0; symbol < 2 * dcs_symbols_per_slot(cell); symbol++) {
            const int offset = dcs_crs_offset(cell, 0, symbol);
            if (offset < 0)
                continue;
            dcs_cf row[DCS_MAX_SUBCARRIERS], sent[2 * DCS_MAX_PRB];
            dcs_crs_sequence(&widest, half % 2 ? 5 : 0, symbol, sent);
            for (int antenna = 0; antenna < window->stream.channels; antenna++) {
                dcs_ofdm_demodulate(ofdm, &window->stream, antenna, &at, cell->extended_cp, symbol,
                                    row);
                add_symbol(profile, row + offset, sent);
            }
        }
    }
}

/* Means over some of the profile's entries. */
typedef struct {
    dcs_cf product;
    float variance; /* of that mean */
} stretch;

/* The entries from `inner` to before `outer` away from the centre: below it, above it or both. */
enum { BELOW = 1, ABOVE = 2, BOTH = 3 };

static stretch mean_of(const dcs_crs_profile *profile, int inner, int outer, int sides)
{
    stretch sum = {0};
    float count = 0;
    for (int i = inner; i < dcs_min(outer, profile->n_prb); i++) {
        for (int side = BELOW; side <= ABOVE; side++) {
            if (!(sides & side))
                continue;
            sum.product += profile->products[side == ABOVE ? CENTRE + i : CENTRE - i];
            sum.variance += profile->variances[side == ABOVE ? CENTRE + i : CENTRE - i];
            count++;
        }
    }
    return count > 0 ? (stretch){sum.product / count, sum.variance / (count * count)} : sum;
}

static bool present(const dcs_crs_profile *profile, stretch ring)
{
    const dcs_cf centre = mean_of(profile, 1, NARROWEST_PRB, BOTH).product;
    const float power = crealf(ring.product * conjf(centre)) / (cabsf(centre) + 1e-30F);
    return power > WIDTH_SIGMAS * sqrtf(ring.variance / 2) &&
           power > WIDTH_PRESENT_SHARE * cabsf(centre);
}

float dcs_crs_central_power(const dcs_crs_profile *profile)
{
    const stretch centre = mean_of(profile, 1, NARROWEST_PRB, BOTH);
    return present(profile, centre) ? cabsf(centre.product) / (float)profile->symbols : 0;
}

int dcs_crs_width(const dcs_crs_profile *profile)
{
    int width = NARROWEST_PRB;
    for (int wider = width + 1; wider <= DCS_MAX_PRB; wider++) {
        if (!dcs_n_prb_valid(wider))
            continue;
        if (!present(profile, mean_of(profile, width, wider, BOTH)))
            break;
        width = wider;
    }
    return width;
}

bool dcs_crs_ends_at(const dcs_crs_profile *profile, int n_prb)
{
    const float centre = cabsf(mean_of(profile, 1, NARROWEST_PRB, BOTH).product);
    bool ends = n_prb + WIDTH_EDGE_PILOTS < profile->n_prb;
    for (int side = BELOW; side <= ABOVE && ends; side++) {
        const stretch inside = mean_of(profile, n_prb - WIDTH_EDGE_PILOTS, n_prb, side),
                      outside = mean_of(profile, n_prb + 1, n_prb + 1 + WIDTH_EDGE_PILOTS, side);
        ends = cabsf(inside.product) > WIDTH_INSIDE_SHARE * centre &&
               cabsf(outside.product) + 2 * sqrtf(outside.variance) < WIDTH_OUTSIDE_SHARE * centre;
    }
    return ends;
}

float dcs_crs_tilt_db(const dcs_crs_profile *profile, int n_prb)
{
    const stretch below = mean_of(profile, 1, n_prb, BELOW),
                  above = mean_of(profile, 1, n_prb, ABOVE);
    return 10 * log10f((cabsf(above.product) + 1e-30F) / (cabsf(below.product) + 1e-30F));
}
