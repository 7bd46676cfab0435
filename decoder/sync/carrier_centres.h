/* Where in a wide spectrum a carrier's centre may lie. */
#ifndef DCS_DECODER_SYNC_CARRIER_CENTRES_H
#define DCS_DECODER_SYNC_CARRIER_CENTRES_H

#include "dsp/sync/band/spectrum.h"

#define DCS_MAX_CENTRES 256

/* The better signs come first. */
typedef enum {
    DCS_CENTRE_BETWEEN_EDGES, /* two that are an LTE bandwidth apart */
    DCS_CENTRE_REPEATS,
    DCS_CENTRE_OF_INPUT,
    /* The other edge is outside the input, faded, or hidden by a neighbour. */
    DCS_CENTRE_FROM_EDGE,
    DCS_CENTRE_BETWEEN_FAINT_EDGES
} dcs_centre_sign;

typedef struct {
    dcs_centre_sign sign;
    double strength; /* among those with the same sign */
    double offset_hz;
    double span_hz; /* how far out that may be */
} dcs_carrier_centre;

/* Stores the likeliest first, and returns how many. */
int dcs_carrier_centres(const dcs_spectrum *spectrum, dcs_carrier_centre centres[DCS_MAX_CENTRES]);

#endif
