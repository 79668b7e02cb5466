/* The local error of a solved panel, from its own values. */
#ifndef DE3_ENGINE_ESTIMATE_H
#define DE3_ENGINE_ESTIMATE_H

#include "solvers/engine/solver.h"

/* What a DE3 grid leaves out beyond one of its ends. */
typedef struct cut_off {
  double ratio;
  bool grows; /* going nearer to the end would not help */
} cut_off;

/* Each ratio is an error over what is allowed. */
typedef struct estimate {
  double ratio;      /* the worst of all */
  double resolution; /* of the nodes' spacing */
  cut_off left, right;
  bool rough; /* the worst row is not converging: a jump, a singularity or noise */
} estimate;

estimate de3i_estimate(solver *s);

#endif
