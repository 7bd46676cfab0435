/* The names of a SigMF recording's two files, and its way of writing times. */
#ifndef DCS_PLUGIN_FILE_SIGMF_NAMES_H
#define DCS_PLUGIN_FILE_SIGMF_NAMES_H

#include <limits.h>
#include <stdbool.h>

#define DCS_SIGMF_DATA ".sigmf-data"
#define DCS_SIGMF_META ".sigmf-meta"
#define DCS_DATETIME_SIZE 28 /* "2026-01-02T03:04:05.678901Z" */

/* `path` with `ending` in place of any SigMF ending that it has. False if that is too long. */
bool dcs_sigmf_sibling(const char *path, const char *ending, char sibling[PATH_MAX]);

/* False outside the years 1970 to 9999. */
bool dcs_datetime_format(double utc, char text[DCS_DATETIME_SIZE]);

/* Seconds since 1970 from RFC 3339, or NaN. A time without a zone is UTC. */
double dcs_datetime_parse(const char *text);

#endif
