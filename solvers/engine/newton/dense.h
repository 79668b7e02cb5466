/* The exact nm x nm matrix of a Newton step. */
#ifndef DE3_ENGINE_NEWTON_DENSE_H
#define DE3_ENGINE_NEWTON_DENSE_H

#include "solvers/engine/newton/jacobian.h"

typedef struct dense_system {
  buffer storage, pivots;
  double *matrix;
  size_t size, stride;
  bool small;
} dense_system;

/* From slopes at all nodes. DIVERGED when it is singular. */
outcome de3i_dense_factor(dense_system *d, const jacobian *j, const panel *p);
void de3i_dense_solve(const dense_system *d, double *x);

#endif
