/* Finds the cells anywhere in a block of samples, and reads who they belong to. */
#ifndef DCS_PLUGIN_RADIO_SURVEY_H
#define DCS_PLUGIN_RADIO_SURVEY_H

#include <dciscope/dciscope.h>

#include "decoder/sync/cell/cell_power.h"

#define DCS_SCAN_MAX_CELLS 256

/* Half the width of the six PRBs that identify a cell. */
#define DCS_SCAN_CORE_HZ 540e3

typedef struct {
    dcs_found_cell found;
    dcs_cell_power power;
    double frequency_hz; /* by the radio's own reference; from the centre if that is unknown */
    double clock_ppm;    /* how fast that reference runs, beyond what was allowed for; or NaN */
    double gain_db;
    bool covered; /* the samples held the whole cell */
    bool has_sib1;
    dcs_sib1_record sib1;
} dcs_scan_cell;

typedef struct {
    int count;
    dcs_scan_cell cells[DCS_SCAN_MAX_CELLS];
    /* A cell beyond the input's edge, whose alias was left out. */
    bool has_alias;

    double alias_hz;
    /* Met before any cell, as dcs_name_other_signal has it, and the centre of the input that had
     * it. */
    const char *other_signal;
    double other_signal_hz;
} dcs_scan_list;

typedef struct {
    dcs_settings layout; /* rate, format, channels and full scale */
    const void *samples;
    size_t count;
    double centre_hz; /* 0 if unknown */
    double ppm;       /* the part of the reference's error that the centre allows for */
    double gain_db;
    double low_hz;           /* the carriers to look for, on the same scale as the centre */
    double high_hz;          /* the two are the same only for the centre itself */
    bool identify;           /* also read SIB1 and the clock error */
    bool (*cancelled)(void); /* may be NULL */
} dcs_survey;

/* How many samples a survey that identifies can put to use. */
size_t dcs_survey_length(double rate_hz);

/* Adds what it finds to the list. Returns 0 or -ENOMEM. */
int dcs_survey_run(const dcs_survey *survey, dcs_scan_list *list);

/* Near enough that the difference is two views of one carrier. */
bool dcs_scan_same_carrier(double a_hz, double b_hz);

/* Of two sightings of one cell, keeps the stronger. */
void dcs_scan_add(dcs_scan_list *list, const dcs_scan_cell *cell);

/* In dBFS less the gain, so that cells met at different gains compare. */
double dcs_scan_level_db(const dcs_scan_cell *cell);

/* Strongest first. */
void dcs_scan_sort(dcs_scan_list *list);

/* The cell's frequency on the channel raster. */
double dcs_scan_carrier_hz(const dcs_scan_cell *cell);

#endif
