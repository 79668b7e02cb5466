/* The options of a backward solve, restated in the time -t in which the engine runs. */
#ifndef DE3_ENGINE_MIRROR_H
#define DE3_ENGINE_MIRROR_H

#include "solvers/engine/problem/problem.h"

/* A copy to be freed, which refers to `given` for its progress. NULL when out of memory. */
de3_options *de3i_mirrored_options(const de3_options *given);

#endif
