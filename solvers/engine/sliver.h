/* Slivers: panels at a singular point that are too short for their errors to matter. Ever shorter
 * ones give the values at the point itself. */
#ifndef DE3_ENGINE_SLIVER_H
#define DE3_ENGINE_SLIVER_H

#include "solvers/engine/trial.h"

/* What grows faster than distance^-this is taken to be unbounded. */
#define UNBOUNDED_POWER 0.05

double de3i_shortest_sliver(const solver *s);

trial de3i_try_sliver(solver *s, double length);

/* Keeps the size of each watched row, to measure its growth against. */
void de3i_note_sizes(const solver *s);

/* The largest p in distance^-p, from the noted sizes and those on a panel `shrink` times as near.
 */
double de3i_measure_power(solver *s, double shrink);

/* The unknowns at the start of the current segment, infinite where they are unbounded. The last
 * sliver tried had that length, and showed that largest power. */
outcome de3i_find_start_values(solver *s, double length, double power, double *start);

#endif
