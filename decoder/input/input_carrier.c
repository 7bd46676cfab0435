#include "decoder/input/input_carrier.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "dsp/ofdm.h"

double dcs_occupied_width_hz(int n_prb)
{
    return (12 * n_prb + 1) * DCS_SUBCARRIER_HZ;
}

/* From the offset at which the carrier is read to the one by which it is named. */
static double cfo_correction_hz(const dcs_input_carrier *self)
{
    return (self->converter ? self->tuning.offset_hz : 0) - 1e3 * self->name.offset_khz;
}

static void complete_status(const dcs_input_carrier *self, dcs_status_record *status)
{
    status->cfo_hz += cfo_correction_hz(self);
    status->samples_lost = self->samples_lost;
    status->calibration_db = self->config->input.calibration_db;
    if (self->converter) {
        status->level_dbfs = self->level_dbfs;
        status->clipping = self->clipping;
    }
}

static void enqueue(void *context, const dcs_record *record)
{
    dcs_input_carrier *self = context;
    if (self->cell_records_only && record->pci < 0)
        return;
    dcs_record *copy = dcs_queue_add(&self->queue, record);
    if (!copy) {
        self->error = -ENOMEM;
        return;
    }
    if (copy->type == DCS_RECORD_CELL) {
        copy->cell.cfo_hz += cfo_correction_hz(self);
        self->mirrored = copy->cell.mirrored;
    }
    if (copy->type == DCS_RECORD_STATUS)
        complete_status(self, &copy->status);
    dcs_name_record(&self->name, &self->config->input, copy);
}

static bool open_carrier(dcs_input_carrier *self)
{
    const dcs_config *config = self->config;
    dcs_carrier_settings settings = {.settings = config->settings,
                                     .cells = self->reported,
                                     .expected_cfo_hz = dcs_expected_cfo_hz(&config->input),
                                     .clock_ppm = config->input.ppm};
    dcs_stream *stream = &self->view;
    if (self->tuning.n_prb) {
        self->converter =
            dcs_downconverter_create(stream, config->settings.rate_hz, self->tuning.offset_hz,
                                     dcs_occupied_width_hz(self->tuning.n_prb));
        if (!self->converter)
            return false;
        stream = dcs_downconverter_stream(self->converter);
        settings.settings.rate_hz = dcs_downconverter_rate_hz(self->converter);
        settings.settings.format = DCS_CF32;
        settings.expected_cfo_hz = 0;
    }
    self->carrier = dcs_carrier_create(&settings, stream, enqueue, self);
    return self->carrier;
}

dcs_input_carrier *dcs_input_carrier_create(const dcs_config *config, dcs_carrier_tuning tuning,
                                            const dcs_stream *input, int64_t from)
{
    dcs_input_carrier *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (dcs_input_carrier){
        .config = config,
        .tuning = tuning,
        .name = {tuning.n_prb ? dcs_name_offset_khz(&config->input, tuning.offset_hz) : 0},
        .view = *input,
        .reported = dcs_min(config->input.cells, DCS_MAX_CARRIER_CELLS),
        .decoded = DCS_MAX_CARRIER_CELLS,
        .heard_at = from};
    self->view.begin = self->view.end = from;
    self->view.invalid = 0;
    if (open_carrier(self))
        return self;
    dcs_input_carrier_destroy(self);
    return NULL;
}

void dcs_input_carrier_destroy(dcs_input_carrier *self)
{
    if (!self)
        return;
    dcs_carrier_destroy(self->carrier);
    dcs_downconverter_destroy(self->converter);
    dcs_queue_clear(&self->queue);
    free(self);
}

static void note_result(dcs_input_carrier *self, int result)
{
    if (!self->error)
        self->error = result;
}

/* The input keeps what the hungriest carrier needs. A view starts at this one's own need, so that
 * what it can read does not depend on the others. */
static void follow(dcs_stream *view, const dcs_stream *input, int64_t to)
{
    const dcs_stream before = *view;
    *view = *input;
    view->begin = before.begin > input->begin ? before.begin : input->begin;
    view->end = to;
    view->invalid = before.invalid;
}

void dcs_input_carrier_run(dcs_input_carrier *self, const dcs_stream *input, int64_t to)
{
    if (self->finished)
        return;
    follow(&self->view, input, to);
    if (self->converter)
        dcs_downconverter_extend(self->converter, false);
    note_result(self, dcs_carrier_run(self->carrier));
}

void dcs_input_carrier_refresh(dcs_input_carrier *self, const dcs_stream *input)
{
    follow(&self->view, input, self->view.end);
}

