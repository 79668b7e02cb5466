#include "tests/support/special.h"

#include <math.h>

double scaled_erfc(double x) {
  if (x < 20)
    return (double)(expl((long double)x * x) * erfcl(x));
  double sum = 1;
  for (int k = 12; k > 0; k--)
    sum = 1 - (2 * k - 1) / (2 * x * x) * sum;
  return sum / (x * sqrt(M_PI));
}

long double mittag_leffler(double a, double b, long double z) {
  long double sum = 0;
  long double power = 1;
  for (int k = 0; k < 1000; k++) {
    const long double term = power / tgammal((long double)a * k + b);
    sum += term;
    if (fabsl(term) < 1e-20L)
      break;
    power *= z;
  }
  return sum;
}
