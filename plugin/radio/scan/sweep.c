#include "plugin/radio/scan/sweep.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "decoder/lte/bands.h"
#include "plugin/radio/scan/snapshot.h"

#define STEP_BLOCK_S 0.08
/* Of the rate, on each side: beyond it the radio's filter falls away. */
#define USABLE_SHARE 0.45
#define STEPPING_SHARE 0.9 /* of the progress */

typedef struct {
    const dcs_sweep *sweep;
    dcs_radio *radio;
    dcs_survey survey;
    void *samples;
    bool warned;
    dcs_scan_list met; /* while stepping */
    dcs_error *error;
} sweeper;

static void report(const sweeper *s, double frequency_hz, double share)
{
    if (s->sweep->progress)
        s->sweep->progress(frequency_hz, share, s->met.count);
}

static int survey_tuning(sweeper *s, double centre_hz, double low_hz, double high_hz,
                         dcs_scan_list *list)
{
    bool clipping = false;
    int status =
        dcs_snapshot(s->radio, centre_hz, s->samples, s->survey.count, &clipping, s->error);
    if (status)
        return status;
    if (clipping && !s->warned)
        dcs_notice(&s->sweep->listener,
                   "the radio is clipping at %.1f MHz, which hides weak "
                   "cells: lower the gain or add an attenuator",
                   centre_hz / 1e6);
    s->warned |= clipping;
    s->survey.centre_hz = centre_hz;
    s->survey.low_hz = low_hz;
    s->survey.high_hz = high_hz;
    s->survey.gain_db = dcs_radio_describe(s->radio)->gain_db;
    return dcs_survey_run(&s->survey, list) ? dcs_fail(s->error, -ENOMEM, "out of memory") : 0;
}

static int step_across(sweeper *s, double low_hz, double high_hz)
{
    double rate_hz = s->survey.layout.rate_hz;
    double usable_hz = fmin(rate_hz * USABLE_SHARE, dcs_radio_describe(s->radio)->passband_hz / 2);
    int reach = (int)fmax((usable_hz - DCS_SCAN_CORE_HZ) / DCS_RASTER_HZ, 0);
    int channels = (int)lround((high_hz - low_hz) / DCS_RASTER_HZ) + 1;
    s->survey.count = (size_t)ceil(rate_hz * STEP_BLOCK_S);
    int status = 0;
    for (int first = 0; first < channels && !status && !s->sweep->cancelled();) {
        int last = (int)fmin(first + 2 * reach, channels - 1);
        int middle = (first + last) / 2;
        double centre_hz = low_hz + middle * DCS_RASTER_HZ;
        report(s, centre_hz, STEPPING_SHARE * first / channels);
        status = survey_tuning(s, centre_hz, low_hz + first * DCS_RASTER_HZ,
                               low_hz + last * DCS_RASTER_HZ, &s->met);
        first = last + 1;
    }
    return status;
}

/* With `alike`, the same cell here or elsewhere; else any cell on the same carrier. */
static bool among(const dcs_scan_cell *cells, int count, const dcs_scan_cell *cell, bool alike)
{
    for (int i = 0; i < count; i++)
        if (alike ? cells[i].found.cell.pci == cell->found.cell.pci
                  : dcs_scan_same_carrier(cells[i].frequency_hz, cell->frequency_hz))
            return true;
    return false;
}

static int revisit(sweeper *s, dcs_scan_list *list)
{
    const dcs_radio_state *state = dcs_radio_describe(s->radio);
    s->survey.count = dcs_survey_length(state->rate_hz);
    s->survey.identify = true;
    int status = 0;
    for (int i = 0; i < s->met.count && !status && !s->sweep->cancelled(); i++) {
        const dcs_scan_cell *cell = &s->met.cells[i];
        double centre_hz = round(cell->frequency_hz);
        if (among(s->met.cells, i, cell, false))
            continue;
        report(s, centre_hz, STEPPING_SHARE + (1 - STEPPING_SHARE) * i / s->met.count);
        status = survey_tuning(s, centre_hz, centre_hz, centre_hz, list);
        /* It may lie just past the end of the tuning range. */
        status = status == -EINVAL ? 0 : status;
    }
    return status;
}

/* A cell that the second visit missed has faded, unless its PCI was confirmed on another frequency:
 * then it was that cell's alias. If the second visit was cut short, all that it left are kept. */
static void keep_faded(const sweeper *s, bool visited_all, dcs_scan_list *list)
{
    int confirmed = list->count;
    for (int i = 0; i < s->met.count; i++)
        if (!among(list->cells, confirmed, &s->met.cells[i], visited_all))
            dcs_scan_add(list, &s->met.cells[i]);
}

static int fit_range(const dcs_sweep *sweep, const dcs_radio_state *state, double *low_hz,
                     double *high_hz, dcs_error *error)
{
    *low_hz = sweep->low_hz;
    *high_hz = sweep->high_hz;
    if (state->max_frequency_hz > 0) {
        *low_hz = fmax(*low_hz, ceil(state->min_frequency_hz / DCS_RASTER_HZ) * DCS_RASTER_HZ);
        *high_hz = fmin(*high_hz, floor(state->max_frequency_hz / DCS_RASTER_HZ) * DCS_RASTER_HZ);
    }
    if (*low_hz > *high_hz)
        return dcs_fail(error, -EINVAL, "%s tunes from %g to %g MHz, not to %g to %g", state->name,
                        state->min_frequency_hz / 1e6, state->max_frequency_hz / 1e6,
                        sweep->low_hz / 1e6, sweep->high_hz / 1e6);
    if (*low_hz != sweep->low_hz || *high_hz != sweep->high_hz)
        dcs_notice(&sweep->listener, "the radio reaches only %g to %g MHz of that range",
                   *low_hz / 1e6, *high_hz / 1e6);
    return 0;
}

int dcs_sweep_run(const dcs_sweep *sweep, dcs_radio *radio, dcs_scan_list *list, dcs_error *error)
{
    const dcs_radio_state *state = dcs_radio_describe(radio);
    double low_hz, high_hz;
    int status = fit_range(sweep, state, &low_hz, &high_hz, error);
    if (status)
        return status;
    sweeper *s = calloc(1, sizeof *s);
    void *samples = calloc(dcs_survey_length(state->rate_hz), dcs_sample_size(state->format));
    if (s && samples) {
        s->sweep = sweep;
        s->radio = radio;
        s->samples = samples;
        s->error = error;
        s->survey = (dcs_survey){.layout = dcs_settings_default(),
                                 .samples = samples,
                                 .ppm = sweep->ppm,
                                 .cancelled = sweep->cancelled};
        dcs_radio_settings(radio, &s->survey.layout);
        status = step_across(s, low_hz, high_hz);
        if (!status)
            status = revisit(s, list);
        keep_faded(s, !status && !sweep->cancelled(), list);
        list->other_signal = s->met.other_signal;
        list->other_signal_hz = s->met.other_signal_hz;
    } else {
        status = dcs_fail(error, -ENOMEM, "out of memory");
    }
    free(samples);
    free(s);
    return status;
}
