#include "decoder/input/acquisition.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "decoder/input/parameters.h"
#include "decoder/lte/bands.h"
#include "decoder/lte/frame.h"
#include "decoder/sync/other_signals.h"
#include "dsp/ofdm.h"

#define MOST_KNOWN (DCS_MAX_CARRIERS + DCS_MAX_PARTIAL_CARRIERS)

dcs_acquisition dcs_acquisition_start(dcs_carrier_set *set, dcs_record_fn *emit, void *context)
{
    return (dcs_acquisition){.set = set, .emit = emit, .context = context};
}

void dcs_acquisition_free(dcs_acquisition *self)
{
    dcs_carrier_search_destroy(self->search);
}

void dcs_acquisition_forget(dcs_acquisition *self)
{
    dcs_carrier_search_destroy(self->search);
    self->search = NULL;
    self->searches = 0;
    self->n_partial = 0;
}

static bool wants_centre(const dcs_input_settings *input)
{
    for (int i = 0; i < input->n_carriers; i++)
        if (fabs(input->offsets_hz[i]) < DCS_RASTER_HZ / 2)
            return true;
    return input->n_carriers == 0;
}

bool dcs_wants_centre_first(const dcs_config *config)
{
    return config->input.cells == 1 && wants_centre(&config->input);
}

static bool is_heard(const dcs_input_carrier *carrier, int64_t position)
{
    return carrier && !carrier->finished && carrier->n_cells > 0 && carrier->heard_at == position;
}

static bool any_heard(const dcs_carrier_set *set, int64_t position)
{
    for (int i = 0; i < set->count; i++)
        if (is_heard(set->items[i], position))
            return true;
    return false;
}

/* Where a carrier that was asked for should appear. */
static double given_offset_hz(const dcs_input_settings *input, int index)
{
    return input->offsets_hz[index] + dcs_expected_cfo_hz(input);
}

bool dcs_acquisition_wants_more(const dcs_acquisition *self, int64_t position)
{
    const dcs_input_settings *input = &self->set->config->input;
    for (int i = 0; i < input->n_carriers; i++)
        if (!is_heard(dcs_carrier_set_find(self->set, given_offset_hz(input, i)), position))
            return true;
    return input->n_carriers == 0 && (input->cells > 1 || !any_heard(self->set, position));
}

static void notify(const dcs_acquisition *self, dcs_record *record)
{
    record->type = DCS_RECORD_NOTICE;
    record->pci = record->earfcn = DCS_UNKNOWN;
    self->emit(self->context, record);
}

/* Names the carrier, and the smallest change of tuning that takes it in, guard bands and all. */
static void name_partial(const dcs_acquisition *self, const dcs_found_carrier *found)
{
    const dcs_config *config = self->set->config;
    const dcs_cell *cell = &found->strongest.cell;
    const double rate_hz = config->settings.rate_hz, centre_hz = config->input.frequency_hz;
    const double offset_hz = 1e3 * dcs_name_offset_khz(&config->input, found->offset_hz);
    const double channel_hz = cell->n_prb == 6 ? 1.4e6 : 200e3 * cell->n_prb;
    const double room_hz = fmax((rate_hz - channel_hz) / 2, 0);
    const double shift_hz = offset_hz - copysign(fmin(room_hz, fabs(offset_hz)), offset_hz);
    char place[64], tuning[64], rate[48] = "";
    if (centre_hz > 0) {
        snprintf(place, sizeof place, "at %.10g MHz", (centre_hz + offset_hz) / 1e6);
        snprintf(tuning, sizeof tuning, "to %.10g MHz", (centre_hz + shift_hz) / 1e6);
    } else {
        snprintf(place, sizeof place, "%+.10g MHz from the centre", offset_hz / 1e6);
        snprintf(tuning, sizeof tuning, "%.10g MHz %s", fabs(shift_hz) / 1e6,
                 shift_hz > 0 ? "higher" : "lower");
    }
    if (rate_hz < dcs_occupied_width_hz(cell->n_prb) + DCS_SUBCARRIER_HZ)
        snprintf(rate, sizeof rate, ", at %.10g MS/s,", dcs_standard_rate_hz(cell->n_prb) / 1e6);
    dcs_record record = {.notice = {DCS_NOTICE_PARTIAL_CARRIER, ""}};
    snprintf(record.notice.text, sizeof record.notice.text,
             "the %g MHz carrier %s (PCI %d) is only partly inside the input: tune %s%s to take "
             "it in",
             channel_hz / 1e6, place, cell->pci, tuning, rate);
    notify(self, &record);
}

static void note_partial(dcs_acquisition *self, const dcs_found_carrier *found)
{
    for (int i = 0; i < self->n_partial; i++)
        if (fabs(self->partial[i].offset_hz - found->offset_hz) < DCS_SAME_CARRIER_HZ)
            return;
    if (self->n_partial == DCS_MAX_PARTIAL_CARRIERS)
        return;
    self->partial[self->n_partial++] = *found;
    name_partial(self, found);
}

