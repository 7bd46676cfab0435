/* SystemInformationBlockType2 (TS 36.331 6.3.1 and 6.3.2). A SEQUENCE starts with its extension
 * bit, if it can be extended, and a bit for each of its optional fields. The fields that are passed
 * over are written as sums of their widths, in the specification's order. */
#include "decoder/broadcast/messages/messages.h"

#include "decoder/broadcast/messages/uper.h"

#include <string.h>

static void end_sequence(dcs_uper *in, bool extended)
{
    if (extended)
        dcs_uper_skip_additions(in);
}

static void skip_barring(dcs_uper *in)
{
    int configs = __builtin_popcount(dcs_uper_bits(in, 2));
    dcs_uper_skip(in, 1 + configs * (4 + 3 + 5));
}

static void skip_rach(dcs_uper *in)
{
    bool extended = dcs_uper_flag(in);
    bool has_group_a = dcs_uper_flag(in);
    dcs_uper_skip(in, 4); /* numberOfRA-Preambles */
    if (has_group_a) {
        bool group_extended = dcs_uper_flag(in);
        dcs_uper_skip(in, 4 + 2 + 3);
        end_sequence(in, group_extended);
    }
    dcs_uper_skip(in, 2 + 4);     /* powerRampingParameters */
    dcs_uper_skip(in, 4 + 3 + 3); /* ra-SupervisionInfo */
    dcs_uper_skip(in, 3);         /* maxHARQ-Msg3Tx */
    end_sequence(in, extended);
}

static void read_radio_resources(dcs_uper *in, dcs_pusch_config *pusch)
{
    bool extended = dcs_uper_flag(in);
    skip_rach(in);
    dcs_uper_skip(in, 2);                  /* bcch-Config */
    dcs_uper_skip(in, 2 + 3);              /* pcch-Config */
    dcs_uper_skip(in, 10 + 6 + 1 + 4 + 7); /* prach-Config */
    dcs_uper_skip(in, 7 + 2);              /* pdsch-ConfigCommon */

    pusch->known = true;
    pusch->n_sb = dcs_uper_integer(in, 1, 4);
    pusch->intra_subframe = dcs_uper_flag(in);
    pusch->offset = dcs_uper_integer(in, 0, 98);
    pusch->enable_64qam = dcs_uper_flag(in);

    dcs_uper_skip(in, 1 + 5 + 1 + 3);  /* ul-ReferenceSignalsPUSCH */
    dcs_uper_skip(in, 2 + 7 + 3 + 11); /* pucch-ConfigCommon */
    if (dcs_uper_flag(in))             /* soundingRS-UL-ConfigCommon */
        dcs_uper_skip(in, 1 + 3 + 4 + 1);
    dcs_uper_skip(in, 8 + 3 + 5 + 5 * 2 + 3); /* uplinkPowerControlCommon */
    dcs_uper_skip(in, 1);                     /* ul-CyclicPrefixLength */
    end_sequence(in, extended);
}

static void skip_timers(dcs_uper *in)
{
    bool extended = dcs_uper_flag(in);
    dcs_uper_skip(in, 6 * 3);
    end_sequence(in, extended);
}

static void read_frequency(dcs_uper *in, dcs_cell_config *config)
{
    static const int bandwidths[] = {6, 15, 25, 50, 75, 100};
    bool has_carrier = dcs_uper_flag(in);
    bool has_bandwidth = dcs_uper_flag(in);
    dcs_uper_skip(in, has_carrier ? 16 : 0);
    config->n_prb_ul =
        has_bandwidth ? bandwidths[dcs_uper_index(in, DCS_COUNT(bandwidths))] : config->cell.n_prb;
    dcs_uper_skip(in, 5); /* additionalSpectrumEmission */
}

int dcs_mbsfn_subframes(dcs_duplex duplex, const int **subframes)
{
    static const int fdd[] = {1, 2, 3, 6, 7, 8}, tdd[] = {3, 4, 7, 8, 9};
    *subframes = duplex == DCS_TDD ? tdd : fdd;
    return duplex == DCS_TDD ? DCS_COUNT(tdd) : DCS_COUNT(fdd);
}

static void read_mbsfn_allocation(dcs_uper *in, dcs_cell_config *config)
{
    int period = 1 << dcs_uper_index(in, 6);
    int offset = dcs_uper_integer(in, 0, 7);
    int frames = dcs_uper_flag(in) ? 4 : 1;
    const int *subframes;
    int per_frame = dcs_mbsfn_subframes(config->cell.duplex, &subframes);
    for (int i = 0; i < frames * per_frame; i++) {
        if (!dcs_uper_flag(in) || offset >= period)
            continue;
        for (int first = offset; first < DCS_MBSFN_FRAMES; first += period)
            config->mbsfn[(first + i / per_frame) % DCS_MBSFN_FRAMES] |=
                1U << subframes[i % per_frame];
    }
    dcs_uper_skip(in, frames * (6 - per_frame));
}

static bool starts_with_sib2(dcs_uper *in)
{
    if (dcs_uper_bits(in, 3) != 0) /* c1, systemInformation, systemInformation-r8 */
        return false;
    dcs_uper_skip(in, 1 + 5); /* whether it has an extension, and how many SIBs */
    return dcs_uper_bits(in, 1 + 4) == 0;
}

bool dcs_parse_sib2(const uint8_t *bytes, int n_bytes, dcs_cell_config *config)
{
    dcs_uper reader = dcs_uper_open(bytes, n_bytes), *in = &reader;
    if (!starts_with_sib2(in))
        return false;

    dcs_cell_config read = *config;
    dcs_uper_skip(in, 1); /* its own additions follow all that is wanted */
    bool has_barring = dcs_uper_flag(in);
    bool has_mbsfn = dcs_uper_flag(in);
    if (has_barring)
        skip_barring(in);
    read_radio_resources(in, &read.pusch);
    skip_timers(in);
    read_frequency(in, &read);
    memset(read.mbsfn, 0, sizeof read.mbsfn);
    for (int left = has_mbsfn ? dcs_uper_integer(in, 1, 8) : 0; left > 0; left--)
        read_mbsfn_allocation(in, &read);
    dcs_uper_skip(in, 3); /* timeAlignmentTimerCommon */
    if (!in->failed)
        *config = read;
    return !in->failed;
}
