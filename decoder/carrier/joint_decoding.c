#include "decoder/carrier/joint_decoding.h"

#include <math.h>

#include "decoder/carrier/cell_list.h"
#include "decoder/carrier/parameters.h"
#include "decoder/cell/control.h"
#include "decoder/cell/parameters.h"
#include "decoder/cell/subframe.h"
#include "decoder/lte/bitset.h"

/* At the end of the input, a subframe counts if its control region is there. */
#define CONTROL_REGION_S 0.34e-3
/* The last FFT window closes at least this long before the subframe ends. */
#define UNREAD_S 0.5e-6

/* A locked cell's part in one joint decoding. */
typedef struct {
    dcs_tracked_cell *tracked;
    dcs_cell_decoder *decoder;
    bool starts;   /* a subframe; else its last one goes on */
    bool stale;    /* more of a neighbour is known than when it was last searched */
    bool requests; /* for its neighbours' DCIs */
    bool strong;   /* it has a strong CCE without a DCI */
    bool followed;
    int explained_before;
    dcs_crs_measurement measurement;
    bool lost;
    int64_t good_tti; /* if so, the last subframe to keep */
} cell_pass;

typedef struct {
    int count;
    cell_pass passes[DCS_MAX_CARRIER_CELLS]; /* the strongest first */
} cell_group;

/* False if the stream does not reach far enough. */
static bool gather(dcs_carrier *carrier, bool ending, cell_group *group)
{
    const double rate = carrier->given.settings.rate_hz, available = (double)carrier->stream->end;
    const double latest = dcs_cell_list_position(carrier) + DCS_JOINT_SPAN_S * rate;
    bool any = false;
    group->count = carrier->n_locked;
    carrier->needed = 0;
    for (int i = 0; i < group->count; i++) {
        dcs_tracked_cell *tracked = &carrier->cells[i];
        const dcs_tracker *tracker = &tracked->decoder->tracker;
        const bool starts =
            tracker->timing.start < latest &&
            (!ending || tracker->timing.start + CONTROL_REGION_S * rate <= available);
        const int64_t end = dcs_tracker_end(tracker, 0) - dcs_samples_in(carrier, UNREAD_S);
        group->passes[i] =
            (cell_pass){.tracked = tracked, .decoder = tracked->decoder, .starts = starts};
        if (starts && end > carrier->needed)
            carrier->needed = end;
        any |= starts;
    }
    return any && (ending || carrier->needed <= carrier->stream->end);
}

/* The strongest cell is watched subframe by subframe, since lost samples show in it first. */
static dcs_presence look_for_strongest(dcs_carrier *carrier, cell_pass *strongest, bool ending)
{
    dcs_tracker *tracker = &strongest->decoder->tracker;
    if (!strongest->starts || !dcs_tracker_in_downlink(tracker))
        return DCS_CELL_THERE;
    strongest->measurement = dcs_grid_measure_crs(tracker->grid, 0);
    if (!dcs_tracker_doubts(tracker, strongest->measurement.presence) ||
        tracker->tti <= tracker->present_until)
        return DCS_CELL_THERE;
    const dcs_presence presence =
        dcs_tracker_look_ahead(tracker, carrier->stream->end, &carrier->needed);
    dcs_tracker_open(tracker);
    if (presence != DCS_CELL_UNDECIDED)
        carrier->needed = 0;
    else if (ending)
        return tracker->usual_presence > DCS_STRONG_PRESENCE ? DCS_CELL_GONE : DCS_CELL_THERE;
    return presence;
}

static void lose(cell_pass *self, int64_t good_tti)
{
    self->lost = true;
    self->good_tti = good_tti;
}

/* Learns the channel, timing and level from the subframe's first pilots. */
static void follow(cell_pass *self, bool strongest)
{
    dcs_tracked_cell *tracked = self->tracked;
    dcs_tracker *tracker = &self->decoder->tracker;
    self->followed = true;
    tracker->clock_given = !strongest;
    self->measurement = dcs_grid_measure_crs(tracker->grid, 0);
    if (!dcs_tracker_follow(tracker, self->measurement))
        lose(self, tracker->tti - 1);
    tracked->level += (dcs_tracked_level(tracked) - tracked->level) / DCS_LEVEL_MEMORY;
    tracked->presence +=
        (dcs_minf(self->measurement.presence, DCS_MOST_HEARD_PRESENCE) - tracked->presence) /
        DCS_HEARD_MEMORY;
    if (strongest || tracked->presence > DCS_HEARD_PRESENCE)
        tracked->heard_tti = tracker->tti;
    if (tracker->tti - tracked->heard_tti > DCS_MOST_UNHEARD_SUBFRAMES)
        lose(self, tracked->heard_tti);
}