void dcs_acquisition_report_partial(dcs_acquisition *self)
{
    const dcs_config *config = self->set->config;
    for (int i = 0; i < self->n_partial && !self->reported_partial; i++) {
        const dcs_found_cell *found = &self->partial[i].strongest;
        if (config->settings.pci >= 0 && found->cell.pci != config->settings.pci)
            continue;
        dcs_channel_name name = {.offset_khz = dcs_name_offset_khz(&config->input, found->cfo_hz)};
        const double needed_hz =
            2e3 * abs(name.offset_khz) + dcs_standard_rate_hz(found->cell.n_prb);
        dcs_record record = {.type = DCS_RECORD_CELL,
                             .pci = found->cell.pci,
                             .cell = {found->cell, DCS_UNKNOWN, found->mirrored,
                                      found->cfo_hz - 1e3 * name.offset_khz, needed_hz}};
        dcs_name_record(&name, &config->input, &record);
        self->emit(self->context, &record);
        self->reported_partial = true;
    }
}

/* NULL if it cannot be started. */
static dcs_input_carrier *start_carrier(dcs_acquisition *self, dcs_carrier_tuning tuning,
                                        int64_t from)
{
    dcs_input_carrier *carrier = dcs_carrier_set_add(self->set, tuning, from);
    if (carrier) {
        carrier->unannounced = true;
    } else if (!self->set->error && !self->reported_limit) {
        dcs_record record = {.notice = {DCS_NOTICE_LIMIT, ""}};
        snprintf(record.notice.text, sizeof record.notice.text,
                 "only the first %d carriers are decoded", DCS_MAX_CARRIERS);
        notify(self, &record);
        self->reported_limit = true;
    }
    return carrier;
}

static bool at_centre(const dcs_acquisition *self, const dcs_found_carrier *found)
{
    return dcs_name_offset_khz(&self->set->config->input, found->offset_hz) == 0;
}

/* `strongest_dbfs`: of all the carriers found. */
static void take_up(dcs_acquisition *self, const dcs_found_carrier *found, double strongest_dbfs,
                    int64_t from)
{
    const bool unfiltered =
        at_centre(self, found) &&
        (found->partial || found->rsrp_dbfs > strongest_dbfs - DCS_UNFILTERED_MARGIN_DB);
    const dcs_carrier_tuning tuning = {unfiltered ? 0 : found->offset_hz,
                                       unfiltered ? 0 : found->strongest.cell.n_prb};
    dcs_input_carrier *old = dcs_carrier_set_find(self->set, found->offset_hz);
    if (old) {
        const bool serves =
            old->converter ? old->tuning.n_prb >= tuning.n_prb : unfiltered || old->n_cells > 0;
        if (serves)
            return;
        dcs_input_carrier_drop_no_cell_records(old);
        dcs_input_carrier_finish(old);
    }
    dcs_input_carrier *carrier = start_carrier(self, tuning, from);
    if (!carrier || self->set->config->settings.pci >= 0)
        return;
    /* Its claim to be reported, until it has locked. */
    carrier->n_cells = 1;
    carrier->cells[0] =
        (dcs_carrier_cell){.cell = found->strongest.cell, .rsrp_dbfs = found->rsrp_dbfs};
}

static int list_known(const dcs_acquisition *self, int64_t position,
                      dcs_found_carrier known[MOST_KNOWN])
{
    int count = 0;
    for (int i = 0; i < self->set->count; i++) {
        const dcs_input_carrier *carrier = self->set->items[i];
        if (is_heard(carrier, position))
            known[count++] = (dcs_found_carrier){
                .offset_hz = carrier->tuning.offset_hz + carrier->cells[0].cfo_hz,
                .strongest = {.cell = carrier->cells[0].cell, .mirrored = carrier->mirrored},
                .rsrp_dbfs = carrier->cells[0].rsrp_dbfs};
    }
    for (int i = 0; i < self->n_partial; i++)
        known[count++] = self->partial[i];
    return count;
}

