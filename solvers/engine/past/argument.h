/* A delayed argument or a limit of an integral, at the nodes of a panel. */
#ifndef DE3_ENGINE_PAST_ARGUMENT_H
#define DE3_ENGINE_PAST_ARGUMENT_H

#include "solvers/engine/past/past.h"
#include "solvers/engine/rules/rule.h"

#include <stdint.h>

#define NOT_YET_HELD SIZE_MAX

typedef struct argument {
  de3_argument given;
  bool is_limit;
  double gain;    /* of smoothness, from a break to its echo through this argument */
  size_t held;    /* it is taken to be after that many live breaks, and before the others */
  double *values; /* of one that varies, as its function gave them */
  instant *times; /* where it is taken */
  buffer storage;
} argument;

static inline bool is_varying(const argument *at) {
  return at->given.kind >= DE3_ARGUMENT_OF_TIME;
}

/* The node as callbacks get it, which is never quite on a break. */
static inline instant node_time(const collocation *at, size_t node) {
  const time_batch *times = &at->times;
  if (at->nodes->x[node] <= at->nodes->rest[node])
    return instant_plus(at->span.start, at->span.length * at->nodes->x[node]);
  return instant_plus(
      at->span.end, -(at->ends ? times->to_right[node] : at->span.length * at->nodes->rest[node]));
}

/* What rounding leaves unknown of an argument near that value, at the time t. */
static inline double argument_rounding(double value, double t) {
  return 2 * SEGMENT_ULPS * larger(fabs(value), fabs(t)) + SHORTEST_SEGMENT;
}

/* Sets its times, from the variables if it reads them. Those of a delay are never after the node.
 */
outcome de3i_place_argument(argument *self, const past *behind, const collocation *at,
                            const double *variables);

#endif
