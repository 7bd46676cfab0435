/* Each signal's channel is fitted to that signal itself, since their powers differ and the
 * synchronisation signals may use any antenna. The PSS takes the SSS's channel: a cell with the
 * same PCI modulo 3 sends the same PSS, and a fit to it would take both. */
#include "decoder/sync/cell/narrow_cancel.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/lte/crs.h"
#include "decoder/phy/pbch.h"
#include "decoder/sync/parameters.h"
#include "dsp/fft.h"
#include "dsp/phasor.h"
#include "dsp/sync/band/decimator.h"
#include "dsp/sync/channel_fit.h"
#include "dsp/sync/pss.h"
#include "dsp/sync/signals.h"

#define WIDTH DCS_NARROW_SUBCARRIERS
#define PILOTS 12
#define PSS_ROW DCS_MAX_SYMBOLS /* after the subframe's own, since in TDD it lies in the next */
#define ROWS (PSS_ROW + 1)
#define FIRST_SYNC ((WIDTH - DCS_SYNC_LENGTH) / 2)

/* Elements of some of a subframe's symbols. */
typedef struct {
    unsigned rows; /* a bit for each */
    dcs_cf at[ROWS][WIDTH];
} narrow_grid;

struct dcs_narrow_canceller {
    dcs_ofdm *ofdm;
    dcs_fft *inverse;
    dcs_channel_fit fit;
    dcs_stream original;
    dcs_stream remaining;
    dcs_cf *residual;
    /* Of the subframe in hand. */
    dcs_cell cell; /* as if it had six PRBs */
    dcs_timing timing;
    int subframe;
    narrow_grid received; /* less what has been rebuilt */
    narrow_grid rebuilt;
    narrow_grid sent[DCS_MAX_PORTS];
    dcs_port_grid mapped[DCS_MAX_PORTS];
};

dcs_narrow_canceller *dcs_narrow_canceller_create(void)
{
    dcs_narrow_canceller *canceller = calloc(1, sizeof *canceller);
    if (!canceller)
        return NULL;
    canceller->ofdm = dcs_ofdm_create(DCS_NARROW_RATE_HZ, WIDTH);
    canceller->inverse = dcs_fft_create(DCS_NARROW_FFT, DCS_FFT_INVERSE);
    dcs_channel_fit_init(&canceller->fit);
    if (canceller->ofdm && canceller->inverse)
        return canceller;
    dcs_narrow_canceller_destroy(canceller);
    return NULL;
}

void dcs_narrow_canceller_destroy(dcs_narrow_canceller *canceller)
{
    if (!canceller)
        return;
    dcs_ofdm_destroy(canceller->ofdm);
    dcs_fft_destroy(canceller->inverse);
    free(canceller);
}

/* The row's elements, which start at 0. */
static dcs_cf *use_row(narrow_grid *grid, int row)
{
    if (!(grid->rows >> row & 1))
        memset(grid->at[row], 0, sizeof grid->at[row]);
    grid->rows |= 1U << row;
    return grid->at[row];
}

typedef struct {
    dcs_timing timing;
    int symbol;
    double body; /* the position of its useful part */
    double prefix;
    bool inside; /* the samples hold all of it */
} narrow_symbol;

static narrow_symbol locate(const dcs_narrow_canceller *c, int row)
{
    const bool extended = c->cell.extended_cp, next = row == PSS_ROW && c->cell.duplex == DCS_TDD;
    narrow_symbol s = {.timing = c->timing,
                       .symbol = row == PSS_ROW ? dcs_pss_symbol(&c->cell, next) : row};
    if (next)
        dcs_timing_advance(&s.timing, 1e-3, DCS_NARROW_RATE_HZ);
    s.body = s.timing.start +
             dcs_symbol_time(extended, s.symbol) * DCS_NARROW_RATE_HZ * (1 + s.timing.clock);
    s.prefix = extended ? 32 : s.symbol % 7 ? 9 : 10;
    s.inside = s.body >= s.prefix && s.body + DCS_NARROW_FFT + 1 < (double)c->original.end;
    return s;
}

