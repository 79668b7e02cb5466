#include "src/vector_math.h"
#include "src/simd.h"
#include <math.h>
#include <stdlib.h>

/* glibc announces libmvec only under -ffast-math, which we must not use; so we announce it. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
#pragma omp declare simd notinbranch
extern double exp(double);
#pragma omp declare simd notinbranch
extern double log(double);
#pragma omp declare simd notinbranch
extern double sin(double);
#pragma omp declare simd notinbranch
extern double cos(double);
#pragma omp declare simd notinbranch
extern double pow(double, double);
#endif

/* Beyond this, repeated multiplication is less accurate than pow. */
#define LARGEST_MULTIPLIED_POWER 4

/* Maps `count` numbers, a multiple of DE3_LANES. */
typedef void (*kernel)(size_t count, const double *x, double p, double *y);

#define DEFINE_KERNEL(name, formula)                                                               \
  DE3_CLONES static void name(size_t count, const double *x, double p, double *y) {                \
    (void)p;                                                                                       \
    const size_t whole = de3i_whole_lanes(count);                                                  \
    _Pragma("omp simd") for (size_t i = 0; i < whole; i++) {                                       \
      const double v = x[i];                                                                       \
      y[i] = (formula);                                                                            \
    }                                                                                              \
  }

DEFINE_KERNEL(exp_kernel, exp(v))
DEFINE_KERNEL(log_kernel, log(v))
DEFINE_KERNEL(sin_kernel, sin(v))
DEFINE_KERNEL(cos_kernel, cos(v))
DEFINE_KERNEL(sqrt_kernel, sqrt(v))
DEFINE_KERNEL(pow_kernel, pow(v, p))
DEFINE_KERNEL(reciprocal_kernel, 1 / v)
DEFINE_KERNEL(inverse_sqrt_kernel, 1 / sqrt(v + 0.0)) /* + 0.0: pow(-0, -1/2) is +infinity */
DEFINE_KERNEL(identity_kernel, v)
DEFINE_KERNEL(square_kernel, (v * v))
DEFINE_KERNEL(cube_kernel, (v * v) * v)
DEFINE_KERNEL(fourth_power_kernel, (v * v) * (v * v))

/* The remainder is padded to a whole vector: that is quicker than a scalar tail, and a result does
 * not depend on its place in the array. */
static void map(kernel apply, size_t count, const double *x, double p, double *y) {
  const size_t whole = count - count % DE3_LANES;
  if (whole > 0)
    apply(whole, x, p, y);
  if (whole == count)
    return;
  double tail[DE3_LANES];
  for (size_t i = 0; i < DE3_LANES; i++)
    tail[i] = x[whole + i < count ? whole + i : whole];
  apply(DE3_LANES, tail, p, tail);
  for (size_t i = 0; i < DE3_LANES; i++)
    if (whole + i < count)
      y[whole + i] = tail[i];
}

void de3i_vector_exp(size_t count, const double *x, double *y) {
  map(exp_kernel, count, x, 0, y);
}

void de3i_vector_log(size_t count, const double *x, double *y) {
  map(log_kernel, count, x, 0, y);
}

void de3i_vector_sin(size_t count, const double *x, double *y) {
  map(sin_kernel, count, x, 0, y);
}

void de3i_vector_cos(size_t count, const double *x, double *y) {
  map(cos_kernel, count, x, 0, y);
}

void de3i_vector_sqrt(size_t count, const double *x, double *y) {
  map(sqrt_kernel, count, x, 0, y);
}

static void integer_power(size_t count, const double *x, int exponent, double *y) {
  static const kernel powers[LARGEST_MULTIPLIED_POWER] = {identity_kernel, square_kernel,
                                                          cube_kernel, fourth_power_kernel};
  map(powers[abs(exponent) - 1], count, x, 0, y);
  if (exponent < 0)
    map(reciprocal_kernel, count, y, 0, y);
}

void de3i_vector_pow(size_t count, const double *x, double exponent, double *y) {
  if (exponent == 0.5)
    map(sqrt_kernel, count, x, 0, y);
  else if (exponent == -0.5)
    map(inverse_sqrt_kernel, count, x, 0, y);
  else if (exponent != 0 && fabs(exponent) <= LARGEST_MULTIPLIED_POWER && exponent == (int)exponent)
    integer_power(count, x, (int)exponent, y);
  else
    map(pow_kernel, count, x, exponent, y);
}
