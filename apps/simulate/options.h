/* The command line of `dciscope simulate`. */
#ifndef DCS_APPS_SIMULATE_OPTIONS_H
#define DCS_APPS_SIMULATE_OPTIONS_H

#include "sim/sim.h"

typedef struct {
    const char *out;
    const char *truth; /* NULL: beside the samples */
    int format;        /* a dcs_sample_format, or DCS_UNKNOWN */
    double duration_s;
    bool force;
    dcs_sim_settings sim;
} simulation;

/* OPTIONS_GO_ON with usable settings, or the exit status. */
int simulation_parse(simulation *job, int argc, char **argv);

#endif
