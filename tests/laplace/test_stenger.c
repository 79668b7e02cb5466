/* F(A) g on [0, 2] with 161 nodes, against convolutions in closed form.
 *
 * With g = sqrt(t), the kernel t^n / n! gives Gamma(3/2) t^(n + 3/2) / Gamma(n + 5/2). So
 * F(s) = sum of a_n s^(n+1), whose kernel is the sum of a_n t^n / n!, gives a series in t. */
#include "tests/laplace/transforms.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { NODES = 161, POINTS = 201 };

static double power_of_root(double n, double t) {
  return tgamma(1.5) * pow(t, n + 1.5) / tgamma(n + 2.5);
}

/* The sum over n = 0, step, 2 step, ... of sign^(n / step) power_of_root(n) / divisor(n). */
static double series(double t, int step, int sign, double (*divisor)(double)) {
  double sum = 0;
  for (int k = 30; k >= 0; k--)
    sum += (k % 2 ? sign : 1) * power_of_root(k * step, t) / (divisor ? divisor(k * step + 1) : 1);
  return sum;
}

/* Here p stands for the s of F(s). The kernels are t, J0(2 sqrt t), exp t, cos t, sin(t) / t, log t
 * and t^(1/3) / Gamma(4/3). */
PAIR(square, (p * p), power_of_root(1, t))
PAIR(bessel, (p * cexp(-p)), series(t, 1, -1, tgamma))
PAIR(growing, p / (1 - p), series(t, 1, 1, NULL))
PAIR(cosine, p / (1 + p * p), series(t, 2, -1, NULL))
PAIR(sinc, catan(p), series(t, 2, -1, fabs))
PAIR(logarithm, (clog(p) - 0.57721566490153286) * p,
     t > 0 ? 2.0 / 3 * t * sqrt(t) * (log(4 * t) - 8.0 / 3) : 0)
PAIR(fraction, cpow(p, c[0]), power_of_root(c[0] - 1, t))
PAIR(fast, p / (1 + c[0] * c[0] * p * p), 0)
PAIR(delay, (p * cexp(-1 / p)), 0)

static de3_operator *op;
static double root[2 * NODES]; /* sqrt(t), then 1 */
static double out[2 * NODES];

static void set_up(void) {
  de3_grid grid;
  ck_assert_int_eq(de3_formula_grid(DE3_FORMULA_DE3, 80, 1.57, 1, 1, &grid, NULL), DE3_OK);
  ck_assert_int_eq(de3_operator_new(&grid, 0, 2, &op, NULL), DE3_OK);
  ck_assert_uint_eq(de3_operator_size(op), NODES);
  for (int i = 0; i < NODES; i++) {
    root[i] = sqrt(de3_operator_nodes(op)->from_left[i]);
    root[NODES + i] = 1;
  }
}

static void tear_down(void) {
  de3_operator_free(op);
}

START_TEST(seven_functions_reach_2e_13) {
  laplace_pair pairs[] = {PAIR_OF(square, 0),        PAIR_OF(bessel, 0), PAIR_OF(growing, 0),
                          PAIR_OF(cosine, 0),        PAIR_OF(sinc, 0),   PAIR_OF(logarithm, 0),
                          PAIR_OF(fraction, 4.0 / 3)};
  laplace_pair *pair = &pairs[_i];
  double estimate = NAN;
  ck_assert_int_eq(
      de3_operator_function(op, call_transform, pair, 0, 1e-11, 1, root, out, &estimate, NULL),
      DE3_OK);
  double error = 0;
  double size = 0;
  for (int i = 0; i < POINTS; i++) {
    const double t = 2.0 * i / (POINTS - 1);
    const double exact = pair->function(t, pair->c);
    double value = NAN;
    ck_assert_int_eq(de3_operator_eval(op, DE3_BASIS_FULL, 1, out, 1, &t, &value), DE3_OK);
    ck_assert_double_eq_tol(value, exact, 2e-13);
    error = fmax(error, fabs(value - exact));
    size = fmax(size, fabs(exact));
  }
  double at_nodes = 0;
  for (int i = 0; i < NODES; i++)
    at_nodes = fmax(at_nodes, fabs(out[i] - pair->function(root[i] * root[i], pair->c)));
  printf("function %d: error %.1e, at the nodes %.1e, estimate %.1e\n", _i + 1, error, at_nodes,
         estimate * size);
  ck_assert_double_le(fmax(error, at_nodes), estimate * size);
}
END_TEST

START_TEST(a_polynomial_gives_powers_of_the_matrix) {
  double twice[2 * NODES];
  ck_assert_int_eq(de3_operator_apply(op, 2, 2, root, twice), DE3_OK);
  ck_assert_int_eq(de3_operator_function(op, call_transform, &PAIR_OF(square, 0), 0, 1e-12, 2, root,
                                         out, NULL, NULL),
                   DE3_OK);
  for (int i = 0; i < 2 * NODES; i++)
    assert_close(out[i], twice[i], 1e-13);
}
END_TEST

/* The square root of A is a poor Abel operator where g(a) is not 0. */
START_TEST(lost_accuracy_is_reported) {
  double estimate = NAN;
  ck_assert_int_eq(de3_operator_function(op, call_transform, &PAIR_OF(fraction, 0.5), 0, 1e-12, 1,
                                         root + NODES, out, &estimate, NULL),
                   DE3_TOLERANCE_NOT_REACHED);
  printf("A^0.5 on a constant: estimate %.1e\n", estimate);
  for (int i = 0; i < NODES; i++)
    ck_assert_double_eq_tol(out[i], root[i] / tgamma(1.5), estimate * sqrt(2) / tgamma(1.5));
  ck_assert_double_le(estimate, 1e-5);
  ck_assert_int_eq(de3_operator_function(op, call_transform, &PAIR_OF(fast, 100), 0, 1e-6, 1, root,
                                         out, NULL, NULL),
                   DE3_TOLERANCE_NOT_REACHED);
}
END_TEST

START_TEST(faults_are_named) {
  const char *message = NULL;
  laplace_pair pair = PAIR_OF(delay, 0);
  double estimate = 0;
  ck_assert_int_eq(
      de3_operator_function(op, call_transform, &pair, 0, 1e-6, 1, root, out, &estimate, &message),
      DE3_INVERSION_FAILED);
  ck_assert(isinf(estimate) && strstr(message, "Laplace"));
  ck_assert_int_eq(de3_operator_function(op, NULL, NULL, 0, 1, 1, root, out, NULL, NULL),
                   DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(
      de3_operator_function(NULL, call_transform, &pair, 0, 1, 1, root, out, NULL, NULL),
      DE3_INVALID_ARGUMENT);
  root[7] = NAN;
  ck_assert_int_eq(
      de3_operator_function(op, call_transform, &pair, 0, 1, 1, root, out, NULL, &message),
      DE3_INVALID_ARGUMENT);
  ck_assert_ptr_nonnull(strstr(message, "not finite"));
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("stenger");
  tcase_add_checked_fixture(tcase, set_up, tear_down);
  tcase_add_loop_test(tcase, seven_functions_reach_2e_13, 0, 7);
  tcase_add_test(tcase, a_polynomial_gives_powers_of_the_matrix);
  tcase_add_test(tcase, lost_accuracy_is_reported);
  tcase_add_test(tcase, faults_are_named);
  return run_tcase(__FILE__, tcase);
}
