/* A typed problem, stated again for the C entry points, which cannot see into its formulas. Its
 * functions work in x and in units of S, as trial.h defines them, and in double precision. */
#ifndef HONESTY_CALLABLE_H
#define HONESTY_CALLABLE_H

#include "tests/honesty/callbacks/model.h"

/* In x. A callable is solved with the feature width that Python sets, and none of its features
 * lasts less than three of those: a shorter one could not be seen. */
#define FEATURE_WIDTH 1e-3
#define SHORTEST_SAMPLED (3 * FEATURE_WIDTH)

enum { MOST_STATES = 3 };

typedef struct callable {
  entry entry;       /* IVP, FRACTIONAL, FIRST_KIND or CONVOLUTION */
  const char *names; /* a letter for each unknown; NULL if the text itself is to be solved */
  double order;
  /* The right side, or the integrand of a convolution. y holds the unknowns, then their slopes. */
  void (*function)(const double *constants, double x, const double *y, double *out);
  double (*kernel)(const double *constants, double lag);
  bool subtracts; /* the kernel's lag is the difference of two rounded times */
  double constants[4], initial[MOST_STATES];
  double a, b, length, scale;
} callable;

de3_status callable_solve(callable *c, de3_options *options, de3_solution **solution);

#endif
