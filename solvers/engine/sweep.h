/* A record of one march: its panels, and the integrands of the Fredholm terms on them. */
#ifndef DE3_ENGINE_SWEEP_H
#define DE3_ENGINE_SWEEP_H

#include "solvers/engine/trial.h"

typedef struct swept_panel {
  panel_request request;
  const basis *nodes;
  bool closes, unresolved;
} swept_panel;

typedef struct sweep {
  buffer panels;
  size_t count;
  buffer values, weights; /* panel by panel and term by term; the weights of quadrature */
  size_t size;
} sweep;

/* Adds the current panel. False when memory ran out. */
bool de3i_sweep_record(solver *s, bool unresolved);

#endif
