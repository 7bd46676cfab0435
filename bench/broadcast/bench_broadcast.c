/* The CPU time that the whole receiver spends on broadcast blocks, with the transforms and channel
 * estimates that they call for, on a simulated 20 MHz cell. The linker sends its calls here. */
#include <stdio.h>
#include <stdlib.h>

#include "decoder/broadcast/broadcast.h"
#include "plugin/clock.h"
#include "sim/sim.h"

enum { SUBFRAMES = 4000, SUBFRAME_SAMPLES = 30720 };

/* A wrapped function has no context of its own. */
static struct {
    double spent_us;
    int responses;
    int responses_read;
} tally;

typedef bool decode_fn(dcs_broadcast *broadcast, dcs_grid *grid, const dcs_dci_record *grant,
                       dcs_cell_config *config, dcs_broadcast_result *result);
decode_fn __real_dcs_broadcast_decode, __wrap_dcs_broadcast_decode;

bool __wrap_dcs_broadcast_decode(dcs_broadcast *broadcast, dcs_grid *grid,
                                 const dcs_dci_record *grant, dcs_cell_config *config,
                                 dcs_broadcast_result *result)
{
    tally.spent_us -= 1e6 * dcs_clock_cpu();
    bool decoded = __real_dcs_broadcast_decode(broadcast, grid, grant, config, result);
    tally.spent_us += 1e6 * dcs_clock_cpu();
    tally.responses += grant->rnti_type == DCS_RNTI_RA;
    tally.responses_read += grant->rnti_type == DCS_RNTI_RA && decoded;
    return decoded;
}

static void ignore(__attribute__((unused)) void *context,
                   __attribute__((unused)) const dcs_record *record)
{
}

static void measure(double arrivals_per_s, double snr_db, dcs_cf *samples)
{
    dcs_sim_settings cell = dcs_sim_settings_default();
    cell.config.cell.n_prb = cell.config.n_prb_ul = 100;
    cell.traffic.arrivals_per_s = arrivals_per_s;
    cell.channel.snr_db = snr_db;
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = dcs_sim_rate_hz(&cell);
    settings.format = DCS_CF32;
    dcs_sim *sim;
    dcs_receiver *receiver;
    if (dcs_sim_create(&sim, &cell, NULL, NULL) < 0 ||
        dcs_receiver_create(&receiver, &settings, ignore, NULL) < 0)
        abort();
    tally.spent_us = tally.responses = tally.responses_read = 0;
    for (int i = 0; i < SUBFRAMES; i++) {
        dcs_sim_read(sim, samples, SUBFRAME_SAMPLES);
        dcs_receiver_push(receiver, samples, SUBFRAME_SAMPLES);
    }
    printf("%10.0f %7.0f %6d/%-4d %12.2f\n", arrivals_per_s, snr_db, tally.responses_read,
           tally.responses, tally.spent_us / SUBFRAMES);
    dcs_receiver_destroy(receiver);
    dcs_sim_destroy(sim);
}

int main(void)
{
    dcs_cf *samples = malloc(SUBFRAME_SAMPLES * sizeof *samples);
    if (!samples)
        return 1;
    puts("arrivals/s  SNR dB   responses  us/subframe");
    measure(0, 20, samples);
    measure(10, 20, samples);
    measure(50, 20, samples);
    measure(50, 0, samples);
    free(samples);
    return 0;
}
