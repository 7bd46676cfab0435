/* SystemInformationBlockType3, 4 and 5: cell reselection, and the neighbours on this and other
 * frequencies (TS 36.331 6.3.1 and 6.3.4). */
#include "decoder/broadcast/messages/elements.h"

#include <string.h>

enum { MAX_FREQUENCIES_IN_LIST = 8, SPEED_SCALE_BITS = 2 + 2 };

static int read_threshold_db(dcs_uper *in)
{
    return 2 * dcs_uper_integer(in, 0, 31);
}

static int read_level_dbm(dcs_uper *in)
{
    return 2 * dcs_uper_integer(in, -70, -22);
}

static int read_optional(dcs_uper *in, dcs_uper_presence *present, int low, int high)
{
    return dcs_uper_has(present) ? dcs_uper_integer(in, low, high) : DCS_NOT_SENT;
}

static int read_p_max_dbm(dcs_uper *in, dcs_uper_presence *present)
{
    return read_optional(in, present, -30, 33);
}

static int read_q_qual_min_db(dcs_uper *in, dcs_uper_presence *present)
{
    int value = read_optional(in, present, -34, -3);
    return in->failed ? DCS_NOT_SENT : value;
}

/* Q-OffsetRange: steps of 1 dB up to 6 dB either way, and of 2 dB beyond. */
static int read_offset_db(dcs_uper *in)
{
    int step = dcs_uper_integer(in, -15, 15);
    return step < -6 ? 2 * step + 6 : step > 6 ? 2 * step - 6 : step;
}

static void read_serving_frequency(dcs_uper *in, dcs_sib3_record *sib3)
{
    sib3->s_non_intra_search_db = dcs_uper_flag(in) ? read_threshold_db(in) : DCS_NOT_SENT;
    sib3->thresh_serving_low_db = read_threshold_db(in);
    sib3->priority = dcs_uper_integer(in, 0, 7);

    dcs_uper_presence present = dcs_uper_optionals(in, 4);
    sib3->q_rx_lev_min_dbm = read_level_dbm(in);
    sib3->p_max_dbm = read_p_max_dbm(in, &present);
    sib3->s_intra_search_db = dcs_uper_has(&present) ? read_threshold_db(in) : DCS_NOT_SENT;
    sib3->measurement_prbs = dcs_uper_has(&present) ? dcs_read_bandwidth(in) : DCS_NOT_SENT;
    dcs_uper_skip(in, 1 + 2); /* presenceAntennaPort1, neighCellConfig */
    sib3->t_reselection_s = dcs_uper_integer(in, 0, 7);
    dcs_uper_skip_optional(in, &present, SPEED_SCALE_BITS);
}

bool dcs_read_sib3(dcs_uper *in, dcs_sib3_record *sib3)
{
    bool extended = dcs_uper_flag(in);
    dcs_uper_presence present = dcs_uper_optionals(in, 1);
    int step = dcs_uper_index(in, 16);
    sib3->q_hyst_db = step > 6 ? 2 * step - 6 : step;
    dcs_uper_skip_optional(in, &present, 3 + 3 + 4 + 4 + 2 + 2); /* speedStateReselectionPars */
    read_serving_frequency(in, sib3);
    bool good = !in->failed;

    dcs_uper additions[2];
    dcs_uper_additions(in, extended, additions, 2);
    dcs_uper *r9 = &additions[1];
    present = dcs_uper_optionals(r9, 4);
    dcs_uper_skip_optional(r9, &present, 5 + 5); /* s-IntraSearch-v920 */
    dcs_uper_skip_optional(r9, &present, 5 + 5); /* s-NonIntraSearch-v920 */
    sib3->q_qual_min_db = read_q_qual_min_db(r9, &present);
    return good;
}

static dcs_pci_range read_pci_range(dcs_uper *in)
{
    /* A spare value stands for one cell, as a range that is left out does. */
    static const int counts[] = {4, 8, 12, 16, 24, 32, 48, 64, 84, 96, 128, 168, 252, 504, 1, 1};
    bool has_count = dcs_uper_flag(in);
    int first = dcs_uper_integer(in, 0, 503);
    return (dcs_pci_range){first, has_count ? DCS_UPER_ENUMERATED(in, counts) : 1};
}

/* The next two optional fields. SIB4's cells can be extended, and SIB5's cannot. */
static void read_neighbours(dcs_uper *in, dcs_uper_presence *present, bool extensible,
                            dcs_neighbour_list *list)
{
    list->n_cells = dcs_uper_has(present) ? dcs_uper_integer(in, 1, DCS_MAX_LISTED_CELLS) : 0;
    for (int i = 0; i < list->n_cells; i++) {
        bool extended = extensible && dcs_uper_flag(in);
        list->cells[i].pci = dcs_uper_integer(in, 0, 503);
        list->cells[i].q_offset_db = read_offset_db(in);
        dcs_uper_skip_additions(in, extended);
    }
    list->n_excluded = dcs_uper_has(present) ? dcs_uper_integer(in, 1, DCS_MAX_LISTED_CELLS) : 0;
    for (int i = 0; i < list->n_excluded; i++)
        list->excluded[i] = read_pci_range(in);
}

bool dcs_read_sib4(dcs_uper *in, dcs_sib4_record *sib4)
{
    bool extended = dcs_uper_flag(in);
    dcs_uper_presence present = dcs_uper_optionals(in, 3);
    read_neighbours(in, &present, true, &sib4->neighbours);
    if (dcs_uper_has(&present))
        sib4->csg = read_pci_range(in);
    bool good = !in->failed;
    dcs_uper_skip_additions(in, extended);
    return good;
}

