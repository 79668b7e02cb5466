/* A function of a real matrix as a sum of resolvents, through the Schur form A = Q T Q*.
 *
 * The eigenvectors of an integration matrix are too near dependence to be of use, but Q is unitary,
 * so each resolvent is computed backward stably. */
#ifndef DE3_SRC_MATRIX_FUNCTION_H
#define DE3_SRC_MATRIX_FUNCTION_H

#include <complex.h>
#include <de3/status.h>
#include <stddef.h>

typedef struct de3i_resolvents de3i_resolvents;

/* An empty sum for the column-major m by m matrix A and `count` vectors g. Free it on success. */
de3_status de3i_resolvents_new(size_t m, const double *a, size_t count, const double *g,
                               de3i_resolvents **sum);
void de3i_resolvents_free(de3i_resolvents *sum);

/* The distance from p to the nearest reciprocal of an eigenvalue. */
double de3i_resolvents_distance(const de3i_resolvents *sum, double complex p);

/* Adds weight (I - p A)^-1 g. */
void de3i_resolvents_add(de3i_resolvents *sum, double complex p, double complex weight);

/* out = the real part of the sum, laid out like g. */
void de3i_resolvents_get(de3i_resolvents *sum, double *out);

#endif
