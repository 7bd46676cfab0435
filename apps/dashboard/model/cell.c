#include "apps/dashboard/model/cell.h"

#include <math.h>
#include <stdlib.h>

#include <dciscope/dciscope.h>

#include "decoder/lte/frame.h"

#define SAME_SUBFRAME_S 0.0005
#define RESTART_TICKS 100

static const struct {
    size_t entry_size;
    size_t capacity;
} ring_shapes[DASH_N_RINGS] = {
    [DASH_SUBFRAMES] = {sizeof(dash_subframe), 16384}, [DASH_BINS] = {sizeof(dash_bin), 6000},
    [DASH_READINGS] = {sizeof(dash_reading), 256},     [DASH_EVENTS] = {sizeof(dash_event), 1024},
    [DASH_DCIS] = {sizeof(dash_dci), 65536},
};

dash_cell *dash_cell_create(int id, int source, int pci)
{
    dash_cell *cell = calloc(1, sizeof *cell);
    if (!cell)
        return NULL;
    cell->id = id;
    cell->source = source;
    cell->pci = pci;
    cell->time = NAN;
    cell->activity.epoch = DASH_BINS_PER_SECOND; /* so that a last_epoch of 0 is long ago */
    for (int i = 0; i < DASH_N_RINGS; i++) {
        if (dash_ring_init(&cell->rings[i], ring_shapes[i].entry_size, ring_shapes[i].capacity)) {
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

static void note_user(dash_activity *activity, int rnti)
{
    uint32_t last = activity->last_epoch[rnti];
    if (activity->epoch - last < DASH_BINS_PER_SECOND)
        activity->counts[last % DASH_BINS_PER_SECOND]--;
    activity->last_epoch[rnti] = activity->epoch;
    activity->counts[activity->epoch % DASH_BINS_PER_SECOND]++;
}

static void age_users(dash_activity *activity, double bins)
{
    for (int i = 0; i < DASH_BINS_PER_SECOND && i < bins; i++)
        activity->counts[++activity->epoch % DASH_BINS_PER_SECOND] = 0;
}

static int count_users(const dash_activity *activity)
{
    int users = 0;
    for (int i = 0; i < DASH_BINS_PER_SECOND; i++)
        users += activity->counts[i];
    return users;
}

static int uplink_subframes_per_frame(const dash_cell *cell)
{
    dcs_cell_config config = {.cell = cell->identity.cell,
                              .tdd_config = cell->has_sib1 ? cell->sib1.tdd_config
                                                           : cell->identity.tdd_config};
    if (config.cell.duplex == DCS_FDD || config.tdd_config == DCS_UNKNOWN)
        return 0;
    int count = 0;
    for (int subframe = 0; subframe < 10; subframe++)
        count += dcs_subframe_kind_of(&config, subframe) == DCS_SUBFRAME_UPLINK;
    return count;
}

double dash_cell_uplink_ratio(const dash_cell *cell)
{
    int uplink = uplink_subframes_per_frame(cell);
    return uplink ? uplink / (10.0 - uplink) : 1;
}

double dash_cell_subframe_ms(const dash_cell *cell)
{
    return 10.0 / (10 - uplink_subframes_per_frame(cell));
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

static dash_dci pack_dci(const dcs_dci_record *dci)
{
    dash_dci entry = {
        .prb = {dci->prb[0], dci->prb[1]},
        .epdcch_prbs = dci->epdcch_prbs,
        .payload = dci->payload,
        .confidence = (float)dci->confidence,
        .rnti = dci->rnti,
        .rnti_type = dci->rnti_type,
        .carrier = dci->carrier,
        .level = dci->level,
        .cce = dci->cce,
        .bits = dci->bits,
        .format = dci->format,
        .link = dci->link,
        .alloc = dci->alloc,
        .guesses = dci->guesses,
        .n_prbs =
            __builtin_popcountll(dci->prb[0].words[0]) + __builtin_popcountll(dci->prb[0].words[1]),
        .n_blocks = dci->n_blocks,
        .harq = dci->harq,
        .layers = dci->layers,
        .epdcch_set = dci->channel == DCS_EPDCCH ? dci->epdcch_set > 0 : DCS_UNKNOWN,
        .qam256 = dci->qam256,
        .sps = dci->sps,
        .tpc = dci->tpc,
        .preamble = dci->preamble,
    };
    if (dci->link == DCS_LINK_UL)
        entry.delay = dci->ul_delay_ms > 0 ? dci->ul_delay_ms : 4;
    for (int i = 0; i < dci->n_blocks; i++) {
        entry.tbs[i] = dci->blocks[i].tbs;
        entry.mcs[i] = dci->blocks[i].mcs;
        entry.ndi[i] = dci->blocks[i].ndi;
        entry.rv[i] = dci->blocks[i].rv;
        entry.retransmissions |= dci->blocks[i].retransmission << i;
    }
    return entry;
}

/* DCIs whose subframe record was lost on the way must not join another subframe. */
static void drop_stale_dcis(dash_cell *cell, double time)
{
    if (fabs(time - cell->pending_time) > SAME_SUBFRAME_S)
        cell->n_pending = 0;
    cell->pending_time = time;
}

static void add_dci(dash_cell *cell, const dcs_record *record)
{
    dash_dci entry = pack_dci(&record->dci);
    cell->totals.dcis++;
    cell->totals.grants += entry.n_blocks > 0;
    cell->totals.retransmissions += entry.retransmissions != 0;
    drop_stale_dcis(cell, record->time);
    if (cell->n_pending < DASH_MAX_SUBFRAME_DCIS)
        cell->pending[cell->n_pending++] = entry;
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
    age_users(&cell->activity, (bin_tick - cell->bin.tick) / DASH_BIN_TICKS);
    cell->bin = (dash_bin){.tick = bin_tick};
}

static void count_subframe(dash_cell *cell, const dcs_subframe_record *subframe)
{
    dash_totals *totals = &cell->totals;
    totals->subframes++;
    totals->dl_prbs += subframe->dl_prbs;
    totals->ul_prbs += subframe->ul_prbs;
    totals->dl_bits += subframe->dl_bits;
    totals->ul_bits += subframe->ul_bits;
    totals->cces += subframe->n_cce;
    totals->cces_unexplained += subframe->cce_unexplained;

    dash_bin *bin = &cell->bin;
    bin->milliseconds += (float)dash_cell_subframe_ms(cell);
    bin->dl_bits += subframe->dl_bits;
    bin->ul_bits += subframe->ul_bits;
    bin->users = count_users(&cell->activity);
    /* Joining a running receiver, the bandwidth is unknown until its next cell record. */
    if (cell->has_identity) {
        bin->dl_prbs += subframe->dl_prbs;
        bin->ul_prbs += subframe->ul_prbs;
        bin->dl_capacity += cell->identity.cell.n_prb;
        bin->ul_capacity += (float)(cell->identity.cell.n_prb * dash_cell_uplink_ratio(cell));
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
        .first_dci = cell->rings[DASH_DCIS].end,
        .unexplained = subframe->unexplained,
        .dl_bits = subframe->dl_bits,
        .ul_bits = subframe->ul_bits,
        .sfn = subframe->sfn,
        .subframe = subframe->subframe,
        .cfi = subframe->cfi,
        .n_cce = subframe->n_cce,
        .n_dci = cell->n_pending,
        .dl_prbs = subframe->dl_prbs,
        .ul_prbs = subframe->ul_prbs,
        .cce_unexplained = subframe->cce_unexplained,
        .flags = (subframe->special ? DASH_SPECIAL : 0) | (subframe->mbsfn ? DASH_MBSFN : 0),
    };
    dash_ring_push(&cell->rings[DASH_SUBFRAMES], &entry);
    for (int i = 0; i < cell->n_pending; i++) {
        dash_ring_push(&cell->rings[DASH_DCIS], &cell->pending[i]);
        if (cell->pending[i].rnti_type == DCS_RNTI_C)
            note_user(&cell->activity, cell->pending[i].rnti);
    }
    count_subframe(cell, subframe);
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
    cell->status = *status;
    cell->has_status = true;
    dash_reading reading = {
        .tick = tick_in_order(&cell->rings[DASH_READINGS], tick_of_note(cell, record->time)),
        .snr_db = (float)status->snr_db,
        .cfo_hz = (float)status->cfo_hz,
        .clock_ppm = (float)status->clock_ppm,
        .level_dbfs = (float)status->level_dbfs,
        .clipping = (float)status->clipping,
        .cpu_load = (float)status->cpu_load,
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
    switch (record->type) {
    case DCS_RECORD_CELL:
        cell->identity = record->cell;
        cell->has_identity = true;
        break;
    case DCS_RECORD_SIB1:
        cell->sib1 = record->sib1;
        cell->has_sib1 = true;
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
        if (record->epdcch_set.number >= 0 && record->epdcch_set.number < DCS_MAX_EPDCCH_SETS)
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
    }
    double seconds = sum.milliseconds > 0 ? sum.milliseconds / 1000.0 : NAN;
    return (dash_rates){
        .dl_load = sum.dl_capacity > 0 ? sum.dl_prbs / sum.dl_capacity : NAN,
        .ul_load = sum.ul_capacity > 0 ? sum.ul_prbs / sum.ul_capacity : NAN,
        .dl_bps = sum.dl_bits / seconds,
        .ul_bps = sum.ul_bits / seconds,
        .users = sum.milliseconds > 0 ? sum.users : NAN,
    };
}
