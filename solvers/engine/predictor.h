/* The first guess for w on a panel. */
#ifndef DE3_ENGINE_PREDICTOR_H
#define DE3_ENGINE_PREDICTOR_H

#include "solvers/engine/solver.h"

typedef struct predictor {
  double *coefficients; /* of w on the last panel, in Legendre polynomials */
  double *values;       /* of w on it */
  size_t degrees;
  double length;
} predictor;

/* NULL when memory ran out. */
predictor *de3i_predictor(solver *s);

/* Learns from the panel that was just accepted. */
void de3i_predictor_update(solver *s);

outcome de3i_predict(solver *s);

#endif
