/* Times as unevaluated sums of two doubles, so that a panel may end 1e-200 from a break at 1 and
 * lags stay exact far from the origin. */
#ifndef DE3_ENGINE_INSTANT_H
#define DE3_ENGINE_INSTANT_H

#include <math.h>

typedef struct instant {
  double hi, lo;
} instant;

/* A stretch of time inside one segment, which is what lies between two breaks or ends. */
typedef struct span {
  instant start, end;
  double length;
  double left, right; /* the ends of the segment */
} span;

static inline instant instant_at(double t) {
  return (instant){t, 0};
}

/* Knuth's two-sum: hi + lo = x + y exactly. */
static inline instant exact_sum(double x, double y) {
  double hi = x + y;
  double y_part = hi - x;
  return (instant){hi, (x - (hi - y_part)) + (y - y_part)};
}

static inline instant instant_plus(instant t, double offset) {
  instant sum = exact_sum(t.hi, offset);
  return exact_sum(sum.hi, sum.lo + t.lo);
}

/* to - from */
static inline double instant_gap(instant from, instant to) {
  return (to.hi - from.hi) + (to.lo - from.lo);
}

/* From the start of the span to the end of its segment. */
static inline double span_remainder(const span *where) {
  return instant_gap(where->start, instant_at(where->right));
}

/* The last double that is not after it. */
static inline double instant_floor(instant t) {
  return t.lo < 0 ? nextafter(t.hi, -INFINITY) : t.hi;
}

#endif
