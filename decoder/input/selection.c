#include "decoder/input/selection.h"

#include <math.h>

#include "decoder/input/parameters.h"

/* More than any two cells' levels differ by. */
#define PRECEDENCE_DB 1000.0

/* A carrier's cells are taken from the strongest down, so `rank` is how many it has so far. */
static double claim_db(const dcs_input_carrier *carrier, int rank, const dcs_input_settings *input)
{
    if (carrier->finished || rank >= carrier->n_cells)
        return -INFINITY;
    /* Each carrier that was asked for has a cell before any has two. A lone cell is the centre's.
     */
    const bool first =
        input->n_carriers > 0 ? rank == 0 : input->cells == 1 && carrier->name.offset_khz == 0;
    const bool holds = !carrier->unannounced && rank < dcs_min(carrier->reported, carrier->decoded);
    return carrier->cells[rank].rsrp_dbfs + (first ? PRECEDENCE_DB : 0) +
           (holds ? DCS_SELECTION_HYSTERESIS_DB : 0);
}

/* Gives out up to `places`, and returns how many are left. */
static int share_out(dcs_input_carrier *const *carriers, int count, const dcs_input_settings *input,
                     int places, int *shares)
{
    for (; places > 0; places--) {
        int best = -1;
        double best_db = -INFINITY;
        for (int i = 0; i < count; i++) {
            const double db = claim_db(carriers[i], shares[i], input);
            if (db > best_db) {
                best = i;
                best_db = db;
            }
        }
        if (best < 0)
            break;
        shares[best]++;
    }
    return places;
}

void dcs_select_cells(dcs_input_carrier *const *carriers, int count,
                      const dcs_input_settings *input, int limit)
{
    int reported[DCS_MAX_CARRIERS] = {0}, decoded[DCS_MAX_CARRIERS] = {0}, running = 0;
    const int spare = share_out(carriers, count, input, input->cells, reported);
    const bool shedding = share_out(carriers, count, input, limit, decoded) == 0;
    for (int i = 0; i < count; i++)
        running += !carriers[i]->finished;
    /* Spare places are promised only if they cannot be overbooked. Otherwise a cell that turns up
     * waits for the next decision. */
    const bool ample = running == 1 || spare >= running * (DCS_MAX_CARRIER_CELLS - 1);
    for (int i = 0; i < count; i++) {
        dcs_input_carrier *carrier = carriers[i];
        if (carrier->finished)
            continue;
        /* One that has had no cell yet goes on looking, and reports the first if there is room. */
        const bool looking = carrier->n_cells == 0;
        const int places = reported[i] + (ample ? spare : looking && spare > 0);
        int most = shedding && !looking ? decoded[i] : DCS_MAX_CARRIER_CELLS;
        if (places == 0 && !looking)
            most = 0;
        dcs_input_carrier_set_cells(carrier, dcs_min(places, DCS_MAX_CARRIER_CELLS), most);
    }
}
