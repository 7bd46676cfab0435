#include "dsp/downconverter.h"

#include <stdlib.h>
#include <string.h>

#include "dsp/downconverter_plan.h"
#include "dsp/fft.h"
#include "dsp/kaiser.h"
#include "dsp/phasor.h"
#include "dsp/simd.h"

/* Blocks stay cached this long, in seconds: cells with unrelated timing read the same subframe. */
#define CACHED_S 2.5e-3
/* Blocks whose input is fetched at once: about a symbol's worth, for one system call. */
#define RUN_BLOCKS 8
#define NO_BLOCK INT64_MIN

struct dcs_downconverter {
    dcs_stream output;
    dcs_stream *input;
    dcs_downconverter_plan plan;
    int centre_bin;      /* of the input's transform: it becomes bin 0 */
    uint64_t phase_step; /* of the shift, for each input sample, in 2^-64 turns */
    dcs_fft *forward;
    dcs_fft *inverse;
    float *response;   /* for each bin of the inverse, the lowest frequency first */
    dcs_cf *remainder; /* over a block's output: the part of the shift that is no whole bin */
    dcs_cf *run;
    dcs_cf dc[DCS_MAX_CHANNELS];
    int n_slots;
    int64_t *slot_blocks;
    dcs_cf *slots; /* the channels interleaved */
};

static int64_t floor_div(int64_t a, int64_t b)
{
    return a / b - (a % b < 0);
}

/* The transform of a Kaiser low-pass filter centred on the carrier, with the FFT's scale. */
static bool design_response(dcs_downconverter *self, double remainder_bins)
{
    const dcs_downconverter_plan *plan = &self->plan;
    const int half = plan->input_lead;
    float *taps = malloc((size_t)(half + 1) * sizeof *taps);
    if (!taps)
        return false;
    const dcs_kaiser filter = dcs_kaiser_design(2 * plan->cutoff, 2 * half, DCS_STOPBAND_DB);
    double sum = taps[0] = (float)dcs_kaiser_tap(&filter, 0);
    for (int i = 1; i <= half; i++) {
        taps[i] = (float)dcs_kaiser_tap(&filter, i);
        sum += 2 * taps[i];
    }
    for (int bin = 0; bin < plan->output_size; bin++) {
        const int from_centre = bin - plan->output_size / 2;
        const double complex step = dcs_turn((from_centre - remainder_bins) / plan->input_size);
        double complex turn = step;
        double gain = taps[0];
        for (int i = 1; i <= half; i++, turn *= step)
            gain += 2 * taps[i] * creal(turn);
        self->response[bin] = (float)(gain / sum / plan->input_size);
    }
    free(taps);
    return true;
}

DCS_VECTORISED static void weigh(const dcs_cf *restrict bins, const float *restrict response,
                                 int count, dcs_cf *restrict out)
{
    for (int i = 0; i < count; i++)
        out[i] = bins[i] * response[i];
}

/* Moves the bins from `first` to before `last`, counted from the carrier's centre. Both transforms
 * keep their negative frequencies in the upper half, so the run is cut at each one's bin 0. */
static void move_bins(dcs_downconverter *self, int first, int last)
{
    const int n_in = self->plan.input_size, n_out = self->plan.output_size;
    while (first < last) {
        const int from = (first + self->centre_bin + n_in) % n_in, to = (first + n_out) % n_out;
        const int count = dcs_min(last - first, dcs_min(n_in - from, n_out - to));
        weigh(self->forward->out + from, self->response + first + n_out / 2, count,
              self->inverse->in + to);
        first += count;
    }
}

DCS_VECTORISED static void turn_single(const dcs_cf *restrict in, const dcs_cf *restrict remainder,
                                       dcs_cf phase, int count, dcs_cf *restrict out)
{
    enum { STEP = DCS_WIDTH / 2 };
    dcs_cf phases[STEP];
    for (int i = 0; i < STEP; i++)
        phases[i] = phase;
    int at = 0;
    for (; at + STEP <= count; at += STEP) {
        const dcs_floats fine = DCS_LOAD(remainder + at), coarse = DCS_LOAD(phases);
        const dcs_floats x = DCS_LOAD(in + at), phasor = DCS_PRODUCT(fine, coarse);
        DCS_AT(out + at) = DCS_PRODUCT(x, phasor);
    }
    for (; at < count; at++)
        out[at] = in[at] * remainder[at] * phase;
}

