/* The primary and secondary synchronisation signals (TS 36.211 6.11). Element n lies on subcarrier
 * n - 31 + 6 n_prb. */
#ifndef DCS_DSP_SYNC_SIGNALS_H
#define DCS_DSP_SYNC_SIGNALS_H

#include <stdbool.h>
#include <stdint.h>

#include "dsp/vector.h"

#define DCS_SYNC_LENGTH 62

void dcs_pss_sequence(int n_id_2, dcs_cf out[DCS_SYNC_LENGTH]);

/* +1 and -1. `second_half`: the one sent in subframe 5. */
void dcs_sss_sequence(int pci, bool second_half, int8_t out[DCS_SYNC_LENGTH]);

#endif
