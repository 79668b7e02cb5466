/* A Newton step from about m/2 complex matrices of size n, with the slopes frozen at one node. */
#ifndef DE3_ENGINE_NEWTON_SCHUR_H
#define DE3_ENGINE_NEWTON_SCHUR_H

#include "solvers/engine/newton/frozen.h"

typedef struct schur_system {
  frozen_matrix frozen;
  size_t n, m;
  const double *source; /* the weights whose Schur form is held */
  double source_sum;    /* tells new weights at the same address */
  buffer form;          /* T, then U */
  buffer operators;     /* U' op U for each, then scratch */
  buffer factors, pivots, work;
  bool banded;
  size_t height; /* of a stored matrix */
} schur_system;

/* DIVERGED when it is singular. */
outcome de3i_schur_factor(schur_system *b, const jacobian *j, const panel *p);
void de3i_schur_solve(const schur_system *b, double *x);

#endif
