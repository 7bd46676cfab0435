#include "decoder/carrier/round.h"

#include <math.h>

#include "decoder/carrier/parameters.h"
#include "decoder/carrier/roster.h"
#include "decoder/cell/control.h"
#include "decoder/cell/parameters.h"
#include "decoder/cell/subframe.h"
#include "decoder/lte/bitset.h"

/* At the end of the input, a subframe counts if its control region is there. */
#define CONTROL_REGION_S 0.34e-3
/* The last FFT window closes at least this long before the subframe ends. */
#define UNREAD_S 0.5e-6

/* A locked cell's part in the round. */
typedef struct {
    dcs_member *member;
    dcs_cell_decoder *decoder;
    bool starts; /* a subframe; else its last one goes on */
    bool stale;  /* more of a neighbour is known than when it was last searched */
    bool calls;  /* for its neighbours' DCIs */
    bool loud;   /* it has a loud CCE without a DCI */
    bool followed;
    int explained_before;
    dcs_crs_measurement measurement;
    bool lost;
    int64_t good_tti; /* if so, the last subframe to keep */
} part;

typedef struct {
    int count;
    part parts[DCS_MAX_CARRIER_CELLS]; /* the strongest first */
} round_state;

/* False if the stream does not reach far enough. */
static bool gather(dcs_carrier *carrier, bool ending, round_state *round)
{
    const double rate = carrier->given.settings.rate_hz, available = (double)carrier->stream->end;
    const double latest = dcs_roster_position(carrier) + DCS_ROUND_SPAN_S * rate;
    bool any = false;
    round->count = carrier->n_locked;
    carrier->needed = 0;
    for (int i = 0; i < round->count; i++) {
        dcs_member *member = &carrier->members[i];
        const dcs_tracker *tracker = &member->decoder->tracker;
        const bool starts =
            tracker->timing.start < latest &&
            (!ending || tracker->timing.start + CONTROL_REGION_S * rate <= available);
        const int64_t end = dcs_tracker_end(tracker, 0) - dcs_samples_in(carrier, UNREAD_S);
        round->parts[i] = (part){.member = member, .decoder = member->decoder, .starts = starts};
        if (starts && end > carrier->needed)
            carrier->needed = end;
        any |= starts;
    }
    return any && (ending || carrier->needed <= carrier->stream->end);
}

/* The strongest cell is watched subframe by subframe, since lost samples show in it first. */
static dcs_presence look_for_strongest(dcs_carrier *carrier, part *strongest, bool ending)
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

static void lose(part *self, int64_t good_tti)
{
    self->lost = true;
    self->good_tti = good_tti;
}

/* Learns the channel, timing and level from the subframe's first pilots. */
static void follow(part *self, bool strongest)
{
    dcs_member *member = self->member;
    dcs_tracker *tracker = &self->decoder->tracker;
    self->followed = true;
    tracker->clock_given = !strongest;
    self->measurement = dcs_grid_measure_crs(tracker->grid, 0);
    if (!dcs_tracker_follow(tracker, self->measurement))
        lose(self, tracker->tti - 1);
    member->level += (dcs_member_level(member) - member->level) / DCS_LEVEL_MEMORY;
    member->presence +=
        (dcs_minf(self->measurement.presence, DCS_MOST_HEARD_PRESENCE) - member->presence) /
        DCS_HEARD_MEMORY;
    if (strongest || member->presence > DCS_HEARD_PRESENCE)
        member->heard_tti = tracker->tti;
    if (tracker->tti - member->heard_tti > DCS_MOST_UNHEARD_SUBFRAMES)
        lose(self, member->heard_tti);
}

/* Whether all of a cell's subframes are searched. */
static bool is_prominent(const round_state *round, const part *self)
{
    for (int i = 0; i < round->count; i++)
        if (round->parts[i].decoder->reported &&
            self->member->level > DCS_RIVAL_SHARE * round->parts[i].member->level)
            return true;
    return false;
}

/* Whether a cell's subframe is searched even if no other calls for it. */
static bool is_due(const round_state *round, const part *self)
{
    const dcs_cell_decoder *decoder = self->decoder;
    const int64_t tti = decoder->tracker.tti;
    const bool sib1 = tti % 10 == 5 && dcs_tracker_sfn(&decoder->tracker) % 2 == 0;
    return decoder->reported || is_prominent(round, self) || tti % DCS_NEIGHBOUR_PERIOD == 0 ||
           (sib1 && !decoder->has_sib1);
}

static bool is_called_for(const round_state *round)
{
    for (int i = 0; i < round->count; i++)
        if (round->parts[i].calls &&
            dcs_control_unexplained(round->parts[i].decoder, DCS_SUSPECT_NATS))
            return true;
    return false;
}

static bool worth_searching(const round_state *round, const part *self)
{
    const dcs_cell_decoder *decoder = self->decoder;
    if (!decoder->open.held || decoder->open.concluded || (!self->starts && decoder->reported))
        return false;
    if (decoder->open.searches == 0)
        return (self->starts && is_due(round, self)) || is_called_for(round);
    return self->stale && dcs_control_unexplained(decoder, DCS_POSSIBLE_NATS) &&
           (decoder->reported || is_called_for(round));
}

/* Rebuilds the cells that have been searched, but for this one; returns whether any was. */
static bool rebuild_others(round_state *round, const part *self)
{
    bool any = false;
    for (int i = 0; i < round->count; i++)
        any |= &round->parts[i] != self && dcs_control_rebuild(round->parts[i].decoder);
    return any;
}

static void cancel_others(round_state *round, const part *self)
{
    rebuild_others(round, self);
    dcs_grid_cancel_again(self->decoder->tracker.grid);
}

