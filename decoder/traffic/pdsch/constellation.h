/* Tests equalised symbols against square QAM constellations (TS 36.211 7.1). Their power is not
 * known, and their noise may be more than the reference signals show, so both are fitted. */
#ifndef DCS_DECODER_TRAFFIC_PDSCH_CONSTELLATION_H
#define DCS_DECODER_TRAFFIC_PDSCH_CONSTELLATION_H

#include "decoder/traffic/pdsch/symbols.h"

/* The SNR above which a constellation with this many bits a symbol can be told from denser ones. */
float dcs_constellation_least_snr(int modulation);

/* The log-likelihoods of `count` modulations, 0 for the best. False if the symbols are too few or
 * too noisy to tell, or if none fits. */
bool dcs_constellation_test(const dcs_pdsch_symbols *symbols, const int *modulations, int count,
                            float *likelihoods);

#endif
