/* A Fredholm term's integral over a piece that holds t itself. Kernels such as Green's functions
 * have a corner or a singularity at s = t, so each side gets a DE quadrature of its own. */
#ifndef DE3_ENGINE_STRADDLE_H
#define DE3_ENGINE_STRADDLE_H

#include "solvers/engine/pieces.h"

/* The node is `lead` after the piece's start and `trail` before its end. Adds the integral to the
 * base if its error is within tolerance * mass, as *added tells. *mass is raised to the integral of
 * |k| on the piece. */
outcome de3i_add_straddled(solver *s, const term *t, const piece *part, size_t node, double lead,
                           double trail, double tolerance, double *mass, bool *added);

#endif
