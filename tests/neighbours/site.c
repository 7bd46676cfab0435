#include "tests/neighbours/site.h"

#include <math.h>
#include <stdlib.h>

#include "tests/test.h"

#define SETTLED_S 0.06
#define LOSS_S 3.3e-3

site site_default(void)
{
    return (site){.duration_s = 0.3,
                  .reported = DCS_MAX_CARRIER_CELLS,
                  .pci = DCS_UNKNOWN,
                  .samples_per_push = 5000};
}

dcs_sim_settings *site_add(site *self, int pci, double gain_db)
{
    trial *cell = &self->cells[self->n_cells];
    *cell = trial_default();
    dcs_sim_settings *sim = &cell->sim;
    sim->config.cell.pci = pci;
    sim->config.cell.n_prb = 25;
    sim->config.n_prb_ul = 0;
    sim->seed = (uint32_t)pci;
    sim->traffic.load = 0.6;
    sim->channel.fading = DCS_SIM_EVA;
    sim->channel.doppler_hz = 5;
    sim->channel.level_dbfs += gain_db;
    sim->channel.snr_db = self->n_cells++ ? INFINITY : 25;
    return sim;
}

void site_free(site *self)
{
    for (int i = 0; i < self->n_cells; i++)
        trial_free(&self->cells[i]);
}

static void take(void *context, const dcs_record *record)
{
    site *self = context;
    assert_true(record->time >= self->horizon_s);
    for (int i = 0; i < self->n_cells; i++) {
        record_log *log = &self->cells[i].heard;
        if (record->pci == self->cells[i].sim.config.cell.pci) {
            assert_true(log->count == 0 || record->time >= log->records[log->count - 1].time);
            log_add(log, record);
            return;
        }
    }
    self->strays += record->pci != DCS_UNKNOWN;
}

/* The next `count` samples, from `first` on; `sums` has room for twice as many. */
static void mix(const site *self, dcs_sim *const *sims, int64_t first, int count, dcs_cf *sums)
{
    const dcs_sim_channel_settings *radio = &self->cells[0].sim.channel;
    const int values = count * radio->antennas;
    dcs_cf *own = sums + values;
    for (int n = 0; n < values; n++)
        sums[n] = 0;
    for (int i = 0; i < self->n_cells; i++) {
        dcs_sim_read(sims[i], own, (size_t)count);
        const double from = self->on_air[i].from_s * radio->rate_hz;
        const double to = self->on_air[i].to_s ? self->on_air[i].to_s * radio->rate_hz : INFINITY;
        for (int n = 0; n < values; n++) {
            const int64_t position = first + n / radio->antennas;
            sums[n] += (double)position >= from && (double)position < to ? own[n] : 0;
        }
    }
}

static void play(site *self, dcs_sim *const *sims, dcs_stream *stream, dcs_carrier *carrier)
{
    const double rate = self->cells[0].sim.channel.rate_hz;
    dcs_cf *samples =
        malloc(2 * DCS_MAX_CHANNELS * (size_t)self->samples_per_push * sizeof *samples);
    assert_non_null(samples);
    const int64_t end = llround(self->duration_s * rate);
    for (int64_t at = 0, count = 0; at < end; at += count) {
        count = end - at < self->samples_per_push ? end - at : self->samples_per_push;
        mix(self, sims, at, (int)count, samples);
        const double from_s = (double)at / rate, to_s = (double)(at + count) / rate;
        if (self->loss_at_s > 0 && from_s >= self->loss_at_s && from_s < self->loss_at_s + LOSS_S)
            continue;
        dcs_stream_lend(stream, samples, (size_t)count);
        assert_int_equal(dcs_carrier_run(carrier), 0);
        for (int i = 0; i < SITE_LIMITS; i++)
            if (self->limits[i].at_s > from_s && self->limits[i].at_s <= to_s)
                dcs_carrier_set_cells(carrier, self->limits[i].reported, self->limits[i].decoded);
        self->horizon_s = fmax(self->horizon_s, dcs_carrier_horizon_s(carrier));
        dcs_stream_keep(stream, dcs_carrier_oldest_needed(carrier));
    }
    free(samples);
}

void site_run(site *self)
{
    dcs_sim_channel_settings *radio = &self->cells[0].sim.channel;
    dcs_sim *sims[SITE_CELLS] = {0};
    radio->rate_hz = dcs_sim_rate_hz(&self->cells[0].sim);
    for (int i = 0; i < self->n_cells; i++) {
        trial *cell = &self->cells[i];
        cell->duration_s = self->duration_s;
        cell->sim.channel.rate_hz = radio->rate_hz;
        cell->sim.channel.antennas = radio->antennas;
        assert_int_equal(dcs_sim_create(&sims[i], &cell->sim, log_add, &cell->truth), 0);
    }
    dcs_carrier_settings settings = {.settings = dcs_settings_default(), .cells = self->reported};
    settings.settings.rate_hz = radio->rate_hz;
    settings.settings.channels = radio->antennas;
    settings.settings.pci = self->pci;
    dcs_stream *stream = dcs_stream_create(DCS_CF32, radio->antennas, 0,
                                           llround(DCS_CARRIER_HISTORY_S * radio->rate_hz));
    assert_non_null(stream);
    dcs_carrier *carrier = dcs_carrier_create(&settings, stream, take, self);
    assert_non_null(carrier);
    self->horizon_s = -INFINITY;
    play(self, sims, stream, carrier);
    self->n_listed = dcs_carrier_list_cells(carrier, self->listed);
    assert_int_equal(dcs_carrier_finish(carrier), 0);
    assert_int_equal(self->strays, 0);
    dcs_carrier_destroy(carrier);
    dcs_stream_destroy(stream);
    for (int i = 0; i < self->n_cells; i++)
        dcs_sim_destroy(sims[i]);
}

bool site_hears(const site *self, int cell, score_filter filter, double share)
{
    filter.from_s = fmax(filter.from_s, SETTLED_S);
    const score got = trial_score(&self->cells[cell], filter);
    print_message("cell %d: %d of %d DCIs, %d invented\n", cell, got.found, got.sent, got.invented);
    return got.sent > 0 && got.found >= share * got.sent && got.invented == 0;
}
