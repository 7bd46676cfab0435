/* A recording or the simulated cell, given out at its real pace as a radio would. */
#ifndef DCS_PLUGIN_MODULE_PLAYER_H
#define DCS_PLUGIN_MODULE_PLAYER_H

#include "plugin/module/arguments.h"

#define DCS_PLAYER_MTU 16384

typedef struct dcs_player dcs_player;

int dcs_player_open(dcs_player **opened, const dcs_module_arguments *arguments, dcs_error *error);
void dcs_player_close(dcs_player *player);

/* The full scale is never 0. */
const dcs_recording_info *dcs_player_describe(const dcs_player *player);

/* Chooses what reads deliver: a SoapySDR format, and a channel for each buffer. */
int dcs_player_select(dcs_player *player, const char *format, const size_t *channels, size_t count,
                      dcs_error *error);

/* From any thread. It resumes where it stopped. */
void dcs_player_run(dcs_player *player, bool running);

/* As readStream. A late host loses nothing. Timestamps are the place in the recording, so they jump
 * at its gaps and go back to 0 where it loops. After the end it gives 0 samples and END_BURST. */
int dcs_player_read(dcs_player *player, void *const *buffers, size_t count, int *flags,
                    long long *time_ns, long timeout_us);

#endif
