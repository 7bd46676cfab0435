/* The turbo decoder's block error rate and CPU time, in white noise at rate 1/3. */
#include <stdio.h>
#include <string.h>

#include "decoder/broadcast/transport.h"
#include "plugin/clock.h"
#include "tests/broadcast/noise.h"

enum { BLOCKS = 2000, ITERATIONS = 8 };

static void measure(dcs_turbo *turbo, int k, double eb_n0_db)
{
    dcs_random random = {1};
    double spent = 0;
    int errors = 0;
    for (int i = 0; i < BLOCKS; i++) {
        uint8_t sent[DCS_TURBO_MAX_BITS / 8], got[DCS_TURBO_MAX_BITS / 8];
        float llrs[DCS_MAX_CODED_BITS];
        noisy_block(&random, k, eb_n0_db, sent, llrs);
        spent -= 1e6 * dcs_clock_cpu();
        bool decoded = dcs_turbo_decode(turbo, llrs, k, ITERATIONS, dcs_block_crc_passes, got);
        spent += 1e6 * dcs_clock_cpu();
        errors += !decoded || memcmp(sent, got, (size_t)k / 8) != 0;
    }
    printf("%5d %9.1f %9.2f %9.1f\n", k, eb_n0_db, 100.0 * errors / BLOCKS, spent / BLOCKS);
}

int main(void)
{
    dcs_turbo *turbo = dcs_turbo_create();
    if (!turbo)
        return 1;
    const int sizes[] = {80, 232, 2240};
    const double levels_db[] = {-3, 1, 2, 10};
    puts(" bits  Eb/N0 dB    lost %    CPU us");
    for (int i = 0; i < DCS_COUNT(sizes); i++)
        for (int j = 0; j < DCS_COUNT(levels_db); j++)
            measure(turbo, sizes[i], levels_db[j]);
    dcs_turbo_destroy(turbo);
    return 0;
}
