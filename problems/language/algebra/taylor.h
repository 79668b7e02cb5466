/* What a function of one time can do on a span, from bounds on it and on its derivatives.
 *
 * Plain interval arithmetic overestimates by the width of the span wherever a variable occurs
 * twice, as in t - sin(t). Taylor's formula of order k overestimates by its power k + 1. */
#ifndef DE3_LANGUAGE_TAYLOR_H
#define DE3_LANGUAGE_TAYLOR_H

#include "problems/language/algebra/range.h"

/* At this order an identity like sin^2 + cos^2 = 1 is seen to rounding in 50 spans a radian. */
enum { DE3I_TAYLOR_ORDER = 6 };

typedef struct de3i_taylor {
  de3i_graph *graph;
  int order; /* the highest derivative in the walk */
  de3i_expr derivatives[DE3I_TAYLOR_ORDER + 1];
  int slots[DE3I_TAYLOR_ORDER + 1]; /* of the derivatives in the walk */
  int ends[DE3I_TAYLOR_ORDER + 1];  /* this many steps give the derivatives up to each order */
  de3i_walk walk;
  de3i_range *ranges;
  double *values;
  size_t work; /* steps taken, for the caller to spend */
} de3i_taylor;

typedef enum de3i_shape {
  SHAPE_UNDECIDED,
  SHAPE_ONE_SIGN, /* nowhere 0 */
  SHAPE_MONOTONIC,
  SHAPE_FLAT /* cannot be told from 0 */
} de3i_shape;

/* For a function of just one of t, s and t - s. The order starts at 0. */
de3i_taylor de3i_taylor_of(de3i_graph *graph, de3i_expr function);

/* Adds a derivative, unless that is not available or too large. */
void de3i_raise_order(de3i_taylor *f);

/* That derivative at x; NaN above the order. */
double de3i_taylor_value(de3i_taylor *f, int derivative, double x);

/* A size below which the function's value at x may be all rounding. */
double de3i_taylor_noise(de3i_taylor *f, double x);

/* Whether the function has no value at x, or any at all: a divisor is lost in its rounding. */
bool de3i_is_undetermined(de3i_taylor *f, double x);

de3i_shape de3i_shape_on(de3i_taylor *f, de3i_range span);

#endif
