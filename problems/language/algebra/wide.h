/* Numbers of about 32 digits, as the sum of two doubles, each with a running bound on its error. */
#ifndef DE3_LANGUAGE_WIDE_H
#define DE3_LANGUAGE_WIDE_H

#include "problems/language/algebra/operations.h"

#include <float.h>

/* Below this size the low part underflows. */
#define DE3I_WIDE_MIN (DBL_MIN / (DBL_EPSILON * DBL_EPSILON))

/* The true value is within `error` of high + low, and high is the double nearest to that sum. */
typedef struct de3i_wide {
  double high, low, error;
} de3i_wide;

static inline de3i_wide de3i_exact(double x) {
  return (de3i_wide){x, 0, 0};
}

static inline de3i_wide de3i_wide_negate(de3i_wide x) {
  return (de3i_wide){-x.high, -x.low, x.error};
}

/* wide.c: the arithmetic. An overflow gives NaN. */
de3i_wide de3i_wide_add(de3i_wide x, de3i_wide y);
de3i_wide de3i_wide_multiply(de3i_wide x, de3i_wide y);
de3i_wide de3i_wide_divide(de3i_wide x, de3i_wide y);
de3i_wide de3i_wide_raise(de3i_wide x, int exponent);

/* digits * 10^exponent, of which `nearest` is the nearest double. */
de3i_wide de3i_wide_decimal(const char *digits, int count, long exponent, double nearest);

/* wide_functions.c: as de3i_apply. Where a function has no wide form at that argument, the result
 * is the C library's, with its error. */
de3i_wide de3i_wide_apply(de3i_op op, de3i_wide x, de3i_wide y);
de3i_wide de3i_wide_pi(void);
de3i_wide de3i_wide_ln2(void);

/* How far |x| is above 1, where the inverse sines and their like are singular. */
double de3i_beyond_one(de3i_wide x);

/* As de3i_slopes_of, but right also where x rounds to such a singular point. */
de3i_slopes de3i_wide_slopes(de3i_op op, de3i_wide x, de3i_wide y, double z);

#endif
