/* Integrands with known integrals, and small aids for the operator's tests. */
#ifndef DE3_TEST_EXAMPLES_H
#define DE3_TEST_EXAMPLES_H

#include "tests/support/support.h"
#include <de3/operator.h>

/* A function on (-1, 1) of p = 1 + x and q = 1 - x, and its integral from -1. */
typedef struct example {
  double (*integrand)(double p, double q);
  double (*integral)(double p, double q);
} example;

/* The four of Okayama and Tanaka (2022). */
extern const example paper_examples[4];

/* A de3_function whose user pointer is an example. */
int example_integrand(const de3_times *at, const double *x, double *out, void *user);

/* x = i / 1000 for |i| <= 999 */
enum { SAMPLE_COUNT = 1999 };
void fill_samples(double *x);

/* The largest error of `values` as the function `exact` at those points. NaN counts as infinite. */
double sample_error(const double *values, double (*exact)(double p, double q));

/* The same for a formula on its theorem's grid. */
double formula_error(de3_formula formula, const example *problem, int n, double d, double alpha,
                     double beta);

/* Fails the test if the operator is refused. */
de3_operator *new_operator(de3_grid grid, double a, double b);

#endif
