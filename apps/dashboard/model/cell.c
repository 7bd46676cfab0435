#include "apps/dashboard/model/cell.h"

#include <math.h>
#include <stdlib.h>

#include <dciscope/dciscope.h>

#include "apps/dashboard/model/pack.h"
#include "dsp/vector.h"

#define SAME_SUBFRAME_S 0.0005
#define RESTART_TICKS 100
#define SFN_CYCLE 10240
#define MAX_DELAY 32 /* as in page/data/history.js */

static const struct {
    size_t entry_size;
    size_t capacity[2]; /* of a short history, and of a long one */
} ring_shapes[DASH_N_RINGS] = {
    [DASH_SUBFRAMES] = {sizeof(dash_subframe), {1024, 16384}},
    [DASH_BINS] = {sizeof(dash_bin), {1200, 6000}},
    [DASH_READINGS] = {sizeof(dash_reading), {32, 256}},
    [DASH_EVENTS] = {sizeof(dash_event), {256, 1024}},
    [DASH_DCIS] = {sizeof(dash_dci), {6144, 65536}},
};

dash_cell *dash_cell_create(int id, int source, const dcs_record *record, bool long_history)
{
    dash_cell *cell = calloc(1, sizeof *cell);
    if (!cell)
        return NULL;
    cell->id = id;
    cell->source = source;
    dcs_profile_init(&cell->profile, record);
    cell->time = NAN;
    for (int i = 0; i < DASH_N_RINGS; i++) {
        if (dash_ring_init(&cell->rings[i], ring_shapes[i].entry_size,
                           ring_shapes[i].capacity[long_history])) {
            dash_cell_destroy(cell);
            return NULL;
        }
    }
    return cell;
}

void dash_cell_destroy(dash_cell *cell)
{
    if (!cell)
        return;
    for (int i = 0; i < DASH_N_RINGS; i++)
        dash_ring_free(&cell->rings[i]);
    free(cell);
}

/* Steps are rounded, not the time itself, which drifts against the subframes with the clock. */
static double tick_at(const dash_cell *cell, double time)
{
    return cell->tick + round((time - cell->time) * 1000);
}

/* The page searches each series by tick, so none may step back. */
static double tick_in_order(const dash_ring *ring, double tick)
{
    if (ring->end == 0)
        return tick;
    return fmax(tick, *(const double *)dash_ring_at(ring, ring->end - 1));
}

static void add_event(dash_cell *cell, double tick, dash_event_kind kind, int subject, double value)
{
    dash_ring *events = &cell->rings[DASH_EVENTS];
    dash_event event = {tick_in_order(events, tick), value, (int32_t)kind, subject};
    dash_ring_push(events, &event);
}

/* DCIs whose subframe record was lost on the way must not join another subframe. */
static void drop_stale_dcis(dash_cell *cell, double time)
{
    if (fabs(time - cell->pending_time) > SAME_SUBFRAME_S)
        cell->n_pending = 0;
    cell->pending_time = time;
}

static void add_pending(dash_cell *cell, double time, dash_dci entry, int tti)
{
    drop_stale_dcis(cell, time);
    if (cell->n_pending == DASH_MAX_SUBFRAME_DCIS)
        return;
    cell->pending_ttis[cell->n_pending] = tti;
    cell->pending[cell->n_pending++] = entry;
}

static dash_link_totals *totals_of_link(dash_cell *cell, dcs_link link)
{
    return link == DCS_LINK_UL ? &cell->totals.ul : &cell->totals.dl;
}

static void add_dci(dash_cell *cell, const dcs_record *record)
{
    const dash_dci entry = dash_pack_dci(&record->dci);
    cell->totals.dcis++;
    cell->totals.grants += entry.n_blocks > 0;
    cell->totals.retransmissions += entry.retransmissions != 0;
    if (entry.carrier <= 0) {
        totals_of_link(cell, entry.link)->bits_below += entry.bits_below;
        totals_of_link(cell, entry.link)->bits_above += entry.bits_above;
    }
    add_pending(cell, record->time, entry, 0);
}

static void add_implicit(dash_cell *cell, const dcs_record *record)
{
    const dcs_implicit_record *implicit = &record->implicit;
    const dash_dci entry = dash_pack_implicit(implicit);
    totals_of_link(cell, implicit->link)->implicit++;
    cell->totals.implicit_retransmissions += entry.retransmissions != 0;
    add_pending(cell, record->time, entry, 10 * dcs_max(implicit->sfn, 0) + implicit->subframe);
}

/* To the nearest subframe of that number; without an SFN, to the next. */
static int delay_until(int tti, const dcs_subframe_record *from)
{
    if (from->sfn == DCS_UNKNOWN)
        return (tti + 10 - from->subframe) % 10;
    const int ahead = (tti - 10 * from->sfn - from->subframe + 3 * SFN_CYCLE / 2) % SFN_CYCLE;
    return dcs_max(dcs_min(ahead - SFN_CYCLE / 2, MAX_DELAY), -MAX_DELAY);
}

