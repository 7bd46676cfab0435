/* The compiler's own vector type, for the few loops whose shuffles it cannot find by itself. Use it
 * in DCS_VECTORISED functions. */
#ifndef DCS_DSP_SIMD_H
#define DCS_DSP_SIMD_H

#include <string.h>

#include "dsp/vector.h"

#ifdef __x86_64__
#define DCS_WIDTH 8
#define DCS_EACH_FOUR(a, b, c, d) a, b, c, d, a, b, c, d
#define DCS_ORDER(a, b, c, d) a, b, c, d, 4 + (a), 4 + (b), 4 + (c), 4 + (d)
#define DCS_TWICE(p) (p)[0], (p)[0], (p)[1], (p)[1], (p)[2], (p)[2], (p)[3], (p)[3]
#else
#define DCS_WIDTH 4
#define DCS_EACH_FOUR(a, b, c, d) a, b, c, d
#define DCS_ORDER(a, b, c, d) a, b, c, d
#define DCS_TWICE(p) (p)[0], (p)[0], (p)[1], (p)[1]
#endif

typedef float dcs_floats __attribute__((vector_size(4 * DCS_WIDTH), aligned(4), may_alias));
typedef int dcs_ints __attribute__((vector_size(4 * DCS_WIDTH)));

/* These are macros because a function that takes a vector would tie the ABI to AVX. */
#define DCS_AT(pointer) (*(dcs_floats *)(pointer))
#define DCS_LOAD(pointer) (*(const dcs_floats *)(pointer))

/* Reorders each four floats, that is, each two complex values. */
#ifdef __clang__
#define DCS_SHUFFLE(x, a, b, c, d) __builtin_shufflevector(x, x, DCS_ORDER(a, b, c, d))
#else
#define DCS_SHUFFLE(x, a, b, c, d) __builtin_shuffle(x, (dcs_ints){DCS_ORDER(a, b, c, d)})
#endif

#define DCS_REALS(x) DCS_SHUFFLE(x, 0, 0, 2, 2)
#define DCS_IMAGINARIES(x) DCS_SHUFFLE(x, 1, 1, 3, 3)
#define DCS_SWAPPED(x) DCS_SHUFFLE(x, 1, 0, 3, 2)
#define DCS_TIMES_J(x) (DCS_SWAPPED(x) * (dcs_floats){DCS_EACH_FOUR(-1, 1, -1, 1)})

/* Complex products: a b, and conj(a) b. */
#define DCS_PRODUCT(a, b) (DCS_REALS(a) * (b) + DCS_IMAGINARIES(a) * DCS_TIMES_J(b))
#define DCS_CONJUGATE_PRODUCT(a, b) (DCS_REALS(a) * (b)-DCS_IMAGINARIES(a) * DCS_TIMES_J(b))

#endif
