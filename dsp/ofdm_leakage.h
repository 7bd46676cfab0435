/* What the OFDM symbols of an unsynchronised transmitter leave on a receiver's subcarriers. They
 * are rebuilt in time over the receiver's FFT window, at a sample rate of this object's own. Times
 * are in useful symbol periods, from the opening of that window. */
#ifndef DCS_DSP_OFDM_LEAKAGE_H
#define DCS_DSP_OFDM_LEAKAGE_H

#include "dsp/vector.h"

typedef struct {
    const dcs_cf *subcarriers; /* lowest first, without the one at DC */
    int count;
    double body; /* when its useful part begins */
    double from; /* the part of the window that it covers, within 0 and 1 */
    double to;
    dcs_cf gain;      /* at time 0 */
    double frequency; /* over the receiver's carrier, in subcarriers */
} dcs_foreign_symbol;

typedef struct dcs_leakage dcs_leakage;

/* For a receiver of this many subcarriers. NULL without memory. */
dcs_leakage *dcs_leakage_create(int subcarriers);
void dcs_leakage_destroy(dcs_leakage *leakage);

void dcs_leakage_add(dcs_leakage *leakage, const dcs_foreign_symbol *symbol);

/* Subtracts what was added from a received symbol whose useful part begins at `body`, and starts
 * afresh. */
void dcs_leakage_subtract(dcs_leakage *leakage, double body, dcs_cf *received);

#endif