static void advance(dash_cell *cell, double time)
{
    double tick = tick_at(cell, time);
    if (tick <= cell->tick && cell->totals.subframes > 0) {
        bool restarted = tick < cell->tick;
        tick = cell->tick + (restarted ? RESTART_TICKS : 1);
        if (restarted)
            add_event(cell, tick, DASH_EVENT_RESTART, 0, 0);
    }
    cell->tick = tick;
    cell->time = time;

    double bin_tick = floor(tick / DASH_BIN_TICKS) * DASH_BIN_TICKS;
    if (bin_tick == cell->bin.tick)
        return;
    if (cell->bin.milliseconds > 0)
        dash_ring_push(&cell->rings[DASH_BINS], &cell->bin);
    cell->bin = (dash_bin){.tick = bin_tick};
}

static void count_subframe(dash_cell *cell, const dcs_subframe_record *subframe, bool unicast)
{
    dash_totals *totals = &cell->totals;
    totals->subframes++;
    totals->dl_prbs += subframe->dl_prbs;
    totals->ul_prbs += subframe->ul_prbs;
    totals->dl_bits += subframe->dl_bits;
    totals->ul_bits += subframe->ul_bits;
    totals->dl.implicit_prbs += subframe->implicit_dl_prbs;
    totals->ul.implicit_prbs += subframe->implicit_ul_prbs;
    totals->dl.implicit_bits += subframe->implicit_dl_bits;
    totals->ul.implicit_bits += subframe->implicit_ul_bits;
    totals->unicast_subframes += unicast;
    totals->cces += subframe->n_cce;
    totals->cces_unexplained += subframe->cce_unexplained;

    dash_bin *bin = &cell->bin;
    bin->milliseconds += (float)dcs_profile_subframe_ms(&cell->profile);
    bin->dl_bits += subframe->dl_bits;
    bin->ul_bits += subframe->ul_bits;
    bin->implicit_dl_bits += subframe->implicit_dl_bits;
    bin->implicit_ul_bits += subframe->implicit_ul_bits;
    bin->users = cell->rntis.active;
    /* Joining a running receiver, the bandwidth is unknown until its next cell record. */
    if (cell->profile.has_cell) {
        const int n_prb = cell->profile.cell.cell.n_prb;
        bin->dl_prbs += subframe->dl_prbs;
        bin->ul_prbs += subframe->ul_prbs;
        bin->implicit_dl_prbs += subframe->implicit_dl_prbs;
        bin->implicit_ul_prbs += subframe->implicit_ul_prbs;
        bin->unicast_capacity += unicast ? n_prb : 0;
        bin->dl_capacity += n_prb;
        bin->ul_capacity += (float)(n_prb * dcs_profile_uplink_ratio(&cell->profile));
    }
}

static void add_subframe(dash_cell *cell, const dcs_record *record)
{
    const dcs_subframe_record *subframe = &record->subframe;
    advance(cell, record->time);
    drop_stale_dcis(cell, record->time);
    dash_subframe entry = {
        .tick = cell->tick,
        .time = record->time,
        .utc = record->utc,
        .first_dci = (double)cell->rings[DASH_DCIS].end,
        .unexplained = subframe->unexplained,
        .dl_bits = subframe->dl_bits + subframe->implicit_dl_bits,
        .ul_bits = subframe->ul_bits + subframe->implicit_ul_bits,
        .sfn = subframe->sfn,
        .subframe = subframe->subframe,
        .cfi = subframe->cfi,
        .n_cce = subframe->n_cce,
        .n_entries = cell->n_pending,
        .dl_prbs = dcs_min(subframe->dl_prbs + subframe->implicit_dl_prbs, UINT8_MAX),
        .ul_prbs = dcs_min(subframe->ul_prbs + subframe->implicit_ul_prbs, UINT8_MAX),
        .cce_unexplained = subframe->cce_unexplained,
        .special = subframe->special,
        .mbsfn = subframe->mbsfn,
        .unicast = dcs_profile_allows_unicast(&cell->profile, subframe),
    };
    dash_ring_push(&cell->rings[DASH_SUBFRAMES], &entry);
    for (int i = 0; i < cell->n_pending; i++) {
        if (cell->pending[i].cause >= 0)
            cell->pending[i].delay = delay_until(cell->pending_ttis[i], subframe);
        dash_ring_push(&cell->rings[DASH_DCIS], &cell->pending[i]);
    }
    count_subframe(cell, subframe, entry.unicast);
    cell->n_pending = 0;
}

/* A record from before the latest subframe may be a restarted receiver's first. */
static double tick_of_note(const dash_cell *cell, double time)
{
    double tick = tick_at(cell, time);
    return tick < cell->tick - 2 * DCS_MAX_HOLD_MS ? cell->tick : tick;
}

