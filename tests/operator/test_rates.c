/* The theorems bound the error by C rate(n), with C independent of n. Each test holds the error
 * under that curve while the curve falls by many orders, with alpha != beta. */
#include "tests/operator/examples.h"
#include <math.h>
#include <stdbool.h>

enum { MOST_NODES = 400 };

/* The integral is p^(1/3) q^(3/4) / 2: alpha = 1/3, beta = 3/4. */
static double uneven(double p, double q) {
  return pow(p, -2.0 / 3) * pow(q, -0.25) * (q / 6 - 3 * p / 8);
}

static double uneven_integral(double p, double q) {
  return cbrt(p) * pow(q, 0.75) / 2;
}

static double mirrored(double p, double q) {
  return -uneven(q, p);
}

static double mirrored_integral(double p, double q) {
  return uneven_integral(q, p);
}

static bool is_de(de3_formula formula) {
  return formula >= DE3_FORMULA_DE1;
}

/* Any d below pi/2 serves the DE theorems, but C grows without bound as d nears it, and the error
 * then meets its curve only below rounding. */
static double strip(de3_formula formula) {
  return is_de(formula) ? 1.2 : 3.14;
}

static double rate(de3_formula formula, int n, double mu) {
  const double d = strip(formula), logarithm = log(2 * d * n / mu);
  if (is_de(formula))
    return (formula == DE3_FORMULA_DE1 ? logarithm / n : 1) * exp(-M_PI * d * n / logarithm);
  return (formula == DE3_FORMULA_SE1 ? 1 : sqrt(n)) * exp(-sqrt(M_PI * d * mu * n));
}

/* From the first n to the last, each rate falls by at least 1e6, and stays above rounding. */
static int nth_size(de3_formula formula, int step) {
  return is_de(formula) ? 4 + 5 * step : 5 * (step + 1) * (step + 1);
}
enum { STEPS = 6 };

/* C is taken from the first n, with a factor for the error's swings about its trend. */
static void assert_follows_rate(de3_formula formula, double mu, const double *errors) {
  const double constant = 5 * errors[0] / rate(formula, nth_size(formula, 0), mu);
  for (int step = 1; step < STEPS; step++) {
    const double bound = constant * rate(formula, nth_size(formula, step), mu);
    ck_assert_msg(errors[step] <= bound, "%s, n = %d: %g is above %g", de3_formula_name(formula),
                  nth_size(formula, step), errors[step], bound);
  }
  ck_assert_double_lt(errors[STEPS - 1], 1e-8);
}

START_TEST(six_formulas) {
  const de3_formula formula = (de3_formula)_i;
  const example left = {uneven, uneven_integral}, right = {mirrored, mirrored_integral};
  double errors[2][STEPS];
  for (int step = 0; step < STEPS; step++) {
    const int n = nth_size(formula, step);
    errors[0][step] = formula_error(formula, &left, n, strip(formula), 1.0 / 3, 0.75);
    errors[1][step] = formula_error(formula, &right, n, strip(formula), 0.75, 1.0 / 3);
  }
  assert_follows_rate(formula, 1.0 / 3, errors[0]);
  assert_follows_rate(formula, 1.0 / 3, errors[1]);
}
END_TEST

/* The first three integrals of p^(-1/2): alpha = 1/2, beta = 1. */
static double once(double p, double q) {
  (void)q;
  return 2 * sqrt(p);
}

static double twice(double p, double q) {
  return once(p, q) * p / 1.5;
}

static double thrice(double p, double q) {
  return twice(p, q) * p / 2.5;
}

static double power_error(de3_formula formula, int n, int power, de3_basis basis) {
  static double (*const exact[])(double, double) = {once, twice, thrice};
  double x[SAMPLE_COUNT], values[SAMPLE_COUNT], f[MOST_NODES];
  de3_grid grid;
  ck_assert(!de3_formula_grid(formula, n, strip(formula), 0.5, 1, &grid, NULL));
  de3_operator *op = new_operator(grid, -1, 1);
  for (size_t j = 0; j < de3_operator_size(op); j++)
    f[j] = 1 / sqrt(de3_operator_nodes(op)->from_left[j]);
  fill_samples(x);
  ck_assert(!de3_operator_apply(op, power, 1, f, f));
  ck_assert(!de3_operator_eval(op, basis, 1, f, SAMPLE_COUNT, x, values));
  de3_operator_free(op);
  return sample_error(values, exact[power - 1]);
}

START_TEST(powers_of_a_in_both_bases) {
  const de3_formula formula = _i % 2 ? DE3_FORMULA_SE3 : DE3_FORMULA_DE3;
  const de3_basis basis = _i / 2 ? DE3_BASIS_SINC_LEFT : DE3_BASIS_FULL;
  for (int power = 1; power <= 3; power++) {
    double errors[STEPS];
    for (int step = 0; step < STEPS; step++)
      errors[step] = power_error(formula, nth_size(formula, step), power, basis);
    assert_follows_rate(formula, 0.5, errors);
  }
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("rates");
  tcase_add_loop_test(tcase, six_formulas, DE3_FORMULA_SE1, DE3_FORMULA_DE3 + 1);
  tcase_add_loop_test(tcase, powers_of_a_in_both_bases, 0, 4);
  return run_tcase("rates", tcase);
}
