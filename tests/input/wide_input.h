/* A wide input made of simulated cells on several carriers, and what a receiver makes of it. */
#ifndef DCS_TESTS_INPUT_WIDE_INPUT_H
#define DCS_TESTS_INPUT_WIDE_INPUT_H

#include "decoder/input/config.h"
#include "dsp/vector.h"

#define WIDE_RATE_HZ 7.68e6
#define WIDE_MOST_CELLS 4

typedef struct {
    int pci;
    int n_prb;
    int offset_khz;
    double db;
    double from_s; /* it is on the air from then */
    double to_s;   /* 0: to the end */
} wide_cell;

typedef struct {
    size_t count;
    dcs_record *records;
} record_list;

typedef struct {
    size_t count;
    dcs_cf *samples;
    int n_cells;
    wide_cell cells[WIDE_MOST_CELLS];
    record_list truth[WIDE_MOST_CELLS];
} wide_input;

/* A dcs_record_fn for a record_list. Blocks are left out. */
void record_list_add(void *list, const dcs_record *record);

wide_input wide_input_make(const wide_cell *cells, int n_cells, double seconds);
void wide_input_free(wide_input *input);

/* For these samples, with so many cells reported. */
dcs_config wide_config(int cells);

/* Decodes it all in pushes of `push` samples, and checks that the records' times never fall. The
 * caller frees the records. */
record_list wide_decode(const wide_input *input, const dcs_config *config, size_t push);

/* How many records of a type carry this cell's name. */
int wide_count(record_list list, dcs_record_type type, wide_cell cell);

/* The share of a cell's DCIs between two times that the list has under its name. Fails if the list
 * has one under that name which was not sent. */
double wide_recall(const wide_input *input, int index, record_list list, double from_s,
                   double to_s);

#endif
