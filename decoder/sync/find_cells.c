/* The public search of a block of samples. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/sync/acquire.h"
#include "decoder/sync/carrier_search.h"

#define MOST_CARRIERS 48
#define THOROUGH_BLOCK_S 0.06

static int by_level(const void *a, const void *b)
{
    const dcs_found_cell *x = a, *y = b;
    return (x->level_dbfs < y->level_dbfs) - (x->level_dbfs > y->level_dbfs);
}

/* A caller that asks for one cell of a short block may be trying many rates, most of them wrong. */
static bool is_thorough(double rate_hz, int64_t count, int max)
{
    return max > 1 || (double)count > THOROUGH_BLOCK_S * rate_hz;
}

static int find_at_centre(const dcs_stream *stream, double rate_hz, int64_t to,
                          dcs_found_cell *cells, int max)
{
    dcs_acquirer *acquirer = dcs_acquirer_create(rate_hz, stream->channels);
    if (!acquirer)
        return -ENOMEM;
    dcs_acquired acquired[DCS_MAX_ACQUIRED];
    const dcs_wanted wanted = {.pci = DCS_UNKNOWN, .span_hz = DCS_FAR_CFO_HZ};
    int count = 0, sync_pci = DCS_UNKNOWN;
    if (dcs_acquirer_load(acquirer, stream, 0, to)) {
        dcs_acquirer_insist(acquirer, is_thorough(rate_hz, to, max) ? DCS_MAX_CFO_HZ : 0);
        count = dcs_acquirer_find(acquirer, &wanted, acquired, dcs_min(max, DCS_MAX_ACQUIRED),
                                  &sync_pci);
    }
    for (int i = 0; i < count; i++)
        cells[i] = acquired[i].found;
    dcs_acquirer_destroy(acquirer);
    return count;
}

static int find_off_centre(const dcs_stream *stream, double rate_hz, int64_t to,
                           dcs_found_cell *cells, int max)
{
    dcs_carrier_search *search = dcs_carrier_search_create(rate_hz, stream->channels);
    if (!search)
        return -ENOMEM;
    dcs_found_carrier carriers[MOST_CARRIERS];

    const dcs_carrier_query query = {
        .to = to, .thorough = is_thorough(rate_hz, to, max), .off_centre = true};
    const int n_carriers =
        dcs_carrier_search_run(search, stream, &query, carriers, dcs_min(max, MOST_CARRIERS));
    int count = 0;
    for (int i = 0; i < n_carriers; i++) {
        const int room = max - count - (n_carriers - 1 - i);
        count += dcs_carrier_search_cells(search, stream, &query, &carriers[i], cells + count, NULL,
                                          room);
    }
    dcs_carrier_search_destroy(search);
    return count;
}

int dcs_find_cells(const dcs_settings *settings, const void *samples, size_t count,
                   dcs_found_cell *cells, int max_cells)
{
    if (!settings || dcs_settings_check(settings) || (!samples && count) || !cells || max_cells < 1)
        return -EINVAL;
    const double rate_hz = settings->rate_hz;
    if ((double)count < DCS_SHORTEST_WINDOW_S * rate_hz)
        return 0;
    dcs_stream *stream =
        dcs_stream_create(settings->format, settings->channels, settings->full_scale, 1);
    if (!stream)
        return -ENOMEM;
    dcs_stream_lend(stream, samples, count);
    const int64_t to = (int64_t)fmin((double)count, DCS_LONGEST_WINDOW_S * rate_hz);
    int found = find_at_centre(stream, rate_hz, to, cells, max_cells);
    if (found == 0)
        found = find_off_centre(stream, rate_hz, to, cells, max_cells);
    if (found > 1)
        qsort(cells, (size_t)found, sizeof *cells, by_level);
    dcs_stream_destroy(stream);
    return found;
}
