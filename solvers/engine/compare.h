/* The global error: the difference of two independent passes. */
#ifndef DE3_ENGINE_COMPARE_H
#define DE3_ENGINE_COMPARE_H

#include "solvers/engine/solver.h"

typedef struct comparison {
  double ratio;       /* the largest error over the tolerance */
  double error;       /* the largest error over 1 + |y| */
  double valid_until; /* NaN when the tolerance holds nowhere */
} comparison;

/* As far as both reach: at the output times, or else all over. False when memory ran out. */
bool de3i_compare(solver *s, const trajectory *answer, const trajectory *check, comparison *found);

#endif
