/* A scene's settings: an example, and limits. */
#include "sim/scene.h"

#include <math.h>
#include <stdio.h>

#define PRB_HZ 180e3
#define USABLE_SHARE 0.9 /* of the rate that is chosen */

dcs_scene_cell *dcs_scene_add(dcs_scene_settings *settings, const dcs_sim_settings *model)
{
    if (settings->n_cells == DCS_SCENE_MAX_CELLS)
        return NULL;
    dcs_scene_cell *cell = &settings->cells[settings->n_cells];
    *cell = (dcs_scene_cell){.sim = *model};
    cell->sim.channel.cfo_hz = cell->sim.channel.skip_s = 0;
    cell->sim.seed += 1000003U * (uint32_t)settings->n_cells++;
    return cell;
}

dcs_scene_settings dcs_scene_example(const dcs_sim_settings *model)
{
    enum { SHARED_RNTI = 0x4601 };
    static const struct {
        int pci_step;
        int n_prb; /* 0: the model's */
        int side;  /* of the model's carrier */
        uint32_t eci;
        double gain_db;
        double load_share;
        const char *plmn;
    } cells[] = {{0, 0, 0, 0x1a2b01, 0, 1, "001-01"},
                 {1, 0, 0, 0x1a2b02, -7, 0.4, "001-01"},
                 {0, 25, 1, 0x1a2b0b, -2, 1, "001-01"},
                 {129, 25, -1, 0x3c4d01, -5, 0.6, "001-02"}};
    dcs_scene_settings scene = {
        .radio = model->channel, .frequency_hz = 1842.5e6, .seed = model->seed};
    /* Half of both channel bandwidths, to the nearest step of the raster. */
    const double spacing_hz = 100e3 * (fmax(model->config.cell.n_prb, 7) + 25);
    for (int i = 0; i < DCS_COUNT(cells); i++) {
        dcs_scene_cell *cell = dcs_scene_add(&scene, model);
        dcs_sim_settings *sim = &cell->sim;
        cell->offset_hz = cells[i].side * spacing_hz;
        cell->gain_db = cells[i].gain_db;
        sim->config.cell.pci = (sim->config.cell.pci + cells[i].pci_step) % 504;
        sim->traffic.load *= cells[i].load_share;
        if (cells[i].n_prb) {
            sim->config.cell.n_prb = sim->config.n_prb_ul = cells[i].n_prb;
            sim->traffic.users = (sim->traffic.users + 1) / 2;
            sim->epdcch.n_sets = sim->epdcch.n_later_sets = sim->epdcch.change_at_ms = 0;
        }
        if (cells[i].pci_step == 0 && !sim->traffic.rnti && sim->traffic.users > 0)
            sim->traffic.rnti = SHARED_RNTI;
        sim->channel.skip_s = cells[i].side < 0 ? 3.7e-3 : 0;
        sim->identity.eci = cells[i].eci;
        snprintf(sim->identity.plmn, sizeof sim->identity.plmn, "%s", cells[i].plmn);
    }
    return scene;
}

/* From the input's centre to the farthest subcarrier. */
static double reach_hz(const dcs_scene_settings *settings)
{
    double reach = 0;
    for (const dcs_scene_cell *cell = settings->cells; cell < settings->cells + settings->n_cells;
         cell++) {
        /* Not fmax: GCC 12 for ARM crashes when it vectorises that reduction. */
        const double edge = fabs(cell->offset_hz) + cell->sim.config.cell.n_prb * PRB_HZ / 2;
        reach = edge > reach ? edge : reach;
    }
    return reach;
}

double dcs_scene_rate_hz(const dcs_scene_settings *settings)
{
    static const double customary_hz[] = {1.92e6,  3.84e6,  7.68e6,  15.36e6, 23.04e6,
                                          30.72e6, 46.08e6, 61.44e6, 92.16e6, 122.88e6};
    int i = 0;
    while (i + 1 < DCS_COUNT(customary_hz) &&
           2 * reach_hz(settings) > USABLE_SHARE * customary_hz[i])
        i++;
    return settings->radio.rate_hz != 0 ? settings->radio.rate_hz : customary_hz[i];
}

static const char *check_cell(const dcs_scene_settings *settings, const dcs_scene_cell *cell)
{
    if (!(fabs(cell->gain_db) <= 100))
        return "a cell's level must be within 100 dB of the others'";
    if (!isfinite(cell->offset_hz))
        return "a carrier's offset must be a number";
    for (const dcs_scene_cell *other = settings->cells; other < cell; other++)
        if (other->sim.config.cell.pci == cell->sim.config.cell.pci &&
            fabs(other->offset_hz - cell->offset_hz) < 1e3)
            return "two cells of one carrier cannot have the same PCI";
    dcs_sim_settings heard = cell->sim;
    heard.channel = settings->radio;
    const char *fault = dcs_sim_settings_check(&heard);
    heard.channel = cell->sim.channel;
    heard.channel.skip_s += settings->radio.skip_s;
    return fault ? fault : dcs_sim_settings_check(&heard);
}

const char *dcs_scene_settings_check(const dcs_scene_settings *settings)
{
    if (settings->n_cells < 1 || settings->n_cells > DCS_SCENE_MAX_CELLS)
        return "a scene has from 1 to 16 cells";
    for (int i = 0; i < settings->n_cells; i++) {
        const char *fault = check_cell(settings, &settings->cells[i]);
        if (fault)
            return fault;
    }
    /* At the centre the simulator filters out what does not fit; elsewhere it would alias. */
    for (int i = 0; i < settings->n_cells; i++)
        if (settings->cells[i].offset_hz != 0 &&
            2 * reach_hz(settings) > dcs_scene_rate_hz(settings))
            return "a carrier reaches past half the sample rate; raise the rate, or move it "
                   "inwards";
    return NULL;
}
