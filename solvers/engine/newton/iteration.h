/* Iterating on the equations of one panel: fixed-point iteration, or damped Newton. */
#ifndef DE3_ENGINE_NEWTON_ITERATION_H
#define DE3_ENGINE_NEWTON_ITERATION_H

#include "solvers/engine/newton/dense.h"
#include "solvers/engine/newton/schur.h"
#include "solvers/engine/panel/scales.h"

/* Newton's workspace, which lasts for a solve. */
typedef struct workspace {
  jacobian slopes;
  bool dense; /* which of the two systems was factorised */
  dense_system whole;
  schur_system blocks;
  buffer storage;
  int steps;          /* that the last iteration took */
  double contraction; /* of its last step */
} workspace;

typedef enum iteration_kind {
  FIXED_POINT,   /* for the explicit form */
  NEWTON,        /* gives up early, as a shorter panel is nearer to its guess */
  PATIENT_NEWTON /* gets there by damping */
} iteration_kind;

/* After Newton's method: whether the panel's equations magnify a defect so much that two passes may
 * both be above the tolerance, and agree by chance. It overwrites the residual. */
bool de3i_amplifies(const workspace *work, panel *p);

/* From the w that the panel holds. */
outcome de3i_iterate(workspace *work, panel *p, const scales *s, iteration_kind kind);

#endif
