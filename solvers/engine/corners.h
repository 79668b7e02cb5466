/* The lags at which a convolution kernel jumps or has a corner, as for a finite memory. Once one is
 * known, every quadrature is cut there: the past would need fifty halvings for each node, and no
 * panel could be longer than that lag. */
#ifndef DE3_ENGINE_CORNERS_H
#define DE3_ENGINE_CORNERS_H

#include "solvers/engine/solver.h"

typedef struct lag_list {
  size_t count;
  buffer rising;
} lag_list;

typedef struct rough_lags {
  lag_list corners;
  lag_list others; /* where a search ended at an unbounded kernel, which a cut does not help */
} rough_lags;

/* The first known corner in (low, high), or NaN. A jump lies between it and the next double. */
double de3i_corner_between(const term *t, double low, double high);

/* False for any but a lag kernel, and where a search has ended between those lags. */
bool de3i_may_find_corner(const term *t, double low, double high);

/* Searches between those lags, with the kernel batch. `mass` is the integral of |k|. */
outcome de3i_find_corner(solver *s, const term *t, double low, double high, double mass);

#endif
