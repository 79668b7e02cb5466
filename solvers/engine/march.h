/* One pass over the interval, panel by panel, under local error control. */
#ifndef DE3_ENGINE_MARCH_H
#define DE3_ENGINE_MARCH_H

#include "solvers/engine/solver.h"

/* Fills s->path. FINE when it reaches the end, and otherwise FATAL. */
outcome de3i_march(solver *s);

#endif
