/* A transform like 1 / log p, of a derivative of distributed order, has a kernel like
 * 1 / (t log^2 t), with a thousandth of its mass below the smallest double. No table holds that.
 *
 * F(p) / (1 + sqrt(w p)) is the transform of that kernel spread over a width w. It has the same
 * mass, and starts like a power that can be integrated. A convolution at the time t changes by the
 * share sqrt(w / t), which is below rounding from t = 1e32 w on. */
#include "solvers/laplace/inversion.h"

#include <math.h>

#define WIDTH 1e-60 /* in lengths; a narrower one needs a finer quadrature, and gains nothing */

typedef struct spread {
  de3_complex_function transform;
  void *user;
  double root_of_width;
} spread;

static int spread_transform(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  const spread *s = user;
  const int result = s->transform(count, p, out, s->user);
  for (size_t i = 0; i < count && result == DE3_CALLBACK_OK; i++) {
    const double complex value =
        (out[i].re + I * out[i].im) / (1 + s->root_of_width * csqrt(p[i].re + I * p[i].im));
    out[i] = (de3_complex){creal(value), cimag(value)};
  }
  return result;
}

de3_status de3_inverse_new_kernel(de3_complex_function transform, void *user, double abscissa,
                                  double length, double tolerance, de3_inverse **inverse) {
  const de3_status status = de3_inverse_new(transform, user, abscissa, length, tolerance, inverse);
  if ((status != DE3_OK && status != DE3_INVERSION_FAILED) || !(*inverse)->decays_slowly ||
      (*inverse)->error <= DE3I_CLEAN)
    return status;
  spread s = {transform, user, sqrt(WIDTH) * sqrt(length)};
  de3_inverse *other = NULL;
  const de3_status other_status =
      de3_inverse_new(spread_transform, &s, abscissa, length, tolerance, &other);
  const bool first_is_better =
      status == DE3_OK && (other_status == DE3_INVERSION_FAILED ||
                           (other_status == DE3_OK && (*inverse)->error <= other->error));
  de3_inverse_free(first_is_better ? other : *inverse);
  if (first_is_better)
    return status;
  *inverse = other;
  return other_status;
}
