/* What a cell's records have said of the cell itself, and what follows from that for its load. */
#ifndef DCS_PLUGIN_RECORDS_PROFILE_H
#define DCS_PLUGIN_RECORDS_PROFILE_H

#include <dciscope/records.h>

typedef struct {
    int pci;
    int offset_khz;
    int earfcn;          /* or DCS_UNKNOWN */
    double frequency_hz; /* or 0 */
    bool has_cell, has_sib1, has_status;
    dcs_cell_record cell;
    dcs_sib1_record sib1;
    dcs_status_record status;
    int uplink_subframes; /* in a TDD frame; 0 for FDD */
} dcs_profile;

/* For the cell that the record is of. */
void dcs_profile_init(dcs_profile *profile, const dcs_record *record);
void dcs_profile_add(dcs_profile *profile, const dcs_record *record);

static inline bool dcs_profile_owns(const dcs_profile *profile, const dcs_record *record)
{
    return profile->pci == record->pci && profile->offset_khz == record->offset_khz;
}

/* By carrier, lowest first, and then by PCI: negative, zero or positive. */
int dcs_profile_compare(const dcs_profile *a, const dcs_profile *b);

/* The upper 20 bits of the cell identity, or DCS_UNKNOWN before SIB1. */
int dcs_profile_enodeb(const dcs_profile *profile);
bool dcs_profile_same_enodeb(const dcs_profile *a, const dcs_profile *b);

/* In TDD only the downlink and special subframes have records. These give the uplink subframes for
 * each of them, and the milliseconds that each stands for. Both are 1 for FDD. */
double dcs_profile_uplink_ratio(const dcs_profile *profile);
double dcs_profile_subframe_ms(const dcs_profile *profile);

/* False for an MBSFN subframe without a grant, and for a DwPTS too short for a PDSCH. */
bool dcs_profile_allows_unicast(const dcs_profile *profile, const dcs_subframe_record *subframe);

/* The known sizes of transport blocks, added up. */
static inline int dcs_blocks_bits(const dcs_transport_block *blocks, int count)
{
    int bits = 0;
    for (int i = 0; i < count; i++)
        bits += blocks[i].tbs > 0 ? blocks[i].tbs : 0;
    return bits;
}

/* How many bits fewer, and how many more, a grant may hold while its MCS table is a guess. */
typedef struct {
    int below;
    int above;
} dcs_bits_margin;

dcs_bits_margin dcs_dci_margin(const dcs_dci_record *dci);

#endif
