/* How weak a cell the search finds, and how far beneath another: docs/cell-search.md.
 * Usage: bench_cell_search [TRIALS] */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "decoder/sync/carrier_search.h"
#include "sim/scene.h"

#define RATE_HZ 3.84e6
#define COUNT 158208 /* 41.2 ms */
#define MOST 8

typedef enum { AT_CENTRE, OFF_CENTRE, SECTOR, SAME_PSS, OTHER_TIMING } trial_kind;

typedef struct {
    const char *name;
    trial_kind kind;
    bool idle;
    dcs_sim_fading fading;
    double doppler_hz;
    double first_db; /* the cell's SNR, or its level against the other cell */
    double step_db;
} row;

static dcs_cf samples[COUNT];

/* Returns the PCI that is to be found. */
static int render(const row *r, double db, int seed)
{
    const bool alone = r->kind <= OFF_CENTRE;
    dcs_sim_settings model = dcs_sim_settings_default();
    model.seed = (uint32_t)seed;
    model.first_sfn = 8 + seed;
    model.config.cell.n_prb = 6;
    model.config.cell.pci = seed * 37 % 400;
    model.traffic.load = 1;
    if (r->idle)
        model.traffic = (dcs_sim_traffic){0};
    model.channel.fading = r->fading;
    model.channel.doppler_hz = r->doppler_hz;
    dcs_scene_settings settings = {.radio = model.channel, .seed = model.seed};
    settings.radio.rate_hz = RATE_HZ;
    settings.radio.snr_db = alone ? db : 30;
    settings.radio.cfo_hz = seed * 7919 % 40000 - 20000;
    settings.radio.skip_s = seed * 0.37e-3 - 0.01 * floor(seed * 0.037);
    dcs_scene_cell *cell = dcs_scene_add(&settings, &model);
    cell->offset_hz = r->kind == OFF_CENTRE ? 900e3 : 0;
    if (!alone) {
        model.config.cell.pci += r->kind == SECTOR ? 1 : 99;
        cell = dcs_scene_add(&settings, &model);
        cell->gain_db = db;
        cell->sim.channel.skip_s = r->kind == OTHER_TIMING ? 3.4e-3 : 0;
    }
    dcs_scene *scene = NULL;
    if (dcs_scene_create(&scene, &settings, NULL, NULL) < 0)
        abort();
    dcs_scene_read(scene, samples, COUNT);
    dcs_scene_destroy(scene);
    return model.config.cell.pci;
}

/* Adds to the count of cells that were listed but are not there. */
static bool finds(const row *r, int pci, int *invented)
{
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = RATE_HZ;
    dcs_found_cell cells[MOST];
    const int count = dcs_find_cells(&settings, samples, COUNT, cells, MOST);
    const int other = r->kind <= OFF_CENTRE ? pci : pci - (r->kind == SECTOR ? 1 : 99);
    bool found = false;
    for (int i = 0; i < count; i++) {
        found |= cells[i].cell.pci == pci;
        *invented += cells[i].cell.pci != pci && cells[i].cell.pci != other;
    }
    return found;
}

int main(int argc, char **argv)
{
    static const row rows[] = {
        {"at the centre, busy", AT_CENTRE, false, DCS_SIM_AWGN, 0, -5, 2},
        {"at the centre, idle", AT_CENTRE, true, DCS_SIM_AWGN, 0, -5, 2},
        {"at the centre, idle, EVA70", AT_CENTRE, true, DCS_SIM_EVA, 70, -5, 2},
        {"off centre, busy", OFF_CENTRE, false, DCS_SIM_AWGN, 0, -3, 2},
        {"off centre, idle", OFF_CENTRE, true, DCS_SIM_AWGN, 0, -3, 2},
        {"off centre, idle, EVA70", OFF_CENTRE, true, DCS_SIM_EVA, 70, 3, 3},
        {"beneath a sector, EVA5", SECTOR, false, DCS_SIM_EVA, 5, -10, 5},
        {"beneath the same PSS, EVA5", SAME_PSS, false, DCS_SIM_EVA, 5, -10, 5},
        {"beneath other timing, EVA5", OTHER_TIMING, false, DCS_SIM_EVA, 5, -5, 5}};
    const int trials = argc > 1 ? (int)strtol(argv[1], NULL, 10) : 20;
    int invented = 0;
    for (const row *r = rows; r < rows + DCS_COUNT(rows); r++) {
        printf("%-28s", r->name);
        for (int step = 0; step < 3; step++) {
            const double db = r->first_db - step * r->step_db;
            int found = 0;
            for (int seed = 1; seed <= trials; seed++)
                found += finds(r, render(r, db, seed), &invented);
            printf("  %3.0f dB: %3d/%d", db, found, trials);
        }
        putchar('\n');
    }
    printf("cells invented: %d\n", invented);
    return 0;
}
