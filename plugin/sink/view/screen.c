#include "plugin/sink/view/screen.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static void append(dcs_screen *screen, const char *text, size_t length)
{
    dcs_lines *lines = screen->lines;
    if (screen->row < screen->rows && lines->used + length <= DCS_LINES_CAPACITY) {
        memcpy(lines->text + lines->used, text, length);
        lines->used += length;
    }
}

static void put(dcs_screen *screen, dcs_ink ink, const char *text)
{
    static const char *const codes[] = {
        [DCS_INK_BOLD] = "\033[1m",      [DCS_INK_DIM] = "\033[2m",
        [DCS_INK_DOWNLINK] = "\033[36m", [DCS_INK_UPLINK] = "\033[35m",
        [DCS_INK_CONTROL] = "\033[32m",  [DCS_INK_WARNING] = "\033[1;31m"};
    size_t length = 0;
    for (; text[length]; length++) {
        bool starts_character = (text[length] & 0xc0) != 0x80;
        if (starts_character && screen->column == screen->columns)
            break;
        screen->column += starts_character;
    }
    bool inked = screen->colour && ink != DCS_INK_PLAIN && length > 0;
    if (inked)
        append(screen, codes[ink], strlen(codes[ink]));
    append(screen, text, length);
    if (inked)
        append(screen, "\033[m", 3);
}

void dcs_screen_print(dcs_screen *screen, dcs_ink ink, const char *format, ...)
{
    char text[2 * DCS_SCREEN_MAX_COLUMNS];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    put(screen, ink, text);
}

void dcs_screen_newline(dcs_screen *screen)
{
    if (screen->terminal)
        append(screen, "\033[K", 3);
    append(screen, "\n", 1);
    screen->row += screen->row < screen->rows;
    screen->column = 0;
}

static double clamped(double share)
{
    return share > 0 ? fmin(share, 1) : 0;
}

static void put_repeated(dcs_screen *screen, dcs_ink ink, const char *character, int count)
{
    char text[3 * DCS_SCREEN_MAX_COLUMNS + 1] = "";
    char *end = text;
    for (int i = 0; i < count && i < DCS_SCREEN_MAX_COLUMNS; i++)
        end = stpcpy(end, character);
    put(screen, ink, text);
}

void dcs_screen_bar(dcs_screen *screen, dcs_ink ink, double share, int width)
{
    int filled = (int)lround(clamped(share) * width);
    put_repeated(screen, ink, screen->unicode ? "■" : "#", filled);
    put_repeated(screen, DCS_INK_DIM, screen->unicode ? "·" : ".", width - filled);
}

void dcs_screen_levels(dcs_screen *screen, dcs_ink ink, const double *shares, int count)
{
    /* No full block: it would run into the line above. */
    static const char *const blocks[] = {" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇"};
    static const char *const marks[] = {" ", "_", ".", "-", "=", "+", "*", "#"};
    char text[3 * DCS_SCREEN_MAX_COLUMNS + 1] = "";
    char *end = text;
    for (int i = 0; i < count && i < DCS_SCREEN_MAX_COLUMNS; i++)
        end = stpcpy(end, (screen->unicode ? blocks : marks)[(int)ceil(clamped(shares[i]) * 7)]);
    put(screen, ink, text);
}
