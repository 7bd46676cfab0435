#include "plugin/radio/stream/leveller.h"

/* Whole frames, so that a TDD cell's quiet subframes do not mislead. */
#define WINDOW_S 0.06
/* An RTL-SDR hands over 68 ms at a time. */
#define IN_FLIGHT_S 0.1
#define WARN_EVERY_S 30.0

dcs_leveller dcs_leveller_make(dcs_radio *radio, const dcs_listener *listener)
{
    const dcs_radio_state *state = dcs_radio_describe(radio);
    return (dcs_leveller){.radio = radio,
                          .listener = *listener,
                          .control = {.min_db = state->min_gain_db,
                                      .max_db = state->max_gain_db,
                                      .gain_db = state->gain_db}};
}

static void warn_of_clipping(dcs_leveller *leveller, const dcs_radio_state *state)
{
    if (leveller->silent_s > 0 || !dcs_meter_clipping(&leveller->meter))
        return;
    leveller->silent_s = WARN_EVERY_S;
    bool lowest = state->gain_db <= state->min_gain_db;
    dcs_notice(&leveller->listener, "the radio is clipping (%.2g %% of values): %s",
               100.0 * (double)leveller->meter.clipped / (double)leveller->meter.values,
               lowest ? "the gain can go no lower, so add an attenuator"
                      : "lower --gain, or leave it out");
}

/* True if the gain was changed. */
static bool control_gain(dcs_leveller *leveller)
{
    bool was_settled = leveller->control.settled;
    bool changed = dcs_gain_update(&leveller->control, &leveller->meter, leveller->measured_s);
    dcs_error error;
    if (changed && dcs_radio_set_gain(leveller->radio, leveller->control.gain_db, &error)) {
        if (leveller->silent_s <= 0)
            dcs_notice(&leveller->listener, "%s", error.text);
        leveller->silent_s = WARN_EVERY_S;
        leveller->control.gain_db = dcs_radio_describe(leveller->radio)->gain_db;
        return false;
    }
    if (leveller->control.settled && (changed || !was_settled))
        dcs_notice(&leveller->listener, "gain %s %g dB", was_settled ? "now" : "settled at",
                   leveller->control.gain_db);
    return changed;
}

void dcs_leveller_add(dcs_leveller *leveller, void *const *buffers, size_t count)
{
    const dcs_radio_state *state = dcs_radio_describe(leveller->radio);
    for (int c = 0; c < state->channels && leveller->measured_s >= 0; c++)
        dcs_meter_add(&leveller->meter, buffers[c], count, state->format, state->full_scale);
    leveller->measured_s += (double)count / state->rate_hz;
    if (leveller->measured_s < WINDOW_S)
        return;
    leveller->silent_s -= leveller->measured_s;
    bool changed = state->own_gain && control_gain(leveller);
    if (!changed)
        warn_of_clipping(leveller, state);
    leveller->meter = (dcs_meter){0};
    leveller->measured_s = changed ? -IN_FLIGHT_S : 0;
}
