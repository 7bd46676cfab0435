/* SystemInformationBlockType2 (TS 36.331 6.3.1 and 6.3.2). */
#include "decoder/broadcast/messages/elements.h"

#include <string.h>

static void skip_barring(dcs_uper *in)
{
    int configs = __builtin_popcount(dcs_uper_bits(in, 2));
    dcs_uper_skip(in, 1 + configs * (4 + 3 + 5));
}

static void read_rach(dcs_uper *in, dcs_sib2_record *sib2)
{
    static const int windows_ms[] = {2, 3, 4, 5, 6, 7, 8, 10};
    bool extended = dcs_uper_flag(in);
    bool has_group_a = dcs_uper_flag(in);
    sib2->ra_preambles = 4 * dcs_uper_integer(in, 1, 16);
    if (has_group_a) {
        bool group_extended = dcs_uper_flag(in);
        dcs_uper_skip(in, 4 + 2 + 3);
        dcs_uper_skip_additions(in, group_extended);
    }
    dcs_uper_skip(in, 2 + 4 + 4); /* powerRampingParameters, preambleTransMax */
    sib2->ra_response_window_ms = DCS_UPER_ENUMERATED(in, windows_ms);
    dcs_uper_skip(in, 3); /* mac-ContentionResolutionTimer */
    sib2->max_msg3_transmissions = dcs_uper_integer(in, 1, 8);
    dcs_uper_skip_additions(in, extended);
}

static void read_prach(dcs_uper *in, dcs_sib2_record *sib2)
{
    sib2->prach_root_sequence = dcs_uper_integer(in, 0, 837);
    sib2->prach_config_index = dcs_uper_integer(in, 0, 63);
    sib2->prach_high_speed = dcs_uper_flag(in);
    sib2->prach_zero_correlation_zone = dcs_uper_integer(in, 0, 15);
    sib2->prach_frequency_offset = dcs_uper_integer(in, 0, 94);
}

static void read_uplink_channels(dcs_uper *in, dcs_sib2_record *sib2)
{
    sib2->hopping_subbands = dcs_uper_integer(in, 1, 4);
    sib2->hopping_intra_subframe = dcs_uper_flag(in);
    sib2->hopping_offset = dcs_uper_integer(in, 0, 98);
    sib2->pusch_64qam = dcs_uper_flag(in);
    dcs_uper_skip(in, 1 + 5 + 1 + 3); /* ul-ReferenceSignalsPUSCH */

    dcs_uper_skip(in, 2); /* deltaPUCCH-Shift */
    sib2->pucch_cqi_prbs = dcs_uper_integer(in, 0, 98);
    dcs_uper_skip(in, 3); /* nCS-AN */
    sib2->n1_pucch_an = dcs_uper_integer(in, 0, 2047);

    sib2->srs_bandwidth_config = sib2->srs_subframe_config = DCS_NOT_SENT;
    if (dcs_uper_flag(in)) {
        dcs_uper_skip(in, 1); /* srs-MaxUpPts */
        sib2->srs_bandwidth_config = dcs_uper_index(in, 8);
        sib2->srs_subframe_config = dcs_uper_index(in, 16);
        dcs_uper_skip(in, 1); /* ackNackSRS-SimultaneousTransmission */
    }

    sib2->p0_pusch_dbm = dcs_uper_integer(in, -126, 24);
    dcs_uper_skip(in, 3); /* alpha */
    sib2->p0_pucch_dbm = dcs_uper_integer(in, -127, -96);
    dcs_uper_skip(in, 5 * 2 + 3); /* deltaFList-PUCCH, deltaPreambleMsg3 */
    dcs_uper_skip(in, 1);         /* ul-CyclicPrefixLength */
}

static void read_radio_resources(dcs_uper *in, dcs_sib2_record *sib2)
{
    bool extended = dcs_uper_flag(in);
    read_rach(in, sib2);
    int coefficient = 2 << dcs_uper_index(in, 4);
    sib2->paging_cycle_frames = 32 << dcs_uper_index(in, 4);
    sib2->modification_period_frames = coefficient * sib2->paging_cycle_frames;
    dcs_uper_skip(in, 3); /* nB */
    read_prach(in, sib2);
    sib2->reference_signal_power_dbm = dcs_uper_integer(in, -60, 50);
    sib2->p_b = dcs_uper_integer(in, 0, 3);
    read_uplink_channels(in, sib2);
    dcs_uper additions[3];
    dcs_uper_additions(in, extended, additions, 3);
    sib2->pusch_64qam_v1270 = dcs_uper_flag(&additions[2]);
}

static void skip_timers(dcs_uper *in)
{
    bool extended = dcs_uper_flag(in);
    dcs_uper_skip(in, 6 * 3);
    dcs_uper_skip_additions(in, extended);
}

