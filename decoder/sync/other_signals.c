/* Both tests take products of elements that the channel, the timing and the carrier offset treat
 * alike: NR's neighbours in frequency, NB-IoT's in time. The transforms overlap by half a symbol,
 * and have two bins for each subcarrier. */
#include "decoder/sync/other_signals.h"

#include <math.h>
#include <stdlib.h>

#include "decoder/sync/parameters.h"
#include "dsp/fft.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"
#include "dsp/sync/band/whiteness.h"

#define LONGEST_S 0.0212 /* NR's PSS comes every 20 ms, NB-IoT's every 10 ms */
#define NR_LENGTH 127
#define NR_PRODUCTS (NR_LENGTH - 1)
#define NPSS_SUBCARRIERS 11
#define NPSS_SYMBOLS 11
#define KEPT (2 * NPSS_SYMBOLS) /* transforms */
#define CHUNK 32

typedef struct {
    dcs_window *window;
    dcs_fft *fft;
    int width;        /* subcarriers in the input */
    dcs_cf *history;  /* the last KEPT transforms' subcarriers, and those between them */
    dcs_cf *products; /* `width`, and CHUNK to spare */
    float *powers;    /* of those */
    float nr_signs[3][NR_PRODUCTS];
} detector;

static void make_nr_signs(detector *d)
{
    int x[NR_LENGTH] = {0, 1, 1, 0, 1, 1, 1};
    for (int i = 0; i + 7 < NR_LENGTH; i++)
        x[i + 7] = x[i + 4] ^ x[i];
    for (int n_id_2 = 0; n_id_2 < 3; n_id_2++)
        for (int n = 0; n < NR_PRODUCTS; n++)
            d->nr_signs[n_id_2][n] =
                x[(n + 43 * n_id_2) % NR_LENGTH] == x[(n + 1 + 43 * n_id_2) % NR_LENGTH] ? 1 : -1;
}

/* Subcarrier k, the lowest first; with `between`, half a subcarrier higher. */
static dcs_cf subcarrier(const detector *d, int k, int between)
{
    const int bin = 2 * (k - d->width / 2) + between;
    return d->fft->out[bin < 0 ? bin + d->fft->size : bin];
}

DCS_VECTORISED static void correlate_chunk(const float *products, const float *signs,
                                           float *restrict out)
{
    float sums[2 * CHUNK] = {0};
    for (int n = 0; n < NR_PRODUCTS; n++)
        for (int i = 0; i < 2 * CHUNK; i++)
            sums[i] += signs[n] * products[2 * n + i];
    for (int i = 0; i < CHUNK; i++)
        out[i] = sums[2 * i] * sums[2 * i] + sums[2 * i + 1] * sums[2 * i + 1];
}

static bool has_nr_pss(detector *d, int between)
{
    const int positions = d->width - NR_PRODUCTS;
    for (int k = 0; k + 1 < d->width; k++)
        d->products[k] = subcarrier(d, k + 1, between) * conjf(subcarrier(d, k, between));
    double total = 0, largest = 0;
    for (int k = 0; k + 1 < d->width; k++) {
        total += dcs_power(d->products[k]);
        largest = fmax(largest, total);
        if (k + 1 < NR_PRODUCTS)
            continue;
        /* The floor keeps the running total's rounding from making a score. */
        d->powers[k + 1 - NR_PRODUCTS] = (float)(total + 1e-12 * largest + 1e-30);
        total -= dcs_power(d->products[k + 1 - NR_PRODUCTS]);
    }
    for (int first = 0; first < positions; first += CHUNK) {
        for (int n_id_2 = 0; n_id_2 < 3; n_id_2++) {
            float matches[CHUNK];
            correlate_chunk((const float *)(d->products + first), d->nr_signs[n_id_2], matches);
            for (int i = 0; i < dcs_min(CHUNK, positions - first); i++)
                if (matches[i] > NR_SCORE * d->powers[first + i])
                    return true;
        }
    }
    return false;
}

DCS_VECTORISED static void add_symbol_products(detector *d, const dcs_cf *now, const dcs_cf *before,
                                               float sign)
{
    for (int k = 0; k < d->width; k++) {
        const dcs_cf product = now[k] * conjf(before[k]);
        d->products[k] += sign * product;
        d->powers[k] += dcs_power(product);
    }
}

static dcs_cf *kept_row(const detector *d, int index, int between)
{
    return d->history + (2 * (index % KEPT) + between) * d->width;
}

