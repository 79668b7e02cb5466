/* Power series in the distance from an anchor. They serve where the differences of offsets.h cancel
 * in their turn, as in (t - sin(t))/t^3. */
#ifndef DE3_LANGUAGE_SERIES_H
#define DE3_LANGUAGE_SERIES_H

#include "problems/language/algebra/graph.h"

enum { DE3I_TERMS = 16 };

/* x^lowest (c[0] + c[1] x + ...), with c[0] != 0. */
typedef struct de3i_series {
  int known; /* coefficients; 0 where there is no such series */
  double lowest, c[DE3I_TERMS];
} de3i_series;

/* The series of each step, for t, s and t - s all at anchor + direction * x. */
void de3i_find_series(de3i_walk walk, double anchor, double direction, de3i_series *all);

/* At x > 0; NaN if there is no series. */
double de3i_sum_series(const de3i_series *f, double x);

#endif
