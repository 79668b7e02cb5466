/* From a system to the rows and terms that the engine works on. */
#ifndef DE3_ENGINE_LAYOUT_H
#define DE3_ENGINE_LAYOUT_H

#include "solvers/engine/solver.h"

/* False when memory ran out. */
bool de3i_lay_out(solver *s);

#endif
