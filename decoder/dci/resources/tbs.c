/* Transport block sizes (TS 36.213 7.1.7.2). */
#include "decoder/dci/resources/tbs.h"

#include <assert.h>

#include "decoder/dci/resources/tbs_table.h"

static int translate(int one_layer, int layers)
{
    int low = 0;
    int high = DCS_TBS_TRANSLATIONS - 1;
    while (low < high) {
        int middle = (low + high) / 2;
        if (dcs_tbs_by_layers[middle][0] < one_layer)
            low = middle + 1;
        else
            high = middle;
    }
    return dcs_tbs_by_layers[low][layers - 1] ? dcs_tbs_by_layers[low][layers - 1] : DCS_UNKNOWN;
}

int dcs_tbs(int tbs_index, int n_prbs, int layers)
{
    assert(tbs_index >= 0 && tbs_index < DCS_TBS_INDICES);
    assert(n_prbs >= 1 && n_prbs <= DCS_MAX_PRB && layers >= 1 && layers <= 4);
    if (n_prbs * layers <= DCS_TBS_COLUMNS)
        return dcs_tbs_table[tbs_index][n_prbs * layers - 1];
    return translate(dcs_tbs_table[tbs_index][n_prbs - 1], layers);
}

int dcs_tbs_1c(int tbs_index)
{
    static const uint16_t sizes[32] = {
        40,  56,  72,  120, 136, 144, 176, 208,  224,  256,  280,  296,  328,  336,  392,  488,
        552, 600, 632, 696, 776, 840, 904, 1000, 1064, 1128, 1224, 1288, 1384, 1480, 1608, 1736};
    assert(tbs_index >= 0 && tbs_index < 32);
    return sizes[tbs_index];
}

int dcs_tbs_prbs(const dcs_cell_config *config, int subframe, int n_prbs)
{
    if (config->cell.duplex == DCS_FDD ||
        dcs_subframe_kind_of(config, subframe) != DCS_SUBFRAME_SPECIAL)
        return n_prbs;
    bool one_slot =
        config->cell.extended_cp ? config->special_config == 7 : config->special_config >= 9;
    int scaled = n_prbs * 3 / (one_slot ? 8 : 4);
    return scaled > 1 ? scaled : 1;
}