static void add_status(dash_cell *cell, const dcs_record *record)
{
    const dcs_status_record *status = &record->status;
    dash_reading reading = {
        .tick = tick_in_order(&cell->rings[DASH_READINGS], tick_of_note(cell, record->time)),
        .snr_db = (float)status->snr_db,
        .cfo_hz = (float)status->cfo_hz,
        .clock_ppm = (float)status->clock_ppm,
        .level_dbfs = (float)status->level_dbfs,
        .clipping = (float)status->clipping,
        .cpu_load = (float)status->cpu_load,
        .rsrp_dbfs = status->locked ? (float)status->rsrp_dbfs : NAN,
        .rsrq_db = status->locked ? (float)status->rsrq_db : NAN,
        .rssi_dbfs = status->locked ? (float)status->rssi_dbfs : NAN,
        .prb_explained = status->locked ? (float)status->prb_explained : NAN,
    };
    for (int prb = 0; prb < DCS_MAX_PRB; prb++)
        reading.prb_power_db[prb] = prb < status->n_prb ? status->prb_power_db[prb] : NAN;
    dash_ring_push(&cell->rings[DASH_READINGS], &reading);
}

static void add_gap(dash_cell *cell, const dcs_record *record)
{
    double duration = isfinite(record->gap.duration) ? record->gap.duration : 0;
    cell->totals.gaps++;
    cell->totals.gap_seconds += duration;
    add_event(cell, tick_at(cell, record->time), DASH_EVENT_GAP, (int)record->gap.reason,
              duration * 1000);
}

static void add_user(dash_cell *cell, const dcs_record *record)
{
    if (record->user.event != DCS_USER_RANDOM_ACCESS)
        return;
    cell->totals.random_accesses++;
    add_event(cell, tick_at(cell, record->time), DASH_EVENT_RANDOM_ACCESS, record->user.rnti,
              record->user.timing_advance);
}

void dash_cell_add(dash_cell *cell, const dcs_record *record)
{
    if (isnan(cell->time)) {
        cell->time = record->time;
        cell->tick = round(record->time * 1000);
    }
    dcs_profile_add(&cell->profile, record);
    dcs_rnti_count_add(&cell->rntis, record);
    switch (record->type) {
    case DCS_RECORD_SIB4:
        cell->neighbours = record->sib4.neighbours;
        break;
    case DCS_RECORD_SIB5:
        cell->n_frequencies = record->sib5.count;
        cell->frequencies[record->sib5.index] = record->sib5;
        break;
    case DCS_RECORD_IMPLICIT:
        add_implicit(cell, record);
        break;
    case DCS_RECORD_DCI:
        add_dci(cell, record);
        break;
    case DCS_RECORD_SUBFRAME:
        add_subframe(cell, record);
        break;
    case DCS_RECORD_USER:
        add_user(cell, record);
        break;
    case DCS_RECORD_STATUS:
        add_status(cell, record);
        break;
    case DCS_RECORD_GAP:
        add_gap(cell, record);
        break;
    case DCS_RECORD_EPDCCH_SET:
        if (record->epdcch_set.number >= 0 && record->epdcch_set.number < DCS_READ_EPDCCH_SETS)
            cell->epdcch_sets[record->epdcch_set.number] = record->epdcch_set;
        break;
    default:
        break;
    }
}

dash_rates dash_cell_rates(const dash_cell *cell)
{
    const dash_ring *bins = &cell->rings[DASH_BINS];
    dash_bin sum = cell->bin;
    for (uint64_t i = bins->end; i > bins->first; i--) {
        const dash_bin *bin = dash_ring_at(bins, i - 1);
        if (bin->tick <= cell->bin.tick - 1000)
            break;
        sum.milliseconds += bin->milliseconds;
        sum.dl_prbs += bin->dl_prbs;
        sum.dl_capacity += bin->dl_capacity;
        sum.ul_prbs += bin->ul_prbs;
        sum.ul_capacity += bin->ul_capacity;
        sum.dl_bits += bin->dl_bits;
        sum.ul_bits += bin->ul_bits;
        sum.implicit_dl_prbs += bin->implicit_dl_prbs;
        sum.implicit_ul_prbs += bin->implicit_ul_prbs;
        sum.implicit_dl_bits += bin->implicit_dl_bits;
        sum.implicit_ul_bits += bin->implicit_ul_bits;
        sum.unicast_capacity += bin->unicast_capacity;
    }
    double seconds = sum.milliseconds > 0 ? sum.milliseconds / 1000.0 : NAN;
    return (dash_rates){
        .dl_load = sum.dl_capacity > 0 ? sum.dl_prbs / sum.dl_capacity : NAN,
        .ul_load = sum.ul_capacity > 0 ? sum.ul_prbs / sum.ul_capacity : NAN,
        .dl_bps = sum.dl_bits / seconds,
        .ul_bps = sum.ul_bits / seconds,
        .users = sum.milliseconds > 0 ? sum.users : NAN,
        .dl_total_load = (sum.dl_prbs + sum.implicit_dl_prbs) / sum.dl_capacity,
        .dl_unicast_load = (sum.dl_prbs + sum.implicit_dl_prbs) / sum.unicast_capacity,
        .ul_total_load = (sum.ul_prbs + sum.implicit_ul_prbs) / sum.ul_capacity,
        .dl_total_bps = (sum.dl_bits + sum.implicit_dl_bits) / seconds,
        .ul_total_bps = (sum.ul_bits + sum.implicit_ul_bits) / seconds,
    };
}