/* The fields, six of them optional, that both kinds of entry in SIB5 start with. */
static void read_frequency_root(dcs_uper *in, dcs_uper_presence *present, int highest_earfcn,
                                dcs_sib5_record *sib5)
{
    sib5->dl_earfcn = dcs_uper_integer(in, 0, highest_earfcn);
    sib5->q_rx_lev_min_dbm = read_level_dbm(in);
    sib5->p_max_dbm = read_p_max_dbm(in, present);
    sib5->t_reselection_s = dcs_uper_integer(in, 0, 7);
    dcs_uper_skip_optional(in, present, SPEED_SCALE_BITS);
    sib5->thresh_high_db = read_threshold_db(in);
    sib5->thresh_low_db = read_threshold_db(in);
    sib5->measurement_prbs = dcs_read_bandwidth(in);
    dcs_uper_skip(in, 1); /* presenceAntennaPort1 */
    sib5->priority = read_optional(in, present, 0, 7);
    dcs_uper_skip(in, 2); /* neighCellConfig */
    sib5->q_offset_db = dcs_uper_has(present) ? read_offset_db(in) : 0;
    read_neighbours(in, present, false, &sib5->neighbours);
}

static void read_frequency(dcs_uper *in, dcs_sib5_record *sib5)
{
    bool extended = dcs_uper_flag(in);
    dcs_uper_presence present = dcs_uper_optionals(in, 6);
    read_frequency_root(in, &present, DCS_HIGHEST_R8_EARFCN, sib5);
    dcs_uper r9;
    dcs_uper_additions(in, extended, &r9, 1);
    present = dcs_uper_optionals(&r9, 2);
    sib5->q_qual_min_db = read_q_qual_min_db(&r9, &present);
}

static void read_frequency_r12(dcs_uper *in, dcs_sib5_record *sib5)
{
    bool extended = dcs_uper_flag(in);
    dcs_uper_presence present = dcs_uper_optionals(in, 12);
    read_frequency_root(in, &present, DCS_HIGHEST_EARFCN, sib5);
    sib5->q_qual_min_db = read_q_qual_min_db(in, &present);
    dcs_uper_skip_optional(in, &present, 5 + 5); /* threshX-Q */
    dcs_uper_skip_optional(in, &present, 5);     /* q-QualMinWB */
    if (dcs_uper_has(&present))
        dcs_read_bands(in, DCS_HIGHEST_BAND, &sib5->further_bands);
    dcs_uper_skip_optional(in, &present, 0); /* reducedMeasPerformance */
    dcs_uper_skip_optional(in, &present, 5); /* q-QualMinRSRQ-OnAllSymbols */
    dcs_uper_skip_additions(in, extended);
}

/* v8h0 and v9e0: for each frequency of the first list, further bands and an EARFCN above 65535. */
static void read_late_extension(dcs_uper in, dcs_sib5_record sib5[MAX_FREQUENCIES_IN_LIST])
{
    dcs_uper_presence present = dcs_uper_optionals(&in, 2);
    int count = dcs_uper_has(&present) ? dcs_uper_integer(&in, 1, MAX_FREQUENCIES_IN_LIST) : 0;
    for (int i = 0; i < count; i++) {
        dcs_band_list bands = {0};
        if (dcs_uper_flag(&in))
            dcs_read_bands(&in, DCS_HIGHEST_R8_BAND, &bands);
        if (!in.failed)
            sib5[i].further_bands = bands;
    }
    if (!dcs_uper_has(&present) || !(dcs_uper_bits(&in, 2) >> 1))
        return;
    count = dcs_uper_integer(&in, 1, MAX_FREQUENCIES_IN_LIST);
    for (int i = 0; i < count; i++) {
        present = dcs_uper_optionals(&in, 2);
        if (dcs_uper_has(&present))
            dcs_read_high_earfcn(&in, &sib5[i].dl_earfcn);
        if (dcs_uper_has(&present))
            dcs_read_high_bands(&in, &sib5[i].further_bands);
    }
}

/* v1250: up to eight more frequencies. Returns how many. */
static int read_second_list(dcs_uper in, dcs_sib5_record sib5[MAX_FREQUENCIES_IN_LIST])
{
    dcs_uper_presence present = dcs_uper_optionals(&in, 2);
    int entries = dcs_uper_has(&present) ? dcs_uper_integer(&in, 1, MAX_FREQUENCIES_IN_LIST) : 0;
    for (int i = 0; i < entries; i++) /* reducedMeasPerformance, q-QualMinRSRQ-OnAllSymbols */
        dcs_uper_skip(&in, dcs_uper_bits(&in, 2) & 1 ? 5 : 0);
    int count = dcs_uper_has(&present) ? dcs_uper_integer(&in, 1, MAX_FREQUENCIES_IN_LIST) : 0;
    memset(sib5, 0, MAX_FREQUENCIES_IN_LIST * sizeof *sib5);
    for (int i = 0; i < count; i++)
        read_frequency_r12(&in, &sib5[i]);
    return in.failed ? 0 : count;
}

int dcs_read_sib5(dcs_uper *in, dcs_sib5_record sib5[DCS_MAX_NEIGHBOUR_FREQUENCIES])
{
    bool extended = dcs_uper_flag(in);
    int count = dcs_uper_integer(in, 1, MAX_FREQUENCIES_IN_LIST);
    for (int i = 0; i < count; i++)
        read_frequency(in, &sib5[i]);
    if (in->failed)
        return 0;
    dcs_uper additions[2];
    dcs_uper_additions(in, extended, additions, 2);
    read_late_extension(dcs_uper_octets(&additions[0]), sib5);
    count += read_second_list(additions[1], sib5 + count);
    for (int i = 0; i < count; i++) {
        sib5[i].index = i;
        sib5[i].count = count;
    }
    return count;
}
