#include "dsp/channel/pilots.h"

#include "dsp/ofdm.h"
#include "dsp/phasor.h"

dcs_crs_measurement dcs_crs_measure(const dcs_crs_symbol *pilots)
{
    dcs_cf lag = 0;
    double variance = 1e-60;
    for (int i = 0; i < pilots->antennas * pilots->ports; i++) {
        const dcs_cf *values = pilots->values[i / pilots->ports][i % pilots->ports];
        const double power = crealf(dcs_correlate(values, values, pilots->count)) / pilots->count;
        lag += dcs_correlate(values + 1, values, pilots->count - 1);
        variance += power * power * (pilots->count - 1) / 2;
    }
    /* Interference that reaches both antennas alike does not average out between them. */
    variance *= pilots->antennas;
    return (dcs_crs_measurement){
        (float)(crealf(lag) / sqrt(variance)),
        (float)(-cargf(lag) / (2 * DCS_PI * DCS_PILOT_SPACING * DCS_SUBCARRIER_HZ))};
}
