/* An integrand as a sum of products, with the factors sorted by what they depend on. */
#ifndef DE3_LANGUAGE_PRODUCTS_H
#define DE3_LANGUAGE_PRODUCTS_H

#include "problems/language/analysis/reading.h"

/* What would be larger stays closed: as a dearer kernel, or to be refused if it is tangled. */
enum { MAX_CROSS_PRODUCTS = 1024, MAX_EXPANDED_POWER = 6 };

typedef enum de3i_factor {
  FACTOR_T,
  FACTOR_S,
  FACTOR_LAG,
  FACTOR_PAIR,    /* of t and s */
  FACTOR_INNER,   /* of s and the unknowns at s */
  FACTOR_GENERAL, /* of t as well */
  FACTOR_OUTER,   /* of t and the unknowns at t */
  FACTOR_TANGLED, /* of s as well: the engine has no such term */
  FACTOR_COUNT
} de3i_factor;

/* coefficient * (t - s)^power * exp(t_exponent + s_exponent) * the factors */
typedef struct de3i_product {
  double coefficient, power;
  de3i_expr t_exponent, s_exponent;
  de3i_expr factors[FACTOR_COUNT];
  const struct de3i_product *next; /* in the sum */
  int count;                       /* from here to the end of the sum */
} de3i_product;

enum {
  EXPAND_ORDERED = 1, /* t - s is positive, and its powers are drawn out */
  EXPAND_KERNEL = 2   /* sums like t + s are opened too */
};

const de3i_product *de3i_expand(de3i_graph *graph, de3i_expr integrand, unsigned options,
                                de3i_reading *reading);

de3i_factor de3i_factor_of(const de3i_node *x);

/* x (t - s)^power */
de3i_expr de3i_times_lag(de3i_graph *graph, de3i_expr x, double power);

bool de3i_is_bounded(de3i_graph *graph, de3i_expr x, double bound);

#endif
