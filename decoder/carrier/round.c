#include "decoder/carrier/round.h"

#include <math.h>

#include "decoder/carrier/parameters.h"
#include "decoder/carrier/roster.h"
#include "decoder/cell/control.h"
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

/* Whether a cell's subframe is searched even if no other calls for it. */
static bool always_searched(const round_state *round, const part *self)
{
    const dcs_cell_decoder *decoder = self->decoder;
    const int64_t tti = decoder->tracker.tti;
    for (int i = 0; i < round->count; i++)
        if (round->parts[i].decoder->reported &&
            self->member->level > DCS_RIVAL_SHARE * round->parts[i].member->level)
            return true;
    const bool sib1 = tti % 10 == 5 && dcs_tracker_sfn(&decoder->tracker) % 2 == 0;
    return decoder->reported || tti % DCS_NEIGHBOUR_PERIOD == 0 || (sib1 && !decoder->has_sib1);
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
        return (self->starts && always_searched(round, self)) || is_called_for(round);
    return self->stale && dcs_control_unexplained(decoder, DCS_POSSIBLE_NATS) &&
           (decoder->reported || is_called_for(round));
}

static void search(round_state *round, part *self)
{
    dcs_cell_decoder *decoder = self->decoder;
    const dcs_bitset before = decoder->open.explained;
    const bool first = decoder->open.searches == 0;
    dcs_grid_cancel_again(decoder->tracker.grid);
    if (self->starts)
        dcs_grid_take_early(decoder->tracker.grid);
    dcs_control_decode(decoder);
    dcs_control_rebuild(decoder);
    for (int i = 0; i < round->count; i++)
        round->parts[i].stale |= first || !dcs_bitset_equal(before, decoder->open.explained);
    self->stale = false;
    if (first && decoder->reported) {
        self->explained_before = dcs_bitset_count(decoder->open.explained);
        self->calls = dcs_control_unexplained(decoder, DCS_SUSPECT_NATS) &&
                      (self->member->payoff > DCS_LEAST_PAYOFF ||
                       decoder->tracker.tti % DCS_UNPAID_PERIOD == 0);
    }
}

static void count_payoff(const part *self)
{
    const bool paid = dcs_bitset_count(self->decoder->open.explained) > self->explained_before ||
                      !dcs_control_unexplained(self->decoder, DCS_SUSPECT_NATS);
    self->member->payoff += ((float)paid - self->member->payoff) / DCS_PAYOFF_MEMORY;
}

/* The channels are learned last, from pilots with the least interference on them. */
static void decode_together(round_state *round)
{
    const int sweeps = round->parts[0].decoder->effort < DCS_EFFORT_NO_LIST ? DCS_MOST_SWEEPS : 1;
    for (int sweep = 0; sweep < sweeps; sweep++)
        for (int i = 0; i < round->count; i++)
            if (worth_searching(round, &round->parts[i]))
                search(round, &round->parts[i]);
    for (int i = 0; i < round->count; i++) {
        part *self = &round->parts[i];
        dcs_tracker *tracker = &self->decoder->tracker;
        if (self->calls)
            count_payoff(self);
        dcs_grid_cancel_again(tracker->grid);
        if (!self->starts || !self->decoder->open.held)
            continue;
        self->measurement = dcs_grid_measure_crs(tracker->grid, 0);
        follow(self, i == 0);
        dcs_grid_prepare_control(tracker->grid, true);
        /* One sample clock serves them all, and the strongest measures it best. */
        tracker->timing.clock = round->parts[0].decoder->tracker.timing.clock;
    }
}

static void decode_alone(part *self)
{
    if (!self->decoder->open.held)
        return;
    self->measurement = dcs_grid_measure_crs(self->decoder->tracker.grid, 0);
    follow(self, true);
    if (self->lost)
        return;
    if (self->decoder->reported)
        dcs_control_decode(self->decoder);
    else
        dcs_grid_prepare_control(self->decoder->tracker.grid, true);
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
            dcs_subframe_end(self->decoder, self->measurement);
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
