/* Equalises one symbol of the control region. Two antennas are combined by the covariance of their
 * noise and interference (interference rejection combining, IRC). */
#ifndef DCS_DECODER_PHY_EQUALISER_H
#define DCS_DECODER_PHY_EQUALISER_H

#include "decoder/grid/grid.h"
#include "decoder/lte/control_region.h"

/* As dcs_combine gives them: DCS_REG_BITS values for each resource-element group. */
typedef struct {
    _Alignas(32) float matched[2 * DCS_MAX_SUBCARRIERS];
    float snr[2 * DCS_MAX_SUBCARRIERS];
} dcs_equalised;

/* `noise_ratio`: the symbol's noise over what the grid expects. */
void dcs_equalise(dcs_grid *grid, int symbol, float noise_ratio, dcs_equalised *out);

#endif
