/* SystemInformationBlockType1 (TS 36.331 6.2.2). */
#include "decoder/broadcast/messages/elements.h"

#include <string.h>

enum { MCC_DIGITS = 3 };

static void read_digits(dcs_uper *in, int count, char *out)
{
    for (int i = 0; i < count; i++)
        out[i] = (char)('0' + dcs_uper_integer(in, 0, 9));
}

/* A network's first PLMN takes a country that it leaves out from `before`, which may be NULL. */
static void read_network(dcs_uper *in, const char *before, dcs_network *network)
{
    network->n_plmns = dcs_uper_integer(in, 1, DCS_MAX_PLMNS);
    for (int i = 0; i < network->n_plmns; i++) {
        char *plmn = network->plmns[i];
        if (dcs_uper_flag(in))
            read_digits(in, MCC_DIGITS, plmn);
        else if (before)
            memcpy(plmn, before, MCC_DIGITS);
        else
            in->failed = true;
        plmn[MCC_DIGITS] = '-';
        read_digits(in, dcs_uper_integer(in, 2, 3), plmn + MCC_DIGITS + 1);
        dcs_uper_skip(in, 1); /* cellReservedForOperatorUse */
        before = plmn;
    }
    network->tac = (int)dcs_uper_bits(in, 16);
    network->eci = dcs_uper_bits(in, 28);
}

