#include "plugin/module/player.h"

#include <SoapySDR/Constants.h>
#include <SoapySDR/Errors.h>
#include <SoapySDR/Logger.h>
#include <SoapySDR/Time.h>
#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "dsp/stream.h"
#include "plugin/clock.h"
#include "plugin/radio/device/choices.h"
#include "sim/quantise.h"
#include "sim/sim.h"

struct dcs_player {
    dcs_recording *recording; /* or */
    dcs_sim *sim;
    dcs_recording_info info;
    dcs_stream *converter;
    bool loop;

    dcs_sample_format format;
    size_t channels[DCS_MAX_CHANNELS];
    size_t n_channels;

    atomic_bool running;
    atomic_bool resumed;
    double due_at;             /* when the samples given out so far were complete */
    long long position;        /* in the recording, lost samples included */
    dcs_recording_block block; /* read but not yet given out */
    bool ended;
    dcs_cf made[DCS_MAX_CHANNELS * DCS_PLAYER_MTU];
    dcs_cf floats[DCS_PLAYER_MTU];
};

static int open_file(dcs_player *player, const dcs_module_arguments *arguments, dcs_error *error)
{
    struct stat file;
    if (strcmp(arguments->file, "-") == 0 ||
        (stat(arguments->file, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode)))
        return dcs_fail(error, -EINVAL,
                        "%s is a pipe or a device, which could block the host; "
                        "file= takes a recording",
                        arguments->file);
    int status = dcs_recording_open(&player->recording, arguments->file, &arguments->hints, error);
    if (status)
        return status;
    player->info = *dcs_recording_describe(player->recording);
    if (*player->info.note.text)
        SoapySDR_logf(SOAPY_SDR_INFO, "dciscope: %s", player->info.note.text);
    return 0;
}

static int open_sim(dcs_player *player, const dcs_module_arguments *arguments, dcs_error *error)
{
    dcs_sim_settings settings = dcs_sim_settings_default();
    settings.channel.rate_hz = arguments->hints.rate_hz;
    settings.channel.antennas = dcs_max(arguments->hints.channels, 1);
    const char *fault = dcs_sim_settings_check(&settings);
    if (fault)
        return dcs_fail(error, -EINVAL, "%s", fault);
    if (dcs_sim_create(&player->sim, &settings, NULL, NULL))
        return dcs_fail(error, -ENOMEM, "out of memory");
    player->info = (dcs_recording_info){.rate_hz = dcs_sim_rate_hz(&settings),
                                        .format = DCS_CF32,
                                        .channels = settings.channel.antennas,
                                        .frequency_hz = NAN};
    return 0;
}

int dcs_player_open(dcs_player **opened, const dcs_module_arguments *arguments, dcs_error *error)
{
    *opened = NULL;
    dcs_player *player = calloc(1, sizeof *player);
    if (!player)
        return dcs_fail(error, -ENOMEM, "out of memory");
    player->loop = arguments->loop;
    int status = (arguments->file ? open_file : open_sim)(player, arguments, error);
    const dcs_recording_info *info = &player->info;
    if (!status) {
        player->converter = dcs_stream_create(info->format, info->channels, info->full_scale, 1);
        status = player->converter ? 0 : dcs_fail(error, -ENOMEM, "out of memory");
    }
    if (status) {
        dcs_player_close(player);
        return status;
    }
    if (player->info.full_scale == 0)
        player->info.full_scale = dcs_format_full_scale(player->info.format);
    *opened = player;
    return 0;
}

void dcs_player_close(dcs_player *player)
{
    if (!player)
        return;
    if (player->recording)
        dcs_recording_close(player->recording);
    if (player->sim)
        dcs_sim_destroy(player->sim);
    dcs_stream_destroy(player->converter);
    free(player);
}

const dcs_recording_info *dcs_player_describe(const dcs_player *player)
{
    return &player->info;
}

int dcs_player_select(dcs_player *player, const char *format, const size_t *channels, size_t count,
                      dcs_error *error)
{
    if (!dcs_format_of_soapy(format, &player->format))
        return dcs_fail(error, -EINVAL, "the formats are CF32, CS16, CS8 and CU8, not %s", format);
    size_t available = player->info.channels;
    for (size_t i = 0; i < count; i++)
        if (count > available || channels[i] >= available)
            return dcs_fail(error, -EINVAL, "the source has only %zu channel%s", available,
                            available > 1 ? "s" : "");
    player->n_channels = count ? count : 1;
    for (size_t i = 0; i < player->n_channels; i++)
        player->channels[i] = count ? channels[i] : 0;
    return 0;
}

