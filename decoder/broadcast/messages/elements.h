/* What the readers of the SIBs share (TS 36.331 6.3).
 *
 * A SEQUENCE starts with its extension bit, if it can be extended, and a bit for each of its
 * optional fields. Fields that are passed over are written as sums of their widths, in the
 * specification's order. */
#ifndef DCS_DECODER_BROADCAST_MESSAGES_ELEMENTS_H
#define DCS_DECODER_BROADCAST_MESSAGES_ELEMENTS_H

#include "decoder/broadcast/messages/messages.h"
#include "decoder/broadcast/messages/uper.h"

/* Each of these also stands for "a larger value follows in an extension". */
enum { DCS_HIGHEST_R8_BAND = 64, DCS_HIGHEST_R8_EARFCN = 65535 };
enum { DCS_HIGHEST_BAND = 256, DCS_HIGHEST_EARFCN = 262143 };

/* The value of an ENUMERATED, by the array of its values. */
#define DCS_UPER_ENUMERATED(in, values) ((values)[dcs_uper_index(in, DCS_COUNT(values))])

static inline int dcs_read_bandwidth(dcs_uper *in)
{
    static const int n_prbs[] = {6, 15, 25, 50, 75, 100};
    return DCS_UPER_ENUMERATED(in, n_prbs);
}

/* MultiBandInfoList, or MultiBandInfoList-r11. */
static inline void dcs_read_bands(dcs_uper *in, int highest, dcs_band_list *list)
{
    list->count = dcs_uper_integer(in, 1, DCS_MAX_FURTHER_BANDS);
    for (int i = 0; i < list->count; i++)
        list->bands[i] = dcs_uper_integer(in, 1, highest);
}

/* MultiBandInfoList-v9e0, entry by entry beside the list above. */
static inline void dcs_read_high_bands(dcs_uper *in, dcs_band_list *list)
{
    int count = dcs_uper_integer(in, 1, DCS_MAX_FURTHER_BANDS);
    for (int i = 0; i < count; i++) {
        if (!dcs_uper_flag(in))
            continue;
        int band = dcs_uper_integer(in, DCS_HIGHEST_R8_BAND + 1, DCS_HIGHEST_BAND);
        if (!in->failed && list->bands[i] == DCS_HIGHEST_R8_BAND)
            list->bands[i] = band;
    }
}

/* ARFCN-ValueEUTRA-v9e0. */
static inline void dcs_read_high_earfcn(dcs_uper *in, int *earfcn)
{
    int high = dcs_uper_integer(in, DCS_HIGHEST_R8_EARFCN + 1, DCS_HIGHEST_EARFCN);
    if (!in->failed && *earfcn == DCS_HIGHEST_R8_EARFCN)
        *earfcn = high;
}

/* Each reads one SIB into a zeroed record, and leaves `in` after it. False if the SIB's root is
 * malformed; a fault in its additions leaves the root good. */
bool dcs_read_sib2(dcs_uper *in, dcs_duplex duplex, dcs_sib2_record *sib2);
bool dcs_read_sib3(dcs_uper *in, dcs_sib3_record *sib3);
bool dcs_read_sib4(dcs_uper *in, dcs_sib4_record *sib4);

/* Returns how many frequencies there are, or 0. */
int dcs_read_sib5(dcs_uper *in, dcs_sib5_record sib5[DCS_MAX_NEIGHBOUR_FREQUENCIES]);

#endif
