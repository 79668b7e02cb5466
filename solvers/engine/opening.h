/* The first panels of a segment, where the solution may be singular. */
#ifndef DE3_ENGINE_OPENING_H
#define DE3_ENGINE_OPENING_H

#include "solvers/engine/solver.h"

/* Accepts one panel or more, and gives the length to try next. */
outcome de3i_open_segment(solver *s, double *next_length);

/* Accepts the whole segment as one panel, on the grid that the options fix. */
outcome de3i_fixed_grid_segment(solver *s);

#endif
