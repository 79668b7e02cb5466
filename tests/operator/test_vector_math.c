/* The array functions against the C library's long double ones. */
#include "src/vector_math.h"
#include "tests/support/support.h"
#include <float.h>
#include <math.h>

enum { LONGEST = 40 };

/* libmvec promises 4 units in the last place. */
static void assert_rounds_to(double actual, long double exact) {
  const double expected = (double)exact;
  if (isnan(expected))
    ck_assert(isnan(actual));
  else
    ck_assert_msg(actual == expected || fabs(actual - expected) <= 4 * DBL_EPSILON * fabs(expected),
                  "%.17g is not %.17g", actual, expected);
}

START_TEST(every_length_in_place) {
  static const struct {
    void (*array)(size_t, const double *, double *);
    long double (*exact)(long double);
  } functions[] = {{de3i_vector_exp, expl},
                   {de3i_vector_log, logl},
                   {de3i_vector_sin, sinl},
                   {de3i_vector_cos, cosl},
                   {de3i_vector_sqrt, sqrtl}};
  uint64_t seed = 1;
  for (size_t f = 0; f < COUNT_OF(functions); f++) {
    for (size_t count = 0; count < LONGEST; count++) {
      double x[LONGEST], y[LONGEST];
      for (size_t i = 0; i < LONGEST; i++)
        x[i] = y[i] = random_uniform(&seed, -5, 50);
      functions[f].array(count, y, y);
      for (size_t i = 0; i < count; i++)
        assert_rounds_to(y[i], functions[f].exact(x[i]));
      ck_assert(y[count] == x[count]);
    }
  }
}
END_TEST

START_TEST(powers_with_special_values) {
  const double exponents[] = {0, 0.5, -0.5, 1, 2, 3, 4, 5, -1, -2, -3, -4, 1.5, -0.3, 1e10, NAN};
  const double x[] = {0, 1e-300, 1e-30, 0.3, 1, 7, 1e30, 1e300, INFINITY, -2, NAN};
  for (size_t e = 0; e < COUNT_OF(exponents); e++) {
    double y[COUNT_OF(x)];
    de3i_vector_pow(COUNT_OF(x), x, exponents[e], y);
    for (size_t i = 0; i < COUNT_OF(x); i++)
      assert_rounds_to(y[i], powl(x[i], exponents[e]));
  }
}
END_TEST

int main(void) {
  return RUN_TESTS(every_length_in_place, powers_with_special_values);
}
