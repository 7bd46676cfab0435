/* Finds the cells in a stretch of the stream. */
#ifndef DCS_DECODER_SYNC_ACQUIRE_H
#define DCS_DECODER_SYNC_ACQUIRE_H

#include <dciscope/dciscope.h>

#include "dsp/ofdm.h"

#define DCS_MAX_CFO_HZ 105e3
#define DCS_LONGEST_WINDOW_S 0.081
#define DCS_SHORTEST_WINDOW_S 0.006

typedef struct {
    dcs_found_cell found;
    dcs_timing timing; /* at the start of a frame within the window, or next to it */
    int sfn;           /* of that frame; DCS_UNKNOWN if the MIB is filler */
    uint64_t mib;
} dcs_acquired;

/* Which cells to look for. */
typedef struct {
    int pci;          /* or DCS_UNKNOWN */
    double centre_hz; /* carrier offsets, as the samples have them */
    double span_hz;
    int n_prb; /* above 0: this bandwidth, whatever the MIB says */
} dcs_wanted;

typedef struct dcs_acquirer dcs_acquirer;

dcs_acquirer *dcs_acquirer_create(double rate_hz, int antennas);
void dcs_acquirer_destroy(dcs_acquirer *acquirer);

/* Takes in a window; false if it has no signal at all. */
bool dcs_acquirer_load(dcs_acquirer *acquirer, dcs_stream *stream, int64_t from, int64_t to);

/* Lists cells of the window, strongest first; returns how many. Sets `sync_pci` if there were
 * clear synchronisation signals. */
int dcs_acquirer_find(dcs_acquirer *acquirer, const dcs_wanted *wanted, dcs_acquired *cells,
                      int max, int *sync_pci);

#endif
