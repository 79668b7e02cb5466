/* Where the solution or an integrand is unbounded at an end of a segment, no interpolation holds.
 * Panels then grow or shrink geometrically, and a last sliver is too short to matter. */
#ifndef DE3_ENGINE_GRADED_H
#define DE3_ENGINE_GRADED_H

#include "solvers/engine/solver.h"

/* From the start of the segment to the distance `reach`, where accuracy is asked. */
outcome de3i_graded_opening(solver *s, double reach);

/* From here to the end of the segment. */
outcome de3i_graded_closing(solver *s);

/* Where noise hides how the unknowns start on the panel just accepted, gives them their limits
 * from the left at the break before it. */
void de3i_take_left_limits(const solver *s);

#endif
