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

typedef enum iteration_kind {
  FIXED_POINT,   /* for the explicit form */
  NEWTON,        /* gives up early, as a shorter panel is nearer to its guess */
  PATIENT_NEWTON /* gets there by damping */
} iteration_kind;

/* From the w that the panel holds. */
outcome de3i_iterate(solver *s, iteration_kind kind);

#endif