void dcs_input_carrier_gap(dcs_input_carrier *self, int64_t count, dcs_gap_reason reason)
{
    if (self->finished)
        return;
    const int64_t resumed = self->view.end + count;
    int64_t skipped = count;
    if (self->converter) {
        dcs_downconverter_extend(self->converter, true);
        skipped = dcs_downconverter_position(self->converter, resumed) -
                  dcs_downconverter_stream(self->converter)->end;
    }
    note_result(self, dcs_carrier_gap(self->carrier, skipped, reason));
    if (self->converter)
        dcs_downconverter_restart(self->converter, resumed);
    self->view.begin = self->view.end = resumed;
    self->samples_lost += count;
    self->heard_at += count;
}

void dcs_input_carrier_finish(dcs_input_carrier *self)
{
    if (self->finished)
        return;
    if (self->converter)
        dcs_downconverter_extend(self->converter, true);
    note_result(self, dcs_carrier_finish(self->carrier));
    self->finished = true;
}

int64_t dcs_input_carrier_oldest_needed(dcs_input_carrier *self)
{
    if (self->finished)
        return INT64_MAX;
    int64_t oldest = dcs_carrier_oldest_needed(self->carrier);
    if (self->converter)
        oldest = dcs_downconverter_keep(self->converter, oldest);
    return oldest;
}

double dcs_input_carrier_horizon_s(const dcs_input_carrier *self)
{
    return self->finished ? INFINITY : dcs_carrier_horizon_s(self->carrier);
}

void dcs_input_carrier_take_level(dcs_input_carrier *self, const dcs_monitor *monitor)
{
    self->level_dbfs = monitor->level_dbfs;
    self->clipping = monitor->clipping;
    if (self->converter)
        dcs_downconverter_set_dc(self->converter, monitor->dc);
}

int dcs_input_carrier_reported_cells(const dcs_input_carrier *self)
{
    dcs_carrier_cell cells[DCS_MAX_CARRIER_CELLS];
    int reported = 0;
    for (int i = dcs_carrier_list_cells(self->carrier, cells) - 1; i >= 0; i--)
        reported += cells[i].reported;
    return reported;
}

void dcs_input_carrier_drop_no_cell_records(dcs_input_carrier *self)
{
    if (!self->cell_records_only)
        dcs_queue_drop(&self->queue, DCS_UNKNOWN);
    self->cell_records_only = true;
}

bool dcs_input_carrier_measure(dcs_input_carrier *self, int64_t position)
{
    if (self->finished)
        return false;
    dcs_carrier_cell cells[DCS_MAX_CARRIER_CELLS];
    const int locked = dcs_carrier_list_cells(self->carrier, cells);
    const int pci = self->config->settings.pci;
    int count = 0;
    for (int i = 0; i < locked; i++)
        if (pci < 0 || cells[i].cell.pci == pci)
            cells[count++] = cells[i];
    if (count > 0 || self->decoded == 0)
        self->heard_at = position;
    if (count == 0 || (self->decoded < DCS_MAX_CARRIER_CELLS && count < self->n_cells))
        return count > 0;
    self->n_cells = count;
    for (int i = 0; i < count; i++)
        self->cells[i] = cells[i];
    return true;
}

static void take_back_unreported(dcs_input_carrier *self)
{
    dcs_carrier_cell cells[DCS_MAX_CARRIER_CELLS];
    for (int i = dcs_carrier_list_cells(self->carrier, cells) - 1; i >= 0; i--)
        if (!cells[i].reported)
            dcs_queue_drop(&self->queue, cells[i].cell.pci);
}

void dcs_input_carrier_set_cells(dcs_input_carrier *self, int reported, int decoded)
{
    /* The number reported falls first: a cell that is merely not chosen gets no gap. */
    if (reported != self->reported)
        dcs_carrier_set_cells(self->carrier, reported, self->decoded);
    if (self->unannounced)
        take_back_unreported(self);
    if (decoded != self->decoded)
        dcs_carrier_set_cells(self->carrier, reported, decoded);
    self->reported = reported;
    self->decoded = decoded;
    self->unannounced = false;
}

bool dcs_input_carrier_covers(const dcs_input_carrier *self, double offset_hz)
{
    const int n_prb = self->n_cells ? self->cells[0].cell.n_prb : self->tuning.n_prb;
    return n_prb && fabs(offset_hz - self->tuning.offset_hz) < dcs_occupied_width_hz(n_prb) / 2;
}
