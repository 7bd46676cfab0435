#include "plugin/records/profile.h"

#include <string.h>

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

void dcs_profile_init(dcs_profile *profile, const dcs_record *record)
{
    *profile =
        (dcs_profile){.pci = record->pci, .offset_khz = record->offset_khz, .earfcn = DCS_UNKNOWN};
}

static void set_tdd_config(dcs_profile *profile, int tdd_config)
{
    if (tdd_config < 0 || tdd_config >= DCS_TDD_CONFIGS)
        return;
    const dcs_cell_config config = {.cell.duplex = DCS_TDD, .tdd_config = tdd_config};
    profile->uplink_subframes = 0;
    for (int subframe = 0; subframe < 10; subframe++)
        profile->uplink_subframes += dcs_subframe_kind_of(&config, subframe) == DCS_SUBFRAME_UPLINK;
}

void dcs_profile_add(dcs_profile *profile, const dcs_record *record)
{
    if (record->type == DCS_RECORD_CELL) {
        profile->cell = record->cell;
        profile->has_cell = true;
        if (record->cell.cell.duplex == DCS_TDD)
            set_tdd_config(profile, record->cell.tdd_config);
        else
            profile->uplink_subframes = 0;
        profile->frequency_hz = record->frequency_hz;
        profile->earfcn = record->frequency_hz > 0 ? record->earfcn : DCS_UNKNOWN;
    } else if (record->type == DCS_RECORD_SIB1) {
        profile->sib1 = record->sib1;
        profile->has_sib1 = true;
        if (!profile->has_cell || profile->cell.cell.duplex == DCS_TDD)
            set_tdd_config(profile, record->sib1.tdd_config);
    } else if (record->type == DCS_RECORD_STATUS) {
        profile->status = record->status;
        profile->has_status = true;
    }
}

int dcs_profile_compare(const dcs_profile *a, const dcs_profile *b)
{
    if (a->offset_khz != b->offset_khz)
        return a->offset_khz < b->offset_khz ? -1 : 1;
    return a->pci - b->pci;
}

int dcs_profile_enodeb(const dcs_profile *profile)
{
    return profile->has_sib1 && profile->sib1.n_plmns > 0 ? (int)(profile->sib1.eci >> 8)
                                                          : DCS_UNKNOWN;
}

bool dcs_profile_same_enodeb(const dcs_profile *a, const dcs_profile *b)
{
    return dcs_profile_enodeb(a) != DCS_UNKNOWN && dcs_profile_enodeb(a) == dcs_profile_enodeb(b) &&
           strncmp(a->sib1.plmns[0], b->sib1.plmns[0], sizeof a->sib1.plmns[0]) == 0;
}

double dcs_profile_uplink_ratio(const dcs_profile *profile)
{
    const int uplink = profile->uplink_subframes;
    return uplink ? uplink / (10.0 - uplink) : 1;
}

double dcs_profile_subframe_ms(const dcs_profile *profile)
{
    return profile->uplink_subframes ? 1 + dcs_profile_uplink_ratio(profile) : 1;
}

bool dcs_profile_allows_unicast(const dcs_profile *profile, const dcs_subframe_record *subframe)
{
    if (subframe->dl_prbs > 0 || subframe->implicit_dl_prbs > 0)
        return true;
    if (!subframe->special || !profile->has_sib1)
        return !subframe->mbsfn;
    /* TS 36.213 7.1.7 */
    const int config = profile->sib1.special_config;
    return config != 0 && config != (profile->cell.cell.extended_cp ? 4 : 5);
}

dcs_bits_margin dcs_dci_margin(const dcs_dci_record *dci)
{
    if (dci->tbs_high <= dci->tbs_low)
        return (dcs_bits_margin){0, 0};
    const int bits = dcs_blocks_bits(dci->blocks, dci->n_blocks);
    return (dcs_bits_margin){dcs_max(bits - dci->tbs_low, 0), dcs_max(dci->tbs_high - bits, 0)};
}
