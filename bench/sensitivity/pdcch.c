/* The PDCCH test points of TS 36.101 8.4.1, with reference channels R.15, R.16 and R.17 FDD.
 *
 * The clause puts PDCCH 3 dB below the reference signals on each of the two ports that share a
 * symbol. Together that is one reference signal's power, as with one port, and so the clause's SNR
 * is the simulator's. */
#include "bench/sensitivity/point.h"

static trial reference(int n_prb, int ports, int level, dcs_sim_fading fading, double doppler_hz,
                       double snr_db)
{
    trial t = point_trial();
    t.sim.config.cell.n_prb = n_prb;
    t.sim.config.cell.ports = ports;
    t.sim.traffic.modes = ports == 1 ? 1 << 1 : 1 << 4; /* format 1 or 2 */
    t.sim.traffic.level = level;
    t.sim.channel.fading = fading;
    t.sim.channel.doppler_hz = doppler_hz;
    t.sim.channel.correlation = ports == 4 ? DCS_SIM_MEDIUM : DCS_SIM_LOW;
    t.sim.channel.snr_db = snr_db;
    return t;
}

int main(int argc, char **argv)
{
    const test_point points[] = {
        {"R.15: 10 MHz, 1x2 low, 8 CCEs, ETU70", reference(50, 1, 8, DCS_SIM_ETU, 70, -1.7)},
        {"R.16: 10 MHz, 2x2 low, 4 CCEs, EVA70", reference(50, 2, 4, DCS_SIM_EVA, 70, -0.6)},
        {"R.17: 5 MHz, 4x2 medium, 2 CCEs, EPA5", reference(25, 4, 2, DCS_SIM_EPA, 5, 6.3)}};
    return points_main(points, DCS_COUNT(points), argc, argv);
}
