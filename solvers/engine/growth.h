/* A long Radau panel damps every fast mode, even one that should grow. While such a mode is still
 * below the tolerance, no error estimate sees it, and all passes lose it alike. */
#ifndef DE3_ENGINE_GROWTH_H
#define DE3_ENGINE_GROWTH_H

#include "solvers/engine/solver.h"

/* The largest |lambda| among the growing modes of the Jacobian that Newton's method last took, or
 * 0. Only small systems whose integrals are all plain are examined. */
double de3i_fastest_growth(solver *s);

#endif
