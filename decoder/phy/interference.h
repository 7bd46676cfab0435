/* Weights soft values for a synchronised neighbour, whose control channels fall on some of a CCE's
 * resource-element groups and leave the others clean. */
#ifndef DCS_DECODER_PHY_INTERFERENCE_H
#define DCS_DECODER_PHY_INTERFERENCE_H

/* Rescales the values of `count` CCEs, at most DCS_CCES_AT_ONCE, as dcs_combine gives them, by the
 * noise that each group shows. `burstiness`: the variance of the groups' noise power, over its mean
 * squared. */
void dcs_weigh_regs(float *matched, float *snr, int count, float amplitude, float burstiness);

static inline void dcs_weigh_groups(float *matched, float *snr, float amplitude, float burstiness)
{
    dcs_weigh_regs(matched, snr, 1, amplitude, burstiness);
}

#endif
