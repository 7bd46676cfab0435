/* Reads a log of records, or the truth, from JSON Lines or CSV, in constant memory. */
#ifndef DCS_APPS_REPORT_INPUT_LOG_H
#define DCS_APPS_REPORT_INPUT_LOG_H

#include "apps/report/input/entry.h"

/* Returns 0, or a negative errno that ends the reading. */
typedef int log_entry_fn(void *context, const entry *e, dcs_error *error);

/* A last line that was cut short is skipped, with a note. So is any other broken line of JSON,
 * unless `strict`. Errors, those of `take` too, name the file and the line. */
int log_read(const char *path, bool strict, log_entry_fn *take, void *context, dcs_error *error);

#endif
