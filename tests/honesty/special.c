#include "tests/honesty/special.h"

#include <complex.h>
#include <math.h>

long double triangle(long double x) {
  return fabsl(remainderl(x, 2 * LONG_PI));
}

/* Newton's method converges from the apocentre for every e < 1. */
long double anomaly(long double e, long double mean) {
  long double root = (2 * floorl(mean / (2 * LONG_PI)) + 1) * LONG_PI;
  for (int i = 0; i < 24; i++)
    root -= (root - e * sinl(root) - mean) / (1 - e * cosl(root));
  return root;
}

static long double mittag_series(long double q, long double z) {
  long double sum = 0;
  long double power = 1;
  for (int k = 0; q * k < 64; k++) {
    sum += power / tgammal(q * k + 1);
    power *= z;
  }
  return sum;
}

/* The inverse transform of p^(q - 1)/(p^q - z) at time 1, by the midpoint rule on the parabola of
 * Weideman and Trefethen (2007). The error falls as 2.85^-NODES, to a few times 1e-17. */
static long double mittag_contour(long double q, long double z) {
  enum { NODES = 40 };
  long double sum = 0;
  for (int k = 1; k < NODES; k += 2) {
    long double angle = k * LONG_PI / NODES;
    long double complex p = NODES * (0.1309L - 0.1194L * angle * angle + 0.25L * angle * I);
    long double complex slope = -0.2388L * angle + 0.25L * I;
    long double complex power = cpowl(p, q);
    sum += cimagl(cexpl(p) * power / (p * (power - z)) * slope);
  }
  return 2 * sum;
}

long double mittag(long double q, long double z) {
  if (z == 0)
    return 1;
  return q > 1 ? mittag_series(q, z) : mittag_contour(q, z);
}
