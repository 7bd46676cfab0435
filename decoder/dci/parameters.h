/* The tuned numbers of decoder/dci. How common each mode and option is stands in setups.c. */
#ifndef DCS_DECODER_DCI_PARAMETERS_H
#define DCS_DECODER_DCI_PARAMETERS_H

/* Each format's share of a user's DCIs. Judgements: about two in five grants are for the uplink,
 * and few handsets transmit on more than one port. */
#define DCS_USAGE_FORMAT_0 0.42F
#define DCS_USAGE_FORMAT_1A 0.13F
#define DCS_USAGE_OWN_FORMAT 0.45F
#define DCS_USAGE_FORMAT_4 0.002F
#define DCS_USAGE_FORMAT_4_FOUR_PORTS 0.0003F

/* The share of a cell's DCIs that each of the two common sizes has for broadcasts. A judgement. */
#define DCS_BROADCAST_SHARE 0.03F

#endif
