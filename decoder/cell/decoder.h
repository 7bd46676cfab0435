/* The decoder of one cell: all that is learned of it, from lock to lock. Of other cells it knows
 * only the interference in its grid. */
#ifndef DCS_DECODER_CELL_DECODER_H
#define DCS_DECODER_CELL_DECODER_H

#include "decoder/cell/hold.h"
#include "decoder/cell/tracker.h"
#include "decoder/phy/pbch.h"
#include "decoder/phy/pcfich.h"
#include "decoder/phy/pdcch.h"

#define DCS_STATUSES_EACH_SECOND 10

/* The latest subframe. */
typedef struct {
    dcs_held *held; /* NULL in the uplink */
    int searches;
    bool rebuilt; /* since the last search */
    bool concluded;
    const dcs_control_map *map;
    float pcfich_amplitude;
    dcs_bitset explained; /* CCEs */
} dcs_open_subframe;

typedef struct {
    dcs_cell_config config;
    dcs_effort effort;
    bool reported; /* else it is decoded only to be cancelled, and gives no records */
    dcs_record_fn *emit;
    void *context;
    double latest_time; /* of a record */

    dcs_stream *stream;
    dcs_tracker tracker;
    dcs_pbch *pbch;
    dcs_pcfich pcfich;
    dcs_phich *phich;
    dcs_pdcch *pdcch;
    dcs_reader *reader;
    dcs_reporter *reporter;
    dcs_search *search;
    dcs_epdcch *epdcch;
    dcs_broadcast *broadcast;
    dcs_hold *hold;

    uint64_t mib;
    int64_t confirmed_tti; /* the frame number was right up to here */
    bool checked;          /* it has been checked since the lock */
    int absent_frames;
    bool looped;
    bool has_sib1;
    dcs_sib1_record sib1;

    float unexplained_share; /* of the subframes, lately, after their first search */

    /* When records are due. */
    int64_t next_cell_tti;
    int64_t next_mib_tti;
    int64_t next_status; /* in tenths of a second */
    bool repeats;        /* the next cell record is not the first word of the cell */

    dcs_open_subframe open;
    dcs_held unreported; /* stands in for an entry of the hold */
} dcs_cell_decoder;

/* Borrows the stream, and adds its work to `stats`. Its records have `pci` set, and times that
 * never go back. NULL without memory. */
dcs_cell_decoder *dcs_cell_decoder_create(const dcs_cell *cell, const dcs_settings *settings,
                                          dcs_stream *stream, dcs_stats *stats, dcs_record_fn *emit,
                                          void *context);
void dcs_cell_decoder_destroy(dcs_cell_decoder *decoder);

/* A dcs_record_fn for records of the cell. */
void dcs_cell_decoder_emit(void *decoder, const dcs_record *record);

/* Call after changing `config`. */
void dcs_cell_decoder_configure(dcs_cell_decoder *decoder);

void dcs_cell_decoder_set_effort(dcs_cell_decoder *decoder, dcs_effort effort);

/* Starts the records, at the tracker's subframe. */
void dcs_cell_decoder_report(dcs_cell_decoder *decoder);

/* Ends them: releases the held subframes, and lets every user fall idle at `time`. */
void dcs_cell_decoder_finish(dcs_cell_decoder *decoder, double time);

#endif
