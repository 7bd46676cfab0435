/* Failures at the edges, in words that name the cause and what to try. */
#ifndef DCS_PLUGIN_ERROR_H
#define DCS_PLUGIN_ERROR_H

#include <stdarg.h>

typedef struct {
    char text[1024]; /* no program name, no final newline */
} dcs_error;

/* Stores the message, with control characters replaced: it may quote a file or a driver. */
__attribute__((format(printf, 2, 3))) void dcs_error_set(dcs_error *error, const char *format, ...);
__attribute__((format(printf, 2, 0))) void dcs_error_vset(dcs_error *error, const char *format,
                                                          va_list arguments);

/* Stores the message and yields `code`, a negative errno, which is evaluated afterwards. */
#define dcs_fail(error, code, ...) (dcs_error_set(error, __VA_ARGS__), (code))

/* "cannot ACTION NAME: reason", with advice for the usual causes. Returns -errnum. */
int dcs_fail_system(dcs_error *error, int errnum, const char *action, const char *name);

#endif
