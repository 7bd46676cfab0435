/* CSI reference signals (TS 36.211 6.10.5), which EPDCCH is mapped around.
 *
 * A resource is the two elements, on one subcarrier of every PRB, of a two-port configuration, and
 * has that configuration's number. Every other pattern is a union of resources; in a set of them,
 * bit i is resource i. */
#ifndef DCS_DECODER_EPDCCH_RULES_CSI_RS_H
#define DCS_DECODER_EPDCCH_RULES_CSI_RS_H

#include "decoder/lte/frame.h"
#include "dsp/vector.h"

#define DCS_MAX_CSI_RESOURCES 32
#define DCS_MAX_CSI_PERIOD 80

typedef struct {
    int k;
    int symbols[2];
} dcs_csi_resource;

/* TDD has more than FDD. */
int dcs_csi_resource_count(const dcs_cell *cell);
dcs_csi_resource dcs_csi_resource_of(const dcs_cell *cell, int resource);

/* The resources of a configuration with 1, 2, 4 or 8 ports; 0 if there is no such configuration. */
uint32_t dcs_csi_rs_resources(const dcs_cell *cell, int configuration, int ports);

/* The resources that a 16-bit zero-power bitmap blanks. */
uint32_t dcs_csi_rs_zero_power(const dcs_cell *cell, unsigned bitmap);

/* Bit k: one of the resources has subcarrier k of this symbol. */
unsigned dcs_csi_rs_mask(const dcs_cell *cell, uint32_t resources, int symbol);

/* The symbol's n_prb values, of power 1, with the cell's identity as the scrambling identity. */
void dcs_csi_rs_sequence(const dcs_cell *cell, int subframe, int symbol, dcs_cf *out);

#endif
