/* Scenes as samples in memory, for the tests of the search. */
#ifndef DCS_TESTS_SYNC_AIR_H
#define DCS_TESTS_SYNC_AIR_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "decoder/sync/carrier_search.h"
#include "dsp/phasor.h"
#include "sim/scene.h"

typedef struct {
    double rate_hz;
    int antennas;
    int count; /* of each antenna */
    dcs_cf *samples;
    dcs_stream *stream;
} air;

static inline dcs_scene_settings empty_scene(double rate_hz, double snr_db)
{
    dcs_scene_settings scene = {.radio = dcs_sim_settings_default().channel, .seed = 1};
    scene.radio.rate_hz = rate_hz;
    scene.radio.snr_db = snr_db;
    return scene;
}

static inline dcs_sim_settings *add_cell(dcs_scene_settings *scene, int pci, int n_prb,
                                         double offset_hz, double gain_db)
{
    dcs_sim_settings model = dcs_sim_settings_default();
    model.config.cell.pci = pci;
    model.config.cell.n_prb = n_prb;
    model.first_sfn = 100;
    model.seed = scene->seed;
    dcs_scene_cell *cell = dcs_scene_add(scene, &model);
    cell->offset_hz = offset_hz;
    cell->gain_db = gain_db;
    return &cell->sim;
}

static inline void make_idle(dcs_sim_settings *cell)
{
    cell->traffic = (dcs_sim_traffic){0};
    cell->system_information = false;
}

/* The stream shows any later change to the samples. */
static inline air silent_air(double rate_hz, int antennas, double seconds)
{
    air made = {rate_hz, antennas, (int)lround(seconds * rate_hz), NULL, NULL};
    made.samples = calloc((size_t)made.count * antennas, sizeof(dcs_cf));
    made.stream = dcs_stream_create(DCS_CF32, antennas, 0, 1);
    assert_true(made.samples && made.stream);
    dcs_stream_lend(made.stream, made.samples, (size_t)made.count);
    return made;
}

static inline air render(const dcs_scene_settings *settings, double seconds)
{
    air made = silent_air(dcs_scene_rate_hz(settings), settings->radio.antennas, seconds);
    dcs_scene *scene = NULL;
    assert_int_equal(dcs_scene_create(&scene, settings, NULL, NULL), 0);
    dcs_scene_read(scene, made.samples, (size_t)made.count);
    dcs_scene_destroy(scene);
    return made;
}

static inline void release(air *signal)
{
    dcs_stream_destroy(signal->stream);
    free(signal->samples);
}

static inline void shift(air *signal, double hz)
{
    dcs_rotate(signal->samples, signal->count, 1, hz / signal->rate_hz, signal->samples);
}

#endif
