/* Tells a band that may hold a cell from one that holds noise, at a hundredth of the cost of the
 * PSS search. Neither test depends on the carrier offset. */
#ifndef DCS_DSP_SYNC_BAND_PERIODICITY_H
#define DCS_DSP_SYNC_BAND_PERIODICITY_H

#include "dsp/sync/pss.h"

/* True if it has cyclic prefixes in the pattern of a slot, which even fast fading leaves, or a
 * symbol that repeats after 5 ms, as even an idle cell's PSS does. */
bool dcs_looks_periodic(const dcs_narrowband *band);

#endif
