/* Adds simulated cells together, and plays them to one carrier. It fails the test if a record comes
 * out of its cell's order, or before the carrier's horizon. */
#ifndef DCS_TESTS_NEIGHBOURS_SITE_H
#define DCS_TESTS_NEIGHBOURS_SITE_H

#include "decoder/carrier/carrier.h"
#include "tests/receiver/score.h"

#define SITE_CELLS 3
#define SITE_LIMITS 2

typedef struct {
    /* Each cell's settings, truth and records. The first has the noise, the rate and the antennas.
     */
    trial cells[SITE_CELLS];
    struct {
        double from_s;
        double to_s; /* 0: the end */
    } on_air[SITE_CELLS];
    double duration_s;
    int n_cells;
    int reported;
    int pci;
    int samples_per_push;
    /* Calls of dcs_carrier_set_cells, where `at_s` is above 0. */
    struct {
        double at_s;
        int reported;
        int decoded;
    } limits[SITE_LIMITS];
    double loss_at_s; /* above 0: from then on, 3.3 ms never reach the carrier, which is not told */
    /* Results. */
    dcs_carrier_cell listed[DCS_MAX_CARRIER_CELLS]; /* at the end */
    double horizon_s;
    int n_listed;
    int strays; /* records of any other cell */
} site;

/* No cells yet; all will be reported, for 0.3 s. */
site site_default(void);

/* A busy 5 MHz cell with two ports in slow fading. The first one is 25 dB above the noise. */
dcs_sim_settings *site_add(site *self, int pci, double gain_db);

void site_run(site *self);
void site_free(site *self);

/* Of one cell, from 60 ms on or within its filter: at least this share of the DCIs is found, and
 * none is invented. */
bool site_hears(const site *self, int cell, score_filter filter, double share);

#endif
