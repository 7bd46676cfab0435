#include "decoder/sync/cell/cell_power.h"

#include <math.h>

#include "decoder/lte/crs.h"
#include "decoder/sync/cell/crs_width.h"
#include "decoder/sync/parameters.h"
#include "dsp/phasor.h"

#define PRB_HZ 180e3

/* A sum of products of pilots, in which other cells and noise average out. */
typedef struct {
    double complex sum;
    double variance;
    int count;
} pilot_products;

typedef struct {
    dcs_ofdm *ofdm;
    dcs_window *window;
    dcs_cell cell;         /* with the bandwidth that is measured */
    pilot_products across; /* with the next in frequency, which delay spread weakens */
    pilot_products along;  /* with the one a slot before, which Doppler spread weakens */
    double total;          /* the symbols' power */
    int symbols;
} meter;

static void add_products(pilot_products *products, const dcs_cf *a, const dcs_cf *b, int count)
{
    products->sum += dcs_correlate(a, b, count);
    for (int m = 0; m < count; m++)
        products->variance += (double)dcs_power(a[m]) * dcs_power(b[m]);
    products->count += count;
}

static void add_subframe(meter *m, const dcs_timing *timing, int antenna, int subframe)
{
    const dcs_cell *cell = &m->cell;
    const int n_pilots = 2 * cell->n_prb, slot = dcs_symbols_per_slot(cell);
    const int first = 6 * (dcs_crs_profile_prbs(m->window->rate_hz) - cell->n_prb);
    dcs_cf pilots[4][2 * DCS_MAX_PRB];
    for (int i = 0; i < 4; i++) {
        const int symbol = i / 2 * slot + i % 2 * (slot - 3);
        dcs_cf row[DCS_MAX_SUBCARRIERS];
        dcs_ofdm_demodulate(m->ofdm, &m->window->stream, antenna, timing, cell->extended_cp, symbol,
                            row);
        m->total += crealf(dcs_correlate(row + first, row + first, 12 * cell->n_prb));
        m->symbols++;
        /* The others may be MBSFN subframes, which lack most of their pilots. */
        if (subframe % 5 != 0 && subframe % 5 != 4)
            continue;
        dcs_crs_sequence(cell, subframe, symbol, pilots[i]);
        for (int k = 0, offset = dcs_crs_offset(cell, 0, symbol); k < n_pilots; k++)
            pilots[i][k] = row[first + offset + 6 * k] * conjf(pilots[i][k]);
        add_products(&m->across, pilots[i] + 1, pilots[i], n_pilots - 1);
        if (i >= 2)
            add_products(&m->along, pilots[i], pilots[i - 2], n_pilots);
    }
}

/* 0 unless it stands out from the noise. */
static double power_of(const pilot_products *products)
{
    const double magnitude = cabs(products->sum);
    return magnitude > POWER_SIGMAS * sqrt(products->variance) ? magnitude / products->count : 0;
}

dcs_cell_power dcs_cell_power_measure(dcs_ofdm *ofdm, dcs_window *window,
                                      const dcs_found_cell *found, const dcs_timing *timing)
{
    const double rate_hz = window->rate_hz, subframe = 1e-3 * rate_hz;
    const int inside = (int)((WIDTH_USABLE_SHARE * rate_hz - 2 * fabs(found->cfo_hz)) / PRB_HZ);
    meter m = {.ofdm = ofdm, .window = window, .cell = found->cell};
    m.cell.n_prb = dcs_min(m.cell.n_prb, dcs_max(inside, 6));
    const int first = (int)ceil(((double)window->from - timing->start) / subframe - 0.003);
    for (int i = first; i < first + POWER_SUBFRAMES; i++) {
        dcs_timing at = *timing;
        at.start += i * subframe;
        /* Only subframes 0 and 5 are sure to be TDD's downlink. */
        if (at.start + subframe > (double)window->to || (m.cell.duplex == DCS_TDD && i % 5 != 0))
            continue;
        for (int antenna = 0; antenna < window->stream.channels; antenna++)
            add_subframe(&m, &at, antenna, (i % 10 + 10) % 10);
    }
    /* A cell far beneath another was measured better in the search, with that one cancelled. */
    const double scale = 1 / ((double)timing->gain * timing->gain);
    const double rsrp = fmax(power_of(&m.across), power_of(&m.along));
    dcs_cell_power power = {.n_prb = m.cell.n_prb,
                            .rsrp_dbfs = rsrp > 0 ? 10 * log10(rsrp * scale)
                                                  : found->level_dbfs - 10 * log10(72),
                            .rssi_dbfs = m.symbols ? 10 * log10(m.total / m.symbols * scale) : NAN};
    power.rsrq_db = 10 * log10(power.n_prb) + power.rsrp_dbfs - power.rssi_dbfs;
    return power;
}
