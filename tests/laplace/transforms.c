#include "tests/laplace/transforms.h"

#include <math.h>

enum { OCTAVES = 600 };

int call_transform(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  const laplace_pair *pair = user;
  for (size_t i = 0; i < count; i++) {
    const double complex value = pair->transform(p[i].re + I * p[i].im, pair->c);
    out[i] = (de3_complex){creal(value), cimag(value)};
  }
  return DE3_CALLBACK_OK;
}

double inversion_error(const de3_inverse *inverse, const laplace_pair *pair, double length) {
  double error[OCTAVES + 1] = {0}; /* integrals up to length / 2^k */
  double mass[OCTAVES + 1] = {0};
  for (int k = OCTAVES - 1; k >= 0; k--) {
    const int samples = k < 24 ? 61 : 2;
    const double start = ldexp(length, -k - 1);
    error[k] = error[k + 1];
    mass[k] = mass[k + 1];
    for (int j = 0; j < samples; j++) {
      const double t = start * (1 + (j + 0.43) / samples);
      const double exact = pair->function(t, pair->c);
      double value = NAN;
      de3_inverse_eval(inverse, 1, &t, &value);
      error[k] += fabs(value - exact) * start / samples;
      mass[k] += fabs(exact) * start / samples;
    }
  }
  double worst = isnan(error[0]) ? INFINITY : 0;
  for (int k = 0; k < OCTAVES; k++)
    worst = fmax(worst, error[k] / fmax(mass[k], fmin(1, mass[0])));
  return worst;
}
