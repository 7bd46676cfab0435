/* What a payload grants, once its layout is known. Nothing here remembers earlier subframes. */
#ifndef DCS_DECODER_DCI_GRANT_H
#define DCS_DECODER_DCI_GRANT_H

#include "decoder/dci/decoded_dci.h"
#include "decoder/dci/layout.h"
#include "decoder/dci/resources/tbs.h"
#include "decoder/dci/resources/uplink.h"

/* A record with the DCI's candidate and bits, and no reading. */
void dcs_grant_blank(const dcs_decoded_dci *dci, dcs_rnti_type rnti_type, dcs_dci_record *out);

/* Reads the payload of a record from dcs_grant_blank. False, leaving no reading, if the format
 * cannot have these bits. An MCS that only marks a retransmission gives the size DCS_UNKNOWN. */
bool dcs_grant_read(const dcs_cell_config *config, const dcs_dci_layout *layout,
                    dcs_mcs_table table, dcs_dci_record *record);

/* What a user's block sizes depend on, besides its grants. */
typedef struct {
    dcs_mcs_table mcs;
    bool alternative; /* I_TBS 26A, 33A, 33B and 37A */
} dcs_size_tables;

/* Sizes a user's blocks again, on either link, as dcs_grant_read does. Format 1A always has the
 * 64QAM table. So have format 0 in the common space and an SPS C-RNTI, which the caller sees to. */
void dcs_grant_set_tables(const dcs_cell_config *config, const dcs_dci_layout *layout,
                          dcs_size_tables tables, dcs_dci_record *record);

/* The table by which a record was sized. The 1024QAM table holds 256QAM too. */
static inline dcs_mcs_table dcs_grant_table(const dcs_dci_record *record)
{
    return record->qam1024 ? DCS_MCS_1024QAM : record->qam256 ? DCS_MCS_256QAM : DCS_MCS_64QAM;
}

/* Whether `alternative` would give one of the blocks another I_TBS. */
bool dcs_grant_has_alternative_size(const dcs_dci_record *record);

/* In TDD configuration 0, a UL index of 3 grants two subframes (TS 36.213 8.0). If so, `second` is
 * the same grant with the later one's delay and hopping. */
bool dcs_grant_second_subframe(const dcs_cell_config *config, const dcs_dci_layout *layout,
                               const dcs_dci_record *first, dcs_dci_record *second);

/* Maps a hopping grant that dcs_grant_read took for a first transmission, or could only guess at,
 * once its CURRENT_TX_NB is known, or known to be DCS_UNKNOWN. */
void dcs_grant_rehop(const dcs_cell_config *config, const dcs_dci_layout *layout, int tx_count,
                     dcs_dci_record *record);

/* Whether the fields have the values that validate a semi-persistent activation or release
 * (TS 36.213 9.2). An ordinary grant can have an activation's values too: only the RNTI differs. */
dcs_sps dcs_grant_sps_pattern(const dcs_dci_layout *layout, uint64_t payload);

/* The 20-bit grant of a random-access response (TS 36.213 6.2), into the `grant_` fields. `sfn` and
 * `subframe` are the response's. False, with no PRBs, if it names none. */
bool dcs_grant_read_rar(const dcs_cell_config *config, uint32_t grant, int sfn, int subframe,
                        dcs_user_record *user);

/* The span and time of that grant's first transmission. True if it hops. */
bool dcs_grant_rar_hopping(const dcs_cell_config *config, uint32_t grant, int sfn, int subframe,
                           dcs_hopping *hopping);

/* Such a grant, without hopping, delay or CSI request. `riv` is below 1024, `mcs` below 16. */
static inline uint32_t dcs_grant_pack_rar(int riv, int mcs, int tpc)
{
    return (uint32_t)(riv << 9 | mcs << 5 | tpc << 2);
}

#endif
