#include "bench/sensitivity/point.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define RUN_S 5.0 /* each run has its own seed, and so its own channel */
/* A handset under test is already connected. The receiver gets this long to find the cell. */
#define CONNECT_S 0.5
#define REQUIRED 0.01

trial point_trial(void)
{
    trial t = trial_default();
    t.sim.config.cell.pci = 0;
    t.sim.system_information = false;
    t.sim.traffic = (dcs_sim_traffic){
        .users = 1, .load = 1, .cfi = 2, .fill_cces = true, .rnti = 0x1234, .steady = true};
    t.sim.channel.antennas = 2;
    t.receiver.n_rntis = 1;
    t.receiver.rntis[0] = 0x1234;
    return t;
}

static bool measure(const test_point *point, int runs, double offset_db)
{
    trial t = point->trial;
    t.duration_s = CONNECT_S + RUN_S;
    t.sim.channel.snr_db += offset_db;
    score total = {0};
    double squares = 0;
    for (int run = 0; run < runs; run++) {
        t.sim.seed = (uint32_t)run + 1;
        trial_run(&t);
        score s = trial_score(&t, (score_filter){.from_s = CONNECT_S});
        score_add(&total, s);
        squares += pow(1 - (double)s.found / s.sent, 2);
    }
    trial_free(&t);
    /* Misses come in bursts, so the error is judged from run to run, not from their number. */
    double missed = 1 - (double)total.found / total.sent;
    double error = runs > 1 ? sqrt(fmax(squares / runs - missed * missed, 0) / (runs - 1)) : NAN;
    printf("%-44s %6.1f %8d %8.2f %7.2f %8d  %s\n", point->name, t.sim.channel.snr_db, total.sent,
           100 * missed, 100 * error, total.invented, missed <= REQUIRED ? "holds" : "FAILS");
    fflush(stdout);
    return missed <= REQUIRED;
}

/* NaN for an argument that is no number. */
static double argument(int argc, char **argv, int index, double otherwise)
{
    if (index >= argc)
        return otherwise;
    char *end = NULL;
    double value = strtod(argv[index], &end);
    return end == argv[index] || *end ? NAN : value;
}

int points_main(const test_point *points, int count, int argc, char **argv)
{
    double seconds = argument(argc, argv, 1, 30);
    double offset_db = argument(argc, argv, 2, 0);
    double only = argument(argc, argv, 3, 0);
    if (argc > 4 ||
        !(seconds > 0 && seconds <= 1e5 && fabs(offset_db) <= 50 && only >= 0 && only <= count)) {
        fprintf(stderr,
                "usage: %s [SECONDS [OFFSET_DB [POINT]]]\n"
                "  SECONDS    of signal at each point (30)\n"
                "  OFFSET_DB  added to each point's SNR (0)\n"
                "  POINT      only this one, from 1 to %d\n",
                argv[0], count);
        return 2;
    }
    printf("%-44s %6s %8s %8s %7s %8s\n", "point", "SNR dB", "grants", "missed %", "+- %",
           "invented");
    bool all_hold = true;
    for (int i = 0; i < count; i++)
        if ((int)only == 0 || (int)only == i + 1)
            all_hold &= measure(&points[i], (int)ceil(seconds / RUN_S), offset_db);
    return !all_hold;
}
