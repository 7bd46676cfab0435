/* SystemInformationBlockType1 (TS 36.331 6.2.2). A SEQUENCE starts with a bit for each of its
 * optional fields. */
#include "decoder/broadcast/messages/messages.h"

#include "decoder/broadcast/messages/uper.h"

#include <string.h>

enum { MCC_DIGITS = 3, HIGHEST_R8_BAND = 64 };

static void read_digits(dcs_uper *in, int count, char *out)
{
    for (int i = 0; i < count; i++)
        out[i] = (char)('0' + dcs_uper_integer(in, 0, 9));
}

static void read_plmns(dcs_uper *in, dcs_sib1_record *sib1)
{
    sib1->n_plmns = dcs_uper_integer(in, 1, DCS_MAX_PLMNS);
    for (int i = 0; i < sib1->n_plmns; i++) {
        char *plmn = sib1->plmns[i];
        if (dcs_uper_flag(in))
            read_digits(in, MCC_DIGITS, plmn);
        else if (i > 0) /* the country is the previous entry's */
            memcpy(plmn, sib1->plmns[i - 1], MCC_DIGITS);
        else
            in->failed = true;
        plmn[MCC_DIGITS] = '-';
        read_digits(in, dcs_uper_integer(in, 2, 3), plmn + MCC_DIGITS + 1);
        dcs_uper_skip(in, 1); /* cellReservedForOperatorUse */
    }
}

static void read_access_info(dcs_uper *in, dcs_sib1_record *sib1)
{
    bool has_csg_identity = dcs_uper_flag(in);
    read_plmns(in, sib1);
    sib1->tac = (int)dcs_uper_bits(in, 16);
    sib1->eci = dcs_uper_bits(in, 28);
    dcs_uper_skip(in, 3); /* cellBarred, intraFreqReselection, csg-Indication */
    dcs_uper_skip(in, has_csg_identity ? 27 : 0);
}

static void read_scheduling_info(dcs_uper *in, dcs_si_schedule *schedule)
{
    schedule->n_messages = dcs_uper_integer(in, 1, DCS_MAX_SI_MESSAGES);
    for (int i = 0; i < schedule->n_messages; i++) {
        schedule->period_frames[i] = 8 << dcs_uper_index(in, 7);
        for (int sibs = dcs_uper_integer(in, 0, 31); sibs > 0; sibs--)
            dcs_uper_skip(in,
                          dcs_uper_flag(in) ? 7 : 4); /* SIB-Type: an addition, or of the root */
    }
}

/* v8h0 and v9e0: the bands above 64. */
static void read_late_extension(dcs_uper in, dcs_sib1_record *sib1)
{
    bool has_other_bands = dcs_uper_flag(&in);
    bool has_v9e0 = dcs_uper_flag(&in);
    if (has_other_bands)
        dcs_uper_skip(&in, 6 * dcs_uper_integer(&in, 1, 8));
    if (!has_v9e0 || !dcs_uper_flag(&in))
        return;
    dcs_uper_skip(&in, 2);
    int band = dcs_uper_integer(&in, HIGHEST_R8_BAND + 1, 256);
    if (!in.failed && sib1->band == HIGHEST_R8_BAND)
        sib1->band = band;
}

/* v890, v920 and v1130. Takes its own reader: a fault here leaves the rest of SIB1 good. */
static void read_extensions(dcs_uper in, dcs_sib1_record *sib1)
{
    bool has_late = dcs_uper_flag(&in);
    bool has_v920 = dcs_uper_flag(&in);
    if (has_late)
        read_late_extension(dcs_uper_octets(&in), sib1);
    if (!has_v920)
        return;

    dcs_uper_skip(&in, 1); /* ims-EmergencySupport */
    bool has_selection = dcs_uper_flag(&in);
    bool has_v1130 = dcs_uper_flag(&in);
    if (has_selection)
        dcs_uper_skip(&in, dcs_uper_flag(&in) ? 5 + 3 : 5); /* q-QualMin and its offset */
    if (!has_v1130 || !dcs_uper_flag(&in))
        return;

    dcs_uper_skip(&in, 2);
    int special_config = dcs_uper_flag(&in) ? 9 : 7;
    if (!in.failed && sib1->tdd_config != DCS_UNKNOWN)
        sib1->special_config = special_config;
}

bool dcs_parse_sib1(const uint8_t *bytes, int n_bytes, dcs_sib1 *sib1)
{
    static const int windows_ms[] = {1, 2, 5, 10, 15, 20, 40};
    dcs_uper reader = dcs_uper_open(bytes, n_bytes), *in = &reader;
    if (dcs_uper_bits(in, 2) != 1) /* c1, systemInformationBlockType1 */
        return false;

    memset(sib1, 0, sizeof *sib1);
    dcs_sib1_record *record = &sib1->record;
    bool has_p_max = dcs_uper_flag(in);
    bool has_tdd = dcs_uper_flag(in);
    bool extended = dcs_uper_flag(in);
    read_access_info(in, record);
    dcs_uper_skip(in, dcs_uper_flag(in) ? 6 + 3 : 6); /* q-RxLevMin and its offset */
    dcs_uper_skip(in, has_p_max ? 6 : 0);
    record->band = dcs_uper_integer(in, 1, HIGHEST_R8_BAND);
    read_scheduling_info(in, &sib1->schedule);
    record->tdd_config = has_tdd ? dcs_uper_index(in, 7) : DCS_UNKNOWN;
    record->special_config = has_tdd ? dcs_uper_index(in, 9) : DCS_UNKNOWN;
    sib1->schedule.window_ms = windows_ms[dcs_uper_index(in, DCS_COUNT(windows_ms))];
    sib1->schedule.value_tag = dcs_uper_integer(in, 0, 31);
    if (extended)
        read_extensions(reader, record);
    return !in->failed;
}
