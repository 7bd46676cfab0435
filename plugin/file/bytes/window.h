/* A part of a file, mapped into memory. The receiver touches under half of a wide cell's samples,
 * so this costs a quarter of what copying them all does. */
#ifndef DCS_PLUGIN_FILE_BYTES_WINDOW_H
#define DCS_PLUGIN_FILE_BYTES_WINDOW_H

#include "plugin/file/bytes/bytes.h"

/* A mapped file that is cut, or whose disk fails, raises SIGBUS. A window handles that signal for
 * the whole process, so a process has one at most, and a module loaded into another's has none.
 * False if it is taken. */
bool dcs_window_claim(void);
void dcs_window_release(void);

/* Replaces what was mapped. NULL if this file cannot be mapped. */
const void *dcs_window_map(const dcs_bytes *file, int64_t offset, size_t count);

/* True once the page faults have shown that the kernel caches this file in small pages. Mapping
 * then costs twice what reading the needed symbols does; with large ones it costs half. */
bool dcs_window_is_slow(void);

/* True once a part could not be read. Zeros took its place. */
bool dcs_window_failed(void);

#endif
