/* The complex type, and what plain loops need to become vector code. */
#ifndef DCS_DSP_VECTOR_H
#define DCS_DSP_VECTOR_H

#include <complex.h>
#include <stddef.h>

typedef float complex dcs_cf;

#define DCS_PI 3.14159265358979323846
#define DCS_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Compiles a static function twice on x86-64, and picks the AVX2 copy at load time where the CPU
 * has it. The choice is made before a sanitizer's runtime starts, so those builds go without. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(DCS_NO_CLONES) && !defined(__clang__)
#if __GNUC__ >= 12
#define DCS_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define DCS_VECTORISED __attribute__((target_clones("avx2", "default")))
#endif
#else
#define DCS_VECTORISED
#endif

static inline float dcs_power(dcs_cf x)
{
    return crealf(x) * crealf(x) + cimagf(x) * cimagf(x);
}

static inline dcs_cf dcs_complex(float re, float im)
{
    return __builtin_complex(re, im);
}

static inline int dcs_min(int a, int b)
{
    return a < b ? a : b;
}

static inline int dcs_max(int a, int b)
{
    return a > b ? a : b;
}

/* Unlike fminf and fmaxf, these are one instruction. */
static inline float dcs_minf(float a, float b)
{
    return a < b ? a : b;
}

static inline float dcs_maxf(float a, float b)
{
    return a > b ? a : b;
}

/* The smaller of two values that are not negative, whose bit patterns are in the same order. In a
 * loop, a comparison of floats can leave a branch behind that keeps it from being vectorised. */
static inline float dcs_min_positive(float a, float b)
{
    union {
        float value;
        int bits;
    } x = {a}, y = {b};
    x.bits = dcs_min(x.bits, y.bits);
    return x.value;
}

#endif
