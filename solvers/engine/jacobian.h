/* Derivatives of the caller's functions on the panel: their own, or by differences. */
#ifndef DE3_ENGINE_JACOBIAN_H
#define DE3_ENGINE_JACOBIAN_H

#include "solvers/engine/solver.h"

/* Entries that are not finite are set to 0. */
typedef struct jacobian {
  size_t first, count; /* the nodes where it was taken */
  double *equations;   /* dF / d(variables and memory terms) */
  double **integrands; /* dg / d(variables), for each term; NULL where g is no callback */
  buffer storage, scratch, kernel_slopes;
} jacobian;

/* At `count` nodes from `first`, where the residual is up to date. */
outcome de3i_update_jacobian(solver *s, size_t first, size_t count);

/* The Jacobian of a general kernel, at the batch that was just evaluated. */
outcome de3i_kernel_slopes(solver *s, const term *t, double **slopes);

/* dF_equation / d(the input in that row of the values), at each node; NULL where it is zero. */
const double *de3i_equation_slope(const solver *s, size_t equation, size_t row);

/* d(component of a term's integrand) / d(variable), at each node; NULL where it is zero. */
const double *de3i_integrand_slope(const solver *s, const term *t, size_t component,
                                   size_t variable);

#endif
