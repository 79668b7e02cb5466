/* Finding breaks that nobody declared. */
#ifndef DE3_ENGINE_LOCATE_H
#define DE3_ENGINE_LOCATE_H

#include "solvers/engine/solver.h"

/* Looks for a jump, a corner or a singularity of the data on a panel that failed, and cuts the
 * segment there. *found tells whether it did. */
outcome de3i_locate_break(solver *s, span where, bool *found);

#endif
