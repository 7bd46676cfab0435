/* A setter that a driver lacks succeeds and does nothing, and others coerce, so values are checked
 * against the driver's ranges first and read back afterwards. */
#include "plugin/radio/device/setup.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "decoder/lte/bands.h"
#include "plugin/values.h"

#define RX SOAPY_SDR_RX

/* The receiver finds a cell this far from the centre. */
#define TUNING_TOLERANCE_HZ 50e3
/* A synthesiser misses by a few hertz, which is less than any crystal's error. */
#define TUNING_STEP_HZ 10
#define WIDEST_FILTER_HZ 56e6 /* an AD936x's */

int dcs_radio_refused(const dcs_radio *radio, dcs_error *error, const char *what)
{
    return dcs_fail(error, -EIO, "%s refused %s: %s", radio->state.name, what,
                    SoapySDRDevice_lastError());
}

static void name_radio(dcs_radio *radio)
{
    char *hardware = SoapySDRDevice_getHardwareKey(radio->device);
    const char *serial = SoapySDRKwargs_get(&radio->args, "serial");
    snprintf(radio->state.name, sizeof radio->state.name, "%s (driver=%s%s%s)",
             hardware && *hardware ? hardware : "the radio",
             SoapySDRKwargs_get(&radio->args, "driver"), serial ? ",serial=" : "",
             serial ? serial : "");
    snprintf(radio->state.hardware, sizeof radio->state.hardware, "%s", hardware ? hardware : "");
    SoapySDR_free(hardware);
    char *key = SoapySDRDevice_getDriverKey(radio->device);
    radio->traits = dcs_traits_with_key(radio->traits, key);
    SoapySDR_free(key);
    bool local = *radio->traits.driver && !radio->traits.remote;
    snprintf(radio->state.driver, sizeof radio->state.driver, "%s",
             local ? radio->traits.driver : SoapySDRKwargs_get(&radio->args, "driver"));
}

static int pick_rate(dcs_radio *radio, double *rate_hz, dcs_error *error)
{
    dcs_radio_state *state = &radio->state;
    dcs_rate_offer offer =
        dcs_rates_offered(radio->device, &radio->args, &radio->traits, state->channels);
    SoapySDRRange extent = offer.accepted;
    double asked = radio->request.rate_hz;
    state->rates = offer.usable;
    if (asked > 0)
        *rate_hz = extent.maximum == 0 || dcs_ranges_hold(&extent, 1, asked) ? asked : 0;
    else
        *rate_hz = dcs_rates_default(&offer.usable);
    if (!radio->was_set_up && *rate_hz > offer.link_hz)
        dcs_notice(&radio->request.listener,
                   "%s carries about %.3g MS/s from this radio: at %g, expect lost samples",
                   offer.link, offer.link_hz / 1e6, asked / 1e6);
    else if (!radio->was_set_up && asked == 0 && offer.link_hz < DCS_COVERS_ALL_HZ)
        dcs_notice(&radio->request.listener,
                   "%s carries about %.3g MS/s from this radio, too little for the wider cells",
                   offer.link, offer.link_hz / 1e6);
    if (*rate_hz > 0)
        return 0;
    if (asked > 0)
        return dcs_fail(error, -EINVAL,
                        "%s samples at %g to %g MS/s, not %g; without --rate a rate is chosen",
                        radio->state.name, extent.minimum / 1e6, extent.maximum / 1e6, asked / 1e6);
    return dcs_fail(error, -EINVAL, "%s samples at %g to %g MS/s, and LTE needs %g to %g",
                    radio->state.name, extent.minimum / 1e6, extent.maximum / 1e6,
                    DCS_MIN_RATE_HZ / 1e6, DCS_MAX_RATE_HZ / 1e6);
}

static int set_rate(dcs_radio *radio, dcs_error *error)
{
    dcs_radio_state *state = &radio->state;
    double asked;
    int status = pick_rate(radio, &asked, error);
    if (status)
        return status;
    for (int c = 0; c < state->channels; c++)
        if (SoapySDRDevice_setSampleRate(radio->device, RX, c, asked))
            return dcs_radio_refused(radio, error, "the sample rate");
    double got = SoapySDRDevice_getSampleRate(radio->device, RX, 0);
    /* A synthesiser misses by a fraction of a hertz, which is less than any crystal's error. */
    state->rate_hz = !(got > 0) || fabs(got / asked - 1) < 1e-7 ? asked : got;
    if (state->rate_hz < DCS_MIN_RATE_HZ || state->rate_hz > DCS_MAX_RATE_HZ)
        return dcs_fail(error, -EINVAL, "%s gave %g MS/s when asked for %g; try another --rate",
                        state->name, got / 1e6, asked / 1e6);
    if (state->rate_hz != asked && !radio->was_set_up)
        dcs_notice(&radio->request.listener, "asked for %.8g MS/s, the radio gave %.8g; using that",
                   asked / 1e6, got / 1e6);
    return 0;
}

