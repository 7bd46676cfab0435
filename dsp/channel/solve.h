/* Small systems of linear equations, as Wiener filters pose them. */
#ifndef DCS_DSP_CHANNEL_SOLVE_H
#define DCS_DSP_CHANNEL_SOLVE_H

#include "dsp/vector.h"

#define DCS_MAX_UNKNOWNS 12

/* Hermitian and positive definite; only the lower triangle is read. */
typedef struct {
    int size;
    double complex at[DCS_MAX_UNKNOWNS][DCS_MAX_UNKNOWNS];
} dcs_matrix;

/* Replaces the matrix by its Cholesky factor, with the reciprocals on the diagonal. */
void dcs_matrix_factor(dcs_matrix *matrix);

/* Replaces the right-hand side by the solution. */
void dcs_matrix_solve(const dcs_matrix *factor, double complex *x);

#endif