static void turn_interleaved(const dcs_cf *in, const dcs_cf *remainder, dcs_cf phase, int count,
                             dcs_cf *out)
{
    for (int i = 0; i < count; i++)
        out[DCS_MAX_CHANNELS * i] = in[i] * remainder[i] * phase;
}

static int slot_of(const dcs_downconverter *self, int64_t block)
{
    return (int)(block % self->n_slots);
}

static dcs_cf *samples_of(const dcs_downconverter *self, int64_t block)
{
    return self->slots + slot_of(self, block) * self->plan.output_hop * self->output.channels;
}

static int64_t input_start(const dcs_downconverter *self, int64_t block)
{
    return block * self->plan.input_hop - self->plan.input_lead;
}

static void compute_block(dcs_downconverter *self, const dcs_cf *input, int64_t block, int channel)
{
    const dcs_downconverter_plan *plan = &self->plan;
    memcpy(self->forward->in, input, (size_t)plan->input_size * sizeof *input);
    dcs_fft_run(self->forward);
    self->forward->out[0] -= self->dc[channel] * (float)plan->input_size;
    /* The bins wrap round the input's edge. A cut there would lengthen the filter past its lead. */
    const int half = dcs_min(plan->output_size, plan->input_size) / 2;
    move_bins(self, -half, half);
    dcs_fft_run(self->inverse);
    const uint64_t turns = (uint64_t)input_start(self, block) * self->phase_step;
    const dcs_cf phase = (dcs_cf)dcs_turn(-0x1p-64 * (double)turns);
    (self->output.channels == 1 ? turn_single : turn_interleaved)(
        self->inverse->out + plan->output_lead, self->remainder, phase, plan->output_hop,
        samples_of(self, block) + channel);
}

static bool is_cached(const dcs_downconverter *self, int64_t block)
{
    return self->slot_blocks[slot_of(self, block)] == block;
}

static void empty_cache(dcs_downconverter *self)
{
    for (int i = 0; i < self->n_slots; i++)
        self->slot_blocks[i] = NO_BLOCK;
}

/* Computes `first`, and with it the missing blocks that follow, up to `last`. */
static void compute_run(dcs_downconverter *self, int64_t first, int64_t last)
{
    const int hop = self->plan.input_hop;
    int count = 1;
    while (count < RUN_BLOCKS && first + count <= last && !is_cached(self, first + count))
        count++;
    for (int channel = 0; channel < self->output.channels; channel++) {
        dcs_stream_read(self->input, channel, input_start(self, first),
                        (count - 1) * hop + self->plan.input_size, self->run);
        for (int i = 0; i < count; i++)
            compute_block(self, self->run + i * hop, first + i, channel);
    }
    for (int i = 0; i < count; i++)
        self->slot_blocks[slot_of(self, first + i)] = first + i;
}

static int fetch(void *context, size_t offset, size_t count, void *out)
{
    dcs_downconverter *self = context;
    const int hop = self->plan.output_hop;
    const int64_t from = self->output.lent_from + (int64_t)offset, to = from + (int64_t)count;
    for (int64_t at = from; at < to;) {
        const int64_t block = at / hop, within = at % hop;
        const int64_t taken = to - at < hop - within ? to - at : hop - within;
        if (!is_cached(self, block))
            compute_run(self, block, (to - 1) / hop);
        memcpy((char *)out + (size_t)(at - from) * self->output.stride,
               samples_of(self, block) + within * self->output.channels,
               (size_t)taken * self->output.stride);
        at += taken;
    }
    return self->input->error;
}

