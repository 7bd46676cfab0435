#include "dsp/kaiser.h"

#include "dsp/vector.h"

#include <liquid/liquid.h>
#include <math.h>

static double bessel_i0(double x)
{
    double sum = 1, term = 1;
    for (int k = 1; term > 1e-9 * sum; k++) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

dcs_kaiser dcs_kaiser_design(double width, double length, float stopband_db)
{
    const double beta = kaiser_beta_As(stopband_db);
    return (dcs_kaiser){width, length, beta, width / bessel_i0(beta)};
}

double dcs_kaiser_tap(const dcs_kaiser *filter, double time)
{
    const double x = DCS_PI * filter->width * time, share = 2 * time / filter->length;
    const double window = bessel_i0(filter->beta * sqrt(fmax(1 - share * share, 0)));
    return filter->scale * window * (x == 0 ? 1 : sin(x) / x);
}
