/* Control of the global error: solve, solve again more finely, compare, and tighten. */
#ifndef DE3_ENGINE_CONTROL_H
#define DE3_ENGINE_CONTROL_H

#include "solvers/engine/solver.h"

/* Fills the solution's trajectories, error and validity, and sets s->status and s->message. */
void de3i_solve_to_tolerance(solver *s, de3_solution *solution);

#endif
