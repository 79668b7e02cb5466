/* A pass for a system with Fredholm terms, which look into the future. */
#ifndef DE3_ENGINE_FREDHOLM_H
#define DE3_ENGINE_FREDHOLM_H

#include "solvers/engine/solver.h"

/* As de3i_march. */
outcome de3i_march_with_fredholm(solver *s);

#endif
