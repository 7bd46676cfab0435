#include "decoder/lte/sync_signals.h"

bool dcs_sync_signal(const dcs_cell *cell, int subframe, int symbol, dcs_cf out[DCS_SYNC_LENGTH])
{
    if (symbol == dcs_pss_symbol(cell, subframe)) {
        dcs_pss_sequence(cell->pci % 3, out);
        return true;
    }
    if (symbol != dcs_sss_symbol(cell, subframe))
        return false;
    int8_t sss[DCS_SYNC_LENGTH];
    dcs_sss_sequence(cell->pci, subframe == 5, sss);
    for (int n = 0; n < DCS_SYNC_LENGTH; n++)
        out[n] = sss[n];
    return true;
}
