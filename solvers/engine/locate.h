/* Finding breaks that nobody declared. */
#ifndef DE3_ENGINE_LOCATE_H
#define DE3_ENGINE_LOCATE_H

#include "solvers/engine/solver.h"

enum { STENCIL_GAPS = 4 };

static inline double fourth_difference(const double *v) {
  return fabs((v[0] + v[4]) - 4 * (v[1] + v[3]) + 6 * v[2]);
}

/* Where the largest fourth difference of even samples starts. */
size_t de3i_roughest_stencil(size_t count, const double *v);

/* Looks for a jump, a corner or a singularity of the data on a panel that failed, and cuts the
 * segment there. *found tells whether it did. */
outcome de3i_locate_break(solver *s, span where, bool *found);

#endif