/* Whether all of a cell's subframes are searched. */
static bool is_dominant(const cell_group *group, const cell_pass *self)
{
    for (int i = 0; i < group->count; i++)
        if (group->passes[i].decoder->reported &&
            self->tracked->level > DCS_DOMINANT_SHARE * group->passes[i].tracked->level)
            return true;
    return false;
}

/* Whether a cell's subframe is searched even if no other requests it. */
static bool is_due(const cell_group *group, const cell_pass *self)
{
    const dcs_cell_decoder *decoder = self->decoder;
    const int64_t tti = decoder->tracker.tti;
    const bool sib1 = tti % 10 == 5 && dcs_tracker_sfn(&decoder->tracker) % 2 == 0;
    return decoder->reported || is_dominant(group, self) || tti % DCS_NEIGHBOUR_PERIOD == 0 ||
           (sib1 && !decoder->has_sib1);
}

static bool is_requested(const cell_group *group)
{
    for (int i = 0; i < group->count; i++)
        if (group->passes[i].requests &&
            dcs_control_unexplained(group->passes[i].decoder, DCS_SUSPECT_NATS))
            return true;
    return false;
}

static bool worth_searching(const cell_group *group, const cell_pass *self)
{
    const dcs_cell_decoder *decoder = self->decoder;
    if (!decoder->open.held || decoder->open.concluded || (!self->starts && decoder->reported))
        return false;
    if (decoder->open.searches == 0)
        return (self->starts && is_due(group, self)) || is_requested(group);
    return self->stale && dcs_control_unexplained(decoder, DCS_POSSIBLE_NATS) &&
           (decoder->reported || is_requested(group));
}

/* Rebuilds the cells that have been searched, but for this one; returns whether any was. */
static bool rebuild_others(cell_group *group, const cell_pass *self)
{
    bool any = false;
    for (int i = 0; i < group->count; i++)
        any |= &group->passes[i] != self && dcs_control_rebuild(group->passes[i].decoder);
    return any;
}

static void cancel_others(cell_group *group, const cell_pass *self)
{
    rebuild_others(group, self);
    dcs_grid_cancel_again(self->decoder->tracker.grid);
}

/* After a reported cell's first search. */
static void consider_request(cell_pass *self)
{
    dcs_cell_decoder *decoder = self->decoder;
    self->explained_before = dcs_bitset_count(decoder->open.explained);
    self->strong = dcs_bitset_count(dcs_control_strong_cces(decoder)) > 0;
    self->requests = dcs_control_unexplained(decoder, DCS_SUSPECT_NATS) &&
                     (self->tracked->success_rate[self->strong] > DCS_LEAST_SUCCESS_RATE ||
                      decoder->tracker.tti % DCS_FUTILE_REQUEST_PERIOD == 0);
}

static void search(cell_group *group, cell_pass *self)
{
    dcs_cell_decoder *decoder = self->decoder;
    const dcs_bitset before = decoder->open.explained;
    const bool first = decoder->open.searches == 0;
    if (!first || !self->followed) {
        cancel_others(group, self);
        if (self->starts)
            dcs_grid_take_early(decoder->tracker.grid);
    }
    dcs_control_decode(decoder);
    for (int i = 0; i < group->count; i++)
        group->passes[i].stale |= first || !dcs_bitset_equal(before, decoder->open.explained);
    self->stale = false;
    if (first && decoder->reported)
        consider_request(self);
}

static void close_request(const cell_group *group, const cell_pass *self)
{
    dcs_open_subframe *open = &self->decoder->open;
    float *success_rate = &self->tracked->success_rate[self->strong];
    if (self->requests)
        *success_rate +=
            ((float)(dcs_bitset_count(open->explained) > self->explained_before) - *success_rate) /
            DCS_SUCCESS_MEMORY;
    /* Under a neighbour that has not been cancelled, faint power is likelier to be its own. */
    bool cancelled = true;
    for (const cell_pass *other = group->passes; other < group->passes + group->count; other++)
        cancelled &= !other->decoder->open.held || (other->decoder->open.searches && other->starts);
    if (!cancelled)
        open->held->subframe.unexplained = dcs_bitset_minus(
            open->held->subframe.unexplained,
            dcs_bitset_minus(
                dcs_bitset_below(open->held->subframe.n_cce),
                dcs_bitset_union(open->explained, dcs_control_strong_cces(self->decoder))));
}

static bool starts_downlink(const cell_pass *self)
{
    return self->starts && self->decoder->open.held;
}

/* A channel is learned last, from pilots with the least interference on them; unless no neighbour
 * is sure to be searched in this group, so that they would stay as they are. */