/* These help, but a radio that refuses them still works. */
static void set_front_end(dcs_radio *radio)
{
    dcs_radio_state *state = &radio->state;
    size_t count = 0;
    SoapySDRRange *ranges = SoapySDRDevice_getBandwidthRange(radio->device, RX, 0, &count);
    double bandwidth_hz = dcs_choose_bandwidth(ranges, count, state->rate_hz);
    state->widest_filter_hz = count ? dcs_ranges_extent(ranges, count).maximum : INFINITY;
    SoapySDR_free(ranges);
    if (radio->traits.any_bandwidth) {
        state->widest_filter_hz = WIDEST_FILTER_HZ;
        bandwidth_hz = fmin(state->rate_hz, WIDEST_FILTER_HZ);
    }
    state->passband_hz = bandwidth_hz > 0 ? fmin(bandwidth_hz, state->rate_hz) : state->rate_hz;
    for (int c = 0; c < state->channels; c++) {
        if (bandwidth_hz > 0)
            SoapySDRDevice_setBandwidth(radio->device, RX, c, bandwidth_hz);
        if (SoapySDRDevice_hasDCOffsetMode(radio->device, RX, c))
            SoapySDRDevice_setDCOffsetMode(radio->device, RX, c, true);
        if (SoapySDRDevice_hasGainMode(radio->device, RX, c))
            SoapySDRDevice_setGainMode(radio->device, RX, c, false);
    }
}

static const char *asked_antenna(const dcs_radio *radio, char *const *names, size_t count,
                                 dcs_error *error)
{
    char list[256] = "";
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(names[i], radio->request.antenna) == 0)
            return names[i];
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", i ? ", " : "", names[i]);
    }
    dcs_error_set(error, "%s has no antenna '%s'; it has %s", radio->state.name,
                  radio->request.antenna, count ? list : "no choice of them");
    return NULL;
}

static int set_antenna(dcs_radio *radio, double frequency_hz, dcs_error *error)
{
    size_t count = 0;
    char **names = SoapySDRDevice_listAntennas(radio->device, RX, 0, &count);
    const char *name = radio->request.antenna ? asked_antenna(radio, names, count, error)
                                              : dcs_choose_antenna(names, count, frequency_hz);
    int status = radio->request.antenna && !name ? -EINVAL : 0;
    for (int c = 0; name && !status && c < radio->state.channels; c++)
        if (SoapySDRDevice_setAntenna(radio->device, RX, c, name))
            status = dcs_radio_refused(radio, error, "the antenna");
    SoapySDRStrings_clear(&names, count);
    char *chosen = SoapySDRDevice_getAntenna(radio->device, RX, 0);
    snprintf(radio->state.antenna, sizeof radio->state.antenna, "%s", chosen ? chosen : "");
    SoapySDR_free(chosen);
    return status;
}

int dcs_radio_set_frequency(dcs_radio *radio, double frequency_hz, dcs_error *error)
{
    dcs_radio_state *state = &radio->state;
    if (state->max_frequency_hz > 0 &&
        (frequency_hz < state->min_frequency_hz || frequency_hz > state->max_frequency_hz))
        return dcs_fail(error, -EINVAL, "%s tunes from %g to %g MHz, not to %g", state->name,
                        state->min_frequency_hz / 1e6, state->max_frequency_hz / 1e6,
                        frequency_hz / 1e6);
    /* Few drivers correct for their reference, and all can be asked for another frequency. */
    double asked = frequency_hz / (1 + radio->request.ppm * 1e-6);
    const SoapySDRKwargs none = {0};
    for (int c = 0; c < state->channels; c++)
        if (SoapySDRDevice_setFrequency(radio->device, RX, c, asked, &none))
            return dcs_radio_refused(radio, error, "the frequency");
    double got = SoapySDRDevice_getFrequency(radio->device, RX, 0);
    if (got > 0 && fabs(got - asked) > TUNING_TOLERANCE_HZ)
        return dcs_fail(error, -EINVAL, "%s went to %.3f MHz when asked for %.3f", state->name,
                        got / 1e6, asked / 1e6);
    bool missed = got > 0 && fabs(got - asked) > TUNING_STEP_HZ;
    state->frequency_hz = frequency_hz + (missed ? round(got - asked) : 0);
    radio->request.frequency_hz = frequency_hz;
    return set_antenna(radio, frequency_hz, error);
}

