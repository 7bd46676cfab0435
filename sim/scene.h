/* Several simulated cells, on one carrier or many, as one radio receives them. The same settings
 * give the same samples and the same truth, however the reads are split. */
#ifndef DCS_SIM_SCENE_H
#define DCS_SIM_SCENE_H

#include "sim/sim.h"

#define DCS_SCENE_MAX_CELLS 16

typedef struct {
    /* Of its channel, only the fading, `cfo_hz` and `skip_s` count; those two add to the radio's.
     */
    dcs_sim_settings sim;
    double offset_hz; /* its carrier's, from the input's centre */
    double gain_db;   /* of its reference signals */
} dcs_scene_cell;

typedef struct {
    /* All but the fading. The SNR is that of a cell at 0 dB, and the level that of all the cells,
     * fully loaded. A rate of 0 stands for the lowest customary one that holds every carrier. */
    dcs_sim_channel_settings radio;
    double frequency_hz; /* at the input's centre; 0: none is named */
    uint32_t seed;       /* of the noise */
    int n_cells;
    dcs_scene_cell cells[DCS_SCENE_MAX_CELLS];
} dcs_scene_settings;

/* Adds a cell like `model`, with a seed of its own and no channel but the model's fading. NULL if
 * the scene is full. */
dcs_scene_cell *dcs_scene_add(dcs_scene_settings *settings, const dcs_sim_settings *model);

/* Band 3 at 23.04 MS/s. One eNodeB has two sectors on the model's carrier at the centre, and a 5
 * MHz carrier above it that shares a user with the first sector; another operator has one below. */
dcs_scene_settings dcs_scene_example(const dcs_sim_settings *model);

/* NULL if the settings are usable, else a sentence that says what is wrong. */
const char *dcs_scene_settings_check(const dcs_scene_settings *settings);

double dcs_scene_rate_hz(const dcs_scene_settings *settings);

typedef struct dcs_scene dcs_scene;

/* As dcs_sim_create. The truth names each cell's carrier, and is in order for each cell. */
int dcs_scene_create(dcs_scene **scene, const dcs_scene_settings *settings, dcs_record_fn *truth,
                     void *context);
void dcs_scene_destroy(dcs_scene *scene);

/* The next `count` samples of each antenna, interleaved. */
void dcs_scene_read(dcs_scene *scene, dcs_cf *samples, size_t count);

#endif