static void decode_together(cell_group *group)
{
    cell_pass *const passes = group->passes, *const end = passes + group->count;
    int dominant = 0;
    for (cell_pass *self = passes; self < end; self++)
        dominant += starts_downlink(self) && is_dominant(group, self);
    for (cell_pass *self = passes; self < end && dominant == 1; self++) {
        if (starts_downlink(self) && is_dominant(group, self)) {
            if (rebuild_others(group, self))
                dcs_grid_cancel_again(self->decoder->tracker.grid);
            follow(self, self == passes);
        }
    }
    const int iterations = passes->decoder->effort < DCS_EFFORT_NO_LIST ? DCS_MOST_ITERATIONS : 1;
    for (int iteration = 0; iteration < iterations; iteration++)
        for (cell_pass *self = passes; self < end; self++)
            if (worth_searching(group, self))
                search(group, self);
    for (cell_pass *self = passes; self < end; self++) {
        dcs_tracker *tracker = &self->decoder->tracker;
        const bool searched = self->decoder->open.searches > 0;
        if (!starts_downlink(self))
            continue;
        if (self->decoder->reported)
            close_request(group, self);
        if (searched && !self->followed)
            cancel_others(group, self);
        if (!self->followed &&
            (searched || self == passes || tracker->tti % DCS_NEIGHBOUR_PILOT_PERIOD < 2)) {
            follow(self, self == passes);
            dcs_grid_prepare_control(tracker->grid, DCS_PILOTS_EARLY);
        }
        /* One sample clock serves them all, and the strongest measures it best. */
        tracker->timing.clock = passes->decoder->tracker.timing.clock;
    }
}

static void decode_alone(cell_pass *self)
{
    if (!self->decoder->open.held)
        return;
    follow(self, true);
    if (self->lost)
        return;
    if (self->decoder->reported)
        dcs_control_decode(self->decoder);
    else
        dcs_grid_prepare_control(self->decoder->tracker.grid, DCS_PILOTS_EARLY);
}

static void conclude(cell_pass *self, bool strongest)
{
    dcs_cell_decoder *decoder = self->decoder;
    if (self->lost || !decoder->open.held)
        return;
    if (self->starts && (strongest || decoder->reported) &&
        !dcs_subframe_check_frame(decoder, self->measurement, !strongest)) {
        /* The slip may lie anywhere since the last check, or after this control region. */
        lose(self, decoder->confirmed_tti);
        dcs_tracker_step(&decoder->tracker, 1);
    } else if (decoder->open.searches && !decoder->open.concluded) {
        dcs_subframe_conclude(decoder);
    }
}

static void finish(dcs_carrier *carrier, cell_group *group)
{
    for (int i = 0; i < group->count; i++)
        conclude(&group->passes[i], i == 0);
    for (cell_pass *self = group->passes; self < group->passes + group->count; self++)
        if (self->starts && !self->lost)
            dcs_subframe_end(self->decoder, self->followed ? &self->measurement : NULL);
    /* What a lost cell has held is dropped before the loss of another can release it. */
    for (int reported = 0; reported <= 1; reported++)
        for (cell_pass *self = group->passes; self < group->passes + group->count; self++)
            if (self->lost && self->decoder->reported == reported && carrier->n_locked)
                dcs_cell_list_unlock(carrier, self->decoder, DCS_GAP_SYNC_LOST, self->good_tti);
}

bool dcs_decode_next_subframes(dcs_carrier *carrier, bool ending)
{
    cell_group group;
    if (!gather(carrier, ending, &group))
        return false;
    for (int i = 0; i < group.count; i++)
        if (group.passes[i].starts)
            dcs_tracker_open(&group.passes[i].decoder->tracker);
    const dcs_presence presence = look_for_strongest(carrier, group.passes, ending);
    if (presence == DCS_CELL_UNDECIDED)
        return false;
    if (presence == DCS_CELL_GONE) {
        /* A strong cell that was in doubt up to here had gone already, and seemed to fade. */
        const dcs_tracker *tracker = &group.passes[0].decoder->tracker;
        dcs_cell_list_unlock(carrier, group.passes[0].decoder, DCS_GAP_SYNC_LOST,
                             tracker->usual_presence > DCS_STRONG_PRESENCE ? tracker->clear_tti
                                                                           : INT64_MAX);
        return true;
    }
    for (int i = 0; i < group.count; i++)
        if (group.passes[i].starts)
            dcs_subframe_begin(group.passes[i].decoder);
    if (group.count == 1)
        decode_alone(group.passes);
    else
        decode_together(&group);
    finish(carrier, &group);
    dcs_cell_list_update(carrier, NULL);
    return true;
}