void dcs_player_run(dcs_player *player, bool running)
{
    player->resumed = running;
    player->running = running;
}

/* Leaves the block empty at the end. */
static int fetch(dcs_player *player, size_t count, dcs_error *error)
{
    if (player->sim) {
        dcs_sim_read(player->sim, player->made, count);
        player->block = (dcs_recording_block){.samples = player->made, .count = count};
        return 0;
    }
    int status = dcs_recording_read(player->recording, DCS_PLAYER_MTU, &player->block, error);
    if (status || player->block.count || !player->loop)
        return status;
    player->position = 0;
    status = dcs_recording_rewind(player->recording, error);
    return status ? status
                  : dcs_recording_read(player->recording, DCS_PLAYER_MTU, &player->block, error);
}

static void give_channel(dcs_player *player, void *out, size_t channel, size_t count)
{
    const dcs_recording_info *info = &player->info;
    size_t size = dcs_sample_size(info->format);
    const uint8_t *in = (const uint8_t *)player->block.samples + channel * size;
    if (player->format != info->format) {
        dcs_stream *stream = player->converter;
        dcs_stream_lend(stream, player->block.samples, count);
        dcs_stream_read(stream, (int)channel, stream->lent_from, (int)count, player->floats);
        dcs_stream_skip(stream, 0);
        dcs_quantise(player->floats, count, player->format, out);
    } else if (info->channels == 1) {
        memcpy(out, in, count * size);
    } else {
        for (size_t i = 0; i < count; i++)
            memcpy((uint8_t *)out + i * size, in + i * size * info->channels, size);
    }
}

/* Waits until `count` samples have come due, or the timeout. Returns how many have. */
static size_t await(dcs_player *player, size_t count, double timeout_s)
{
    double rate_hz = player->info.rate_hz;
    double now = dcs_clock_steady();
    if (atomic_exchange(&player->resumed, false))
        player->due_at = now;
    dcs_sleep(fmin(player->due_at + (double)count / rate_hz - now, timeout_s));
    double due = ceil((dcs_clock_steady() - player->due_at) * rate_hz);
    return (size_t)fmax(fmin(due, (double)count), 0);
}

int dcs_player_read(dcs_player *player, void *const *buffers, size_t count, int *flags,
                    long long *time_ns, long timeout_us)
{
    dcs_recording_block *block = &player->block;
    *flags = player->ended ? SOAPY_SDR_END_BURST : 0;
    if (player->ended || !player->running) {
        dcs_sleep((double)timeout_us * 1e-6);
        /* Not a timeout at the end, which a host may retry for ever. */
        return player->ended ? 0 : SOAPY_SDR_TIMEOUT;
    }
    count = count < DCS_PLAYER_MTU ? count : DCS_PLAYER_MTU;
    dcs_error error;
    if (count && !block->count) {
        int status = fetch(player, count, &error);
        player->ended = status || !block->count;
        if (status)
            SoapySDR_logf(SOAPY_SDR_ERROR, "dciscope: %s", error.text);
        if (player->ended)
            return status ? SOAPY_SDR_STREAM_ERROR : 0;
        player->position += (long long)(block->lost & INT32_MAX);
        if (block->gap && !block->lost)
            return SOAPY_SDR_OVERFLOW;
    }
    count = await(player, count < block->count ? count : block->count, (double)timeout_us * 1e-6);
    if (!count)
        return SOAPY_SDR_TIMEOUT;
    for (size_t i = 0; i < player->n_channels; i++)
        give_channel(player, buffers[i], player->channels[i], count);
    *flags = SOAPY_SDR_HAS_TIME;
    *time_ns = SoapySDR_ticksToTimeNs(player->position, player->info.rate_hz);
    player->position += (long long)count;
    player->due_at += (double)count / player->info.rate_hz;
    block->samples = (const uint8_t *)block->samples +
                     count * dcs_sample_size(player->info.format) * player->info.channels;
    block->count -= count;
    return (int)count;
}
