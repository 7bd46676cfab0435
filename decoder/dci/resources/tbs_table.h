/* The tables behind tbs.h. */
#ifndef DCS_DECODER_DCI_RESOURCES_TBS_TABLE_H
#define DCS_DECODER_DCI_RESOURCES_TBS_TABLE_H

#include "decoder/dci/resources/tbs.h"

enum { DCS_TBS_COLUMNS = 110, DCS_TBS_TRANSLATIONS = 153 };

/* By I_TBS, and PRBs less one. */
extern const int32_t dcs_tbs_table[DCS_TBS_INDICES][DCS_TBS_COLUMNS];

/* A block's size on 1, 2, 3 and 4 layers, in ascending order. */
extern const int32_t dcs_tbs_by_layers[DCS_TBS_TRANSLATIONS][4];

#endif
