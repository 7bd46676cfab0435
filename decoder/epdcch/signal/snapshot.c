#include "decoder/epdcch/signal/snapshot.h"

#include <stdlib.h>
#include <string.h>

#include "decoder/epdcch/parameters.h"
#include "decoder/epdcch/rules/csi_rs.h"

struct dcs_history {
    dcs_snapshot latest;
    dcs_snapshot *kept; /* by tti */
    int n_kept;
    dcs_pair *pairs; /* a ring */
    int n_pairs;
    int64_t next;    /* the position after the last pair kept */
    int64_t written; /* and after the last one written */
};

int dcs_snapshot_slot(dcs_snapshot *snapshot, int prb)
{
    for (int slot = 0; slot < snapshot->n_slots; slot++)
        if (snapshot->prbs[slot] == prb)
            return slot;
    if (prb == DCS_UNKNOWN || snapshot->n_slots == DCS_MAX_SLOTS)
        return DCS_UNKNOWN;
    snapshot->prbs[snapshot->n_slots] = (uint8_t)prb;
    return snapshot->n_slots++;
}

int dcs_snapshot_phase(const dcs_snapshot *snapshot)
{
    const dcs_grid_info *info = &snapshot->info;
    const int64_t count = info->sfn == DCS_UNKNOWN ? info->tti : 10 * info->sfn + info->subframe;
    return (int)(count % DCS_MAX_CSI_PERIOD);
}

dcs_history *dcs_history_create(int hold_ms, int antennas)
{
    dcs_history *history = calloc(1, sizeof *history);
    if (!history)
        return NULL;
    history->n_kept = hold_ms + 2;
    history->n_pairs =
        antennas *
        (HISTORY_PAIRS_PER_SUBFRAME * dcs_min(hold_ms, HISTORY_LONGEST_MS) + 3 * DCS_MAX_SLOTS);
    history->kept = calloc((size_t)history->n_kept, sizeof *history->kept);
    history->pairs = malloc((size_t)history->n_pairs * sizeof *history->pairs);
    if (!history->kept || !history->pairs) {
        dcs_history_destroy(history);
        return NULL;
    }
    return history;
}

void dcs_history_destroy(dcs_history *history)
{
    if (!history)
        return;
    free(history->kept);
    free(history->pairs);
    free(history);
}

static void copy_pairs(dcs_snapshot *snapshot, dcs_grid *grid, int antenna)
{
    const int antennas = snapshot->info.antennas;
    const float *noise = dcs_grid_noise(grid, antenna);
    for (int slot = 0; slot < snapshot->n_kept; slot++)
        snapshot->pairs[slot * antennas + antenna].noise = noise[snapshot->prbs[slot]];
    for (int symbol = 0; symbol < DCS_MAX_SYMBOLS; symbol++) {
        bool needed = (symbol >= snapshot->control_symbols && symbol < snapshot->shape.n_symbols) ||
                      dcs_dmrs_mask(&snapshot->shape, symbol);
        const dcs_cf *row = needed ? dcs_grid_symbol(grid, antenna, symbol) : NULL;
        for (int slot = 0; slot < snapshot->n_kept; slot++) {
            dcs_cf *to = snapshot->pairs[slot * antennas + antenna].y + 12 * symbol;
            if (row)
                memcpy(to, row + 12 * snapshot->prbs[slot], 12 * sizeof *to);
            else
                memset(to, 0, 12 * sizeof *to);
        }
    }
}

dcs_snapshot *dcs_history_take(dcs_history *history, dcs_grid *grid, const dcs_pair_shape *shape,
                               dcs_bitset prbs)
{
    const dcs_grid_info *info = dcs_grid_describe(grid);
    dcs_snapshot *snapshot = &history->latest;
    *snapshot =
        (dcs_snapshot){.info = *info,
                       .shape = *shape,
                       .control_symbols = dcs_control_symbols(&info->config->cell, info->cfi),
                       .position = history->next};
    for (int prb = 0; prb < info->config->cell.n_prb; prb++)
        if (dcs_bitset_has(prbs, prb))
            dcs_snapshot_slot(snapshot, prb);
    snapshot->n_kept = snapshot->n_slots;

    const int count = snapshot->n_kept * info->antennas;
    const int at = (int)(snapshot->position % history->n_pairs);
    if (at + count > history->n_pairs)
        snapshot->position += history->n_pairs - at;
    snapshot->pairs = history->pairs + snapshot->position % history->n_pairs;
    if (snapshot->position + count > history->written)
        history->written = snapshot->position + count;
    for (int antenna = 0; antenna < info->antennas; antenna++)
        copy_pairs(snapshot, grid, antenna);
    return snapshot;
}

void dcs_history_keep(dcs_history *history)
{
    const dcs_snapshot *snapshot = &history->latest;
    history->kept[snapshot->info.tti % history->n_kept] = *snapshot;
    history->next = snapshot->position + snapshot->n_kept * snapshot->info.antennas;
}

dcs_snapshot *dcs_history_find(dcs_history *history, int64_t tti)
{
    dcs_snapshot *snapshot = &history->kept[tti % history->n_kept];
    bool intact = history->written - snapshot->position <= history->n_pairs;
    return snapshot->pairs && snapshot->info.tti == tti && intact ? snapshot : NULL;
}
