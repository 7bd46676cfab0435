/* Subframes wait here, in order, for later ones to confirm their doubtful RNTIs. */
#ifndef DCS_DECODER_CELL_HOLD_H
#define DCS_DECODER_CELL_HOLD_H

#include "decoder/broadcast/broadcast.h"
#include "decoder/epdcch/epdcch.h"
#include "decoder/phy/pdcch_candidates.h"

#define DCS_MAX_NOTES 12

typedef struct {
    double time;
    dcs_subframe_record subframe; /* its `unexplained` has every CCE with power */
    int n_accesses;
    int n_notes;
    size_t n_bytes;
    dcs_detections detections;
    dcs_pdcch_llrs pdcch;
    dcs_phich_llrs phich;
    dcs_random_access accesses[DCS_MAX_RANDOM_ACCESSES];
    dcs_record notes[DCS_MAX_NOTES]; /* other records of the subframe's time */
    uint8_t bytes[2 * DCS_MAX_BLOCK_BYTES];
} dcs_held;

typedef struct dcs_hold dcs_hold;

/* Borrows the search, the EPDCCH receiver and the reporter. */
dcs_hold *dcs_hold_create(int hold_ms, dcs_search *search, dcs_epdcch *epdcch,
                          dcs_reporter *reporter, dcs_record_fn *emit, void *context);
void dcs_hold_destroy(dcs_hold *hold);

/* A new entry, for dcs_held_start. Call dcs_hold_release between one and the next. */
dcs_held *dcs_hold_add(dcs_hold *hold);

/* The time of the oldest entry; INFINITY if there is none. */
double dcs_hold_oldest_time(const dcs_hold *hold);

/* Empties an entry for the grid's subframe. */
void dcs_held_start(dcs_held *held, double time, const dcs_grid_info *info);

/* Adds a record, and a copy of a block's bytes, if there is room. */
void dcs_held_note(dcs_held *held, const dcs_record *record);

/* Judges and reports the subframes that have waited long enough by `tti`; INT64_MAX: all. */
void dcs_hold_release(dcs_hold *hold, int64_t tti);

/* Drops the subframes after `tti`; returns the first one dropped, valid until the next add, or
 * NULL. */
const dcs_held *dcs_hold_drop_after(dcs_hold *hold, int64_t tti);

#endif
