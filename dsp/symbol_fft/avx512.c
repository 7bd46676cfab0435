/* The kernel in AVX-512: sixteen lanes. */
#include "dsp/symbol_fft/plan.h"

#ifdef __x86_64__
#include <immintrin.h>

#define KERNEL static inline __attribute__((always_inline, target("avx512dq")))
#define INTRINSIC(name) _mm512_##name##_ps
typedef __m512 floats;

KERNEL floats load_parts(const float *const from[4])
{
    floats x = _mm512_castps128_ps512(_mm_loadu_ps(from[0]));
    x = _mm512_mask_broadcast_f32x4(x, 0x00f0, _mm_loadu_ps(from[1]));
    x = _mm512_mask_broadcast_f32x4(x, 0x0f00, _mm_loadu_ps(from[2]));
    return _mm512_mask_broadcast_f32x4(x, 0xf000, _mm_loadu_ps(from[3]));
}

#include "dsp/symbol_fft/kernel_body.h"

__attribute__((target("avx512dq"))) dcs_symbol_sums
dcs_symbol_fft_avx512(dcs_symbol_fft *fft, const dcs_symbol_job *job, dcs_cf *out)
{
    return run_kernel(fft, job, out);
}
#endif
