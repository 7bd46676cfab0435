/* Which elements the cell keeps for CSI-RS, and in which subframes. */
#ifndef DCS_DECODER_EPDCCH_SIGNAL_CSI_RS_DETECTOR_H
#define DCS_DECODER_EPDCCH_SIGNAL_CSI_RS_DETECTOR_H

#include "decoder/epdcch/rules/csi_rs.h"
#include "decoder/epdcch/signal/channel_estimate.h"

/* What can show a resource, surest first. */
typedef enum {
    DCS_CSI_SEQUENCE, /* the cell's own sequence, across the band */
    DCS_CSI_SILENCE,  /* holes in EREGs that are in use: zero-power CSI-RS */
    DCS_CSI_MISFIT,   /* power that is no EPDCCH symbol: another identity's, or a neighbour's */
    DCS_CSI_SIGNS
} dcs_csi_sign;

/* Start from zero. */
typedef struct {
    float ratios[DCS_MAX_CSI_PERIOD][DCS_CSI_SIGNS][DCS_MAX_CSI_RESOURCES]; /* log-likelihood */
    unsigned visits[DCS_MAX_CSI_PERIOD];
} dcs_csi_rs_detector;

/* Counts a subframe, and says whether it is worth looking at with the next two functions. */
bool dcs_csi_rs_detector_due(dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot);
void dcs_csi_rs_detector_band(dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot,
                              dcs_grid *grid);
void dcs_csi_rs_detector_pairs(dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot,
                               dcs_pair_estimator *estimator, int n_id, dcs_bitset prbs);

/* A user is mapped around only the CSI-RS that it was told of, so decoding decides.
 * The guesses are sets of resources: all that were seen, those without a misfit, and none. */
#define DCS_CSI_GUESSES 3
void dcs_csi_rs_detector_guess(const dcs_csi_rs_detector *detector, const dcs_snapshot *snapshot,
                               uint32_t guesses[DCS_CSI_GUESSES]);

/* Sets the record's CSI-RS fields to the one period that best describes a guess. */
void dcs_csi_rs_detector_describe(const dcs_csi_rs_detector *detector, int guess,
                                  dcs_epdcch_set_record *record);

#endif
