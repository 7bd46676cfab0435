/* Joins the scheduler, the transmitter and the channel into a stream, and reports the truth. */
#include "sim/sim.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bitset.h"
#include "sim/channel/fading.h"
#include "sim/channel/front_end.h"
#include "sim/channel/modulator.h"
#include "sim/scheduler/scheduler.h"
#include "sim/transmitter.h"

struct dcs_sim {
    dcs_sim_settings settings;
    dcs_record_fn *truth;
    void *context;
    dcs_scheduler *scheduler;
    dcs_transmitter *transmitter;
    dcs_fading *fading;
    dcs_modulator *modulators[DCS_MAX_CHANNELS];
    dcs_front_end *front_end;
    dcs_sim_grid grid;
    int symbol; /* the grid's next */
    /* One symbol's samples: of each antenna, and then interleaved. */
    dcs_cf *antennas[DCS_MAX_CHANNELS];
    dcs_cf *samples;
    size_t n_samples;
    size_t next;    /* past n_samples while the start is being skipped */
    double start_s; /* what was skipped */
};

/* Fills in what the settings leave to be worked out, so that the parts need not. */
static dcs_sim_settings settle(const dcs_sim_settings *given)
{
    dcs_sim_settings settings = *given;
    dcs_cell_config *config = &settings.config;
    if (config->cell.duplex == DCS_FDD)
        config->tdd_config = config->special_config = DCS_UNKNOWN;
    if (config->n_prb_ul == 0)
        config->n_prb_ul = config->cell.n_prb;
    if (!config->pusch.known)
        config->pusch =
            (dcs_pusch_config){.known = true,
                               .n_sb = 1,
                               .intra_subframe = true,
                               .enable_64qam = settings.traffic.features & DCS_SIM_LATER_TABLES};
    if (settings.traffic.modes == 0)
        settings.traffic.modes = config->cell.ports == 1 ? 1 << 1 : 1 << 2 | 1 << 3 | 1 << 4;
    return settings;
}

static bool create_parts(dcs_sim *sim)
{
    const dcs_sim_settings *settings = &sim->settings;
    size_t room = (size_t)(dcs_sim_rate_hz(settings) * 1e-4);
    for (int a = 0; a < settings->channel.antennas; a++) {
        sim->modulators[a] = dcs_modulator_create(settings);
        sim->antennas[a] = calloc(room, sizeof(dcs_cf));
        if (!sim->modulators[a] || !sim->antennas[a])
            return false;
    }
    sim->samples = calloc(room * DCS_MAX_CHANNELS, sizeof(dcs_cf));
    sim->scheduler = dcs_scheduler_create(settings);
    sim->transmitter = dcs_transmitter_create(settings);
    sim->fading = dcs_fading_create(settings);
    sim->front_end = dcs_front_end_create(settings, dcs_modulator_subcarriers(sim->modulators[0]));
    return sim->samples && sim->scheduler && sim->transmitter && sim->fading && sim->front_end;
}

int dcs_sim_create(dcs_sim **sim, const dcs_sim_settings *settings, dcs_record_fn *truth,
                   void *context)
{
    *sim = NULL;
    if (dcs_sim_settings_check(settings))
        return -EINVAL;
    dcs_sim *made = calloc(1, sizeof *made);
    if (!made)
        return -ENOMEM;
    made->settings = settle(settings);
    made->truth = truth;
    made->context = context;
    made->next = (size_t)llround(settings->channel.skip_s * dcs_sim_rate_hz(settings));
    made->start_s = (double)made->next / dcs_sim_rate_hz(settings);
    if (!create_parts(made)) {
        dcs_sim_destroy(made);
        return -ENOMEM;
    }
    *sim = made;
    return 0;
}

void dcs_sim_destroy(dcs_sim *sim)
{
    if (!sim)
        return;
    for (int a = 0; a < DCS_MAX_CHANNELS; a++) {
        dcs_modulator_destroy(sim->modulators[a]);
        free(sim->antennas[a]);
    }
    dcs_scheduler_destroy(sim->scheduler);
    dcs_transmitter_destroy(sim->transmitter);
    dcs_fading_destroy(sim->fading);
    dcs_front_end_destroy(sim->front_end);
    free(sim->samples);
    free(sim);
}