/* NULL if the samples lack it. */
static dcs_cf *received_row(dcs_narrow_canceller *c, int row)
{
    if (!(c->received.rows >> row & 1)) {
        const narrow_symbol s = locate(c, row);
        if (!s.inside)
            return NULL;
        dcs_ofdm_demodulate(c->ofdm, &c->remaining, 0, &s.timing, c->cell.extended_cp, s.symbol,
                            use_row(&c->received, row));
    }
    return c->received.at[row];
}

/* Fits a channel to the rows `fitted` of what a port sent, and moves all that it sent through that
 * channel from the received grid to the rebuilt one. */
static void rebuild(dcs_narrow_canceller *c, const narrow_grid *sent, unsigned fitted)
{
    dcs_cf matched[WIDTH] = {0}, channel[WIDTH];
    float weights[WIDTH] = {0};
    for (int row = 0; row < ROWS; row++) {
        const dcs_cf *received = (sent->rows & fitted) >> row & 1 ? received_row(c, row) : NULL;
        for (int k = 0; k < WIDTH && received; k++) {
            matched[k] += received[k] * conjf(sent->at[row][k]);
            weights[k] += dcs_power(sent->at[row][k]);
        }
    }
    dcs_channel_fit_run(&c->fit, matched, weights, channel);
    for (int row = 0; row < ROWS; row++) {
        dcs_cf *received = sent->rows >> row & 1 ? received_row(c, row) : NULL;
        if (!received)
            continue;
        dcs_cf *rebuilt = use_row(&c->rebuilt, row);
        for (int k = 0; k < WIDTH; k++) {
            const dcs_cf element = channel[k] * sent->at[row][k];
            received[k] -= element;
            rebuilt[k] += element;
        }
    }
}

static void map_crs(dcs_narrow_canceller *c)
{
    for (int port = 0; port < DCS_MAX_PORTS; port++)
        c->sent[port].rows = 0;
    for (int symbol = 0; symbol < 2 * dcs_symbols_per_slot(&c->cell); symbol++) {
        if (!dcs_crs_mask(&c->cell, symbol))
            continue;
        dcs_cf sequence[PILOTS];
        dcs_crs_sequence(&c->cell, c->subframe, symbol, sequence);
        for (int port = 0; port < c->cell.ports; port++) {
            const int offset = dcs_crs_offset(&c->cell, port, symbol);
            for (int m = 0; m < PILOTS && offset >= 0; m++)
                use_row(&c->sent[port], symbol)[offset + 6 * m] = sequence[m];
        }
    }
}

/* Centres the timing on the channel, from which an unknown clock error moves it. */
static void centre_timing(dcs_narrow_canceller *c)
{
    dcs_cf turn = 0;
    for (int symbol = 0; symbol < PSS_ROW; symbol++) {
        if (!(c->sent[0].rows >> symbol & 1) || !locate(c, symbol).inside)
            continue;
        dcs_cf row[WIDTH];
        dcs_ofdm_demodulate(c->ofdm, &c->original, 0, &c->timing, c->cell.extended_cp, symbol, row);
        for (int k = 0; k < WIDTH; k++)
            row[k] *= conjf(c->sent[0].at[symbol][k]);
        turn += dcs_correlate(row + 6, row, WIDTH - 6);
    }
    c->timing.start -= cargf(turn) / (2 * DCS_PI * 6) * DCS_NARROW_FFT;
}

static void rebuild_sync(dcs_narrow_canceller *c)
{
    narrow_grid *sent = &c->sent[0];
    const int sss_row = dcs_sss_symbol(&c->cell, c->subframe);
    int8_t sss[DCS_SYNC_LENGTH];
    sent->rows = 0;
    dcs_sss_sequence(c->cell.pci, c->subframe == 5, sss);
    for (int n = 0; n < DCS_SYNC_LENGTH; n++)
        use_row(sent, sss_row)[FIRST_SYNC + n] = sss[n];
    dcs_pss_sequence(c->cell.pci % 3, use_row(sent, PSS_ROW) + FIRST_SYNC);
    rebuild(c, sent, 1U << sss_row);
}

static void map_pbch(dcs_narrow_canceller *c, uint64_t mib, int sfn)
{
    const int first = dcs_symbols_per_slot(&c->cell);
    dcs_pbch_map(&c->cell, dcs_mib_at(mib, sfn), sfn, 1, c->mapped);
    for (int port = 0; port < c->cell.ports; port++) {
        c->sent[port].rows = 0;
        for (int symbol = first; symbol < first + DCS_PBCH_SYMBOLS; symbol++)
            memcpy(use_row(&c->sent[port], symbol), c->mapped[port][symbol],
                   WIDTH * sizeof(dcs_cf));
    }
}

