/* A part of a file, mapped. The receiver reads a quarter of the samples, so that mapping them costs
 * about half as much as copying them; docs/recordings.md has the figures. */
#ifndef DCS_PLUGIN_FILE_IO_WINDOW_H
#define DCS_PLUGIN_FILE_IO_WINDOW_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct dcs_window dcs_window;

/* One can exist at a time; NULL for a second, or on failure. With `read_ahead`, a thread maps and
 * reads the next part meanwhile. */
dcs_window *dcs_window_create(int fd, bool read_ahead);
void dcs_window_destroy(dcs_window *window);

/* The bytes at `offset`, until the next call. `count` is lowered to what the window holds, which
 * is never less than a page. NULL if the file cannot be mapped. */
const void *dcs_window_view(dcs_window *window, int64_t offset, size_t *count);

/* Bytes in view were cut from the file, or its disk failed: they were read as zeros. */
bool dcs_window_faulted(const dcs_window *window);

#endif
