/* Settles a recording's rate and format: from what the user says, the file, and the signal. */
#ifndef DCS_PLUGIN_FILE_GUESS_SETTLE_H
#define DCS_PLUGIN_FILE_GUESS_SETTLE_H

#include "plugin/file/formats/layout.h"
#include "plugin/file/recording.h"

int dcs_layout_settle(dcs_layout *layout, dcs_bytes *input, const dcs_recording_hints *hints,
                      dcs_error *error);

/* As dcs_recording_suggest. */
bool dcs_layout_suggest(const dcs_layout *layout, dcs_bytes *input, dcs_error *suggestion);

#endif
