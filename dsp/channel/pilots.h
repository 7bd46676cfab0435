/* One symbol's reference signals, and what they show without any history. */
#ifndef DCS_DSP_CHANNEL_PILOTS_H
#define DCS_DSP_CHANNEL_PILOTS_H

#include <dciscope/samples.h>

#include "dsp/vector.h"

#define DCS_MAX_PILOTS 200
#define DCS_PILOT_SPACING 6 /* subcarriers */

/* Ports come in pairs that share their symbols: 0 and 1, then 2 and 3. */
typedef struct {
    double time; /* in seconds */
    int pair;
    int ports; /* of the pair: 1 or 2 */
    int antennas;
    int count;
    int offsets[2];                                     /* each port's first subcarrier */
    dcs_cf values[DCS_MAX_CHANNELS][2][DCS_MAX_PILOTS]; /* received over sent */
    /* The power that known neighbours are expected to add, for each PRB; NULL if there are none. */
    const float *interference[DCS_MAX_CHANNELS];
} dcs_crs_symbol;

typedef struct {
    /* How alike neighbouring pilots are, in standard deviations of what noise or another cell would
     * give. It falls with the delay, to 0 at 2.8 microseconds. */
    float presence;
    float delay_s; /* the channel's mean */
} dcs_crs_measurement;

dcs_crs_measurement dcs_crs_measure(const dcs_crs_symbol *pilots);

#endif
