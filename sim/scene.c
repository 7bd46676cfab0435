#include "sim/scene.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/bands.h"
#include "dsp/phasor.h"
#include "sim/channel/front_end.h"

#define BLOCK 2048 /* samples of each antenna */

typedef struct {
    dcs_scene *scene;
    dcs_sim *sim;
    double step;  /* of its carrier, in turns a sample */
    double phase; /* in turns */
    int offset_khz;
    int earfcn;
    double frequency_hz;
} scene_cell;

struct dcs_scene {
    dcs_record_fn *truth;
    void *context;
    int antennas;
    int n_cells;
    scene_cell cells[DCS_SCENE_MAX_CELLS];
    dcs_front_end *front_end;
    dcs_cf sums[DCS_MAX_CHANNELS][BLOCK];
    dcs_cf samples[DCS_MAX_CHANNELS * BLOCK]; /* interleaved */
    size_t next;
};

static void tell_truth(void *context, const dcs_record *record)
{
    const scene_cell *cell = context;
    dcs_record named = *record;
    named.offset_khz = cell->offset_khz;
    named.earfcn = cell->earfcn;
    named.frequency_hz = cell->frequency_hz;
    cell->scene->truth(cell->scene->context, &named);
}

/* The power of a fully loaded cell, where an element at 0 dB has power 1. */
static double loaded_power(const dcs_scene_cell *cell, double rate_hz)
{
    const int subcarriers =
        dcs_min(12 * cell->sim.config.cell.n_prb, ((int)(rate_hz / 15e3) - 1) / 2 * 2);
    return subcarriers * pow(10, (cell->gain_db + cell->sim.control_db) / 10);
}

static int create_cell(dcs_scene *scene, const dcs_scene_settings *settings, int index)
{
    const dcs_scene_cell *given = &settings->cells[index];
    const dcs_sim_channel_settings *radio = &settings->radio;
    const double rate_hz = dcs_scene_rate_hz(settings);
    dcs_sim_settings sim = given->sim;
    sim.channel = (dcs_sim_channel_settings){.rate_hz = rate_hz,
                                             .antennas = radio->antennas,
                                             .snr_db = INFINITY,
                                             .fading = sim.channel.fading,
                                             .doppler_hz = sim.channel.doppler_hz,
                                             .correlation = sim.channel.correlation,
                                             .clock_ppm = radio->clock_ppm,
                                             .level_dbfs = 10 * log10(loaded_power(given, rate_hz)),
                                             .skip_s = radio->skip_s + sim.channel.skip_s};
    scene_cell *cell = &scene->cells[index];
    *cell = (scene_cell){
        .scene = scene,
        .step = (given->offset_hz + given->sim.channel.cfo_hz) /
                (rate_hz * (1 + 1e-6 * radio->clock_ppm)),
        .offset_khz = (int)lround(given->offset_hz / 1e3),
        .earfcn = DCS_UNKNOWN,
        .frequency_hz = settings->frequency_hz > 0 ? settings->frequency_hz + given->offset_hz : 0};
    const dcs_band *band =
        dcs_band_by_frequency(cell->frequency_hz, sim.config.cell.duplex == DCS_TDD);
    if (band) {
        cell->earfcn = dcs_band_earfcn(band, cell->frequency_hz);
        sim.identity.band = band->number;
    }
    return dcs_sim_create(&cell->sim, &sim, scene->truth ? tell_truth : NULL, cell);
}

int dcs_scene_create(dcs_scene **scene, const dcs_scene_settings *settings, dcs_record_fn *truth,
                     void *context)
{
    *scene = NULL;
    if (dcs_scene_settings_check(settings))
        return -EINVAL;
    dcs_scene *made = calloc(1, sizeof *made);
    if (!made)
        return -ENOMEM;
    made->truth = truth;
    made->context = context;
    made->antennas = settings->radio.antennas;
    made->n_cells = settings->n_cells;
    made->next = BLOCK;
    dcs_sim_settings radio = {.channel = settings->radio, .seed = settings->seed};
    radio.channel.rate_hz = dcs_scene_rate_hz(settings);
    double power = 0;
    int result = 0;
    for (int i = 0; i < settings->n_cells && result == 0; i++) {
        power += loaded_power(&settings->cells[i], radio.channel.rate_hz);
        result = create_cell(made, settings, i);
    }
    made->front_end = dcs_front_end_create(&radio, power);
    if (result < 0 || !made->front_end) {
        dcs_scene_destroy(made);
        return result < 0 ? result : -ENOMEM;
    }
    *scene = made;
    return 0;
}

void dcs_scene_destroy(dcs_scene *scene)
{
    if (!scene)
        return;
    for (int i = 0; i < scene->n_cells; i++)
        dcs_sim_destroy(scene->cells[i].sim);
    dcs_front_end_destroy(scene->front_end);
    free(scene);
}

DCS_VECTORISED static void accumulate(const dcs_cf *restrict samples, dcs_cf *restrict sums)
{
    for (int i = 0; i < BLOCK; i++)
        sums[i] += samples[i];
}

static void add_cell(dcs_scene *scene, scene_cell *cell)
{
    dcs_sim_read(cell->sim, scene->samples, BLOCK);
    for (int antenna = 0; antenna < scene->antennas; antenna++) {
        dcs_cf separate[BLOCK], *own = scene->antennas > 1 ? separate : scene->samples;
        for (int i = 0; i < BLOCK && scene->antennas > 1; i++)
            separate[i] = scene->samples[i * scene->antennas + antenna];
        if (cell->step != 0)
            dcs_rotate(own, BLOCK, (dcs_cf)dcs_turn(cell->phase), cell->step, own);
        accumulate(own, scene->sums[antenna]);
    }
    cell->phase = fmod(cell->phase + BLOCK * cell->step, 1);
}

static void make_block(dcs_scene *scene)
{
    memset(scene->sums, 0, (size_t)scene->antennas * sizeof scene->sums[0]);
    for (int i = 0; i < scene->n_cells; i++)
        add_cell(scene, &scene->cells[i]);
    dcs_cf *const antennas[] = {scene->sums[0], scene->sums[1]};
    dcs_front_end_run(scene->front_end, antennas, BLOCK, scene->samples);
    scene->next = 0;
}

void dcs_scene_read(dcs_scene *scene, dcs_cf *samples, size_t count)
{
    const size_t antennas = (size_t)scene->antennas;
    while (count > 0) {
        if (scene->next == BLOCK)
            make_block(scene);
        const size_t run = BLOCK - scene->next < count ? BLOCK - scene->next : count;
        memcpy(samples, scene->samples + scene->next * antennas, run * antennas * sizeof *samples);
        samples += run * antennas;
        scene->next += run;
        count -= run;
    }
}
