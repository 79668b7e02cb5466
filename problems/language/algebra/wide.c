/* Double-double arithmetic (Dekker 1971). Only the low parts are ever rounded, so the bounds are
 * in terms of those, and 1 + 1e-40 is exact. */
#include "problems/language/algebra/wide.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

/* More digits change nothing; beyond this power of ten, a low part underflows. */
enum { WIDE_DIGITS = 36, WIDE_DECADES = 290 };

/* a + b without error (Knuth). */
static de3i_wide two_sum(double a, double b, double error) {
  double sum = a + b, part = sum - a;
  return (de3i_wide){sum, (a - (sum - part)) + (b - part), error};
}

de3i_wide de3i_wide_add(de3i_wide x, de3i_wide y) {
  de3i_wide highs = two_sum(x.high, y.high, 0), lows = two_sum(x.low, y.low, 0);
  de3i_wide low = two_sum(highs.low, lows.high, 0);
  return two_sum(highs.high, low.high, x.error + y.error + fabs(lows.low) + fabs(low.low));
}

de3i_wide de3i_wide_multiply(de3i_wide x, de3i_wide y) {
  double product = fma(x.high, y.high, 0); /* which no compiler fuses with a later sum */
  double first = x.high * y.low, second = x.low * y.high;
  de3i_wide low = two_sum(fma(x.high, y.high, -product), first + second, 0);
  double own = fabs(low.low) + DBL_EPSILON * (fabs(first) + fabs(second));
  bool is_zero = (x.high == 0 && x.error == 0) || (y.high == 0 && y.error == 0);
  bool may_underflow = fabs(product) < DE3I_WIDE_MIN || x.low != 0 || y.low != 0;
  if (may_underflow && !is_zero) /* by half a unit in each of the three products */
    own += 2 * DBL_TRUE_MIN;
  return two_sum(product, low.high,
                 own + fabs(x.high) * y.error + (fabs(y.high) + y.error) * x.error);
}

/* q + (x - q y)/y */
de3i_wide de3i_wide_divide(de3i_wide x, de3i_wide y) {
  double q = x.high / y.high, least = fabs(y.high) - y.error;
  de3i_wide rest = de3i_wide_add(x, de3i_wide_multiply(de3i_exact(-q), y));
  double error = least > 0 ? (rest.error + 2 * DBL_EPSILON * fabs(rest.high)) / least : INFINITY;
  if (fabs(q) < DE3I_WIDE_MIN && (x.high != 0 || x.error != 0))
    error += DBL_TRUE_MIN;
  return two_sum(q, rest.high / y.high, error);
}

de3i_wide de3i_wide_raise(de3i_wide x, int exponent) {
  de3i_wide power = de3i_exact(1);
  for (int n = abs(exponent); n; n /= 2) {
    if (n % 2)
      power = de3i_wide_multiply(power, x);
    if (n > 1)
      x = de3i_wide_multiply(x, x);
  }
  return exponent < 0 ? de3i_wide_divide(de3i_exact(1), power) : power;
}

de3i_wide de3i_wide_decimal(const char *digits, int count, long exponent, double nearest) {
  const de3i_wide ten = de3i_exact(10);
  de3i_wide x = de3i_exact(0);
  for (; count > WIDE_DIGITS || (count > 1 && digits[count - 1] == '0'); count--)
    exponent++;
  if (count == 1 && digits[0] == '0')
    return x;
  if (nearest == 0 || labs(exponent) > WIDE_DECADES || nearest > 1e300)
    return (de3i_wide){nearest, 0, fmax(DBL_EPSILON / 2 * nearest, DBL_TRUE_MIN)};
  for (int i = 0; i < count; i++)
    x = de3i_wide_add(de3i_wide_multiply(x, ten), de3i_exact(digits[i] - '0'));
  de3i_wide scale = de3i_wide_raise(ten, (int)labs(exponent));
  x = exponent < 0 ? de3i_wide_divide(x, scale) : de3i_wide_multiply(x, scale);
  de3i_wide rest = de3i_wide_add(x, de3i_exact(-nearest));
  return (de3i_wide){nearest, rest.high, rest.error};
}
