/* What a payload grants, once its layout is known. Nothing here remembers earlier subframes. */
#ifndef DCS_DECODER_DCI_GRANT_H
#define DCS_DECODER_DCI_GRANT_H

#include "decoder/dci/decoded_dci.h"
#include "decoder/dci/layout.h"

/* A record with the DCI's place and bits, and no reading. */
void dcs_grant_blank(const dcs_decoded_dci *dci, dcs_rnti_type rnti_type, dcs_dci_record *out);

/* Reads the payload of a record from dcs_grant_blank. False, leaving no reading, if the format
 * cannot have these bits. An MCS that only marks a retransmission gives the size DCS_UNKNOWN. */
bool dcs_grant_read(const dcs_cell_config *config, const dcs_dci_layout *layout, bool qam256,
                    dcs_dci_record *record);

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

/* Such a grant, without hopping, delay or CSI request. `riv` is below 1024, `mcs` below 16. */
static inline uint32_t dcs_grant_pack_rar(int riv, int mcs, int tpc)
{
    return (uint32_t)(riv << 9 | mcs << 5 | tpc << 2);
}

#endif