static void read_access_info(dcs_uper *in, dcs_sib1_record *sib1)
{
    bool has_csg_identity = dcs_uper_flag(in);
    dcs_network network = {0};
    read_network(in, NULL, &network);
    sib1->n_plmns = network.n_plmns;
    memcpy(sib1->plmns, network.plmns, sizeof sib1->plmns);
    sib1->tac = network.tac;
    sib1->eci = network.eci;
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

/* v8h0 and v9e0: the further bands, and those above 64. */
static void read_late_extension(dcs_uper in, dcs_sib1_record *sib1)
{
    dcs_uper_presence present = dcs_uper_optionals(&in, 2);
    dcs_band_list bands = {0};
    if (dcs_uper_has(&present))
        dcs_read_bands(&in, DCS_HIGHEST_R8_BAND, &bands);
    if (in.failed)
        return;
    sib1->further_bands = bands;
    if (!dcs_uper_has(&present))
        return;
    present = dcs_uper_optionals(&in, 3);
    if (dcs_uper_has(&present)) {
        int band = dcs_uper_integer(&in, DCS_HIGHEST_R8_BAND + 1, DCS_HIGHEST_BAND);
        if (!in.failed && sib1->band == DCS_HIGHEST_R8_BAND)
            sib1->band = band;
    }
    if (dcs_uper_has(&present))
        dcs_read_high_bands(&in, &sib1->further_bands);
}

static void set_special_config(const dcs_uper *in, int special_config, dcs_sib1_record *sib1)
{
    if (!in->failed && sib1->tdd_config != DCS_UNKNOWN)
        sib1->special_config = special_config;
}

/* Each extension holds the next. These return whether it is there. */

static bool read_v890_and_v920(dcs_uper *in, dcs_sib1_record *sib1)
{
    dcs_uper_presence present = dcs_uper_optionals(in, 2);
    if (dcs_uper_has(&present))
        read_late_extension(dcs_uper_octets(in), sib1);
    if (!dcs_uper_has(&present))
        return false;
    present = dcs_uper_optionals(in, 3);
    dcs_uper_skip_optional(in, &present, 0); /* ims-EmergencySupport */
    if (dcs_uper_has(&present))
        dcs_uper_skip(in, dcs_uper_flag(in) ? 5 + 3 : 5); /* q-QualMin and its offset */
    return dcs_uper_has(&present);
}

static bool read_v1130_and_v1250(dcs_uper *in, dcs_sib1_record *sib1)
{
    dcs_uper_presence present = dcs_uper_optionals(in, 3);
    if (dcs_uper_has(&present))
        set_special_config(in, dcs_uper_flag(in) ? 9 : 7, sib1);
    dcs_uper_skip_optional(in, &present, 5); /* q-QualMinWB */
    if (!dcs_uper_has(&present))
        return false;
    present = dcs_uper_optionals(in, 3);
    dcs_uper_skip(in, 1);                    /* category0Allowed */
    dcs_uper_skip_optional(in, &present, 5); /* q-QualMinRSRQ-OnAllSymbols */
    dcs_uper_skip_optional(in, &present, 0); /* freqBandIndicatorPriority */
    return dcs_uper_has(&present);
}

/* CellSelectionInfoCE-r13 or CellSelectionInfoCE1-r13. */
static void skip_selection_info(dcs_uper *in, dcs_uper_presence *present)
{
    if (dcs_uper_has(present))
        dcs_uper_skip(in, dcs_uper_flag(in) ? 6 + 5 : 6);
}

static void skip_bandwidth_reduced_info(dcs_uper *in)
{
    dcs_uper_presence present = dcs_uper_optionals(in, 5);
    dcs_uper_skip(in, 3 + 2);   /* si-WindowLength-BR, si-RepetitionPattern */
    if (dcs_uper_has(&present)) /* schedulingInfoList-BR */
        dcs_uper_skip(in, (4 + 4) * dcs_uper_integer(in, 1, DCS_MAX_SI_MESSAGES));
    if (dcs_uper_has(&present)) /* fdd-DownlinkOrTddSubframeBitmapBR */
        dcs_uper_skip(in, dcs_uper_flag(in) ? 40 : 10);
    dcs_uper_skip_optional(in, &present, 10); /* fdd-UplinkSubframeBitmapBR */
    dcs_uper_skip(in, 2 + 1);                 /* startSymbolBR, si-HoppingConfigCommon */
    dcs_uper_skip_optional(in, &present, 0);  /* si-ValidityTime */
    if (dcs_uper_has(&present))               /* systemInfoValueTagList */
        dcs_uper_skip(in, 2 * dcs_uper_integer(in, 1, DCS_MAX_SI_MESSAGES));
}

/* These are for LTE-M. */
static bool skip_v1310_to_v1360(dcs_uper *in)
{
    dcs_uper_presence present = dcs_uper_optionals(in, 5);
    dcs_uper_skip_optional(in, &present, 10); /* hyperSFN */
    dcs_uper_skip_optional(in, &present, 0);  /* eDRX-Allowed */
    skip_selection_info(in, &present);
    if (dcs_uper_has(&present))
        skip_bandwidth_reduced_info(in);
    if (!dcs_uper_has(&present))
        return false;

    present = dcs_uper_optionals(in, 2);
    if (dcs_uper_has(&present)) { /* freqHoppingParametersDL */
        static const int widths[] = {1, 1 + 2, 1 + 2, 4};
        dcs_uper_presence hopping = dcs_uper_optionals(in, DCS_COUNT(widths));
        for (int i = 0; i < DCS_COUNT(widths); i++)
            dcs_uper_skip_optional(in, &hopping, widths[i]);
    }
    if (!dcs_uper_has(&present))
        return false;

    present = dcs_uper_optionals(in, 2);
    skip_selection_info(in, &present);
    if (!dcs_uper_has(&present))
        return false;

    present = dcs_uper_optionals(in, 2);
    dcs_uper_skip_optional(in, &present, 3); /* delta-RxLevMinCE1 */
    return dcs_uper_has(&present);
}

static void read_v1430(dcs_uper *in, dcs_sib1_record *sib1)
{
    dcs_uper_presence present = dcs_uper_optionals(in, 4);
    dcs_uper_skip_optional(in, &present, 0); /* eCallOverIMS-Support */
    dcs_uper_skip_optional(in, &present, 0); /* special subframe 10, for those who know it */
    int count = dcs_uper_has(&present) ? dcs_uper_integer(in, 1, DCS_MAX_FURTHER_NETWORKS) : 0;
    const char *before = sib1->plmns[sib1->n_plmns - 1];
    for (int i = 0; i < count; i++) {
        dcs_network network = {0};
        read_network(in, before, &network);
        if (in->failed)
            return;
        sib1->further_networks[sib1->n_further_networks++] = network;
        before = sib1->further_networks[i].plmns[network.n_plmns - 1];
    }
}

/* Takes its own reader: a fault here leaves the rest of SIB1 good. */
static void read_extensions(dcs_uper in, dcs_sib1_record *sib1)
{
    if (read_v890_and_v920(&in, sib1) && read_v1130_and_v1250(&in, sib1) &&
        skip_v1310_to_v1360(&in))
        read_v1430(&in, sib1);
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
    record->band = dcs_uper_integer(in, 1, DCS_HIGHEST_R8_BAND);
    read_scheduling_info(in, &sib1->schedule);
    record->tdd_config = has_tdd ? dcs_uper_index(in, 7) : DCS_UNKNOWN;
    record->special_config = has_tdd ? dcs_uper_index(in, 9) : DCS_UNKNOWN;
    sib1->schedule.window_ms = DCS_UPER_ENUMERATED(in, windows_ms);
    sib1->schedule.value_tag = dcs_uper_integer(in, 0, 31);
    if (extended)
        read_extensions(reader, record);
    return !in->failed;
}
