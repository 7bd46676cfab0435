/* Holds every Viterbi kernel to the plain C twin, and to words from the encoder. It uses no test
 * library, so that it can be cross-compiled and run under an emulator. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "decoder/lte/coding/convolutional.h"
#include "dsp/vector.h"
#include "dsp/viterbi/viterbi.h"

static uint64_t next(uint64_t *seed)
{
    *seed = *seed * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
    return *seed ^ (*seed >> 29);
}

static void fill_branches(dcs_trellis *trellis, int peak, uint64_t *seed)
{
    memset(trellis->branches, 0, sizeof trellis->branches);
    for (int i = 0; i < 3 * DCS_VITERBI_MAX_STEPS; i++) {
        const int llr = (int)((next(seed) >> 40) % (unsigned)(2 * peak + 1)) - peak;
        for (int bits = 0; bits < 8; bits++)
            trellis->branches[i / 3][bits] += (uint8_t)dcs_max(bits >> i % 3 & 1 ? llr : -llr, 0);
    }
}

static bool matches_twin(dcs_viterbi_kernel *kernel, dcs_trellis *ours, dcs_trellis *twin)
{
    uint64_t seed = 1;
    const int peaks[] = {1, 12, DCS_VITERBI_MAX_SOFT}; /* many ties; usual; saturating */
    for (int round = 0; round < 60; round++) {
        const size_t steps = DCS_VITERBI_MAX_STEPS - DCS_VITERBI_ROUND * (size_t)(round % 7);
        const bool margins = round % 2;
        fill_branches(ours, peaks[round % 3], &seed);
        memcpy(twin->branches, ours->branches, sizeof ours->branches);
        kernel(ours, (int)steps, margins);
        dcs_viterbi_plain(twin, (int)steps, margins);
        if (memcmp(ours->costs, twin->costs, sizeof ours->costs) != 0 ||
            memcmp(ours->stays, twin->stays, steps * sizeof ours->stays[0]) != 0 ||
            (margins && memcmp(ours->margins, twin->margins, steps * sizeof ours->margins[0]) != 0))
            return false;
    }
    return true;
}

/* Every length, with three wrong bits, which must be what the result costs. */
static bool decodes(dcs_viterbi *viterbi)
{
    uint64_t seed = 2;
    for (int bits = 8; bits <= DCS_MAX_PAYLOAD_BITS; bits++) {
        const int length = bits + DCS_CRC_BITS;
        const uint64_t payload = next(&seed) << (64 - bits);
        uint8_t coded[3 * DCS_MAX_WORD_BITS], inputs[DCS_MAX_WORD_BITS];
        int16_t llrs[DCS_VITERBI_SOFT_ROOM] = {0};
        dcs_conv_encode(payload, bits, (uint16_t)bits, 3 * length, coded);
        dcs_conv_input_order(length, inputs);
        for (int i = 0; i < 3 * length; i++)
            llrs[i] = (int16_t)((coded[i] != (i % length == 5)) ? -300 : 300);
        const dcs_viterbi_word word = dcs_viterbi_decode(viterbi, length, llrs, 3 * length, inputs,
                                                         (dcs_viterbi_mode)(bits % 3));
        if (word.head != payload || (word.tail ^ dcs_crc16(word.head, bits)) != bits ||
            abs((int)dcs_viterbi_cost(viterbi) - 3 * 300) > 30)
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
