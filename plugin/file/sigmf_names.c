#include "plugin/file/sigmf_names.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#include "plugin/values.h"

bool dcs_sigmf_sibling(const char *path, const char *ending, char sibling[PATH_MAX])
{
    /* A shell's completion stops at ".sigmf-". */
    static const char *const endings[] = {DCS_SIGMF_DATA, DCS_SIGMF_META, ".sigmf", ".sigmf-"};
    size_t length = strlen(path);
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (dcs_has_ending(path, endings[i]))
            length -= strlen(endings[i]);
    return length < PATH_MAX &&
           snprintf(sibling, PATH_MAX, "%.*s%s", (int)length, path, ending) < PATH_MAX;
}

bool dcs_datetime_format(double utc, char text[DCS_DATETIME_SIZE])
{
    if (!(utc > 0 && utc < 253402300799.0))
        return false;
    long long microseconds = llround(utc * 1e6);
    time_t seconds = (time_t)(microseconds / 1000000);
    struct tm parts;
    if (!gmtime_r(&seconds, &parts) || !strftime(text, DCS_DATETIME_SIZE, "%FT%T", &parts))
        return false;
    snprintf(text + 19, DCS_DATETIME_SIZE - 19, ".%06uZ",
             (unsigned)(microseconds % 1000000) % 1000000);
    return true;
}

double dcs_datetime_parse(const char *text)
{
    struct tm parts = {0};
    text = strptime(text, "%Y-%m-%d", &parts);
    if (!text || !*text || !strchr("Tt ", *text))
        return NAN;
    text = strptime(text + 1, "%H:%M:%S", &parts);
    if (!text)
        return NAN;
    double fraction = 0;
    if (*text == '.' || *text == ',') {
        double place = 1;
        for (text++; isdigit((unsigned char)*text); text++) {
            place /= 10;
            fraction += (*text - '0') * place;
        }
    }
    struct tm zone = {0};
    if (*text && strcmp(text, "z") != 0) {
        text = strptime(text, "%z", &zone);
        if (!text || *text)
            return NAN;
    }
    return (double)(timegm(&parts) - zone.tm_gmtoff) + fraction;
}
