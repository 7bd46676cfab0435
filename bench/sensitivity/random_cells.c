/* Decodes cells, traffic and radios drawn at random, all at 20 dB or more, and lists those that go
 * badly. A single seed is shown with its faults. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/random.h"
#include "tests/receiver/score.h"

#define DRAW(count) dcs_random_below(&random, count)

static trial draw_trial(int seed, bool fading, bool advanced)
{
    static const int bandwidths[] = {6, 15, 25, 50, 75, 100};
    static const double dopplers_hz[] = {5, 70, 300};
    dcs_random random = {(uint64_t)seed * 977 + 5};
    trial t = trial_default();
    dcs_sim_settings *sim = &t.sim;
    dcs_cell *cell = &sim->config.cell;
    t.duration_s = 0.3;
    sim->seed = (uint32_t)seed;
    cell->n_prb = bandwidths[DRAW(6)];
    cell->ports = 1 << DRAW(3);
    cell->pci = DRAW(504);
    cell->duplex = (dcs_duplex)DRAW(2);
    cell->extended_cp = !DRAW(4);
    cell->extended_phich = !DRAW(4);
    cell->phich_ng = (dcs_phich_ng)DRAW(4);
    sim->config.tdd_config = DRAW(DCS_TDD_CONFIGS);
    sim->config.special_config = DRAW(8);
    sim->first_sfn = DRAW(1024);
    sim->channel.skip_s = 1e-6 * DRAW(9999);
    sim->traffic.fill_cces = !DRAW(4);
    sim->traffic.users = 1 + DRAW(30);
    sim->traffic.arrivals_per_s = DRAW(30);
    sim->channel.cfo_hz = DRAW(200000) - 100000;
    sim->channel.clock_ppm = DRAW(101) - 50;
    sim->channel.mirror = DRAW(2);
    sim->channel.dc = 0.3 * DRAW(3);
    sim->channel.antennas = 1 + !DRAW(4);
    sim->channel.snr_db = 20 + DRAW(30);
    if (fading) {
        sim->channel.fading = (dcs_sim_fading)(DCS_SIM_EPA + DRAW(3));
        sim->channel.doppler_hz = dopplers_hz[DRAW(3)];
    }
    if (advanced) {
        sim->traffic.features = DCS_SIM_ALL_FEATURES;
        sim->traffic.modes = cell->ports == 1 ? 0x782 : 0x7fe; /* all that the ports allow */
        for (int frame = 0; frame < DCS_COUNT(sim->config.mbsfn); frame++)
            sim->config.mbsfn[frame] = cell->duplex == DCS_FDD ? 1 << 2 | 1 << 7 : 0;
    }
    return t;
}

static void print_score(score s, int64_t gaps)
{
    printf("found %d of %d, invented %d, misplaced %d, misread %d, 2B as 2A %d, misguessed %d; "
           "%lld gaps\n",
           s.found, s.sent, s.invented, s.misplaced, s.misread, s.taken_for_2a, s.misguessed,
           (long long)gaps);
}

static void print_trial(const trial *t)
{
    static const char *const models[] = {"AWGN", "EPA", "EVA", "ETU"};
    const dcs_sim_settings *sim = &t->sim;
    const dcs_cell *cell = &sim->config.cell;
    printf("seed %u: %d PRBs, %d ports, %s prefix, ", sim->seed, cell->n_prb, cell->ports,
           cell->extended_cp ? "extended" : "normal");
    if (cell->duplex == DCS_TDD)
        printf("TDD %d/%d, ", sim->config.tdd_config, sim->config.special_config);
    printf("%s%s%.0f, %.0f dB: ", sim->traffic.fill_cces ? "filled, " : "",
           models[sim->channel.fading], sim->channel.doppler_hz, sim->channel.snr_db);
}

int main(int argc, char **argv)
{
    const char *kind = argc > 1 ? argv[1] : "";
    bool fading = strcmp(kind, "fading") == 0;
    bool advanced = strcmp(kind, "advanced") == 0;
    int count = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 100;
    int first = argc > 3 ? (int)strtol(argv[3], NULL, 10) : 0;
    if (!(fading || advanced || strcmp(kind, "plain") == 0) || count < 1 || first < 0) {
        fprintf(stderr, "usage: %s plain|fading|advanced [COUNT [FIRST_SEED]]\n", argv[0]);
        return 2;
    }
    score total = {0};
    int64_t gaps = 0;
    for (int i = 0; i < count; i++) {
        trial t = draw_trial(first + i, fading, advanced);
        if (dcs_sim_settings_check(&t.sim))
            continue;
        trial_run(&t);
        score s = trial_score(&t, (score_filter){.verbose = count == 1});
        if (s.found < 0.96 * s.sent - 1 || s.invented > 1 || s.misread > 0.03 * s.sent ||
            t.stats.gaps) {
            print_trial(&t);
            print_score(s, t.stats.gaps);
        }
        score_add(&total, s);
        gaps += t.stats.gaps;
        trial_free(&t);
    }
    print_score(total, gaps);
    return 0;
}
