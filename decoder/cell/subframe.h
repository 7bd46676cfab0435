/* Decodes the subframes of one cell, and keeps what is learned of it from lock to lock. */
#ifndef DCS_DECODER_CELL_SUBFRAME_H
#define DCS_DECODER_CELL_SUBFRAME_H

#include "decoder/cell/hold.h"
#include "decoder/phy/pdcch.h"

typedef struct {
    dcs_cell_config config;
    dcs_effort effort;
    dcs_reader *reader;
    dcs_reporter *reporter;
    dcs_search *search;
    dcs_pdcch *pdcch;
    dcs_epdcch *epdcch;
    dcs_broadcast *broadcast;
    dcs_hold *hold;
    bool has_sib1;
    dcs_sib1_record sib1;
    dcs_detections scratch;
} dcs_cell_decoder;

dcs_cell_decoder *dcs_cell_decoder_create(const dcs_cell *cell, const dcs_settings *settings,
                                          dcs_stats *stats, dcs_record_fn *emit, void *context);
void dcs_cell_decoder_destroy(dcs_cell_decoder *decoder);

/* Call after changing `config`. */
void dcs_cell_decoder_configure(dcs_cell_decoder *decoder);

void dcs_cell_decoder_set_effort(dcs_cell_decoder *decoder, dcs_effort effort);

/* Fills the newest held entry from the grid. */
void dcs_decode_subframe(dcs_cell_decoder *decoder, dcs_grid *grid, dcs_held *held);

/* Says again what a subscriber that has just joined would otherwise never learn. */
void dcs_cell_decoder_repeat(dcs_cell_decoder *decoder, dcs_held *held);

/* How many CCEs sure DCIs would explain in the grid, were the cell as in `config`. */
int dcs_try_layout(dcs_cell_decoder *decoder, dcs_grid *grid, const dcs_cell_config *config);

#endif
