/* Lines of text that are clipped to a terminal's size, with colour and bars where it has them. */
#ifndef DCS_PLUGIN_SINK_VIEW_SCREEN_H
#define DCS_PLUGIN_SINK_VIEW_SCREEN_H

#include "plugin/sink/text/lines.h"
#include "plugin/sink/view/tally.h"

#define DCS_SCREEN_MAX_COLUMNS 120
/* So that a frame always fits the buffer, on a terminal and off one. */
#define DCS_SCREEN_MAX_ROWS 64
#define DCS_SCREEN_MAX_PLAIN_ROWS 320

typedef enum {
    DCS_INK_PLAIN,
    DCS_INK_BOLD,
    DCS_INK_DIM,
    DCS_INK_DOWNLINK,
    DCS_INK_UPLINK,
    DCS_INK_CONTROL,
    DCS_INK_WARNING
} dcs_ink;

typedef struct {
    dcs_lines *lines;
    bool terminal, colour, unicode;
    int columns, rows;
    int column, row;
} dcs_screen;

__attribute__((format(printf, 3, 4))) void dcs_screen_print(dcs_screen *screen, dcs_ink ink,
                                                            const char *format, ...);
void dcs_screen_newline(dcs_screen *screen);

/* Shares run from 0 to 1. A bar fills to the right; each of the levels is one character high. */
void dcs_screen_bar(dcs_screen *screen, dcs_ink ink, double share, int width);
void dcs_screen_levels(dcs_screen *screen, dcs_ink ink, const double *shares, int count);

/* The whole view: the cell, its load and its busiest users. */
void dcs_screen_draw(dcs_screen *screen, const dcs_tally *tally, dcs_period span);

/* The same for several cells, which are sorted by carrier. */
void dcs_screen_draw_cells(dcs_screen *screen, dcs_tally *const *cells, int count, dcs_period span);

/* Goes on with a line: the CPU's load, gaps and clipping. */
void dcs_screen_draw_trouble(dcs_screen *screen, const dcs_profile *profile, int64_t gaps);

#endif
