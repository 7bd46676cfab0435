/* The kernel in the compiler's own vector types, which become SSE2, NEON or whatever there is. */
#include "dsp/viterbi/kernels.h"

#define KERNEL static inline __attribute__((always_inline))
typedef uint8_t bytes __attribute__((vector_size(16)));

KERNEL bytes minimum(bytes a, bytes b)
{
    const bytes smaller = (bytes)(a <= b);
    return (a & smaller) | (b & ~smaller);
}

KERNEL bytes add_saturated(bytes a, bytes b)
{
    return minimum(a, ~b) + b;
}

KERNEL bytes shift_in(bytes bits, bytes mask)
{
    return (bits >> 1) | (mask & 0x80);
}

#include "dsp/viterbi/kernel_body.h"

void dcs_viterbi_portable(dcs_trellis *trellis, int steps, bool margins)
{
    run_kernel(trellis, steps, margins);
}
