/* Modulation and transport block sizes (TS 36.213 7.1.7 and 8.6). */
#ifndef DCS_DECODER_DCI_RESOURCES_TBS_H
#define DCS_DECODER_DCI_RESOURCES_TBS_H

#include "decoder/lte/frame.h"

/* TS 36.213 Tables 7.1.7.1-1, -1A and -1B; on the uplink, Tables 8.6.1-1 and -3. */
typedef enum { DCS_MCS_64QAM, DCS_MCS_256QAM, DCS_MCS_1024QAM, DCS_MCS_TABLES } dcs_mcs_table;

/* I_TBS is from 0 to 37, or one of the lettered rows. */
enum {
    DCS_TBS_26A = 38,
    DCS_TBS_32A,
    DCS_TBS_33A,
    DCS_TBS_33B,
    DCS_TBS_34A,
    DCS_TBS_37A,
    DCS_TBS_INDICES
};

/* I_TBS, or DCS_UNKNOWN for an MCS that only a retransmission can have. The uplink has no 1024QAM.
 */
int dcs_dl_tbs_index(int mcs, dcs_mcs_table table);
int dcs_ul_tbs_index(int mcs, dcs_mcs_table table);

/* The row that takes the place of a downlink I_TBS in this format, for a user with tbsIndexAlt,
 * tbsIndexAlt2 or tbsIndexAlt3. The same row where there is none. */
int dcs_alternative_tbs_index(int tbs_index, dcs_format format);

/* Bits a symbol. */
int dcs_dl_modulation(int mcs, dcs_mcs_table table);

/* The MCS that marks a downlink retransmission with this many bits a symbol. */
int dcs_dl_retransmission_mcs(int modulation, dcs_mcs_table table);

/* The size for any I_TBS, 1 to 100 PRBs and 1 to 4 layers; DCS_UNKNOWN for the few sizes that the
 * specification does not translate to 3 or 4. SI, paging and random access in format 1A use the MCS
 * as I_TBS, and 2 or 3 PRBs by the TPC field's low bit. */
int dcs_tbs(int tbs_index, int n_prbs, int layers);

int dcs_tbs_1c(int tbs_index);

/* The PRB count by which a user's downlink block is sized: fewer than it is given, in DwPTS. */
int dcs_tbs_prbs(const dcs_cell_config *config, int subframe, int n_prbs);

#endif
