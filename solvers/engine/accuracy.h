/* How the tolerance sets the resolution of each pass. */
#ifndef DE3_ENGINE_ACCURACY_H
#define DE3_ENGINE_ACCURACY_H

#include "solvers/engine/solver.h"

/* For s->pass, at `factor` times the caller's tolerance. Each pass gets other nodes than the one
 * before, even when rounding leaves no tighter tolerance to ask for. */
void de3i_set_accuracy(solver *s, double factor);

/* True when the pass asks for all that double precision has. */
bool de3i_is_tightest(const accuracy *asked);

#endif
