/* The base station's side of system information and random-access responses.
 *
 * Each packer zeroes all of `out`, and returns how many bytes its message takes: any transport
 * block at least that large can carry it. */
#ifndef DCS_SIM_BROADCAST_BLOCKS_H
#define DCS_SIM_BROADCAST_BLOCKS_H

#include "decoder/broadcast/broadcast.h"
#include "decoder/broadcast/pdsch.h"

/* The schedule that dcs_pack_sib1 announces: SIB2 may be sent in the 20 ms that start every eighth
 * frame. SIB1 itself goes in subframe 5 of even frames, with dcs_sib1_rv (TS 36.331 5.2.1.2). */
#define DCS_SIM_SIB2_PERIOD_FRAMES 8
#define DCS_SIM_SI_WINDOW_MS 20

/* The PLMNs must be well formed. `value_tag`, 0 to 31, changes when SIB2 does. */
int dcs_pack_sib1(const dcs_sib1_record *sib1, int value_tag, uint8_t out[DCS_MAX_BLOCK_BYTES]);

/* A SystemInformation message with SIB2, of the config's n_prb_ul, pusch and mbsfn. Returns -EINVAL
 * for MBSFN subframes that SIB2 cannot express. */
int dcs_pack_sib2(const dcs_cell_config *config, uint8_t out[DCS_MAX_BLOCK_BYTES]);

/* Seven bytes for each of up to DCS_MAX_RANDOM_ACCESSES. */
int dcs_pack_random_accesses(const dcs_random_access *accesses, int count,
                             uint8_t out[DCS_MAX_BLOCK_BYTES]);

/* Codes the first tbs / 8 of `bytes` into `count` QPSK symbols of power 1, ready for layer mapping
 * onto the elements of decoder/broadcast/pdsch.h. Returns 0, or -EINVAL for a size that is no
 * broadcast block's. */
int dcs_broadcast_encode(const dcs_cell *cell, int subframe, int rnti, const uint8_t *bytes,
                         int tbs, int rv, int count, dcs_cf *out);

#endif
