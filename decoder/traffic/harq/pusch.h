/* One uplink transmission: where and when it is sent, and which PHICH answers it (TS 36.213 8.0 and
 * 9.1.2). Nothing here remembers other transmissions. */
#ifndef DCS_DECODER_TRAFFIC_HARQ_PUSCH_H
#define DCS_DECODER_TRAFFIC_HARQ_PUSCH_H

#include "decoder/dci/layout.h"
#include "decoder/dci/resources/uplink.h"

#define DCS_BUNDLE_SIZE 4 /* TS 36.321 7.5 */

typedef struct {
    dcs_implicit_record record; /* its cause has no meaning if `has_dci` */
    int64_t tti;                /* in which it is sent; of a bundle, the first */
    int tx_count;               /* CURRENT_TX_NB, or DCS_UNKNOWN */
    int n_dmrs;
    int granted_blocks; /* in the latest DCI */
    bool has_dci;
    bool msg3;
    bool bundled;
    bool hops;
    dcs_hopping hopping;
} dcs_pusch;

/* What a grant of the subframe `tti` asks for. Of a downlink one, only the record and time count.
 */
dcs_pusch dcs_pusch_of_grant(const dcs_cell_config *config, const dcs_dci_layout *layout,
                             int64_t tti, const dcs_dci_record *grant, int tx_count);

/* Msg3, from the 20 bits of a random-access response. False if they name no PRBs. */
bool dcs_pusch_of_rar(const dcs_cell_config *config, uint32_t grant, int rnti, int sfn, int64_t tti,
                      dcs_pusch *msg3);

/* Moves it to a later subframe, as the transmission of this number: its time and hopping. */
void dcs_pusch_move(const dcs_cell_config *config, dcs_pusch *pusch, int64_t tti, int tx_count);

/* The non-adaptive retransmission of the blocks in the mask, at its process's next turn. */
dcs_pusch dcs_pusch_repeat(const dcs_cell_config *config, const dcs_pusch *pusch, unsigned blocks);

/* FDD, and three of the TDD configurations (TS 36.213 Table 8-1). */
bool dcs_has_bundling(const dcs_cell_config *config);

/* Whether a user with TTI bundling could have been granted it (TS 36.213 8.0 and 8.6.1). */
bool dcs_pusch_can_bundle(const dcs_cell_config *config, const dcs_pusch *pusch);

/* Steps to the next subframe of its bundle. */
void dcs_pusch_step_bundle(const dcs_cell_config *config, dcs_pusch *pusch);

typedef struct {
    int64_t tti;
    int resources[2]; /* by block; as phich.h numbers them */
} dcs_phich_address;

dcs_phich_address dcs_pusch_phich(const dcs_cell_config *config, const dcs_pusch *pusch);

#endif
