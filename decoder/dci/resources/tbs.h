/* Modulation and transport block sizes (TS 36.213 7.1.7 and 8.6). */
#ifndef DCS_DECODER_DCI_RESOURCES_TBS_H
#define DCS_DECODER_DCI_RESOURCES_TBS_H

#include "decoder/lte/frame.h"

/* I_TBS, or DCS_UNKNOWN for an MCS that only a retransmission can have. */
int dcs_dl_tbs_index(int mcs, bool qam256);
int dcs_ul_tbs_index(int mcs);

/* Bits a symbol. */
int dcs_dl_modulation(int mcs, bool qam256);

/* The size for I_TBS 0 to 33, 1 to 100 PRBs and 1 to 4 layers. SI, paging and random access in
 * format 1A use the MCS as I_TBS, and 2 or 3 PRBs by the TPC field's low bit. */
int dcs_tbs(int tbs_index, int n_prbs, int layers);

int dcs_tbs_1c(int tbs_index);

/* The PRB count by which a user's downlink block is sized: fewer than it is given, in DwPTS. */
int dcs_tbs_prbs(const dcs_cell_config *config, int subframe, int n_prbs);

#endif
