/* Tables against closed forms, and the transforms that must be refused. */
#include "tests/laplace/transforms.h"
#include "tests/support/special.h"
#include "tests/support/support.h"

#include <gsl/gsl_math.h>
#include <math.h>
#include <string.h>

/* The inverse of tanh(sqrt p) / sqrt p for sign -1, and of coth for +1: a sum of images. */
static double slab(double t, int sign) {
  long double sum = 1;
  for (int n = 1; n < 40; n++)
    sum += 2 * (n % 2 ? sign : 1) * expl(-n * n / (long double)t);
  return (double)sum / sqrt(M_PI * t);
}

/* The temperature at 0.9 in a wall whose faces are held at 0 and 1, again by images. */
static double wall(double t) {
  double sum = 0;
  for (int n = 20; n >= 0; n--)
    sum += erfc((n + 0.5 - 0.45) / sqrt(t)) - erfc((n + 0.5 + 0.45) / sqrt(t));
  return sum;
}

PAIR(pole, 1 / (p - c[0]), expl((long double)c[0] * t))
PAIR(power, cpow(p, -c[0]), powl(t, c[0] - 1.0L) / tgamma(c[0]))
PAIR(bessel, 1 / csqrt(p * p + 1), j0(t))
PAIR(sinc, catan(1 / p), sin(t) / t)
PAIR(spiral, 1 / ((p - c[0]) * (p - c[0]) + c[1] * c[1]), exp(c[0] * t) * sin(c[1] * t) / c[1])
PAIR(branch, 1 / csqrt(p - 2), exp(2 * t) / sqrt(M_PI * t))
PAIR(ripple, 1 / (p + 1) + c[0] * c[1] / (p * p + c[1] * c[1]), exp(-t) + c[0] * sin(c[1] * t))
PAIR(heat, cexp(-csqrt(p)), exp(-0.25 / t) / (2 * sqrt(M_PI * t)) / t)
PAIR(front, cexp(-csqrt(p)) / p, erfc(0.5 / sqrt(t)))
PAIR(cooling, 1 / (csqrt(p) + 1), 1 / sqrt(M_PI * t) - exp(t) * erfc(sqrt(t)))
PAIR(relaxation, cpow(p, c[0]) / p / (cpow(p, c[0]) + 1), mittag_leffler(c[0], 1, -powl(t, c[0])))
PAIR(response, 1 / (cpow(p, c[0]) + 1),
     powl(t, c[0] - 1.0L) * mittag_leffler(c[0], c[0], -powl(t, c[0])))
PAIR(layer, ctanh(csqrt(p)) / csqrt(p), slab(t, -1))
PAIR(overflowing, ccosh(csqrt(p)) / csinh(csqrt(p)) / csqrt(p), slab(t, 1))
PAIR(overflowing_series, csinh(10 * csqrt(p)) / csinh(10 * csqrt(p)) / (csqrt(p) + 1),
     cooling_function(t, c))
PAIR(overflowing_wall, csinh(0.9 * csqrt(p)) / csinh(csqrt(p)) / p, wall(t))
PAIR(logarithm, clog(p) / p, -log(t) - M_EULER)
PAIR(cancelling, clog(1 + 1 / p), -expm1(-t) / t)
PAIR(difference, 1 / p - 1 / (p + 1), -expm1(-t))
PAIR(transient, 1 / p + 1e9 / (p + 1e9), 1 + 1e9 * exp(-1e9 * t))
PAIR(pulse, cpow(1 + p / 200, -200), 200 * expl(199 * logl(200.0L * t) - 200.0L * t - lgammal(200)))
PAIR(essential, cexp(1 / p) / csqrt(p), cosh(2 * sqrt(t)) / sqrt(M_PI * t))
PAIR(nothing, 0, 0)

static de3_inverse *invert(laplace_pair pair, double length) {
  de3_inverse *inverse = NULL;
  const de3_status status = de3_inverse_new(call_transform, &pair, 0, length, 1e-12, &inverse);
  ck_assert_msg(status == DE3_OK, "%s", de3_inverse_message(inverse));
  return inverse;
}