static void read_frequency(dcs_uper *in, dcs_sib2_record *sib2)
{
    dcs_uper_presence present = dcs_uper_optionals(in, 2);
    sib2->ul_earfcn =
        dcs_uper_has(&present) ? dcs_uper_integer(in, 0, DCS_HIGHEST_R8_EARFCN) : DCS_NOT_SENT;
    sib2->ul_n_prb = dcs_uper_has(&present) ? dcs_read_bandwidth(in) : DCS_NOT_SENT;
    dcs_uper_skip(in, 5); /* additionalSpectrumEmission */
}

int dcs_mbsfn_subframes(dcs_duplex duplex, const int **subframes)
{
    static const int fdd[] = {1, 2, 3, 6, 7, 8}, tdd[] = {3, 4, 7, 8, 9};
    *subframes = duplex == DCS_TDD ? tdd : fdd;
    return duplex == DCS_TDD ? DCS_COUNT(tdd) : DCS_COUNT(fdd);
}

static void read_mbsfn_pattern(dcs_uper *in, dcs_duplex duplex, dcs_mbsfn_pattern *pattern)
{
    pattern->period = 1 << dcs_uper_index(in, 6);
    pattern->offset = dcs_uper_integer(in, 0, 7);
    pattern->n_frames = dcs_uper_flag(in) ? 4 : 1;
    const int *subframes;
    int per_frame = dcs_mbsfn_subframes(duplex, &subframes);
    for (int i = 0; i < pattern->n_frames * per_frame; i++)
        if (dcs_uper_flag(in))
            pattern->subframes[i / per_frame] |= 1U << subframes[i % per_frame];
    dcs_uper_skip(in, pattern->n_frames * (6 - per_frame));
}

/* v8h0 and v9e0: an uplink EARFCN above 65535. */
static void read_late_extension(dcs_uper in, dcs_sib2_record *sib2)
{
    dcs_uper_presence present = dcs_uper_optionals(&in, 2);
    if (dcs_uper_has(&present))
        dcs_uper_skip(&in, 5 * dcs_uper_integer(&in, 1, DCS_MAX_FURTHER_BANDS));
    if (dcs_uper_has(&present) && dcs_uper_bits(&in, 2) >> 1)
        dcs_read_high_earfcn(&in, &sib2->ul_earfcn);
}

bool dcs_read_sib2(dcs_uper *in, dcs_duplex duplex, dcs_sib2_record *sib2)
{
    static const int timers_ms[] = {500, 750, 1280, 1920, 2560, 5120, 10240, DCS_NOT_SENT};
    bool extended = dcs_uper_flag(in);
    sib2->access_barring = dcs_uper_flag(in);
    bool has_mbsfn = dcs_uper_flag(in);
    if (sib2->access_barring)
        skip_barring(in);
    read_radio_resources(in, sib2);
    skip_timers(in);
    read_frequency(in, sib2);
    sib2->n_mbsfn = has_mbsfn ? dcs_uper_integer(in, 1, DCS_MAX_MBSFN_PATTERNS) : 0;
    for (int i = 0; i < sib2->n_mbsfn; i++)
        read_mbsfn_pattern(in, duplex, &sib2->mbsfn[i]);
    sib2->time_alignment_ms = DCS_UPER_ENUMERATED(in, timers_ms);
    bool good = !in->failed;
    dcs_uper late;
    dcs_uper_additions(in, extended, &late, 1);
    read_late_extension(dcs_uper_octets(&late), sib2);
    return good;
}

void dcs_sib2_apply(const dcs_sib2_record *sib2, dcs_cell_config *config)
{
    config->n_prb_ul = sib2->ul_n_prb == DCS_NOT_SENT ? config->cell.n_prb : sib2->ul_n_prb;
    config->pusch.known = true;
    config->pusch.n_sb = sib2->hopping_subbands;
    config->pusch.intra_subframe = sib2->hopping_intra_subframe;
    config->pusch.offset = sib2->hopping_offset;
    config->pusch.enable_64qam = sib2->pusch_64qam && sib2->pusch_64qam_v1270;
    memset(config->mbsfn, 0, sizeof config->mbsfn);
    for (const dcs_mbsfn_pattern *pattern = sib2->mbsfn; pattern < sib2->mbsfn + sib2->n_mbsfn;
         pattern++) {
        if (pattern->offset >= pattern->period)
            continue;
        for (int first = pattern->offset; first < DCS_MBSFN_FRAMES; first += pattern->period)
            for (int frame = 0; frame < pattern->n_frames; frame++)
                config->mbsfn[(first + frame) % DCS_MBSFN_FRAMES] |= pattern->subframes[frame];
    }
}
