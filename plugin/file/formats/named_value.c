/* The names that programs and people give to a recording's rate and frequency. */
#include <dciscope/dciscope.h>

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "plugin/file/formats/layout.h"
#include "plugin/values.h"

#define LOWEST_FREQUENCY_HZ 1e8

/* In lower case, without spaces or punctuation. */
static const char *const rates[] = {"fs",
                                    "sr",
                                    "srate",
                                    "rate",
                                    "fsamp",
                                    "fsample",
                                    "clock",
                                    "ch1clock",
                                    "samprate",
                                    "samplerate",
                                    "samplingrate",
                                    "samplefreq",
                                    "samplingfreq",
                                    "samplefrequency",
                                    "samplingfrequency",
                                    "iqrate",
                                    NULL};
static const char *const periods[] = {
    "ts", "dt", "xdelta", "sampleperiod", "samplingperiod", "sampleinterval", "sampletime", NULL};
static const char *const frequencies[] = {"fc",
                                          "f0",
                                          "cf",
                                          "freq",
                                          "frequency",
                                          "fcenter",
                                          "inputcenter",
                                          "centerfreq",
                                          "centrefreq",
                                          "centerfrequency",
                                          "centrefrequency",
                                          "carrierfreq",
                                          "carrierfrequency",
                                          NULL};

/* A long name may have a prefix, as in "rx_sample_rate". "Offset frequency" must not pass. */
static bool is_one_of(const char *name, const char *const *names)
{
    for (; *names; names++)
        if (strcmp(name, *names) == 0 ||
            (strlen(*names) >= 6 && names[0][0] != 'f' && dcs_has_ending(name, *names)))
            return true;
    return false;
}

static bool is_usable_rate(double hz)
{
    return hz >= DCS_MIN_RATE_HZ && hz <= DCS_MAX_RATE_HZ;
}

static void take(dcs_layout *layout, const char *plain, double value)
{
    if (is_one_of(plain, rates) && is_usable_rate(value))
        layout->rate_hz = value;
    else if (is_one_of(plain, rates) && is_usable_rate(value * 1e6))
        layout->likely_rate_hz = round(value * 1e6);
    else if (is_one_of(plain, periods) && is_usable_rate(1 / value))
        layout->likely_rate_hz = dcs_rate_of_period(value);
    else if (is_one_of(plain, frequencies) && value >= LOWEST_FREQUENCY_HZ && value < 1e11)
        layout->frequency_hz = value;
}

void dcs_layout_from_value(dcs_layout *layout, const char *name, double value)
{
    static const struct {
        const char *text;
        double hz;
    } units[] = {{"", 1},      {"hz", 1},  {"khz", 1e3}, {"mhz", 1e6},
                 {"ghz", 1e9}, {"sps", 1}, {"msps", 1e6}};
    char plain[64];
    size_t length = 0;
    for (; *name && length + 1 < sizeof plain; name++)
        if (isalnum((unsigned char)*name))
            plain[length++] = (char)tolower((unsigned char)*name);
    plain[length] = '\0';
    for (size_t i = 0; i < sizeof units / sizeof *units; i++)
        if (dcs_has_ending(plain, units[i].text)) {
            char bare[sizeof plain];
            snprintf(bare, sizeof bare, "%.*s", (int)(length - strlen(units[i].text)), plain);
            take(layout, bare, value * units[i].hz);
        }
}

double dcs_rate_of_period(double period_s)
{
    double round_hz = round(1e-4 / period_s) * 1e4;
    return fabs(round_hz * period_s - 1) < 1e-4 ? round_hz : round(1 / period_s);
}
