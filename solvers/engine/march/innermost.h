/* Innermost graded panels: at a singular point, and too short for their errors to matter. Ever
 * shorter ones give the values at the point itself. */
#ifndef DE3_ENGINE_MARCH_INNERMOST_H
#define DE3_ENGINE_MARCH_INNERMOST_H

#include "solvers/engine/march/steps.h"

/* What grows faster than distance^-this is taken to be unbounded: a logarithm is slower there. */
#define UNBOUNDED_POWER 0.05

/* The passes differ widely in this, so that what even the shortest panel misses shows. */
static inline double shortest_panel(const accuracy *asked) {
  return asked->perturbed ? 1e-235 : 1e-260;
}

trial de3i_try_innermost(pass *run, double length);

/* The p in distance^-p of each monitored row, from its noted reading and the one on a panel
 * `shrink` times as near. Returns the largest. */
double de3i_measure_powers(pass *run, double shrink, double *powers);

/* Overwrites those of the start values that the forcing gives. `powers` may be NULL. */
outcome de3i_start_from_forcing(pass *run, const double *powers, double *start);

/* The unknowns at the start of the current segment, infinite where they are unbounded. The last
 * panel tried had that length, and showed those powers. */
outcome de3i_find_start_values(pass *run, double length, const double *powers, double *start);

#endif
