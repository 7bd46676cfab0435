#include "apps/radio/doctor/trial.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "apps/common/process.h"
#include "dsp/vector.h"
#include "plugin/clock.h"
#include "plugin/radio/stream/capture.h"
#include "plugin/radio/stream/shedding.h"
#include "sim/sim.h"

#define IDLE_S 0.05
#define PATIENCE_S 3.0

#define COVERED_SHARE 0.94
#define WARM_UP_MS 100
#define TIMED_MS 200
#define PUSH_MS 10

static void note_record(void *context, const dcs_record *record)
{
    stream_trial *trial = context;
    if (record->type == DCS_RECORD_CELL) {
        trial->cell = record->cell.cell;
        trial->cfo_hz = record->cell.cfo_hz;
    } else if (record->type == DCS_RECORD_STATUS && record->status.locked) {
        trial->snr_db = record->status.snr_db;
    } else if (record->type == DCS_RECORD_GAP) {
        trial->timing_jumps += record->gap.reason == DCS_GAP_SYNC_LOST;
    }
}

static void note_gap(stream_trial *trial, const dcs_gap *gap)
{
    trial->losses += gap->reason == DCS_GAP_OVERFLOW || gap->reason == DCS_GAP_TIMESTAMP;
    trial->outages += gap->reason == DCS_GAP_STALL || gap->reason == DCS_GAP_DEVICE_LOST;
}

static void decode(dcs_ring *ring, const dcs_capture *capture, dcs_receiver *receiver,
                   double rate_hz, stream_trial *trial)
{
    double give_up_at = dcs_clock_steady() + PATIENCE_S;
    dcs_sample_block block;
    while (!stop_requested() && dcs_ring_take(ring, &block, dcs_block_limit(rate_hz), IDLE_S)) {
        if (block.gap.present) {
            note_gap(trial, &block.gap);
            dcs_receiver_gap(receiver, block.gap.lost, block.gap.reason);
        }
        if (!block.count && dcs_clock_steady() > give_up_at && dcs_capture_stalled(capture))
            return;
        if (!block.count)
            continue;
        dcs_receiver_push(receiver, block.samples, block.count);
        trial->signal_s += (double)block.count / rate_hz;
        give_up_at = dcs_clock_steady() + PATIENCE_S;
    }
}

static void note_stats(stream_trial *trial, dcs_receiver *receiver)
{
    dcs_receiver_finish(receiver);
    dcs_stats stats = dcs_receiver_stats(receiver);
    trial->stage = stats.stage;
    trial->level_dbfs = stats.level_dbfs;
    trial->clipping = stats.clipping;
    trial->dcis = stats.dcis;
}

int try_stream(dcs_radio *radio, double seconds, const dcs_listener *listener, stream_trial *trial,
               dcs_error *error)
{
    *trial = (stream_trial){.pace = NAN, .snr_db = NAN};
    dcs_settings settings = dcs_settings_default();
    dcs_radio_settings(radio, &settings);
    double rate_hz = settings.rate_hz;
    dcs_capture_job job = {.ring =
                               dcs_ring_create((size_t)(rate_hz * DCS_DEFAULT_BUFFER_MS / 1000),
                                               dcs_sample_size(settings.format) * settings.channels,
                                               dcs_batch_samples(rate_hz, settings.hold_ms)),
                           .read_size = (size_t)ceil(rate_hz * 1e-3),
                           .wanted = (uint64_t)(seconds * rate_hz),
                           .listener = *listener};
    dcs_receiver *receiver = NULL;
    dcs_capture *capture = NULL;
    int status = !job.ring || dcs_receiver_create(&receiver, &settings, note_record, trial)
                     ? dcs_fail(error, -ENOMEM, "out of memory")
                     : dcs_capture_start(&capture, radio, &job, error);
    if (!status) {
        decode(job.ring, capture, receiver, rate_hz, trial);
        trial->pace = dcs_capture_pace(capture);
        status = dcs_capture_stop(capture, error);
        note_stats(trial, receiver);
    }
    if (receiver)
        dcs_receiver_destroy(receiver);
    dcs_ring_destroy(job.ring);
    return status;
}

static void ignore_record(void *context, const dcs_record *record)
{
    (void)context;
    (void)record;
}

static double time_decoder(dcs_sim *sim, dcs_receiver *receiver, dcs_cf *samples, size_t count)
{
    double cpu_s = 0;
    for (int ms = 0; ms < WARM_UP_MS + TIMED_MS; ms += PUSH_MS) {
        dcs_sim_read(sim, samples, count);
        double before = dcs_clock_cpu();
        dcs_receiver_push(receiver, samples, count);
        cpu_s += ms >= WARM_UP_MS ? dcs_clock_cpu() - before : 0;
    }
    return cpu_s / (TIMED_MS * 1e-3);
}

double try_decoder(double rate_hz, int *n_prb)
{
    static const int widths[] = {6, 15, 25, 50, 75, 100};
    for (int w = 0; w < DCS_COUNT(widths); w++)
        if (w == 0 || widths[w] * 180e3 <= COVERED_SHARE * rate_hz)
            *n_prb = widths[w];
    dcs_sim_settings cell = dcs_sim_settings_default();
    cell.config.cell.n_prb = *n_prb;
    cell.channel.snr_db = 10;
    dcs_settings settings = dcs_settings_default();
    settings.rate_hz = dcs_sim_rate_hz(&cell);
    settings.format = DCS_CF32;
    size_t count = (size_t)(settings.rate_hz * PUSH_MS / 1000);
    dcs_cf *samples = calloc(count, sizeof *samples);
    dcs_sim *sim = NULL;
    dcs_receiver *receiver = NULL;
    double load = NAN;
    if (samples && !dcs_sim_create(&sim, &cell, NULL, NULL) &&
        !dcs_receiver_create(&receiver, &settings, ignore_record, NULL))
        load = time_decoder(sim, receiver, samples, count);
    if (receiver)
        dcs_receiver_destroy(receiver);
    if (sim)
        dcs_sim_destroy(sim);
    free(samples);
    return load;
}
