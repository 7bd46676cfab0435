/* The CPU time that the simulator takes for a second of signal. */
#include <stdio.h>
#include <time.h>

#include "sim/sim.h"

#define SECONDS 2
#define BLOCK 8192

static int measure(const char *name, const dcs_sim_settings *settings)
{
    dcs_sim *sim = NULL;
    if (dcs_sim_create(&sim, settings, NULL, NULL) < 0)
        return 1;
    dcs_cf samples[BLOCK * DCS_MAX_CHANNELS];
    clock_t start = clock();
    for (long left = (long)(SECONDS * dcs_sim_rate_hz(settings)); left > 0; left -= BLOCK)
        dcs_sim_read(sim, samples, BLOCK);
    printf("%-40s %.2f s of CPU a second\n", name,
           (double)(clock() - start) / CLOCKS_PER_SEC / SECONDS);
    dcs_sim_destroy(sim);
    return 0;
}

int main(void)
{
    dcs_sim_settings settings = dcs_sim_settings_default();
    int status = measure("10 MHz, the default cell", &settings);
    settings.channel.rate_hz = 12.5e6;
    status |= measure("10 MHz, resampled to 12.5 MS/s", &settings);
    settings.channel.rate_hz = 0;
    settings.config.cell.n_prb = 100;
    status |= measure("20 MHz", &settings);
    settings.channel.antennas = 2;
    settings.channel.fading = DCS_SIM_EVA;
    settings.channel.doppler_hz = 70;
    return status | measure("20 MHz, EVA70, two antennas", &settings);
}
