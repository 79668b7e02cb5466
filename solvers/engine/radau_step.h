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

#endif