static dcs_subframe_record sum_up(const dcs_sim_settings *settings, const dcs_sim_plan *plan)
{
    dcs_subframe_record sum = {.sfn = plan->sfn,
                               .subframe = plan->subframe,
                               .cfi = plan->cfi,
                               .n_cce = plan->map->n_cce,
                               .n_dci = plan->n_dcis,
                               .special = dcs_subframe_kind_of(&settings->config, plan->subframe) ==
                                          DCS_SUBFRAME_SPECIAL,
                               .mbsfn = plan->mbsfn};
    for (int i = 0; i < plan->n_dcis; i++) {
        const dcs_dci_record *dci = &plan->dcis[i].record;
        if (dci->carrier > 0)
            continue;
        bool uplink = dci->link == DCS_LINK_UL;
        *(uplink ? &sum.ul_prbs : &sum.dl_prbs) += dcs_bitset_count(dci->prb[0]);
        for (int b = 0; b < dci->n_blocks; b++)
            *(uplink ? &sum.ul_bits : &sum.dl_bits) += dci->blocks[b].tbs;
    }
    for (const dcs_implicit_record *sent = plan->implicit; sent < plan->implicit + plan->n_implicit;
         sent++) {
        bool uplink = sent->link == DCS_LINK_UL;
        *(uplink ? &sum.implicit_ul_prbs : &sum.implicit_dl_prbs) += dcs_bitset_count(sent->prb[0]);
        for (int b = 0; b < sent->n_blocks; b++)
            *(uplink ? &sum.implicit_ul_bits : &sum.implicit_dl_bits) += sent->blocks[b].tbs;
    }
    if (settings->traffic.fill_cces)
        sum.unexplained = dcs_bitset_minus(dcs_bitset_below(sum.n_cce), plan->cces);
    sum.cce_unexplained = dcs_bitset_count(sum.unexplained);
    return sum;
}

static void tell_truth(const dcs_sim *sim, const dcs_sim_plan *plan)
{
    const dcs_sim_settings *settings = &sim->settings;
    double time =
        (double)plan->tti * 1e-3 * (1 + 1e-6 * settings->channel.clock_ppm) - sim->start_s;
    if (!sim->truth || plan->n_symbols == 0 || time < -1e-9)
        return;
    dcs_record record = {.pci = settings->config.cell.pci, .time = fmax(time, 0), .utc = NAN};
    record.type = DCS_RECORD_DCI;
    for (int i = 0; i < plan->n_dcis; i++) {
        record.dci = plan->dcis[i].record;
        sim->truth(sim->context, &record);
    }
    record.type = DCS_RECORD_USER;
    for (int i = 0; i < plan->n_accesses; i++) {
        record.user = plan->accesses[i];
        record.user.first_time = record.user.last_time = record.time;
        sim->truth(sim->context, &record);
    }
    record.type = DCS_RECORD_IMPLICIT;
    for (int i = 0; i < plan->n_implicit; i++) {
        record.implicit = plan->implicit[i];
        sim->truth(sim->context, &record);
    }
    record.type = DCS_RECORD_SUBFRAME;
    record.subframe = sum_up(settings, plan);
    sim->truth(sim->context, &record);
}

static void make_symbol(dcs_sim *sim)
{
    if (sim->symbol == 0) {
        const dcs_sim_plan *plan = dcs_scheduler_next(sim->scheduler);
        dcs_transmitter_run(sim->transmitter, plan, &sim->grid);
        tell_truth(sim, plan);
    }
    dcs_fading_advance(sim->fading);
    int count = 0;
    for (int a = 0; a < sim->settings.channel.antennas; a++) {
        dcs_cf received[DCS_MAX_SUBCARRIERS];
        dcs_fading_apply(sim->fading, &sim->grid, sim->symbol, a, received);
        count = dcs_modulator_run(sim->modulators[a], received, sim->antennas[a]);
    }
    dcs_front_end_run(sim->front_end, sim->antennas, count, sim->samples);
    sim->n_samples = (size_t)count;
    sim->symbol = (sim->symbol + 1) % (2 * dcs_symbols_per_slot(&sim->settings.config.cell));
}

void dcs_sim_read(dcs_sim *sim, dcs_cf *samples, size_t count)
{
    size_t antennas = (size_t)sim->settings.channel.antennas;
    while (count > 0) {
        while (sim->next >= sim->n_samples) {
            sim->next -= sim->n_samples;
            make_symbol(sim);
        }
        size_t left = sim->n_samples - sim->next;
        size_t run = left < count ? left : count;
        memcpy(samples, sim->samples + sim->next * antennas, run * antennas * sizeof *samples);
        samples += run * antennas;
        sim->next += run;
        count -= run;
    }
}
