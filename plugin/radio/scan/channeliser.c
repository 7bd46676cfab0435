#include "plugin/radio/scan/channeliser.h"

#include <errno.h>
#include <math.h>

#include "dsp/stream.h"

#define SUBCARRIER_HZ 15e3
#define PERIOD_S 5e-3
/* The radio's own DC would land among a shifted cell's subcarriers. */
#define DC_WIDTH_HZ 300.0

int dcs_channeliser_init(dcs_channeliser *wide, const dcs_settings *layout, const void *samples,
                         size_t count)
{
    double periods = floor(((double)count + 0.25) / layout->rate_hz / PERIOD_S);
    *wide = (dcs_channeliser){.seconds = periods * PERIOD_S};
    if (periods < 1)
        return -EINVAL;
    int size = (int)fmin(round(wide->seconds * layout->rate_hz), (double)count);
    dcs_fft *spectrum = wide->spectrum = dcs_fft_create(size, DCS_FFT_FORWARD);
    dcs_stream *stream = dcs_stream_create(layout->format, layout->channels, layout->full_scale, 1);
    if (spectrum && stream) {
        dcs_stream_lend(stream, samples, count);
        dcs_stream_read(stream, 0, 0, size, spectrum->in);
    }
    int status = spectrum && stream ? 0 : -ENOMEM;
    dcs_stream_destroy(stream);
    if (status)
        return status;
    dcs_fft_run(spectrum);
    for (int k = 0; k < size; k++)
        spectrum->out[k] *= 1 / (float)size;
    for (int k = 0; k <= DC_WIDTH_HZ * wide->seconds; k++)
        spectrum->out[k] = spectrum->out[(size - k) % size] = 0;
    return 0;
}

void dcs_channeliser_free(dcs_channeliser *wide)
{
    dcs_fft_destroy(wide->spectrum);
    wide->spectrum = NULL;
}

dcs_fft *dcs_channel_create(const dcs_channeliser *wide, double rate_hz)
{
    return dcs_fft_create((int)lround(wide->seconds * rate_hz), DCS_FFT_INVERSE);
}

static void gather(const dcs_channeliser *wide, dcs_fft *channel, double offset_hz)
{
    const dcs_fft *spectrum = wide->spectrum;
    int centre = (int)lround(offset_hz * wide->seconds);
    int half = channel->size / 2;
    for (int k = -half; k < channel->size - half; k++) {
        int bin = centre + k;
        bool inside = bin >= -spectrum->size / 2 && bin < spectrum->size / 2;
        channel->in[k < 0 ? k + channel->size : k] =
            inside ? spectrum->out[bin < 0 ? bin + spectrum->size : bin] : 0;
    }
}

void dcs_channel_extract(const dcs_channeliser *wide, dcs_fft *channel, double offset_hz)
{
    gather(wide, channel, offset_hz);
    dcs_fft_run(channel);
}

static double energy(const dcs_cf *values, int count)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += dcs_power(values[i]);
    return sum;
}

void dcs_channel_extract_flat(const dcs_channeliser *wide, dcs_fft *channel, double offset_hz)
{
    gather(wide, channel, offset_hz);
    int width = (int)lround(SUBCARRIER_HZ * wide->seconds);
    for (int first = 0; first < channel->size; first += width) {
        int count = dcs_min(width, channel->size - first);
        float gain = (float)(1 / sqrt(energy(channel->in + first, count) + 1e-30));
        for (int k = first; k < first + count; k++)
            channel->in[k] *= gain;
    }
    dcs_fft_run(channel);
}

double dcs_channeliser_level_db(const dcs_channeliser *wide, double low_hz, double high_hz)
{
    const dcs_fft *spectrum = wide->spectrum;
    long first = lround(low_hz * wide->seconds), end = lround(high_hz * wide->seconds);
    double sum = 0;
    for (long k = first; k < end; k++)
        sum +=
            log10(dcs_power(spectrum->out[(k % spectrum->size + spectrum->size) % spectrum->size]) +
                  1e-30);
    return 10 * sum / (double)(end - first);
}
