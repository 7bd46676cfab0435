#include "plugin/radio/scan/snapshot.h"

#include <SoapySDR/Errors.h>
#include <errno.h>

#include "plugin/clock.h"
#include "plugin/radio/device/gain.h"
#include "plugin/radio/stream/timeline.h"

/* Left out after a start: the synthesiser settling, and what the driver kept from before. */
#define SETTLE_S 0.03
#define PATIENCE_S 1.0
#define GAPS_ALLOWED 8
#define GAIN_TRIES 6

/* Starts again after each gap. A radio that cannot manage it gives a broken block, which may still
 * show a cell. */
static int fill(dcs_radio *radio, uint8_t *samples, size_t count, dcs_error *error)
{
    const dcs_radio_state *state = dcs_radio_describe(radio);
    dcs_timeline timeline = {.rate_hz = state->rate_hz};
    double give_up_at = dcs_clock_steady() + PATIENCE_S;
    int gaps = 0, failures = 0;
    for (size_t have = 0; have < count;) {
        void *buffer = samples + have * dcs_sample_size(state->format);
        dcs_radio_reading got = dcs_radio_read(radio, &buffer, count - have);
        dcs_gap gap = dcs_timeline_read(&timeline, got.result, got.flags, got.time_ns);
        if (got.result > 0) {
            have = gap.present && gaps++ < GAPS_ALLOWED ? 0 : have + got.result;
            give_up_at = dcs_clock_steady() + PATIENCE_S;
            failures = 0;
        } else if (++failures > 2) {
            if (dcs_clock_steady() > give_up_at)
                return dcs_fail(error, -EIO,
                                "%s gives no samples (%s); try a lower --rate, or "
                                "plug it in again",
                                state->name,
                                SoapySDR_errToStr(got.result ? got.result : SOAPY_SDR_TIMEOUT));
            dcs_sleep(2e-3);
        }
    }
    return 0;
}

/* The stream runs only meanwhile, so that no queue holds samples of another frequency or gain. */
static int take(dcs_radio *radio, void *samples, size_t count, dcs_error *error)
{
    size_t settle = (size_t)(dcs_radio_describe(radio)->rate_hz * SETTLE_S);
    int status = dcs_radio_start(radio, error);
    if (!status)
        status = fill(radio, samples, settle < count ? settle : count, error);
    if (!status)
        status = fill(radio, samples, count, error);
    dcs_radio_stop(radio);
    return status;
}

static int take_or_reopen(dcs_radio *radio, void *samples, size_t count, dcs_error *error)
{
    if (take(radio, samples, count, error) == 0)
        return 0;
    return dcs_radio_reopen(radio, error) ? -EIO : take(radio, samples, count, error);
}

int dcs_snapshot(dcs_radio *radio, double frequency_hz, void *samples, size_t count, bool *clipping,
                 dcs_error *error)
{
    const dcs_radio_state *state = dcs_radio_describe(radio);
    dcs_gain_control control = {
        .min_db = state->min_gain_db, .max_db = state->max_gain_db, .gain_db = state->gain_db};
    int status = dcs_radio_tune(radio, frequency_hz, error);
    for (int tries = 1; !status; tries++) {
        status = take_or_reopen(radio, samples, count, error);
        if (status)
            break;
        dcs_meter meter = {0};
        dcs_meter_add(&meter, samples, count, state->format, state->full_scale);
        *clipping = dcs_meter_clipping(&meter);
        if (!state->own_gain || tries == GAIN_TRIES || !dcs_gain_update(&control, &meter, 0))
            break;
        status = dcs_radio_set_gain(radio, control.gain_db, error);
    }
    return status;
}