START_TEST(tables_match_closed_forms) {
  const struct {
    laplace_pair pair;
    double length;
  } cases[] = {
      {PAIR_OF(pole, -1), 10},
      {PAIR_OF(pole, -1), 1e6},
      {PAIR_OF(pole, 0), 1e-9},
      {PAIR_OF(pole, 1), 2},
      {PAIR_OF(pole, 30), 10},
      {PAIR_OF(power, 0.1), 1e6},
      {PAIR_OF(power, 4), 1e6},
      {PAIR_OF(bessel, 0), 1000},
      {PAIR_OF(sinc, 0), 300},
      {PAIR_OF(spiral, 1, 5), 10},
      {PAIR_OF(spiral, 0, 20), 10},
      {PAIR_OF(branch, 0), 5},
      {PAIR_OF(ripple, 1e-10, 20), 50},
      {PAIR_OF(ripple, 1e-6, 1000), 2},
      {PAIR_OF(heat, 0), 1e6},
      {PAIR_OF(front, 0), 0.01},
      {PAIR_OF(cooling, 0), 5},
      {PAIR_OF(relaxation, 0.3), 2},
      {PAIR_OF(relaxation, 1.9), 6},
      {PAIR_OF(response, 0.1), 1},
      {PAIR_OF(layer, 0), 10},
      {PAIR_OF(overflowing, 0), 10},
      {PAIR_OF(logarithm, 0), 100},
      {PAIR_OF(cancelling, 0), 10},
      {PAIR_OF(difference, 0), 10},
      {PAIR_OF(transient, 0), 1},
      {PAIR_OF(pulse, 0), 5},
      {PAIR_OF(essential, 0), 400},
      {PAIR_OF(nothing, 0), 1},
      {PAIR_OF(overflowing_series, 0), 5},
      {PAIR_OF(overflowing_wall, 0), 3},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    de3_inverse *inverse = invert(cases[i].pair, cases[i].length);
    const double error = inversion_error(inverse, &cases[i].pair, cases[i].length);
    ck_assert_msg(error <= 1e-13 && error <= de3_inverse_error(inverse),
                  "case %zu: error %g, estimate %g", i, error, de3_inverse_error(inverse));
    de3_inverse_free(inverse);
  }
}
END_TEST

START_TEST(tiny_lags_keep_their_relative_accuracy) {
  const laplace_pair pairs[] = {PAIR_OF(power, 0.1), PAIR_OF(logarithm, 0), PAIR_OF(cooling, 0),
                                PAIR_OF(bessel, 0), PAIR_OF(response, 0.1)};
  for (size_t i = 0; i < COUNT_OF(pairs); i++) {
    de3_inverse *inverse = invert(pairs[i], 1);
    for (int digits = 1; digits <= 300; digits++) {
      const double t = pow(10, -digits);
      double value = NAN;
      ck_assert_int_eq(de3_inverse_eval(inverse, 1, &t, &value), DE3_OK);
      assert_close(value, pairs[i].function(t, pairs[i].c), 1e-12);
    }
    de3_inverse_free(inverse);
  }
}
END_TEST

START_TEST(the_error_is_estimated_at_each_point) {
  const laplace_pair pairs[] = {PAIR_OF(pole, -1), PAIR_OF(pole, 3), PAIR_OF(front, 0),
                                PAIR_OF(bessel, 0)};
  for (size_t i = 0; i < COUNT_OF(pairs); i++) {
    de3_inverse *inverse = invert(pairs[i], 100);
    for (int k = 0; k < 400; k++) {
      const double t = 100 * pow(0.97, k);
      const double exact = pairs[i].function(t, pairs[i].c);
      double value = NAN;
      double error = NAN;
      de3_inverse_eval(inverse, 1, &t, &value);
      ck_assert_int_eq(de3_inverse_eval_error(inverse, 1, &t, &error), DE3_OK);
      ck_assert_msg(fabs(value - exact) <= 5 * error + 1e-40 && error <= 1e-12 * (1 + fabs(exact)),
                    "case %zu at %g: error %g, estimate %g", i, t, value - exact, error);
    }
    de3_inverse_free(inverse);
  }
}
END_TEST

START_TEST(a_batch_covers_the_ends_and_the_outside) {
  de3_inverse *inverse = invert(PAIR_OF(pole, -1), 4);
  double x[] = {0, 5e-324, 0.25, 1, 2, 3, 4, -1, -INFINITY, 4.000001, INFINITY, NAN};
  double y[COUNT_OF(x)];
  ck_assert_int_eq(de3_inverse_eval(inverse, 9, x, y), DE3_OK);
  for (int i = 0; i < 9; i++)
    assert_close(y[i], x[i] < 0 ? 0 : exp(-x[i]), 1e-14);
  ck_assert_int_eq(de3_inverse_eval(inverse, COUNT_OF(x), x, x), DE3_INVALID_ARGUMENT);
  for (size_t i = 0; i < COUNT_OF(x); i++)
    ck_assert(i < 9 ? x[i] == y[i] : isnan(x[i]));
  de3_inverse_free(inverse);
}
END_TEST

static void assert_refused(de3_complex_function transform, void *user, double abscissa,
                           double length, double tolerance, de3_status status, const char *words) {
  de3_inverse *inverse = NULL;
  ck_assert_int_eq(de3_inverse_new(transform, user, abscissa, length, tolerance, &inverse), status);
  ck_assert_msg(strstr(de3_inverse_message(inverse), words), "%s", de3_inverse_message(inverse));
  double x = 0.5;
  ck_assert_int_eq(de3_inverse_eval(inverse, 1, &x, &x), status);
  ck_assert(isnan(x));
  de3_inverse_free(inverse);
}

TRANSFORM(delay, cexp(-p) / p)
TRANSFORM(delta, 1 / (p + 1) + c[0])
TRANSFORM(imaginary, I / p)
TRANSFORM(wrong_branch, 1 / csqrt(p * p * p + 1))
TRANSFORM(lossy, csqrt(p *p + 1) - p)

