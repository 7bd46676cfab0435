/* From an MCS to a modulation and I_TBS (TS 36.213 7.1.7.1 and 8.6.1). */
#include "decoder/dci/resources/tbs.h"

/* Each table ends with a retransmission's code for each of its modulations. */
static int first_retransmission_mcs(dcs_mcs_table table)
{
    return 29 - (int)table;
}

int dcs_dl_tbs_index(int mcs, dcs_mcs_table table)
{
    static const uint8_t table_1b[] = {0,  2,  4,  6,  8,  11,          13, 15, 16,
                                       18, 20, 21, 22, 23, 24,          25, 27, 28,
                                       29, 30, 31, 32, 33, DCS_TBS_34A, 35, 36, 37};
    if (mcs >= first_retransmission_mcs(table))
        return DCS_UNKNOWN;
    if (table == DCS_MCS_64QAM)
        return mcs - (mcs >= 10) - (mcs >= 17);
    if (table == DCS_MCS_1024QAM)
        return table_1b[mcs];
    return mcs <= 5 ? 2 * mcs : mcs + 5 + (mcs >= 21);
}

int dcs_ul_tbs_index(int mcs, dcs_mcs_table table)
{
    static const uint8_t table_3[] = {0,  2,  4,  6,  8,  10, 11,          12, 13, 14,
                                      16, 17, 18, 19, 20, 21, 22,          23, 24, 25,
                                      27, 28, 29, 30, 31, 32, DCS_TBS_32A, 33, 34};
    if (mcs > 28)
        return DCS_UNKNOWN;
    return table == DCS_MCS_64QAM ? mcs - (mcs >= 11) - (mcs >= 21) : table_3[mcs];
}

int dcs_alternative_tbs_index(int tbs_index, dcs_format format)
{
    if (tbs_index == 37)
        return DCS_TBS_37A;
    switch (format) {
    case DCS_FORMAT_2C:
    case DCS_FORMAT_2D:
        return tbs_index == 26 ? DCS_TBS_26A : tbs_index == 33 ? DCS_TBS_33A : tbs_index;
    case DCS_FORMAT_1:
    case DCS_FORMAT_1B:
    case DCS_FORMAT_2:
    case DCS_FORMAT_2A:
        return tbs_index == 33 ? DCS_TBS_33B : tbs_index;
    default:
        return tbs_index;
    }
}

int dcs_dl_modulation(int mcs, dcs_mcs_table table)
{
    /* The first MCS of 16QAM, 64QAM, 256QAM and 1024QAM. */
    static const uint8_t firsts[DCS_MCS_TABLES][4] = {
        {10, 17, 32, 32}, {5, 11, 20, 32}, {5, 8, 15, 23}};
    if (mcs >= first_retransmission_mcs(table))
        return 2 + 2 * (mcs - first_retransmission_mcs(table));
    int modulation = 2;
    for (int i = 0; i < 4; i++)
        modulation += 2 * (mcs >= firsts[table][i]);
    return modulation;
}

int dcs_dl_retransmission_mcs(int modulation, dcs_mcs_table table)
{
    return first_retransmission_mcs(table) + modulation / 2 - 1;
}