/* Modulates a rebuilt row with its prefix, and takes it from the samples. */
static void subtract_row(dcs_narrow_canceller *c, int row)
{
    enum { HALF = WIDTH / 2, LONGEST = DCS_NARROW_FFT + 33 };
    const narrow_symbol s = locate(c, row);
    const int first = (int)ceil(s.body - s.prefix), count = DCS_NARROW_FFT + (int)s.prefix;
    const double slope = (first - s.body) / DCS_NARROW_FFT;
    const dcs_cf *elements = c->rebuilt.at[row];
    dcs_cf *bins = c->inverse->in, samples[LONGEST];
    dcs_rotate(elements, HALF, (dcs_cf)dcs_turn(-slope * HALF), slope,
               bins + DCS_NARROW_FFT - HALF);
    dcs_rotate(elements + HALF, HALF, (dcs_cf)dcs_turn(slope), slope, bins + 1);
    dcs_fft_run(c->inverse);
    for (int i = 0; i < count; i++)
        samples[i] = c->inverse->out[i % DCS_NARROW_FFT];
    const double step = s.timing.cfo_hz / DCS_NARROW_RATE_HZ;
    dcs_rotate(samples, count, (dcs_cf)dcs_turn(s.timing.phase + step * (first - s.timing.start)),
               step, samples);
    for (int i = 0; i < count; i++)
        c->residual[first + i] -= s.timing.mirrored ? conjf(samples[i]) : samples[i];
}

static void cancel_subframe(dcs_narrow_canceller *c, uint64_t mib, int sfn)
{
    c->received.rows = c->rebuilt.rows = 0;
    map_crs(c);
    centre_timing(c);
    for (int port = 0; port < c->cell.ports; port++)
        rebuild(c, &c->sent[port], ~0U);
    rebuild_sync(c);
    if (c->subframe == 0 && sfn >= 0) {
        map_pbch(c, mib, sfn);
        /* The ports are not quite orthogonal in a selective channel, so they go round twice. */
        for (int i = 0; i < (c->cell.ports > 1 ? 2 * c->cell.ports : 1); i++)
            rebuild(c, &c->sent[i % c->cell.ports], ~0U);
    }
    for (int row = 0; row < ROWS; row++)
        if (c->rebuilt.rows >> row & 1)
            subtract_row(c, row);
}

static void cancel_cell(dcs_narrow_canceller *c, const dcs_known_cell *known)
{
    const double subframe = 1e-3 * DCS_NARROW_RATE_HZ * (1 + known->timing.clock);
    c->cell = known->cell;
    c->cell.n_prb = 6;
    /* Half frames are counted from the start of the known subframe's frame. */
    const double origin = known->timing.start - known->subframe * subframe;
    for (int half = (int)floor(-origin / (5 * subframe));
         origin + half * 5 * subframe < (double)c->original.end; half++) {
        c->timing = (dcs_timing){.mirrored = known->timing.mirrored,
                                 .gain = 1,
                                 .cfo_hz = known->timing.cfo_hz,
                                 .start = origin + half * 5 * subframe,
                                 .clock = known->timing.clock};
        c->subframe = half % 2 ? 5 : 0;
        cancel_subframe(c, known->mib,
                        known->sfn < 0 ? DCS_UNKNOWN
                                       : ((known->sfn + half / 2) % 1024 + 1024) % 1024);
    }
}

void dcs_narrow_cancel(dcs_narrow_canceller *canceller, const dcs_cf *samples, int count,
                       const dcs_known_cell *cells, int n_cells, dcs_cf *residual)
{
    memcpy(residual, samples, (size_t)count * sizeof *residual);
    canceller->original = dcs_stream_view(samples, count);
    canceller->remaining = dcs_stream_view(residual, count);
    canceller->residual = residual;
    for (int round = 0; round < (n_cells > 1 ? CANCEL_ROUNDS : 1); round++)
        for (int i = 0; i < n_cells; i++)
            cancel_cell(canceller, &cells[i]);
}
