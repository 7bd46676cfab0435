/* The FDD test points of TS 36.101 8.8.1 and 8.8.2, with reference channels R.55 to R.58.
 *
 * Both clauses give an EPDCCH element one reference signal's power, shared between the two antennas
 * by a random precoder, and so their SNR is the simulator's. The receiver is given both sets and
 * the RNTI; unlike a handset it is not told the start symbol or the CSI-RS. */
#include "bench/sensitivity/point.h"

static const dcs_epdcch_set four = {true, 4, {3, 17, 31, 45}, 0};
static const dcs_epdcch_set eight = {true, 8, {0, 7, 14, 21, 28, 35, 42, 49}, 0};

static trial reference(dcs_epdcch_set first, dcs_epdcch_set second, int used, int level,
                       double doppler_hz, double snr_db)
{
    trial t = point_trial();
    t.sim.epdcch.n_sets = t.receiver.n_epdcch_sets = 2;
    t.sim.epdcch.sets[0] = t.receiver.epdcch_sets[0] = first;
    t.sim.epdcch.sets[1] = t.receiver.epdcch_sets[1] = second;
    t.sim.epdcch.idle_sets = 1U << !used;
    t.receiver.epdcch = DCS_EPDCCH_GIVEN;
    t.sim.traffic.modes = 1 << 3; /* format 2A */
    t.sim.traffic.level = level;
    t.sim.channel.fading = DCS_SIM_EVA;
    t.sim.channel.doppler_hz = doppler_hz;
    t.sim.channel.snr_db = snr_db;
    return t;
}

static trial localized(int level, double snr_db)
{
    dcs_epdcch_set second = eight;
    second.distributed = false;
    trial t = reference((dcs_epdcch_set){true, 2, {0, 49}, 0}, second, 1, level, 5, snr_db);
    t.sim.traffic.modes = 1 << 9; /* format 2C */
    t.sim.traffic.cfi = 1;
    t.sim.epdcch.start_symbol = 2;
    t.sim.epdcch.csi_rs_period = 5;
    t.sim.epdcch.csi_rs_offset = 2;
    t.sim.epdcch.zero_power = 0x0400;
    return t;
}

int main(int argc, char **argv)
{
    const test_point points[] = {
        {"R.55: distributed, 4 pairs, 4 ECCEs, EVA5", reference(four, eight, 0, 4, 5, 2.6)},
        {"R.56: distributed, 8 pairs, 16 ECCEs, EVA70", reference(four, eight, 1, 16, 70, -3.2)},
        {"R.57: localized, 8 pairs, 2 ECCEs, EVA5", localized(2, 12.2)},
        {"R.58: localized, 8 pairs, 8 ECCEs, EVA5", localized(8, 2.5)}};
    return points_main(points, DCS_COUNT(points), argc, argv);
}
