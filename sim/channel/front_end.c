#include "sim/channel/front_end.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/random.h"

#define NOISE_VALUES 65536
#define RUN 512 /* samples turned by one exact phasor and a table */

struct dcs_front_end {
    int antennas;
    bool mirror;
    bool only_gain; /* as for the cells of a scene, which has a front end of its own */
    dcs_cf dc;
    dcs_random random;
    double cycles_per_sample;
    double phase;      /* in cycles */
    dcs_cf turns[RUN]; /* with the gain */
    dcs_cf noise[NOISE_VALUES];
};

/* Drawing from a table costs a tenth of making each Gaussian value. Its powers are the quantiles
 * of the exponential distribution, and the golden ratio spreads its phases evenly. */
static void tabulate_noise(dcs_cf *noise, double power)
{
    double complex turn = cexp(DCS_PI * I * (sqrt(5) - 1));
    double complex phasor = 1;
    for (int i = 0; i < NOISE_VALUES; i++) {
        noise[i] = (dcs_cf)(phasor * sqrt(-power * log((i + 0.5) / NOISE_VALUES)));
        phasor *= turn;
    }
}

dcs_front_end *dcs_front_end_create(const dcs_sim_settings *settings, double subcarriers)
{
    const dcs_sim_channel_settings *channel = &settings->channel;
    dcs_front_end *front_end = calloc(1, sizeof *front_end);
    if (!front_end)
        return NULL;
    double rate_hz = dcs_sim_rate_hz(settings);
    double noise = pow(10, -channel->snr_db / 10) * rate_hz / 15e3;
    double signal = subcarriers * pow(10, settings->control_db / 10);
    double level = pow(10, channel->level_dbfs / 20);
    double gain = level / sqrt(signal + noise);

    front_end->antennas = channel->antennas;
    front_end->mirror = channel->mirror;
    front_end->dc = (float)(channel->dc * level) * dcs_complex(0.8F, 0.6F);
    front_end->random = dcs_random_seeded(settings->seed, DCS_STREAM_NOISE);
    front_end->cycles_per_sample = channel->cfo_hz / rate_hz;
    for (int i = 0; i < RUN; i++)
        front_end->turns[i] =
            (dcs_cf)(gain * cexp(2 * DCS_PI * I * front_end->cycles_per_sample * i));
    front_end->only_gain =
        noise == 0 && channel->cfo_hz == 0 && channel->dc == 0 && !channel->mirror;
    if (noise > 0)
        tabulate_noise(front_end->noise, gain * gain * noise);
    return front_end;
}

void dcs_front_end_destroy(dcs_front_end *front_end)
{
    free(front_end);
}

/* Rounds the count up to a multiple of four. */
static void draw_noise(dcs_front_end *front_end, int count, dcs_cf *restrict out)
{
    dcs_random random = front_end->random;
    for (int i = 0; i < count; i += 4) {
        uint64_t bits = dcs_random_bits(&random);
        for (int j = 0; j < 4; j++)
            out[i + j] = front_end->noise[bits >> 16 * j & (NOISE_VALUES - 1)];
    }
    front_end->random = random;
}

DCS_VECTORISED static void impair(const dcs_front_end *front_end, dcs_cf phasor,
                                  const dcs_cf *noise, int count, dcs_cf *restrict x)
{
    for (int i = 0; i < count; i++)
        x[i] = x[i] * front_end->turns[i] * phasor + noise[i] + front_end->dc;
    for (int i = 0; front_end->mirror && i < count; i++)
        x[i] = dcs_complex(cimagf(x[i]), crealf(x[i]));
}

DCS_VECTORISED static void amplify(const dcs_cf *restrict in, int count, float gain,
                                   dcs_cf *restrict out)
{
    for (int i = 0; i < count; i++)
        out[i] = gain * in[i];
}

void dcs_front_end_run(dcs_front_end *front_end, dcs_cf *const antennas[], int count, dcs_cf *out)
{
    int stride = front_end->antennas;
    if (front_end->only_gain && stride == 1) {
        amplify(antennas[0], count, crealf(front_end->turns[0]), out);
        return;
    }
    for (int done = 0; done < count; done += RUN) {
        int run = dcs_min(RUN, count - done);
        dcs_cf phasor = (dcs_cf)cexp(2 * DCS_PI * I * front_end->phase);
        for (int a = 0; a < stride; a++) {
            dcs_cf noise[RUN];
            draw_noise(front_end, run, noise);
            impair(front_end, phasor, noise, run, antennas[a] + done);
            if (stride == 1)
                memcpy(out + done, antennas[a] + done, (size_t)run * sizeof *out);
            for (int i = done; i < done + run && stride > 1; i++)
                out[i * stride + a] = antennas[a][i];
        }
        front_end->phase = fmod(front_end->phase + run * front_end->cycles_per_sample, 1);
    }
}