int dcs_radio_set_gain(dcs_radio *radio, double gain_db, dcs_error *error)
{
    for (int c = 0; c < radio->state.channels; c++)
        if (dcs_gain_stages_set(&radio->gain_stages, radio->device, c, gain_db))
            return dcs_radio_refused(radio, error, "the gain");
    radio->state.gain_db = gain_db;
    return 0;
}

static int set_first_gain(dcs_radio *radio, dcs_error *error)
{
    dcs_radio_state *state = &radio->state;
    double asked = radio->request.gain_db;
    radio->gain_stages = dcs_gain_stages_of(radio->device, isnan(asked));
    SoapySDRRange range = {radio->gain_stages.min_db, radio->gain_stages.max_db, 0};
    if (!(range.maximum > range.minimum)) {
        if (!isnan(asked) && !radio->was_set_up)
            dcs_notice(&radio->request.listener, "%s has no gain to set", state->name);
        return 0;
    }
    if (asked < range.minimum || asked > range.maximum)
        return dcs_fail(error, -EINVAL, "%s has a gain from %g to %g dB, not %g", state->name,
                        range.minimum, range.maximum, asked);
    state->own_gain = isnan(asked);
    state->min_gain_db = range.minimum;
    state->max_gain_db = range.maximum;
    if (state->own_gain)
        asked = radio->was_set_up ? state->gain_db : round((range.minimum + range.maximum) / 2);
    return dcs_radio_set_gain(radio, asked, error);
}

static bool offers_format(const dcs_radio *radio, dcs_sample_format format)
{
    size_t count = 0;
    char **names = SoapySDRDevice_getStreamFormats(radio->device, RX, 0, &count);
    bool offered = false;
    for (size_t i = 0; i < count; i++)
        offered |= strcmp(names[i], dcs_soapy_format(format)) == 0;
    SoapySDRStrings_clear(&names, count);
    return offered;
}

/* The native format costs the driver no conversion, and its full scale shows clipping. */
static int pick_format(dcs_radio *radio, dcs_error *error)
{
    dcs_radio_state *state = &radio->state;
    double scale = 0;
    char *name = SoapySDRDevice_getNativeStreamFormat(radio->device, RX, 0, &scale);
    dcs_sample_format native = DCS_CF32;
    bool has_native = dcs_format_of_soapy(name, &native) && offers_format(radio, native);
    SoapySDR_free(name);
    if (radio->request.has_format)
        state->format = radio->request.format;
    else
        state->format = has_native ? native : DCS_CF32;
    if (radio->request.has_format && !offers_format(radio, state->format))
        return dcs_fail(error, -EINVAL, "%s does not offer %s samples; leave out --format",
                        state->name, dcs_soapy_format(state->format));
    bool stated = has_native && state->format == native && scale > 0 && isfinite(scale);
    state->full_scale = stated ? scale : dcs_format_full_scale(state->format);
    return 0;
}

static void read_tuning_range(dcs_radio *radio)
{
    size_t count = 0;
    SoapySDRRange *ranges = SoapySDRDevice_getFrequencyRange(radio->device, RX, 0, &count);
    SoapySDRRange extent = dcs_ranges_extent(ranges, count);
    SoapySDR_free(ranges);
    /* SoapySDR adds an RTL-SDR's range of corrections, in ppm, to its range in hertz. */
    radio->state.min_frequency_hz = round(extent.minimum / DCS_RASTER_HZ) * DCS_RASTER_HZ;
    radio->state.max_frequency_hz = round(extent.maximum / DCS_RASTER_HZ) * DCS_RASTER_HZ;
    SoapySDRKwargs info = SoapySDRDevice_getHardwareInfo(radio->device);
    const char *recorded = SoapySDRKwargs_get(&info, DCS_RECORDED_FREQUENCY_KEY);
    if (recorded)
        dcs_parse_hz(recorded, &radio->state.recorded_frequency_hz);
    SoapySDRKwargs_clear(&info);
}

int dcs_radio_set_up(dcs_radio *radio, dcs_error *error)
{
    dcs_radio_state *state = &radio->state;
    name_radio(radio);
    size_t channels = SoapySDRDevice_getNumChannels(radio->device, RX);
    if (channels < (size_t)state->channels)
        return dcs_fail(error, -EINVAL, "%s has %zu receive channel%s, not %d", state->name,
                        channels, channels == 1 ? "" : "s", state->channels);
    read_tuning_range(radio);
    /* The rate goes first: setting it resets the filter on a HackRF and a LimeSDR. */
    int status = set_rate(radio, error);
    if (!status)
        set_front_end(radio);
    if (!status && radio->request.frequency_hz > 0)
        status = dcs_radio_set_frequency(radio, radio->request.frequency_hz, error);
    if (!status)
        status = set_first_gain(radio, error);
    if (!status)
        status = pick_format(radio, error);
    radio->was_set_up |= !status;
    return status;
}