static bool allocate(dcs_downconverter *self)
{
    const dcs_downconverter_plan *plan = &self->plan;
    self->n_slots = RUN_BLOCKS + (int)(CACHED_S * plan->output_rate_hz / plan->output_hop);
    self->forward = dcs_fft_create(plan->input_size, DCS_FFT_FORWARD);
    self->inverse = dcs_fft_create(plan->output_size, DCS_FFT_INVERSE);
    self->response = malloc((size_t)plan->output_size * sizeof(float));
    self->remainder = malloc((size_t)plan->output_hop * sizeof(dcs_cf));
    self->run = malloc((size_t)RUN_BLOCKS * (size_t)plan->input_size * sizeof(dcs_cf));
    self->slot_blocks = malloc((size_t)self->n_slots * sizeof(int64_t));
    self->slots = malloc((size_t)self->n_slots * (size_t)plan->output_hop * self->output.stride);
    return self->forward && self->inverse && self->response && self->remainder && self->run &&
           self->slot_blocks && self->slots;
}

dcs_downconverter *dcs_downconverter_create(dcs_stream *input, double rate_hz, double offset_hz,
                                            double width_hz)
{
    dcs_downconverter *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    const dcs_downconverter_plan *plan = &self->plan;
    self->plan = dcs_plan_downconverter(rate_hz, width_hz);
    self->input = input;
    self->output = dcs_stream_view(NULL, 0);
    self->output.channels = input->channels;
    self->output.stride *= (size_t)input->channels;
    self->output.fetch = fetch;
    self->output.context = self;
    const double turns = offset_hz / rate_hz, bins = turns * plan->input_size;
    self->centre_bin = (int)lround(bins);
    self->phase_step = 2 * (uint64_t)llround(turns * 0x1p63);
    if (!allocate(self) || !design_response(self, bins - self->centre_bin)) {
        dcs_downconverter_destroy(self);
        return NULL;
    }
    for (int i = 0; i < plan->output_hop; i++)
        self->remainder[i] = (dcs_cf)dcs_turn((self->centre_bin - bins) * (plan->output_lead + i) /
                                              plan->output_size);
    dcs_downconverter_restart(self, input->begin);
    return self;
}

void dcs_downconverter_destroy(dcs_downconverter *converter)
{
    if (!converter)
        return;
    dcs_fft_destroy(converter->forward);
    dcs_fft_destroy(converter->inverse);
    free(converter->response);
    free(converter->remainder);
    free(converter->run);
    free(converter->slot_blocks);
    free(converter->slots);
    free(converter);
}

double dcs_downconverter_rate_hz(const dcs_downconverter *converter)
{
    return converter->plan.output_rate_hz;
}

dcs_stream *dcs_downconverter_stream(dcs_downconverter *converter)
{
    return &converter->output;
}

int64_t dcs_downconverter_position(const dcs_downconverter *converter, int64_t input_position)
{
    const dcs_downconverter_plan *plan = &converter->plan;
    return input_position / plan->input_hop * plan->output_hop +
           input_position % plan->input_hop * plan->output_hop / plan->input_hop;
}

void dcs_downconverter_restart(dcs_downconverter *converter, int64_t input_position)
{
    dcs_stream *output = &converter->output;
    output->begin = output->lent_from = output->end =
        dcs_downconverter_position(converter, input_position);
    empty_cache(converter);
}

void dcs_downconverter_extend(dcs_downconverter *converter, bool ending)
{
    const dcs_downconverter_plan *plan = &converter->plan;
    const int64_t available = converter->input->end;
    const int64_t end =
        ending ? dcs_downconverter_position(converter, available)
               : floor_div(available - plan->input_lead, plan->input_hop) * plan->output_hop;
    if (end > converter->output.end)
        converter->output.end = end;
}

int64_t dcs_downconverter_keep(dcs_downconverter *converter, int64_t position)
{
    dcs_stream *output = &converter->output;
    if (position > output->begin)
        output->begin = output->lent_from = position < output->end ? position : output->end;
    return input_start(converter, output->begin / converter->plan.output_hop);
}

void dcs_downconverter_set_dc(dcs_downconverter *converter, const dcs_cf dc[DCS_MAX_CHANNELS])
{
    memcpy(converter->dc, dc, sizeof converter->dc);
    empty_cache(converter); /* or a result would depend on what had been read before */
}