static int find(dcs_acquisition *self, int64_t from, int64_t to,
                dcs_found_carrier found[DCS_MAX_CARRIERS])
{
    const dcs_carrier_set *set = self->set;
    const dcs_input_settings *input = &set->config->input;
    dcs_found_carrier known[MOST_KNOWN];
    /* After the first search, a carrier at the centre is left to look there itself. */
    const bool off_centre = self->searches > 0 && dcs_carrier_set_find(set, 0);
    const dcs_carrier_query query = {.from = from,
                                     .to = to,
                                     .frequency_hz = input->frequency_hz * (1 + input->ppm * 1e-6),
                                     .known = known,
                                     .n_known = list_known(self, to, known),
                                     .off_centre = off_centre,
                                     .thorough = self->searches++ % DCS_THOROUGH_SEARCHES == 0};
    if (input->n_carriers == 0)
        return dcs_carrier_search_run(self->search, set->stream, &query, found, DCS_MAX_CARRIERS);
    int count = 0;
    for (int i = 0; i < input->n_carriers; i++) {
        const double offset_hz = given_offset_hz(input, i);
        if (is_heard(dcs_carrier_set_find(set, offset_hz), to))
            continue;
        count +=
            dcs_carrier_search_at(self->search, set->stream, &query, offset_hz,
                                  DCS_RASTER_TOLERANCE_HZ, found + count) ||
            (query.thorough && dcs_carrier_search_at(self->search, set->stream, &query, offset_hz,
                                                     DCS_SAME_CARRIER_HZ, found + count));
    }
    return count;
}

/* Of the whole carriers, the one at the centre, or else the first. */
static int choose_one(const dcs_acquisition *self, const dcs_found_carrier *found, int count)
{
    int chosen = -1;
    for (int i = count - 1; i >= 0; i--)
        if (!found[i].partial && (chosen < 0 || !at_centre(self, &found[chosen])))
            chosen = i;
    return chosen;
}

static bool centre_is_taken(const dcs_acquisition *self)
{
    for (int i = 0; i < self->set->count; i++) {
        const dcs_input_carrier *carrier = self->set->items[i];
        if (!carrier->finished && (!carrier->converter || dcs_input_carrier_covers(carrier, 0)))
            return true;
    }
    return false;
}

static void name_other_signal(const dcs_acquisition *self, int64_t from, int64_t to)
{
    const char *name =
        dcs_name_other_signal(self->set->stream, self->set->config->settings.rate_hz, from, to);
    dcs_record record = {.notice = {DCS_NOTICE_OTHER_SIGNAL, ""}};
    if (!name)
        return;
    snprintf(record.notice.text, sizeof record.notice.text,
             "the input holds a signal that looks like %s, which dciscope does not decode", name);
    notify(self, &record);
}

void dcs_acquisition_search(dcs_acquisition *self, int64_t window, int64_t to, int64_t from)
{
    dcs_carrier_set *set = self->set;
    const dcs_config *config = set->config;
    if (!self->search)
        self->search =
            dcs_carrier_search_create(config->settings.rate_hz, config->settings.channels);
    if (!self->search) {
        set->error = -ENOMEM;
        return;
    }
    dcs_found_carrier found[DCS_MAX_CARRIERS];
    const int count = find(self, window, to, found);
    double strongest_dbfs = -INFINITY;
    for (int i = 0; i < count; i++)
        strongest_dbfs = fmax(strongest_dbfs, found[i].rsrp_dbfs);
    /* A PCI that is asked for may lie beneath any carrier's strongest. */
    const bool one = config->input.cells == 1 && config->settings.pci < 0;
    const int chosen = choose_one(self, found, count);
    for (int i = 0; i < count; i++) {
        if (found[i].partial && !at_centre(self, &found[i]))
            note_partial(self, &found[i]);
        else if (!one || i == chosen || found[i].partial)
            take_up(self, &found[i], strongest_dbfs, from);
    }
    if (self->searches == 1 && count == 0 && !any_heard(set, to))
        name_other_signal(self, window, to);
    /* A carrier's own search hears weaker cells, and test waveforms. */
    if (self->searches == 1 && wants_centre(&config->input) && !centre_is_taken(self))
        start_carrier(self, (dcs_carrier_tuning){0, 0}, from);
}

static bool lies_within_another(const dcs_carrier_set *set, const dcs_input_carrier *carrier,
                                int64_t position)
{
    for (int i = 0; i < set->count; i++)
        if (set->items[i] != carrier && is_heard(set->items[i], position) &&
            dcs_input_carrier_covers(set->items[i], carrier->tuning.offset_hz))
            return true;
    return false;
}

void dcs_acquisition_drop_silent(dcs_acquisition *self, int64_t position)
{
    const dcs_carrier_set *set = self->set;
    const bool others = any_heard(set, position);
    const double patience = DCS_CARRIER_PATIENCE_S * set->config->settings.rate_hz;
    /* One carrier gives the status records while there is no cell. */
    bool has_status_source = false;
    for (int i = 0; i < set->count; i++) {
        dcs_input_carrier *carrier = set->items[i];
        if (carrier->finished)
            continue;
        if (others || has_status_source)
            dcs_input_carrier_drop_no_cell_records(carrier);
        has_status_source = true;
        if (others && !is_heard(carrier, position) &&
            ((double)(position - carrier->heard_at) > patience ||
             lies_within_another(set, carrier, position)))
            dcs_input_carrier_finish(carrier);
    }
}
