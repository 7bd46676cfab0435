/* The command line of `dciscope simulate`. */
#ifndef DCS_APPS_SIMULATE_OPTIONS_H
#define DCS_APPS_SIMULATE_OPTIONS_H

#include "apps/common/options.h"
#include "sim/scene.h"

typedef struct {
    const char *out;
    const char *truth; /* NULL: beside the samples */
    int format;        /* a dcs_sample_format, or DCS_UNKNOWN */
    double duration_s;
    bool force;
    dcs_sim_settings sim; /* the one cell, or what the cells of a scene start from */
    double frequency_hz;  /* 0: not given */
    bool example;
    option_list cells;
    dcs_scene_settings scene; /* with no cells, `sim` alone is simulated */
    /* While a --cell is read. */
    double offset_hz;
    double gain_db;
    int enb;
} simulation;

/* OPTIONS_GO_ON with usable settings, or the exit status. */
int simulation_parse(simulation *job, int argc, char **argv);

/* The option that the text begins with, as "name", "name=" or "name,", if a --cell takes it. */
const option *simulation_cell_key(const char *text);

/* Makes the scene that the options ask for, if any. Returns as simulation_parse does. */
int simulation_set_scene(simulation *job, const char *command);

#endif
