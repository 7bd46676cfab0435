/* Decodes one subframe of the locked cell that is next in time, and of those that start
 * with it: the strongest first, each with the others subtracted, and again while that explains
 * more. docs/neighbours.md gives the reasoning. */
#ifndef DCS_DECODER_CARRIER_JOINT_DECODING_H
#define DCS_DECODER_CARRIER_JOINT_DECODING_H

#include "decoder/carrier/state.h"

/* False if it needs more samples. `ending`: none will follow. */
bool dcs_decode_next_subframes(dcs_carrier *carrier, bool ending);

#endif
