/* PHICH, which acknowledges uplink transport blocks (TS 36.211 6.9; TS 36.213 9.1.2): demapping to
 * soft values, and mapping back onto a grid.
 *
 * A resource is numbered n_group * 2 N_SF + n_seq, so that each mapping unit has eight with either
 * cyclic prefix. Its amplitude is positive for ACK, negative for NACK and 0 where nothing is sent;
 * 1 has the power of a reference signal, over all ports together. */
#ifndef DCS_DECODER_PHY_PHICH_H
#define DCS_DECODER_PHY_PHICH_H

#include "decoder/grid/grid.h"
#include "decoder/lte/control_region.h"

#define DCS_PHICH_PER_UNIT 8
#define DCS_MAX_PHICHS (DCS_MAX_PHICH_REGS / 3 * DCS_PHICH_PER_UNIT)
#define DCS_MAX_PHICH_ELEMENTS (4 * DCS_MAX_PHICH_REGS)

/* The resource that answers a PUSCH. `i_phich` is 1 for subframes 4 and 9 of TDD configuration 0.
 */
int dcs_phich_resource(const dcs_cell *cell, int lowest_prb, int n_dmrs, int i_phich);

/* k_PHICH: how many subframes after a PUSCH in this subframe it is answered; 0 if it has none. */
int dcs_phich_delay(const dcs_cell_config *config, int subframe);

/* A subframe's. For an amplitude a, matched = snr a + sqrt(snr) n, with n of variance 1. */
typedef struct {
    int count;
    float amplitude; /* the cell's usual one */
    float matched[DCS_MAX_PHICHS];
    float snr[DCS_MAX_PHICHS / 4]; /* shared by four resources in a row */
} dcs_phich_llrs;

/* Log-likelihood ratios against nothing having been sent. */
typedef struct {
    float ack;
    float nack;
} dcs_phich_llr;

/* For a resource below `count`. Allows for power control about the usual amplitude. */
dcs_phich_llr dcs_phich_llr_of(const dcs_phich_llrs *llrs, int resource);

/* Each resource's expected amplitude, for subtracting it. Returns the mean power that this leaves
 * in an element. */
float dcs_phich_expected(const dcs_phich_llrs *llrs, float amplitudes[DCS_MAX_PHICHS]);

typedef struct dcs_phich dcs_phich;

dcs_phich *dcs_phich_create(const dcs_cell *cell);
void dcs_phich_destroy(dcs_phich *phich);

/* Reads the grid's subframe, and learns the cell's usual amplitude. */
void dcs_phich_demap(dcs_phich *phich, dcs_grid *grid, const dcs_control_map *map,
                     dcs_phich_llrs *out);

typedef struct {
    uint16_t symbol;
    uint16_t k;
    dcs_cf sent[DCS_MAX_PORTS]; /* by port */
} dcs_phich_element;

/* What each port sends for the map's 8 n_phich / 3 amplitudes. Returns the number of elements;
 * mapping units whose amplitudes are all 0 have none. */
int dcs_phich_map(const dcs_phich *phich, const dcs_control_map *map, int subframe,
                  const float *amplitudes, dcs_phich_element out[DCS_MAX_PHICH_ELEMENTS]);

#endif
