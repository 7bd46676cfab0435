/* The kernel on 16 lanes of NEON. */
#include "dsp/viterbi/kernels.h"

#ifdef __ARM_NEON
#include <arm_neon.h>

#define KERNEL static inline __attribute__((always_inline))
typedef uint8_t bytes __attribute__((vector_size(16)));

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return (bytes)vqaddq_u8((uint8x16_t)a, (uint8x16_t)b);
}

KERNEL bytes minimum(bytes a, bytes b)
{
    return (bytes)vminq_u8((uint8x16_t)a, (uint8x16_t)b);
}

KERNEL bytes shift_in(bytes bits, bytes mask)
{
    return (bytes)vsriq_n_u8((uint8x16_t)mask, (uint8x16_t)bits, 1);
}

#include "dsp/viterbi/kernel_body.h"

void dcs_viterbi_neon(dcs_trellis *trellis, int steps, bool margins)
{
    run_kernel(trellis, steps, margins);
}
#endif
