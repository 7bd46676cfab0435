/* The tuned numbers behind the LLRs. Powers are shares of the cell's usual PDCCH power. */
#ifndef DCS_DECODER_LLR_PARAMETERS_H
#define DCS_DECODER_LLR_PARAMETERS_H

/* Cells set each DCI's power. The prior on it, by trial on cells that vary it by a few dB: */
#define POWER_SPREAD 0.4F            /* its standard deviation */
#define LOWEST_POWER 0.12F           /* -9 dB */
#define MOST_POWER_PENALTY_NATS 3.0F /* for a CCE that is weaker than usual */

/* A CCE whose presence cannot exceed this gets no LLRs. Far below any that is searched. */
#define SILENT_PRESENCE_NATS (-30.0F)

#endif
