/* The kernel in AVX2: eight lanes. */
#include "dsp/symbol_fft/plan.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL static inline __attribute__((always_inline, target("avx2,fma")))
#define INTRINSIC(name) _mm256_##name##_ps
typedef __m256 floats;

KERNEL floats load_parts(const float *const from[2])
{
    return _mm256_loadu2_m128(from[1], from[0]);
}

#include "dsp/symbol_fft/kernel_body.h"

__attribute__((target("avx2,fma"))) dcs_symbol_sums
dcs_symbol_fft_avx2(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out)
{
    return run_kernel(fft, job, out);
}
#endif
