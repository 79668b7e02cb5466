/* Wide numbers with an exponent of their own, so that exp(-800 t)/exp(-799 t) has a value. */
#ifndef DE3_LANGUAGE_SCALED_H
#define DE3_LANGUAGE_SCALED_H

#include "problems/language/algebra/wide.h"

/* digits * 2^exponent. The exponent is whole, and 0 for a number well inside the range of doubles.
 */
typedef struct de3i_scaled {
  de3i_wide digits;
  double exponent;
} de3i_scaled;

/* As de3i_wide_apply. The slopes are those of the result's digits by the operands' digits. */
de3i_scaled de3i_scaled_apply(de3i_op op, de3i_scaled x, de3i_scaled y, de3i_slopes *slopes);

/* x * 2^exponent, which may overflow or underflow. */
double de3i_shifted(double x, double exponent);

/* As near as doubles come. An error that would overflow stays finite. */
de3i_wide de3i_unscaled(de3i_scaled x);

#endif
