/* What other programs put in their recordings' names. */
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "plugin/file/formats/layout.h"
#include "plugin/values.h"

/* gqrx_20240131_235959_1842500000_15360000_fc.raw: UTC, frequency, rate; always cf32. */
static bool read_gqrx(dcs_layout *layout, const char *name)
{
    const char *start = strstr(name, "gqrx_");
    char date[16];
    char frequency[16];
    char rate[16];
    int length = 0;
    if (!start ||
        sscanf(start, "gqrx_%15[0-9_]_%15[0-9]_%15[0-9]_fc%n", date, frequency, rate, &length) !=
            3 ||
        length == 0)
        return false;
    struct tm parts = {0};
    if (strptime(date, "%Y%m%d_%H%M%S", &parts))
        layout->start_utc = (double)timegm(&parts);
    dcs_parse_real(frequency, &layout->frequency_hz);
    dcs_parse_real(rate, &layout->rate_hz);
    layout->type = dcs_sample_type_of(DCS_CF32);
    return true;
}

/* FALCON's NAME-iq.bin is cf32. NAME-cell.csv starts with the cell's PRBs, N_ID_2 and frequency.
 * The rate follows from the PRBs: by default srsLTE's reduced one, but that is a build option. */
static void read_falcon(dcs_layout *layout, const char *path)
{
    static const double rates[] = {[6] = 1.92e6,   [15] = 3.84e6,  [25] = 5.76e6,
                                   [50] = 11.52e6, [75] = 15.36e6, [100] = 23.04e6};
    layout->type = dcs_sample_type_of(DCS_CF32);
    char csv[PATH_MAX + 8];
    snprintf(csv, sizeof csv, "%.*scell.csv", (int)(strlen(path) - strlen("iq.bin")), path);
    FILE *file = fopen(csv, "re");
    if (!file)
        return;
    char prbs[4] = "";
    char frequency[24] = "";
    int64_t n_prb = 0;
    if (fscanf(file, "%3[0-9],%*1[0-9],%23[0-9.e+]", prbs, frequency) >= 1 &&
        dcs_parse_integer(prbs, &n_prb) && n_prb <= DCS_MAX_PRB)
        layout->likely_rate_hz = rates[n_prb];
    dcs_parse_real(frequency, &layout->frequency_hz);
    fclose(file);
}

/* rtl_433's g001_806M_1920k.cu8: "M" or a unit of Hz marks the frequency, "k" or "sps" the rate. */
static void read_word(dcs_layout *layout, const char *word)
{
    double value = 0;
    dcs_sample_format format;
    if (!isdigit((unsigned char)*word)) {
        if (dcs_parse_sample_format(word, &format) && strcasecmp(word, "rtl") != 0)
            layout->type = dcs_sample_type_of(format);
        return;
    }
    if (!dcs_parse_hz(word, &value))
        return;
    bool rate = dcs_has_ending(word, "sps") || (dcs_has_ending(word, "k") && value >= 2e5);
    if (rate && value <= DCS_MAX_RATE_HZ)
        layout->rate_hz = value;
    else if (value > DCS_MAX_RATE_HZ && (dcs_has_ending(word, "M") || dcs_has_ending(word, "Hz")))
        layout->frequency_hz = value;
    else if (value >= DCS_MIN_RATE_HZ && value <= DCS_MAX_RATE_HZ && !dcs_has_ending(word, "Hz"))
        layout->likely_rate_hz = value;
}

/* A point parts words too, unless it lies between digits. */
static size_t word_length(const char *word)
{
    size_t n = 0;
    while (isalnum((unsigned char)word[n]) ||
           (word[n] == '.' && isdigit((unsigned char)word[0]) &&
            isdigit((unsigned char)word[n - 1]) && isdigit((unsigned char)word[n + 1])))
        n++;
    return n;
}

void dcs_layout_from_name(dcs_layout *layout, const char *path)
{
    const char *name = basename(path);
    if (dcs_has_ending(name, "-iq.bin")) {
        read_falcon(layout, path);
        return;
    }
    if (read_gqrx(layout, name)) {
        const char *dot = strrchr(name, '.'); /* it may have been converted since */
        read_word(layout, dot ? dot + 1 : "");
        return;
    }
    while (*name) {
        char word[NAME_MAX + 1];
        size_t length = word_length(name);
        snprintf(word, sizeof word, "%.*s", (int)length, name);
        read_word(layout, word);
        name += length ? length : 1;
    }
    dcs_sample_type type;
    const char *dot = strrchr(basename(path), '.');
    if (dot && strcasecmp(dot, ".rtl") != 0 && dcs_sample_type_from_option(dot + 1, &type))
        layout->type = type;
    else if (dcs_has_ending(path, ".complex"))
        layout->type = dcs_sample_type_of(DCS_CF32);
}