/* A strong signal's sidelobes are alike on all subcarriers, so they follow the cover code by chance
 * now and then. The NPSS is also a chirp, of root 5, or of the opposite one in a mirrored input. */
static bool is_chirp(const detector *d, int first, int between, int lowest)
{
    dcs_cf rising = 0, falling = 0;
    float total = 0;
    for (int k = 0; k + 1 < NPSS_SUBCARRIERS; k++) {
        const dcs_cf turn = (dcs_cf)dcs_turn(5.0 * k / NPSS_SUBCARRIERS);
        for (int l = 0; l < NPSS_SYMBOLS; l++) {
            const dcs_cf *row = kept_row(d, first + 2 * l, between) + lowest;
            const dcs_cf product = row[k + 1] * conjf(row[k]);
            rising += product * turn;
            falling += product * conjf(turn);
            total += cabsf(product);
        }
    }
    return dcs_maxf(cabsf(rising), cabsf(falling)) > NPSS_CHIRP_SHARE * total;
}

/* `index` counts the transforms; this one would be the NPSS's last symbol. */
static bool has_npss(detector *d, int index, int between)
{
    static const float cover[NPSS_SYMBOLS] = {1, 1, 1, 1, -1, -1, 1, 1, 1, -1, 1};
    const int first = index - 2 * (NPSS_SYMBOLS - 1);
    dcs_cf *row = kept_row(d, index, between);
    for (int k = 0; k < d->width; k++) {
        row[k] = subcarrier(d, k, between);
        d->products[k] = d->powers[k] = 0;
    }
    if (first < 0)
        return false;
    for (int l = 1; l < NPSS_SYMBOLS; l++)
        add_symbol_products(d, kept_row(d, first + 2 * l, between),
                            kept_row(d, first + 2 * l - 2, between), cover[l] * cover[l - 1]);
    for (int k = 0; k + NPSS_SUBCARRIERS <= d->width; k++) {
        dcs_cf sum = 0;
        float power = 1e-30F;
        for (int i = k; i < k + NPSS_SUBCARRIERS; i++) {
            sum += d->products[i];
            power += d->powers[i];
        }
        if (dcs_power(sum) > NPSS_SCORE * power && is_chirp(d, first, between, k))
            return true;
    }
    return false;
}

static const char *detect(detector *d, double spacing_hz)
{
    dcs_window *window = d->window;
    const int hop = (int)lround(window->rate_hz / spacing_hz * 15 / 14 / 2);
    make_nr_signs(d);
    for (int i = 0; window->from + (int64_t)i * hop + d->width <= window->to; i++) {
        dcs_window_read(window, 0, window->from + (int64_t)i * hop, d->width, d->fft->in);
        dcs_fft_run(d->fft);
        if (has_nr_pss(d, 0) || has_nr_pss(d, 1))
            return "5G NR";
        if (spacing_hz == DCS_SUBCARRIER_HZ && (has_npss(d, i, 0) || has_npss(d, i, 1)))
            return "NB-IoT";
    }
    return NULL;
}

static const char *detect_with_spacing(dcs_window *window, double spacing_hz)
{
    const int width = (int)lround(window->rate_hz / spacing_hz);
    detector d = {.window = window,
                  .fft = dcs_fft_create(2 * width, DCS_FFT_FORWARD),
                  .width = width,
                  .history = calloc((size_t)2 * KEPT * width, sizeof(dcs_cf)),
                  .products = calloc((size_t)width + CHUNK, sizeof(dcs_cf)),
                  .powers = calloc((size_t)width, sizeof(float))};
    const char *name = d.fft && d.history && d.products && d.powers ? detect(&d, spacing_hz) : NULL;
    dcs_fft_destroy(d.fft);
    free(d.history);
    free(d.products);
    free(d.powers);
    return name;
}

const char *dcs_name_other_signal(const dcs_stream *stream, double rate_hz, int64_t from,
                                  int64_t to)
{
    dcs_window window;
    to = (int64_t)fmin((double)to, (double)from + LONGEST_S * rate_hz);
    if (!dcs_window_open(&window, stream, rate_hz, from, to) || dcs_is_white(&window))
        return NULL;
    const char *name = detect_with_spacing(&window, DCS_SUBCARRIER_HZ);
    return name ? name : detect_with_spacing(&window, 2 * DCS_SUBCARRIER_HZ);
}
