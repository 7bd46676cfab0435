/* Holds every Viterbi kernel to the plain C twin, and to words from the encoder. It uses no test
 * library, so that it can be cross-compiled and run under an emulator. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/coding/convolutional.h"
#include "dsp/viterbi/viterbi.h"

static uint64_t next(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return *seed ^ (*seed >> 29);
}

static bool matches_twin(dcs_viterbi_kernel *kernel, dcs_trellis *ours, dcs_trellis *twin)
{
    uint64_t seed = 1;
    const int peaks[] = {1, 12, DCS_VITERBI_MAX_SOFT}; /* many ties; usual; saturating */
    for (int round = 0; round < 6; round++) {
        const size_t steps = round ? 37 + 21 * (size_t)round : DCS_VITERBI_MAX_STEPS;
        const int peak = peaks[round % 3];
        const bool margins = round >= 3;
        for (size_t i = 0; i < sizeof ours->soft; i++)
            ((int8_t *)ours->soft)[i] =
                (int8_t)((int)((next(&seed) >> 40) % (2 * peak + 1)) - peak);
        memcpy(twin->soft, ours->soft, sizeof ours->soft);
        kernel(ours, (int)steps, margins);
        dcs_viterbi_plain(twin, (int)steps, margins);
        if (memcmp(ours->path, twin->path, steps * sizeof ours->path[0]) != 0 ||
            memcmp(ours->decisions, twin->decisions, steps * sizeof ours->decisions[0]) != 0 ||
            (margins && memcmp(ours->margins, twin->margins, steps * sizeof ours->margins[0]) != 0))
            return false;
    }
    return true;
}

/* A batch of mixed lengths, each with three wrong bits. */
static bool decodes(dcs_viterbi *viterbi)
{
    uint64_t seed = 2, payloads[DCS_VITERBI_LANES];
    int sizes[DCS_VITERBI_LANES];
    dcs_viterbi_clear(viterbi);
    for (int lane = 0; lane < DCS_VITERBI_LANES; lane++) {
        const int bits = sizes[lane] = 8 + lane * 56 / (DCS_VITERBI_LANES - 1), length = bits + 16;
        uint8_t coded[3 * DCS_MAX_WORD_BITS], order[3 * DCS_MAX_WORD_BITS];
        int16_t soft[DCS_VITERBI_SOFT_ROOM] = {0};
        payloads[lane] = next(&seed) << (64 - bits);
        dcs_conv_encode(payloads[lane], bits, (uint16_t)lane, 3 * length, coded);
        dcs_conv_buffer_order(length, order);
        for (int i = 0; i < 3 * length; i++)
            soft[i] = (int16_t)((coded[i] != (i % length == 5)) ? -300 : 300);
        dcs_viterbi_add(viterbi, length, soft, order, 3 * length);
    }
    dcs_viterbi_run(viterbi, false);
    for (int lane = 0; lane < DCS_VITERBI_LANES; lane++) {
        const dcs_viterbi_word word = dcs_viterbi_best(viterbi, lane);
        if (word.head != payloads[lane] || (word.tail ^ dcs_crc16(word.head, sizes[lane])) != lane)
            return false;
    }
    return true;
}

int main(void)
{
    dcs_viterbi *ours = dcs_viterbi_create(), *twin = dcs_viterbi_create();
    dcs_named_kernel kernels[DCS_MAX_KERNELS];
    const int count = dcs_viterbi_kernels(kernels);
    int failed = !ours || !twin;
    for (int i = 0; ours && twin && i < count; i++) {
        ours->kernel = kernels[i].run;
        const bool same = i == 0 || matches_twin(kernels[i].run, &ours->trellis, &twin->trellis);
        const bool right = decodes(ours);
        printf("%s: %s the twin, %s\n", kernels[i].name, same ? "matches" : "DIFFERS FROM",
               right ? "decodes" : "DOES NOT DECODE");
        failed += !same || !right;
    }
    dcs_viterbi_destroy(ours);
    dcs_viterbi_destroy(twin);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
