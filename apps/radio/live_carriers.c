/* With --band or several EARFCNs: a first look at the air, and then one tuning for what is there.
 * The radio is closed in between, because some lose the cell when their rate is changed. */
#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "apps/radio/live.h"
#include "plugin/radio/scan/snapshot.h"
#include "plugin/radio/scan/sweep.h"
#include "plugin/radio/tuning/plan.h"
#include "plugin/records/names.h"

#define LOOK_S 0.08
#define BAND_EDGE_HZ 700e3 /* half of the narrowest channel */
#define CELLS_ON_A_CARRIER 8
#define NARROWEST_PRBS 6

static int earfcn_of(const live_options *options, double frequency_hz)
{
    for (int i = 0; i < options->earfcns.count; i++)
        if (earfcn_frequency_hz(options->earfcns.items[i]) == frequency_hz)
            return options->earfcns.items[i];
    return dcs_band_earfcn(dcs_band_by_number(options->band), frequency_hz);
}

/* A carrier that the radio cannot tune to stays unmeasured, and the plan leaves it out. */
static int measure(dcs_radio *radio, dcs_wanted_carrier *carrier, dcs_error *error)
{
    dcs_settings layout = dcs_settings_default();
    dcs_radio_settings(radio, &layout);
    size_t count = (size_t)ceil(layout.rate_hz * LOOK_S);
    void *samples = calloc(count, dcs_sample_size(layout.format));
    if (!samples)
        return dcs_fail(error, -ENOMEM, "out of memory");
    bool clipping;
    int status = dcs_snapshot(radio, carrier->frequency_hz, samples, count, &clipping, error);
    dcs_found_cell cells[CELLS_ON_A_CARRIER];
    if (!status && dcs_find_cells(&layout, samples, count, cells, CELLS_ON_A_CARRIER) > 0)
        *carrier = (dcs_wanted_carrier){carrier->frequency_hz, cells[0].cell.n_prb, .cells = 1};
    free(samples);
    return status == -EINVAL ? 0 : status;
}

static int measure_listed(const live_options *options, dcs_radio *radio,
                          dcs_wanted_carriers *carriers)
{
    bool recording = dcs_radio_describe(radio)->recorded_frequency_hz > 0;
    carriers->count = options->earfcns.count;
    for (int i = 0; i < carriers->count && !stop_requested(); i++) {
        dcs_wanted_carrier *carrier = &carriers->items[i];
        carrier->frequency_hz = earfcn_frequency_hz(options->earfcns.items[i]);
        dcs_error error;
        if (recording) /* tuning does not move it, and the receiver names what is partly inside */
            carrier->n_prb = NARROWEST_PRBS;
        else if (measure(radio, carrier, &error))
            return fail_with(STATUS_FAILED, "%s", error.text);
        if (!carrier->n_prb)
            say("no cell is heard on EARFCN %d yet", options->earfcns.items[i]);
    }
    dcs_plan_assume_widths(carriers);
    return STATUS_DONE;
}

/* The carriers of the strongest cells, as many cells as will be reported. */
static void collect(const live_options *options, const dcs_scan_list *list,
                    dcs_wanted_carriers *carriers)
{
    int pci = options->run.settings.pci, left = options->run.input.cells;
    for (int c = 0; c < list->count && left > 0; c++) {
        const dcs_cell *cell = &list->cells[c].found.cell;
        double hz = dcs_scan_carrier_hz(&list->cells[c]);
        int i = 0;
        while (i < carriers->count && fabs(carriers->items[i].frequency_hz - hz) > 1)
            i++;
        if (i == DCS_MAX_CARRIERS || (pci != DCS_UNKNOWN && cell->pci != pci))
            continue;
        carriers->count += i == carriers->count;
        dcs_wanted_carrier *carrier = &carriers->items[i];
        carrier->frequency_hz = hz;
        carrier->n_prb = cell->n_prb > carrier->n_prb ? cell->n_prb : carrier->n_prb;
        carrier->cells++;
        left--;
    }
}

static void show_progress(double frequency_hz, double share, int cells)
{
    progress("looking for carriers at %.1f MHz, %.0f %% done; cells so far: %d", frequency_hz / 1e6,
             100 * share, cells);
}

