#include "dsp/channel/solve.h"

#include <math.h>

void dcs_matrix_factor(dcs_matrix *matrix)
{
    for (int row = 0; row < matrix->size; row++) {
        for (int column = 0; column <= row; column++) {
            double complex sum = matrix->at[row][column];
            for (int k = 0; k < column; k++)
                sum -= matrix->at[row][k] * conj(matrix->at[column][k]);
            matrix->at[row][column] = column < row
                                          ? sum * creal(matrix->at[column][column])
                                          : 1 / sqrt(creal(sum) > 1e-12 ? creal(sum) : 1e-12);
        }
    }
}

void dcs_matrix_solve(const dcs_matrix *factor, double complex *x)
{
    for (int row = 0; row < factor->size; row++) {
        for (int k = 0; k < row; k++)
            x[row] -= factor->at[row][k] * x[k];
        x[row] *= creal(factor->at[row][row]);
    }
    for (int row = factor->size - 1; row >= 0; row--) {
        for (int k = row + 1; k < factor->size; k++)
            x[row] -= conj(factor->at[k][row]) * x[k];
        x[row] *= creal(factor->at[row][row]);
    }
}
