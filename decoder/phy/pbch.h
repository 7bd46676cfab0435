/* PBCH, which carries the MIB (TS 36.211 6.6, TS 36.212 5.3.1): decoding, and mapping. */
#ifndef DCS_DECODER_PHY_PBCH_H
#define DCS_DECODER_PHY_PBCH_H

#include "decoder/grid/grid.h"
#include "decoder/grid/sent.h"
#include "decoder/lte/mib.h"

/* One antenna's view of the PBCH's symbols. */
typedef struct {
    dcs_cf received[DCS_PBCH_SYMBOLS][DCS_PBCH_SUBCARRIERS];
    dcs_cf channel[DCS_MAX_PORTS][DCS_PBCH_SYMBOLS][DCS_PBCH_SUBCARRIERS];
    float noise;
} dcs_pbch_block;

/* One frame's bits, as dcs_combine gives them. Starts zeroed. */
typedef struct {
    float matched[2 * DCS_PBCH_MAX_ELEMENTS];
    float snr[2 * DCS_PBCH_MAX_ELEMENTS];
} dcs_pbch_frame;

typedef struct dcs_pbch dcs_pbch;

dcs_pbch *dcs_pbch_create(void);
void dcs_pbch_destroy(dcs_pbch *pbch);

/* Takes the cell's identity, prefix and ports. */
void dcs_pbch_set_cell(dcs_pbch *pbch, const dcs_cell *cell);

/* Adds an antenna's first `symbols` symbols to the frame. */
void dcs_pbch_combine(const dcs_pbch *pbch, const dcs_pbch_block *block, int symbols,
                      dcs_pbch_frame *frame);

/* Decodes up to nine consecutive frames, combining those that carry the same MIB. True if a CRC
 * held for the cell's ports; `sfn` is the first frame's. */
bool dcs_pbch_decode(dcs_pbch *pbch, const dcs_pbch_frame *frames, int count, uint64_t *mib,
                     int *sfn);

typedef enum {
    DCS_FRAME_CONFIRMED,
    DCS_FRAME_UNCLEAR,
    DCS_FRAME_ABSENT,     /* nothing like the MIB expected, which a fade could explain */
    DCS_FRAME_RENUMBERED, /* the same cell's MIB, with another frame number */
    DCS_FRAME_WRONG       /* plainly no MIB, or one with another cell layout */
} dcs_frame_check;

/* Checks a subframe 0 against the MIB last heard, which it brings up to date. Lost samples can add
 * up to whole frames, or to sixths of a symbol, which turn all pilots alike; nothing else would
 * show that. Sets `heard_sfn` if the frame is renumbered. */
dcs_frame_check dcs_pbch_check(dcs_pbch *pbch, dcs_grid *grid, uint64_t *mib, int *heard_sfn);

/* Writes all of the frame's PBCH symbols within the central 72 subcarriers, but for reference
 * signals, which are left 0. */
void dcs_pbch_map(const dcs_cell *cell, uint64_t mib, int sfn, float amplitude,
                  dcs_port_grid *ports);

#endif