/* After a reported cell's first search. */
static void consider_calling(part *self)
{
    dcs_cell_decoder *decoder = self->decoder;
    self->explained_before = dcs_bitset_count(decoder->open.explained);
    self->loud = dcs_bitset_count(dcs_control_loud_cces(decoder)) > 0;
    self->calls = dcs_control_unexplained(decoder, DCS_SUSPECT_NATS) &&
                  (self->member->payoff[self->loud] > DCS_LEAST_PAYOFF ||
                   decoder->tracker.tti % DCS_UNPAID_PERIOD == 0);
}

static void search(round_state *round, part *self)
{
    dcs_cell_decoder *decoder = self->decoder;
    const dcs_bitset before = decoder->open.explained;
    const bool first = decoder->open.searches == 0;
    if (!first || !self->followed) {
        cancel_others(round, self);
        if (self->starts)
            dcs_grid_take_early(decoder->tracker.grid);
    }
    dcs_control_decode(decoder);
    for (int i = 0; i < round->count; i++)
        round->parts[i].stale |= first || !dcs_bitset_equal(before, decoder->open.explained);
    self->stale = false;
    if (first && decoder->reported)
        consider_calling(self);
}

static void settle_call(const round_state *round, const part *self)
{
    dcs_open_subframe *open = &self->decoder->open;
    float *payoff = &self->member->payoff[self->loud];
    if (self->calls)
        *payoff += ((float)(dcs_bitset_count(open->explained) > self->explained_before) - *payoff) /
                   DCS_PAYOFF_MEMORY;
    /* Under a neighbour that has not been cancelled, faint power is likelier to be its own. */
    bool cancelled = true;
    for (const part *other = round->parts; other < round->parts + round->count; other++)
        cancelled &= !other->decoder->open.held || (other->decoder->open.searches && other->starts);
    if (!cancelled)
        open->held->subframe.unexplained = dcs_bitset_minus(
            open->held->subframe.unexplained,
            dcs_bitset_minus(
                dcs_bitset_below(open->held->subframe.n_cce),
                dcs_bitset_union(open->explained, dcs_control_loud_cces(self->decoder))));
}

static bool starts_downlink(const part *self)
{
    return self->starts && self->decoder->open.held;
}

/* A channel is learned last, from pilots with the least interference on them; unless no neighbour
 * is sure to be searched in this round, so that they would stay as they are. */
static void decode_together(round_state *round)
{
    part *const parts = round->parts, *const end = parts + round->count;
    int prominent = 0;
    for (part *self = parts; self < end; self++)
        prominent += starts_downlink(self) && is_prominent(round, self);
    for (part *self = parts; self < end && prominent == 1; self++) {
        if (starts_downlink(self) && is_prominent(round, self)) {
            if (rebuild_others(round, self))
                dcs_grid_cancel_again(self->decoder->tracker.grid);
            follow(self, self == parts);
        }
    }
    const int sweeps = parts->decoder->effort < DCS_EFFORT_NO_LIST ? DCS_MOST_SWEEPS : 1;
    for (int sweep = 0; sweep < sweeps; sweep++)
        for (part *self = parts; self < end; self++)
            if (worth_searching(round, self))
                search(round, self);
    for (part *self = parts; self < end; self++) {
        dcs_tracker *tracker = &self->decoder->tracker;
        const bool searched = self->decoder->open.searches > 0;
        if (!starts_downlink(self))
            continue;
        if (self->decoder->reported)
            settle_call(round, self);
        if (searched && !self->followed)
            cancel_others(round, self);
        if (!self->followed &&
            (searched || self == parts || tracker->tti % DCS_NEIGHBOUR_PILOT_PERIOD < 2)) {
            follow(self, self == parts);
            dcs_grid_prepare_control(tracker->grid, DCS_PILOTS_EARLY);
        }
        /* One sample clock serves them all, and the strongest measures it best. */
        tracker->timing.clock = parts->decoder->tracker.timing.clock;
    }
}

static void decode_alone(part *self)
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

static void conclude(part *self, bool strongest)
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

static void finish(dcs_carrier *carrier, round_state *round)
{
    for (int i = 0; i < round->count; i++)
        conclude(&round->parts[i], i == 0);
    for (part *self = round->parts; self < round->parts + round->count; self++)
        if (self->starts && !self->lost)
            dcs_subframe_end(self->decoder, self->followed ? &self->measurement : NULL);
    /* What a lost cell has held is dropped before the loss of another can release it. */
    for (int reported = 0; reported <= 1; reported++)
        for (part *self = round->parts; self < round->parts + round->count; self++)
            if (self->lost && self->decoder->reported == reported && carrier->n_locked)
                dcs_roster_unlock(carrier, self->decoder, DCS_GAP_SYNC_LOST, self->good_tti);
}

bool dcs_round_run(dcs_carrier *carrier, bool ending)
{
    round_state round;
    if (!gather(carrier, ending, &round))
        return false;
    for (int i = 0; i < round.count; i++)
        if (round.parts[i].starts)
            dcs_tracker_open(&round.parts[i].decoder->tracker);
    const dcs_presence presence = look_for_strongest(carrier, round.parts, ending);
    if (presence == DCS_CELL_UNDECIDED)
        return false;
    if (presence == DCS_CELL_GONE) {
        dcs_roster_unlock(carrier, round.parts[0].decoder, DCS_GAP_SYNC_LOST, INT64_MAX);
        return true;
    }
    for (int i = 0; i < round.count; i++)
        if (round.parts[i].starts)
            dcs_subframe_begin(round.parts[i].decoder);
    if (round.count == 1)
        decode_alone(round.parts);
    else
        decode_together(&round);
    finish(carrier, &round);
    dcs_roster_update(carrier, NULL);
    return true;
}
