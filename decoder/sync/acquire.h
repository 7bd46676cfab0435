/* Finds the cells of one carrier in a stretch of the stream. docs/cell-search.md has the method. */
#ifndef DCS_DECODER_SYNC_ACQUIRE_H
#define DCS_DECODER_SYNC_ACQUIRE_H

#include <dciscope/dciscope.h>

#include "decoder/sync/cell/cell_power.h"
#include "dsp/ofdm.h"
#include "dsp/sync/band/window.h"

#define DCS_MAX_CFO_HZ 105e3 /* of most crystals */
#define DCS_FAR_CFO_HZ 200e3 /* the widest span that is searched */
#define DCS_LONGEST_WINDOW_S 0.081
#define DCS_SHORTEST_WINDOW_S 0.0045
#define DCS_MAX_ACQUIRED 16 /* cells of a carrier, known ones included */

/* From a carrier's centre to the outside of its last subcarrier. */
static inline double dcs_half_width_hz(int n_prb)
{
    return (6 * n_prb + 0.5) * DCS_SUBCARRIER_HZ;
}

typedef struct {
    dcs_found_cell found;
    dcs_timing timing; /* at the start of a frame within the window, or next to it */
    int sfn;           /* of that frame; DCS_UNKNOWN if the MIB is filler */
    float tilt_db;     /* its upper half's power over its lower half's, as the samples have them */
    uint64_t mib;
} dcs_acquired;

/* Which cells to look for. */
typedef struct {
    int pci;          /* or DCS_UNKNOWN */
    double centre_hz; /* carrier offsets, as the samples have them */
    double span_hz;   /* searched outwards, until there is a cell */
    int n_prb;        /* above 0: this bandwidth, whatever the MIB says */
} dcs_wanted;

typedef struct {
    dcs_cell cell;
    dcs_timing timing; /* at the start of any subframe within some 50 ms of the window */
    int subframe;
    int sfn; /* of that subframe, or DCS_UNKNOWN */
    uint64_t mib;
} dcs_known_cell;

typedef struct dcs_acquirer dcs_acquirer;

dcs_acquirer *dcs_acquirer_create(double rate_hz, int antennas);
void dcs_acquirer_destroy(dcs_acquirer *acquirer);

/* Takes in the centre of a window; false if it has no signal at all. The stream must stay as it is
 * for as long as this window is searched. */
bool dcs_acquirer_load(dcs_acquirer *acquirer, const dcs_stream *stream, int64_t from, int64_t to);

/* The same for the part of an open window that lies around `offset_hz`. */
void dcs_acquirer_load_at(dcs_acquirer *acquirer, const dcs_window *window, double offset_hz);

/* A band without a trace of cyclic prefixes or of repetition is taken for noise, which spares most
 * of the cost but misses idle cells below about -4 dB. This has the window that is loaded searched
 * all the same, out to `span_hz`. */
void dcs_acquirer_insist(dcs_acquirer *acquirer, double span_hz);

/* Lists cells of the window, strongest first, cancelling each to reach the next; returns how many.
 * Sets `sync_pci` to the first of them; failing that to another cell than the one wanted, or to one
 * that has only clear synchronisation signals. */
int dcs_acquirer_find(dcs_acquirer *acquirer, const dcs_wanted *wanted, dcs_acquired *cells,
                      int max, int *sync_pci);

/* Lists the cells that show once the known ones, of which there is at least one, are cancelled.
 * Looks only at the first one's carrier offset. */
int dcs_acquirer_find_further(dcs_acquirer *acquirer, const dcs_known_cell *known, int n_known,
                              dcs_acquired *cells, int max);

dcs_cell_power dcs_acquirer_measure(dcs_acquirer *acquirer, const dcs_acquired *cell);

#endif
