#include "plugin/radio/scan/repetition.h"

#include <math.h>

#define PERIOD 4800
/* The period is summed in parts; a symbol with its prefix is a little over four of them. */
#define PART 16
#define PARTS (PERIOD / PART)
#define SYMBOL_PARTS 4

double dcs_repetition_score(const dcs_cf *samples, size_t count)
{
    double complex sums[PARTS] = {0};
    double variances[PARTS] = {0};
    for (size_t at = 0; at + PERIOD + PART <= count; at += PART) {
        size_t part = at / PART % PARTS;
        for (size_t i = at; i < at + PART; i++) {
            double complex product = (double complex)samples[i + PERIOD] * conjf(samples[i]);
            sums[part] += product;
            variances[part] += creal(product) * creal(product) + cimag(product) * cimag(product);
        }
    }
    double best = 0;
    for (int first = 0; first < PARTS; first++) {
        double complex sum = 0;
        double variance = 0;
        for (int i = 0; i < SYMBOL_PARTS; i++) {
            sum += sums[(first + i) % PARTS];
            variance += variances[(first + i) % PARTS];
        }
        if (variance > 0)
            best = fmax(best, (creal(sum) * creal(sum) + cimag(sum) * cimag(sum)) / variance);
    }
    return best;
}
