/* Values as people type them. Each parser takes the whole text, whatever the locale, and leaves
 * its result untouched on failure. */
#ifndef DCS_PLUGIN_VALUES_H
#define DCS_PLUGIN_VALUES_H

#include <dciscope/dciscope.h>

/* In either case. */
bool dcs_has_ending(const char *path, const char *ending);

/* A finite number: "-3.5", "1e3". */
bool dcs_parse_real(const char *text, double *value);

/* A frequency or a rate: "15360000", "15.36e6", "15.36M", "1.8425GHz", "1920 ksps". */
bool dcs_parse_hz(const char *text, double *hz);

/* "-10M,2.5M": at most `room` of them. `hz` may have changed on failure. */
bool dcs_parse_hz_list(const char *text, double *hz, int room, int *count);

/* Decimal, or hexadecimal after "0x". A leading zero does not mean octal. */
bool dcs_parse_integer(const char *text, int64_t *value);

/* "cf32", "cs16", "cs8", "cu8", and other programs' names for them: "fc32", "sc16", "ci16_le". */
bool dcs_parse_sample_format(const char *text, dcs_sample_format *format);
const char *dcs_sample_format_name(dcs_sample_format format);

/* "distributed:3,17,31,45:37": a valid set, its PRBs in any order. */
bool dcs_parse_epdcch_set(const char *text, dcs_epdcch_set *set);

/* "auto", "off", or a set, which is added to those that the settings have. */
bool dcs_parse_epdcch(const char *text, dcs_settings *settings);

/* "0x1a68,6761": added to the RNTIs that the settings have. */
bool dcs_parse_rntis(const char *text, dcs_settings *settings);

#endif
