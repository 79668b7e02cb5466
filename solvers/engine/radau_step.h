/* Finding a Radau panel that stands. */
#ifndef DE3_ENGINE_RADAU_STEP_H
#define DE3_ENGINE_RADAU_STEP_H

#include "solvers/engine/trial.h"

typedef struct radau_search {
  double length; /* to try first; then, of the last panel tried */
  double least;
  bool stop_at_rough_end; /* return when a panel fails at an end that looks singular */
  int rejections;
  bool rough_end;
} radau_search;

/* Returns the last trial, and does not accept it. */
trial de3i_find_radau_panel(solver *s, radau_search *search);

/* A Radau panel has no node near its start, and a first-kind equation gives no starting value to
 * compare with. So ever shorter panels, down to `least`, are tried against the one that stands.
 * Returns the trial of the panel that is to open the segment. */
trial de3i_confirm_opening(solver *s, double least);

#endif
