/* The view for people. On a terminal each frame leaves the cursor on a spare line above itself:
 * messages and progress appear there, and the next frame is drawn below them. The last frame stays
 * on the screen. */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "plugin/clock.h"
#include "plugin/sink/view/cells.h"
#include "plugin/sink/view/screen.h"

#define FRAME_S 0.2

/* The last frame leaves room under it for the summary and the prompt. */
enum { SUMMARY_ROWS = 3, LEAST_FINAL_ROWS = 15 };

typedef struct {
    dcs_lines lines;
    dcs_screen style;
    double frame_due;
    double line_time; /* off a terminal: the signal's time at the last line */
    bool has_heading;
    bool has_offsets; /* the lines have a column for the carrier */
    char footer_label[16];
    char footer[DCS_SCREEN_MAX_COLUMNS];
    dcs_tallies tallies;
} table_sink;

static bool has_utf8_locale(void)
{
    static const char *const names[] = {"LC_ALL", "LC_CTYPE", "LANG"};
    for (int i = 0; i < 3; i++) {
        const char *value = getenv(names[i]);
        if (value && *value)
            return strcasestr(value, "utf-8") || strcasestr(value, "utf8");
    }
    return false;
}

static dcs_screen new_screen(const table_sink *self)
{
    dcs_screen screen = self->style;
    struct winsize window = {0};
    if (screen.terminal && ioctl(self->lines.fd, TIOCGWINSZ, &window) == 0 && window.ws_col) {
        screen.columns = (int)fmin(window.ws_col - 1, DCS_SCREEN_MAX_COLUMNS);
        screen.rows = (int)fmin(fmax(window.ws_row - 2, 1), DCS_SCREEN_MAX_ROWS);
    }
    return screen;
}

static void draw(dcs_screen *screen, dcs_tally *const *shown, int count, dcs_period span)
{
    if (count > 1)
        dcs_screen_draw_cells(screen, shown, count, span);
    else if (count == 1)
        dcs_screen_draw(screen, shown[0], span);
}

static int draw_frame(table_sink *self, dcs_error *error)
{
    dcs_lines *lines = &self->lines;
    dcs_screen screen = new_screen(self);
    lines->text[lines->used++] = '\n';
    int footer_rows = self->footer[0] && screen.rows > 4 ? 2 : 0;
    screen.rows -= footer_rows;
    dcs_tally *shown[DCS_MAX_CELLS + 1];
    draw(&screen, shown, dcs_tallies_shown(&self->tallies, DCS_PERIOD_RECENT, shown),
         DCS_PERIOD_RECENT);
    screen.rows += footer_rows;
    if (footer_rows) {
        dcs_screen_newline(&screen);
        dcs_screen_print(&screen, DCS_INK_BOLD, "%-10s", self->footer_label);
        dcs_screen_print(&screen, DCS_INK_DOWNLINK, "%s", self->footer);
        dcs_screen_newline(&screen);
    }
    lines->used += (size_t)snprintf(lines->text + lines->used, DCS_LINES_CAPACITY - lines->used,
                                    "\033[J\033[%dA", screen.row + 1);
    return dcs_lines_flush(&lines->sink, error);
}

static void write_line(const table_sink *self, dcs_screen *screen, dcs_tally *tally)
{
    double sums[DCS_SUMS];
    for (int i = 0; i < DCS_SUMS; i++)
        sums[i] = tally->sums[DCS_PERIOD_WHOLE][i] - tally->line_sums[i];
    memcpy(tally->line_sums, tally->sums[DCS_PERIOD_WHOLE], sizeof sums);
    dcs_screen_print(screen, DCS_INK_PLAIN, "%8.0f ", self->line_time);
    if (sums[DCS_SUM_SUBFRAMES] > 0)
        dcs_screen_print(screen, DCS_INK_PLAIN, "%4d %7.1f %6.1f %10.2f %6.1f %10.2f %7.0f %6d",
                         tally->profile.pci, tally->profile.status.snr_db,
                         100 * dcs_tally_ratio(sums, DCS_SUM_DL_PRBS, DCS_SUM_DL_ROOM),
                         dcs_tally_ratio(sums, DCS_SUM_DL_BITS, DCS_SUM_SECONDS) / 1e6,
                         100 * dcs_tally_ratio(sums, DCS_SUM_UL_PRBS, DCS_SUM_UL_ROOM),
                         dcs_tally_ratio(sums, DCS_SUM_UL_BITS, DCS_SUM_SECONDS) / 1e6,
                         sums[DCS_SUM_DCIS], tally->rntis.active);
    else
        dcs_screen_print(screen, DCS_INK_PLAIN, " no cell");
    if (sums[DCS_SUM_SUBFRAMES] > 0 && self->has_offsets)
        dcs_screen_print(screen, DCS_INK_PLAIN, " %6d", tally->profile.offset_khz);
    dcs_screen_newline(screen);
}

