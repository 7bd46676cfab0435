/* Equalises some of a user's PDSCH symbols, so that their constellation can be measured. They are
 * never demapped to bits. */
#ifndef DCS_DECODER_TRAFFIC_PDSCH_SYMBOLS_H
#define DCS_DECODER_TRAFFIC_PDSCH_SYMBOLS_H

#include "decoder/dci/layout.h"
#include "decoder/grid/grid.h"
#include "decoder/traffic/parameters.h"

/* One layer on the CRS ports (TS 36.211 6.3.4). */
typedef struct {
    bool diversity;
    dcs_cf weights[DCS_MAX_PORTS]; /* otherwise */
} dcs_precoder;

/* False if the DCI does not say how its symbols can be equalised: several layers, a precoder that
 * the handset reported, or UE-specific reference signals. Format 1 may still be beamformed. */
bool dcs_precoder_of(const dcs_cell *cell, const dcs_dci_layout *layout,
                     const dcs_dci_record *grant, dcs_precoder *out);

typedef struct {
    int count;
    float noise; /* the mean power of a symbol's */
    dcs_cf values[DCS_CONSTELLATION_ENOUGH_SYMBOLS + 12];
} dcs_pdsch_symbols;

/* Takes the symbols of the grant's best PRBs; none of those whose SNR is below `least_snr`. */
void dcs_pdsch_equalise(dcs_grid *grid, const dcs_dci_record *grant, const dcs_precoder *precoder,
                        float least_snr, dcs_pdsch_symbols *out);

#endif
