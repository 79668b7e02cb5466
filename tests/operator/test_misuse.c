/* Bad arguments get a status and a reason. GSL's handler is left as it is, so an error there would
 * abort the test. */
#include "src/grid.h"
#include "tests/operator/examples.h"
#include <float.h>
#include <limits.h>
#include <math.h>
#include <string.h>

static const de3_grid good = {DE3_MAP_DE, 0.2, 16, 16};
enum { GOOD_NODES = 33 };

static void assert_says(de3_status status, de3_status expected, const char *const *message,
                        const char *words) {
  ck_assert_int_eq(status, expected);
  ck_assert_msg(strstr(*message, words), "\"%s\" lacks \"%s\"", *message, words);
}

static void assert_refused(const de3_grid *grid, double a, double b, const char *words) {
  const char *message = NULL;
  de3_operator *op = (de3_operator *)&message;
  assert_says(de3_operator_new(grid, a, b, &op, &message), DE3_INVALID_ARGUMENT, &message, words);
  ck_assert_ptr_null(op);
}

START_TEST(bad_grids_and_intervals) {
  assert_refused(NULL, 0, 1, "NULL");
  assert_refused(&(de3_grid){(de3_map)7, 0.1, 5, 5}, 0, 1, "map");
  const double steps[] = {0, -1, NAN, INFINITY, 1e-300};
  for (size_t i = 0; i < COUNT_OF(steps); i++)
    assert_refused(&(de3_grid){DE3_MAP_DE, steps[i], 5, 5}, 0, 1, "h must");
  assert_refused(&(de3_grid){DE3_MAP_DE, 0.1, -1, 5}, 0, 1, "at least 0");
  assert_refused(&(de3_grid){DE3_MAP_DE, 0.1, 0, 0}, 0, 1, "not both");
  assert_refused(&(de3_grid){DE3_MAP_DE, 0.1, INT_MAX, INT_MAX}, 0, 1, "5000 nodes");
  assert_refused(&(de3_grid){DE3_MAP_DE, 0.1, 2500, 2500}, 0, 1, "5000 nodes");
  assert_refused(&good, NAN, 1, "finite");
  assert_refused(&good, 0, INFINITY, "finite");
  assert_refused(&good, -DBL_MAX, DBL_MAX, "finite");
  assert_refused(&good, 1, 1, "below");
  assert_refused(&good, 1, 0, "below");
  assert_refused(&good, 1, nextafter(1, 2), "too short");
  assert_refused(&good, 0, 1e-310, "too short");
  ck_assert_int_eq(de3_operator_new(&good, 0, 1, NULL, NULL), DE3_INVALID_ARGUMENT);
}
END_TEST

START_TEST(bad_theorem_parameters) {
  const struct {
    int formula, n;
    double d, alpha, beta;
    const char *words;
  } rows[] = {{6, 9, 1, 1, 1, "six"},         {-1, 9, 1, 1, 1, "six"},
              {5, 0, 1, 1, 1, "at least 1"},  {5, INT_MAX, 1, 1, 1, "h must"},
              {5, 3000, 1, 1, 1, "nodes"},    {5, 9, 2, 1, 1, "pi/2"},
              {2, 9, 4, 1, 1, "at most pi"},  {2, 9, NAN, 1, 1, "d must"},
              {5, 9, 1, 0, 1, "alpha"},       {5, 9, 1, 1, NAN, "beta"},
              {5, 1, 0.1, 1, 1, "too small"}, {3, 2, 1, 1, 1e300, "too small"}};
  const char *message = NULL;
  for (size_t r = 0; r < COUNT_OF(rows); r++) {
    de3_grid grid;
    assert_says(de3_formula_grid((de3_formula)rows[r].formula, rows[r].n, rows[r].d, rows[r].alpha,
                                 rows[r].beta, &grid, &message),
                DE3_INVALID_ARGUMENT, &message, rows[r].words);
  }
  ck_assert_int_eq(de3_formula_grid(DE3_FORMULA_DE3, 9, 1, 1, 1, NULL, NULL), DE3_INVALID_ARGUMENT);
  ck_assert_ptr_null(de3_formula_name((de3_formula)6));
}
END_TEST

START_TEST(null_and_overflowing_arguments) {
  de3_operator *op = new_operator(good, 0, 1);
  double v[GOOD_NODES] = {0};
  const de3_status statuses[] = {
      de3_operator_apply(NULL, 1, 1, v, v),
      de3_operator_apply(op, -1, 1, v, v),
      de3_operator_apply(op, 1, SIZE_MAX / 8, v, v),
      de3_operator_apply(op, 1, 1, NULL, v),
      de3_operator_apply(op, 1, 1, v, NULL),
      de3_operator_eval(NULL, DE3_BASIS_FULL, 1, v, 1, v, v),
      de3_operator_eval(op, (de3_basis)2, 1, v, 1, v, v),
      de3_operator_eval(op, DE3_BASIS_FULL, 1, NULL, 1, v, v),
      de3_operator_eval(op, DE3_BASIS_FULL, 1, v, 1, NULL, v),
      de3_operator_eval(op, DE3_BASIS_FULL, 1, v, 1, v, NULL),
      de3_operator_eval(op, DE3_BASIS_FULL, 4, v, SIZE_MAX / 16, v, v),
      de3_operator_eval_distances(op, DE3_BASIS_FULL, 1, v, 1, v, NULL, v),
      de3_operator_basis(NULL, DE3_BASIS_FULL, 1, v, v),
      de3_operator_basis(op, DE3_BASIS_FULL, 1, v, NULL),
      de3_operator_basis(op, DE3_BASIS_FULL, SIZE_MAX / 16, v, v),
      de3_map_forward((de3_map)2, 0, 1, 1, v, v, NULL, NULL, NULL),
      de3_map_forward(DE3_MAP_DE, 1, 0, 1, v, v, NULL, NULL, NULL),
      de3_map_forward(DE3_MAP_DE, 0, 1, 1, NULL, v, NULL, NULL, NULL),
      de3_map_inverse(DE3_MAP_DE, 1, v, NULL, v),
      de3_map_inverse(DE3_MAP_DE, 1, &(double){-1}, &(double){-2}, v)};
  for (size_t i = 0; i < COUNT_OF(statuses); i++)
    ck_assert_msg(statuses[i] == DE3_INVALID_ARGUMENT, "call %zu gave %d", i, statuses[i]);
  ck_assert(!de3_operator_size(NULL) && !de3_operator_grid(NULL) && !de3_operator_nodes(NULL));
  ck_assert(!de3_operator_weights(NULL) && !de3_operator_matrix(NULL));
  ck_assert_int_eq(de3_operator_eval(op, DE3_BASIS_FULL, 1, v, 0, NULL, NULL), DE3_OK);
  de3_operator_free(NULL);
  de3_operator_free(op);
}
END_TEST

