/* The list of cells, on standard output. */
#ifndef DCS_APPS_RADIO_SCAN_OUTPUT_H
#define DCS_APPS_RADIO_SCAN_OUTPUT_H

#include "decoder/lte/bands.h"
#include "plugin/radio/scan/survey.h"

typedef struct {
    bool json;
    bool absolute;         /* else the frequencies are offsets from an unknown centre */
    const dcs_band *band;  /* the one asked for, or NULL */
    double calibration_db; /* NaN: none */
} scan_view;

void scan_print(const scan_view *view, const dcs_scan_list *list);

#endif
