/* The part of each integral that lies on other panels. */
#ifndef DE3_ENGINE_HISTORY_H
#define DE3_ENGINE_HISTORY_H

#include "solvers/engine/solver.h"

/* Sets the term's rows of the panel's base: its constant, plus its integral over the past. */
outcome de3i_set_base(solver *s, const term *t);

#endif
