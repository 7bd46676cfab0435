/* Tests a PSS peak against the secondary synchronisation signal, which gives the cell's identity,
 * duplex mode and prefix, the start of its frame, and a finer carrier offset. */
#ifndef DCS_DSP_SYNC_SSS_H
#define DCS_DSP_SYNC_SSS_H

#include "dsp/sync/pss.h"

typedef struct {
    int pci;
    bool tdd;
    bool extended_cp;
    bool mirrored;
    double cfo_hz;      /* once any mirroring is undone */
    double frame_start; /* in samples; it may lie before the first */
    float significance; /* under noise, exceeds x with the chance e^-x; at most 124 */
    float power;        /* of one element */
} dcs_sync;

typedef struct dcs_sss dcs_sss;

dcs_sss *dcs_sss_create(void);
void dcs_sss_destroy(dcs_sss *sss);

/* Writes the two best cells at the peak, taken as a `mirrored` spectrum or not; only `pci`, and a
 * second of no significance, if that is not negative. */
void dcs_sss_test(dcs_sss *sss, const dcs_pss *pss, const dcs_narrowband *band,
                  const dcs_pss_peak *peak, bool mirrored, int pci, dcs_sync best[2]);

#endif