static int write_lines(table_sink *self, dcs_error *error)
{
    dcs_tally *shown[DCS_MAX_CELLS + 1];
    const int count = dcs_tallies_shown(&self->tallies, DCS_PERIOD_RECENT, shown);
    for (int i = 0; i < count && !self->has_offsets; i++)
        if (shown[i]->profile.offset_khz) {
            self->has_offsets = true;
            self->has_heading = false;
        }
    dcs_screen screen = new_screen(self);
    if (!self->has_heading) {
        dcs_screen_print(&screen, DCS_INK_PLAIN, "%8s %4s %7s %6s %10s %6s %10s %7s %6s%s",
                         "Time s", "PCI", "SNR dB", "DL %", "DL Mbit/s", "UL %", "UL Mbit/s",
                         "DCIs", "Users", self->has_offsets ? "    kHz" : "");
        dcs_screen_newline(&screen);
        self->has_heading = true;
    }
    for (int i = 0; i < count; i++)
        write_line(self, &screen, shown[i]);
    return dcs_lines_flush(&self->lines.sink, error);
}

static int write_record(dcs_sink *sink, const dcs_record *record, dcs_error *error)
{
    table_sink *self = (table_sink *)sink;
    int result = 0;
    if (!self->style.terminal && record->time >= self->line_time + 1) {
        self->line_time = floor(record->time);
        result = write_lines(self, error);
    }
    if (dcs_tallies_add(&self->tallies, record) < 0)
        return dcs_fail(error, -ENOMEM, "out of memory");
    if (!self->style.terminal || record->type != DCS_RECORD_STATUS ||
        dcs_clock_steady() < self->frame_due)
        return result;
    self->frame_due = dcs_clock_steady() + 0.9 * FRAME_S;
    return draw_frame(self, error);
}

static int close_sink(dcs_sink *sink, dcs_error *error)
{
    table_sink *self = (table_sink *)sink;
    dcs_screen screen = new_screen(self);
    screen.rows = (int)fmax(screen.rows - SUMMARY_ROWS, LEAST_FINAL_ROWS);
    /* Erased from the second line: from the top of the screen, tmux would keep the old frame. */
    if (screen.terminal)
        self->lines.used +=
            (size_t)sprintf(self->lines.text + self->lines.used, "\r\033[K\n\033[J");
    dcs_tally *shown[DCS_MAX_CELLS + 1];
    const int count = dcs_tallies_shown(&self->tallies, DCS_PERIOD_WHOLE, shown);
    if (count > 0 && shown[0]->profile.has_cell) {
        if (!screen.terminal)
            dcs_screen_newline(&screen);
        draw(&screen, shown, count, DCS_PERIOD_WHOLE);
        screen.rows++;
        dcs_screen_newline(&screen);
    }
    dcs_tallies_free(&self->tallies);
    return dcs_lines_close(sink, error);
}

int dcs_table_sink_create(dcs_sink **sink, int fd, const char *name, dcs_error *error)
{
    *sink = dcs_lines_create(sizeof(table_sink), fd, name, error);
    if (!*sink)
        return -ENOMEM;
    table_sink *self = (table_sink *)*sink;
    const char *term = getenv("TERM");
    const char *no_colour = getenv("NO_COLOR");
    bool terminal = isatty(fd) && !(term && strcmp(term, "dumb") == 0);
    self->style = (dcs_screen){.lines = &self->lines,
                               .terminal = terminal,
                               .colour = terminal && !(no_colour && *no_colour),
                               .unicode = has_utf8_locale(),
                               .columns = 79,
                               .rows = terminal ? 22 : DCS_SCREEN_MAX_PLAIN_ROWS};
    (*sink)->write = write_record;
    (*sink)->close = close_sink;
    return 0;
}

void dcs_table_sink_set_footer(dcs_sink *sink, const char *label, const char *text)
{
    table_sink *self = (table_sink *)sink;
    snprintf(self->footer_label, sizeof self->footer_label, "%s", label);
    snprintf(self->footer, sizeof self->footer, "%s", text);
}
