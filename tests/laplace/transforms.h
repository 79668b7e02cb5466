/* Transforms and functions as one-line formulas, and the true error of a table. */
#ifndef DE3_TEST_TRANSFORMS_H
#define DE3_TEST_TRANSFORMS_H

#include <complex.h>
#include <de3/laplace.h>

typedef struct laplace_pair {
  double complex (*transform)(double complex p, const double *c);
  double (*function)(double t, const double *c);
  double c[6];
} laplace_pair;

#define TRANSFORM(name, formula)                                                                   \
  static double complex name##_transform(double complex p, const double *c) {                      \
    (void)p, (void)c;                                                                              \
    return (formula);                                                                              \
  }

#define PAIR(name, transform_formula, function_formula)                                            \
  TRANSFORM(name, transform_formula)                                                               \
  static double name##_function(double t, const double *c) {                                       \
    (void)t, (void)c;                                                                              \
    return (double)(function_formula);                                                             \
  }

#define PAIR_OF(name, ...) ((laplace_pair){name##_transform, name##_function, {__VA_ARGS__}})

/* A de3_complex_function whose user pointer is a laplace_pair. */
int call_transform(size_t count, const de3_complex *p, de3_complex *out, void *user);

/* The error that de3_inverse_error estimates, from samples in each of 600 octaves. */
double inversion_error(const de3_inverse *inverse, const laplace_pair *pair, double length);

#endif