/* f = user[0], and it returns user[1]. */
static int constant(const de3_times *at, const double *x, double *out, void *user) {
  (void)x;
  const double *settings = user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = settings[0];
  return (int)settings[1];
}

static de3_grid fine_grid(de3_formula formula) {
  return formula < DE3_FORMULA_DE1 ? (de3_grid){DE3_MAP_TANH, 0.4, 70, 70} : good;
}

START_TEST(times_outside_spoil_only_themselves) {
  const de3_formula formula = (de3_formula)_i;
  const de3_grid grid = fine_grid(formula);
  const double t[] = {-1e-300, NAN, INFINITY, -INFINITY, 2.5, 0, 1e-320, 0.5, 2};
  double one[] = {1, 0}, out[COUNT_OF(t)];
  const char *message = NULL;
  assert_says(
      de3_formula_integrate(formula, &grid, 0, 2, constant, one, COUNT_OF(t), t, out, &message),
      DE3_INVALID_ARGUMENT, &message, "outside");
  for (size_t i = 0; i < 5; i++)
    ck_assert(isnan(out[i]));
  for (size_t i = 5; i < COUNT_OF(t); i++)
    assert_close(out[i], t[i], 1e-7);
}
END_TEST

START_TEST(failing_integrands) {
  const de3_formula formula = (de3_formula)_i;
  const de3_grid grid = fine_grid(formula), other = fine_grid((de3_formula)((_i + 3) % 6));
  struct {
    const de3_grid *grid;
    de3_function f;
    double settings[2];
    de3_status status;
    const char *words;
  } rows[] = {{&grid, constant, {1, DE3_CALLBACK_STOP}, DE3_CALLBACK_FAILED, "failure"},
              {&grid, constant, {1, DE3_CALLBACK_RETRY}, DE3_CALLBACK_FAILED, "failure"},
              {&grid, constant, {NAN, 0}, DE3_NOT_FINITE, "not finite"},
              {&grid, constant, {DBL_MAX, 0}, DE3_NOT_FINITE, "overflows"},
              {&grid, NULL, {1, 0}, DE3_INVALID_ARGUMENT, "NULL"},
              {NULL, constant, {1, 0}, DE3_INVALID_ARGUMENT, "NULL"},
              {&other, constant, {1, 0}, DE3_INVALID_ARGUMENT, "map"}};
  for (size_t r = 0; r < COUNT_OF(rows); r++) {
    const char *message = NULL;
    double t = 3, out = 0;
    assert_says(de3_formula_integrate(formula, rows[r].grid, 0, 4, rows[r].f, rows[r].settings, 1,
                                      &t, &out, &message),
                rows[r].status, &message, rows[r].words);
  }
}
END_TEST

START_TEST(extreme_steps_give_finite_values) {
  const de3_formula formula = (de3_formula)_i;
  const double t[] = {0, 1e-300, 0.5, 0.7, 1}, steps[] = {1e-6, 1e6};
  for (size_t s = 0; s < COUNT_OF(steps); s++) {
    const de3_grid grid = {fine_grid(formula).map, steps[s], 9, 9};
    double one[] = {1, 0}, out[COUNT_OF(t)];
    ck_assert(
        !de3_formula_integrate(formula, &grid, 0, 1, constant, one, COUNT_OF(t), t, out, NULL));
  }
}
END_TEST

START_TEST(sine_integral_takes_any_double) {
  for (int exponent = -1074; exponent <= 1024; exponent++) {
    const double z = ldexp(1, exponent), value = de3i_sinc_integral(z);
    ck_assert(de3i_sinc_integral(-z) == -value);
    ck_assert(z < 1 ? fabs(value - z) <= z * z + 1e-15 * z + DBL_MIN
                    : fabs(value - 0.5) <= 0.11 / z + DBL_EPSILON);
  }
  ck_assert(isnan(de3i_sinc_integral(NAN)));
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("misuse");
  tcase_add_test(tcase, bad_grids_and_intervals);
  tcase_add_test(tcase, bad_theorem_parameters);
  tcase_add_test(tcase, null_and_overflowing_arguments);
  tcase_add_test(tcase, sine_integral_takes_any_double);
  tcase_add_loop_test(tcase, times_outside_spoil_only_themselves, 0, 6);
  tcase_add_loop_test(tcase, failing_integrands, 0, 6);
  tcase_add_loop_test(tcase, extreme_steps_give_finite_values, 0, 6);
  return run_tcase("operator", tcase);
}
