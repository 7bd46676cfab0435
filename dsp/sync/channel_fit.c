#include "dsp/sync/channel_fit.h"

#include <stdlib.h>

#include "dsp/channel/solve.h"
#include "dsp/ofdm.h"
#include "dsp/phasor.h"

#define WIDTH DCS_NARROW_SUBCARRIERS
#define MIDDLE (FIT_TAPS / 2)

void dcs_channel_fit_init(dcs_channel_fit *fit)
{
    for (int k = 0; k < WIDTH; k++) {
        const int from_dc = k - WIDTH / 2 + (k >= WIDTH / 2);
        for (int i = 0; i < FIT_TAPS; i++)
            fit->turns[i][k] = (dcs_cf)dcs_turn(i * FIT_TAP_S * from_dc * DCS_SUBCARRIER_HZ);
    }
}

static dcs_cf basis(const dcs_channel_fit *fit, int tap, int k)
{
    const dcs_cf turn = fit->turns[abs(tap - MIDDLE)][k];
    return tap < MIDDLE ? conjf(turn) : turn;
}

void dcs_channel_fit_run(const dcs_channel_fit *fit, const dcs_cf matched[WIDTH],
                         const float weights[WIDTH], dcs_cf channel[WIDTH])
{
    double complex taps[FIT_TAPS];
    dcs_cf lags[FIT_TAPS];
    for (int i = 0; i < FIT_TAPS; i++) {
        dcs_cf lag = 0, tap = 0;
        for (int k = 0; k < WIDTH; k++) {
            lag += weights[k] * conjf(fit->turns[i][k]);
            tap += matched[k] * conjf(basis(fit, i, k));
        }
        lags[i] = lag;
        taps[i] = tap;
    }
    dcs_matrix gram = {.size = FIT_TAPS};
    for (int row = 0; row < FIT_TAPS; row++) {
        for (int column = 0; column < row; column++)
            gram.at[row][column] = lags[row - column];
        gram.at[row][row] = lags[0] * (1 + FIT_RIDGE);
    }
    dcs_matrix_factor(&gram);
    dcs_matrix_solve(&gram, taps);
    for (int k = 0; k < WIDTH; k++)
        channel[k] = 0;
    for (int i = 0; i < FIT_TAPS; i++)
        for (int k = 0; k < WIDTH; k++)
            channel[k] += (dcs_cf)taps[i] * basis(fit, i, k);
}