static int sweep_band(const live_options *options, dcs_radio *radio, dcs_wanted_carriers *carriers)
{
    const dcs_band *band = dcs_band_by_number(options->band);
    dcs_sweep sweep = {.low_hz = dcs_band_frequency_hz(band, band->first_earfcn) + BAND_EDGE_HZ,
                       .high_hz = dcs_band_frequency_hz(band, band->last_earfcn + 1) - BAND_EDGE_HZ,
                       .ppm = options->radio.request.ppm,
                       .listener = options->radio.request.listener,
                       .progress = options->run.quiet ? NULL : show_progress,
                       .cancelled = stop_requested};
    dcs_scan_list *list = calloc(1, sizeof *list);
    if (!list)
        return fail_with(STATUS_FAILED, "out of memory");
    dcs_error error;
    int status = dcs_sweep_run(&sweep, radio, list, &error);
    progress_clear();
    dcs_scan_sort(list);
    collect(options, list, carriers);
    free(list);
    if (status)
        return fail_with(status == -EINVAL ? STATUS_BAD_INPUT : STATUS_FAILED, "%s", error.text);
    if (!carriers->count && !stop_requested())
        return fail_with(STATUS_NO_CELL, "no %s in band %d. Check the antenna, or try another band",
                         options->run.settings.pci == DCS_UNKNOWN ? "cell" : "cell with that PCI",
                         options->band);
    return STATUS_DONE;
}

static dcs_tuning_limits limits_of(const live_options *options, const dcs_radio_state *radio)
{
    dcs_tuning_limits limits = {radio->rates, radio->widest_filter_hz, radio->min_frequency_hz,
                                radio->max_frequency_hz};
    if (options->radio.request.rate_hz > 0 || !limits.rates.count)
        limits.rates = (dcs_rate_list){1, {radio->rate_hz}};
    if (radio->recorded_frequency_hz > 0) {
        double hz = round(radio->recorded_frequency_hz / DCS_RASTER_HZ) * DCS_RASTER_HZ;
        limits.min_frequency_hz = limits.max_frequency_hz = hz;
    }
    return limits;
}

static void announce(const live_options *options, const dcs_wanted_carriers *carriers,
                     const dcs_tuning_plan *plan)
{
    for (int i = 0; i < carriers->count; i++) {
        const dcs_wanted_carrier *carrier = &carriers->items[i];
        int earfcn = earfcn_of(options, carrier->frequency_hz);
        const char *width = dcs_name_of_bandwidth(carrier->n_prb);
        const char *doubt = carrier->cells ? "" : " at a guess";
        if (!plan->fits[i])
            say("EARFCN %d (%.10g MHz, %s MHz wide%s) does not fit %s", earfcn,
                carrier->frequency_hz / 1e6, width, doubt,
                plan->n_fitting ? "beside the others, and is left out: give it a radio of its own"
                                : "this radio's rates and tuning range");
        else if (!options->run.quiet)
            say("taking in EARFCN %d (%.10g MHz, %s MHz wide%s)", earfcn,
                carrier->frequency_hz / 1e6, width, doubt);
    }
    if (plan->n_fitting > 1 && !plan->dc_is_clear && !options->run.quiet)
        say("there is no room to keep the radio's DC spike off the carriers");
}

static void adopt(live_options *options, const dcs_wanted_carriers *carriers,
                  const dcs_tuning_limits *limits)
{
    dcs_tuning_plan plan = dcs_plan_tuning(carriers, limits);
    announce(options, carriers, &plan);
    options->radio.request.frequency_hz = plan.frequency_hz;
    options->radio.request.rate_hz = plan.rate_hz;
    for (int i = 0; i < carriers->count; i++)
        if (plan.fits[i] || (i == 0 && !plan.n_fitting))
            options->carriers_hz[options->n_carriers++] = carriers->items[i].frequency_hz;
}

/* The look takes one channel, but the rates must be those of all that will be used. */
static int open_for_look(const live_options *options, dcs_radio **radio, dcs_tuning_limits *limits)
{
    radio_options look = options->radio;
    int status = radio_open(radio, &look, true);
    if (status)
        return status;
    *limits = limits_of(options, dcs_radio_describe(*radio));
    if (look.request.channels == 1)
        return STATUS_DONE;
    dcs_radio_close(*radio);
    look.request.channels = 1;
    return radio_open(radio, &look, true);
}

int live_choose_tuning(live_options *options)
{
    dcs_radio *radio;
    dcs_tuning_limits limits;
    int status = open_for_look(options, &radio, &limits);
    if (status)
        return status;
    double recorded_hz = dcs_radio_describe(radio)->recorded_frequency_hz;
    dcs_wanted_carriers carriers = {0};
    if (!options->band)
        status = measure_listed(options, radio, &carriers);
    else if (recorded_hz == 0)
        status = sweep_band(options, radio, &carriers);
    dcs_radio_close(radio);
    if (!status && carriers.count && !stop_requested())
        adopt(options, &carriers, &limits);
    if (recorded_hz > 0)
        options->radio.request.frequency_hz = recorded_hz;
    return status;
}
