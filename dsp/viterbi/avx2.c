/* The kernel on 32 lanes of AVX2. */
#include "dsp/viterbi/kernels.h"

#ifdef DCS_HAVE_AVX2_KERNEL
#include <immintrin.h>

#define KERNEL static inline __attribute__((always_inline, target("avx2")))
typedef uint8_t bytes __attribute__((vector_size(32)));

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return (bytes)_mm256_adds_epu8((__m256i)a, (__m256i)b);
}

KERNEL bytes minimum(bytes a, bytes b)
{
    return (bytes)_mm256_min_epu8((__m256i)a, (__m256i)b);
}

/* There is no byte shift, but a rounded average does it while bit 0 is clear. */
KERNEL bytes shift_in(bytes bits, bytes mask)
{
    return (bytes)_mm256_avg_epu8((__m256i)bits, (__m256i)mask);
}

#include "dsp/viterbi/kernel_body.h"

__attribute__((target("avx2"))) void dcs_viterbi_avx2(dcs_trellis *trellis, int steps, bool margins)
{
    run_kernel(trellis, steps, margins);
}
#endif
