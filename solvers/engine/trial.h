/* Trying a panel, and accepting it. */
#ifndef DE3_ENGINE_TRIAL_H
#define DE3_ENGINE_TRIAL_H

#include "solvers/engine/estimate.h"

typedef struct panel_request {
  span span;
  basis_shape shape;
  bool unchecked;
  bool fixed_point_only; /* where there is a choice */
} panel_request;

typedef struct trial {
  outcome outcome;
  estimate error; /* when the outcome is FINE */
} trial;

static inline bool stands(trial tried) {
  return tried.outcome == FINE && tried.error.ratio <= 1;
}

/* Readies the solver to march from the start of the interval. */
outcome de3i_restart(solver *s);

/* What is left of the current segment. */
double de3i_remainder(const solver *s);

basis_shape de3i_radau_shape(const solver *s);

/* The next panel, of at most that length: the options, the data's features and the kernels may
 * shorten it, and it ends with the segment when it would come close to that. */
panel_request de3i_request(const solver *s, double length, basis_shape shape);

trial de3i_try_panel(solver *s, panel_request request);

/* Accepts the panel that was just tried, with its error ratio; NaN for a panel that is not meant
 * to resolve the solution. */
outcome de3i_accept_panel(solver *s, double ratio);

#endif
