/* Solving the equations on one panel: fixed-point iteration, or damped Newton. */
#ifndef DE3_ENGINE_ITERATION_H
#define DE3_ENGINE_ITERATION_H

#include "solvers/engine/linear.h"

typedef struct iteration {
  linear_system linear;
  buffer storage;
  int steps;          /* that the last call took */
  double contraction; /* of its last step */
} iteration;

/* From the w that the panel holds. The fixed point needs the explicit form. */
outcome de3i_iterate(solver *s, bool newton);

#endif