START_TEST(refusals_name_their_cause) {
  struct {
    laplace_pair pair;
    double length;
    const char *words;
  } cases[] = {
      {{.transform = delay_transform}, 2, "jump"},
      {{.transform = delta_transform, .c = {1}}, 1, "delta"},
      {{.transform = delta_transform, .c = {1e-12}}, 1, "delta"},
      {PAIR_OF(power, -0.5), 1, "does not decay"},
      {{.transform = delta_transform, .c = {NAN}}, 1, "not finite"},
      {{.transform = imaginary_transform}, 1, "not real"},
      {{.transform = wrong_branch_transform}, 1, "branch"},
      {{.transform = lossy_transform}, 10, "cancels"},
      {PAIR_OF(pole, 30), 100, "overflows"},
      {PAIR_OF(spiral, 0, 20), 1e6, "oscillates too fast"},
  };
  for (size_t i = 0; i < COUNT_OF(cases); i++)
    assert_refused(call_transform, &cases[i].pair, 0, cases[i].length, 1e-12, DE3_INVERSION_FAILED,
                   cases[i].words);
}
END_TEST

START_TEST(bad_arguments_are_named) {
  laplace_pair pair = PAIR_OF(pole, -1);
  assert_refused(NULL, NULL, 0, 1, 1e-9, DE3_INVALID_ARGUMENT, "NULL");
  assert_refused(call_transform, &pair, NAN, 1, 1e-9, DE3_INVALID_ARGUMENT, "abscissa");
  assert_refused(call_transform, &pair, 0, 0, 1e-9, DE3_INVALID_ARGUMENT, "length");
  assert_refused(call_transform, &pair, 0, INFINITY, 1e-9, DE3_INVALID_ARGUMENT, "length");
  assert_refused(call_transform, &pair, 0, 1, NAN, DE3_INVALID_ARGUMENT, "tolerance");
  assert_refused(call_transform, &pair, 0, 1, 1e-18, DE3_INVERSION_FAILED, "relative error");
  assert_refused(call_transform, &pair, 1e4, 1, 1e-9, DE3_INVERSION_FAILED, "overflows");
  ck_assert_int_eq(de3_inverse_new(call_transform, &pair, 0, 1, 1e-9, NULL), DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(de3_inverse_eval(NULL, 0, NULL, NULL), DE3_INVALID_ARGUMENT);
  ck_assert_ptr_nonnull(de3_inverse_message(NULL));
  de3_inverse_free(NULL);
}
END_TEST

/* 1 / (p - 2), which answers `left` left of the pole and stops at call number `last`. */
typedef struct guarded {
  int left;
  long calls, last;
} guarded;

static int guarded_transform(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  guarded *guard = user;
  if (++guard->calls == guard->last)
    return DE3_CALLBACK_STOP;
  for (size_t i = 0; i < count; i++)
    if (p[i].re <= 2 && guard->left != DE3_CALLBACK_OK)
      return guard->left;
  return call_transform(count, p, out, &PAIR_OF(pole, 2));
}

START_TEST(the_abscissa_is_kept_to_checked_or_found) {
  struct {
    guarded guard;
    double abscissa;
  } cases[] = {{{.left = DE3_CALLBACK_STOP}, 2},
               {{.left = DE3_CALLBACK_OK}, 0.5},
               {{.left = DE3_CALLBACK_OK}, -3},
               {{.left = DE3_CALLBACK_RETRY}, 0}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    de3_inverse *inverse = NULL;
    ck_assert_int_eq(
        de3_inverse_new(guarded_transform, &cases[i].guard, cases[i].abscissa, 5, 1e-12, &inverse),
        DE3_OK);
    ck_assert_double_le(inversion_error(inverse, &PAIR_OF(pole, 2), 5), 1e-13);
    de3_inverse_free(inverse);
  }
}
END_TEST

START_TEST(a_stop_ends_the_work_at_any_stage) {
  guarded whole = {0};
  de3_inverse *inverse = NULL;
  ck_assert_int_eq(de3_inverse_new(guarded_transform, &whole, 0, 5, 1e-12, &inverse), DE3_OK);
  de3_inverse_free(inverse);
  for (long last = whole.calls; last > 0; last -= 1 + last / 60) {
    guarded guard = {.last = last};
    assert_refused(guarded_transform, &guard, 0, 5, 1e-12, DE3_CALLBACK_FAILED, "callback");
    ck_assert_int_eq(guard.calls, last);
  }
}
END_TEST

int main(void) {
  return RUN_TESTS(tables_match_closed_forms, tiny_lags_keep_their_relative_accuracy,
                   the_error_is_estimated_at_each_point, a_batch_covers_the_ends_and_the_outside,
                   refusals_name_their_cause, bad_arguments_are_named,
                   the_abscissa_is_kept_to_checked_or_found, a_stop_ends_the_work_at_any_stage);
}
