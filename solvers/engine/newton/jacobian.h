/* The slopes of the equations and of the terms on a panel. */
#ifndef DE3_ENGINE_NEWTON_JACOBIAN_H
#define DE3_ENGINE_NEWTON_JACOBIAN_H

#include "solvers/engine/panel/panel.h"

typedef struct jacobian {
  size_t count, inputs; /* the nodes where it was taken; the variables and the memory rows */
  double *equations;    /* dF / d(input) */
  buffer storage, scratch, chains;
} jacobian;

/* At `count` nodes from `first`, where the residual is up to date. The terms keep their own. */
outcome de3i_linearise(jacobian *j, panel *p, size_t first, size_t count);

/* dF_equation / d(input) at each node; NULL where it is zero. */
static inline const double *equation_slope(const jacobian *j, size_t equation, size_t input) {
  const double *slope = j->equations + (equation * j->inputs + input) * j->count;
  for (size_t i = 0; i < j->count; i++)
    if (slope[i] != 0)
      return slope;
  return NULL;
}

/* d(row) / d(its unknown's w), m x m; NULL for the identity. For whole orders it is a power of A.
 */
static inline double *chain_of(const jacobian *j, const panel *p, size_t row) {
  const term *t = producer_of(p, row);
  return t ? (double *)j->chains.data + (size_t)(t - p->terms.first) * p->at.m * p->at.m : NULL;
}

/* out = scale * left * right, all m x m. */
void de3i_matrix_product(size_t m, double scale, const double *left, const double *right,
                         double *out);

/* The fastest rate |lambda| among the modes that grow on the panel, or 0 if there is none or the
 * system is not one of a few differential equations. */
double de3i_fastest_growth(jacobian *j, const panel *p);

/* From this size on, OpenBLAS's getrf starts threads and needs megabytes of stack; LAPACK's
 * recursive getrf2 does not. */
enum { THREADED_LU_ROWS = 100 };

#endif
