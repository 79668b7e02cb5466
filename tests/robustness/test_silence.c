/* LAPACK prints when it is given NaN or a bad size, and GSL aborts. Neither may ever happen. */
#include "tests/robustness/specimens.h"
#include <float.h>
#include <stdio.h>
#include <unistd.h>

static FILE *captured;
static int saved[2];

static void capture(void) {
  fflush(NULL);
  captured = tmpfile();
  ck_assert_ptr_nonnull(captured);
  for (int k = 0; k < 2; k++) {
    saved[k] = dup(STDOUT_FILENO + k);
    ck_assert_int_ge(dup2(fileno(captured), STDOUT_FILENO + k), 0);
  }
}

static void assert_nothing_was_written(void) {
  fflush(NULL);
  for (int k = 0; k < 2; k++) {
    dup2(saved[k], STDOUT_FILENO + k);
    close(saved[k]);
  }
  char text[200] = "";
  rewind(captured);
  const size_t length = fread(text, 1, sizeof text - 1, captured);
  fclose(captured);
  ck_assert_msg(length == 0, "this was written: %s", text);
}

static const double extremes[] = {NAN, INFINITY, DBL_MAX, -1e300, 1e160, DBL_TRUE_MIN, 0};

static de3_options *little_work(void) {
  de3_options *options = options_with(SPECIMEN_TOLERANCE);
  de3_options_set_max_panels(options, 60);
  return options;
}

/* Each callback starts to write an extreme value, once or for good, at calls all through a solve.
 */
START_TEST(extreme_values_from_callbacks) {
  de3_options *options = little_work();
  size_t failures = 0;
  for (size_t k = 0; k < 2 * COUNT_OF(extremes); k++)
    for (size_t first = 1; first < 100; first *= 3) {
      de3_solution *solution = NULL;
      planned = (sabotage){first, k % 2 ? first : SIZE_MAX, .value = extremes[k / 2]};
      failures += specimens[_i].solve(options, &solution) != DE3_OK;
      de3_solution_free(solution);
    }
  ck_assert_uint_gt(failures, 0);
  de3_options_free(options);
}
END_TEST

/* Every equation is 1 + c times the sum of the unknowns: of rank 1, or 0. */
FUNCTION(rank_one, double sum = 0; const size_t n = (size_t)PARAMETER(0);
         for (size_t r = 0; r < n; r++) sum += X(r);
         for (size_t r = 0; r < n; r++) OUT(r) = 1 + (double)r + PARAMETER(1) * sum)

START_TEST(singular_systems) {
  de3_options *options = little_work();
  const size_t n = _i ? WIDEST_SPECIMEN : 2;
  for (size_t k = 0; k <= COUNT_OF(extremes); k++) {
    double parameters[] = {(double)n, k ? extremes[k - 1] : 1};
    de3_system *system = de3_system_new(n, 0, 1);
    for (size_t r = 0; r < n; r++) {
      de3_system_set_unknown(system, r, 1, NUMBERS(0));
      de3_system_add_variable(system, r, 1);
    }
    de3_system_set_equations(system, DE3_FORM_IMPLICIT, k % 2, rank_one, NULL, parameters);
    de3_solution *solution = NULL;
    ck_assert_msg(de3_system_solve(system, options, &solution) != DE3_OK, "solved with c = %g",
                  parameters[1]);
    de3_solution_free(solution);
    de3_system_free(system);
  }
  de3_options_free(options);
}
END_TEST

static const char *const unsolvable[] = {"t in [0, 1]; u = 1 + int(u(s), s, 0, 1)",
                                         "t in [0, 1]; u = 1e308 + int(1e308*u(s)^2, s, 0, 1)",
                                         "t in [0, 1]; u = 1 + int(exp(1e3*u(s)*t), s, 0, 1)",
                                         "t in [0, 1]; int(0*u(s) + 1e-320*u(s), s) = 1e300*t",
                                         "t in [0, 1e300]; y' = y; y(0) = 1e308",
                                         "t in [0, 1]; caputo(y, 0.5) = 1e300*y^2; y(0) = 1",
                                         "t in [0, 1]; y' = gamma(1e300*y) + j0(1e308*y); y(0) = 1",
                                         "t in [0, 1]; p = int(invlaplace(exp(q^2), q, t - s), s)"};

START_TEST(unsolvable_texts) {
  de3_options *options = little_work();
  de3_solution *solution = NULL;
  const de3_status status = solve_specimen(&(specimen){.text = unsolvable[_i]}, options, &solution);
  ck_assert_msg(status != DE3_OK && status != DE3_INVALID_TEXT, "%s: %s", unsolvable[_i],
                de3_solution_message(solution));
  de3_solution_free(solution);
  de3_options_free(options);
}
END_TEST

START_TEST(functions_of_extreme_operators) {
  enum { SIDE = 5, M = 2 * SIDE + 1 };
  const de3_grid grid = {DE3_MAP_DE, _i % 2 ? 1.2 : 1e-3, SIDE, SIDE};
  de3_operator *op = NULL;
  ck_assert(!de3_operator_new(&grid, 0, _i / 2 ? 1e300 : 1e-200, &op, NULL));
  double out[M];
  for (size_t k = 0; k < COUNT_OF(extremes); k++) {
    const double values[M] = {1, 1, 1, 1, 1, extremes[k]};
    const de3_status status =
        de3_operator_function(op, ramp_transform, NULL, 0, 1e-8, 1, values, out, NULL, NULL);
    ck_assert(status != DE3_OK || (isfinite(extremes[k]) && isfinite(out[SIDE])));
  }
  de3_operator_free(op);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("silence");
  tcase_add_checked_fixture(tcase, capture, assert_nothing_was_written);
  tcase_add_loop_test(tcase, extreme_values_from_callbacks, 0, CALLBACK_SPECIMENS);
  tcase_add_loop_test(tcase, singular_systems, 0, 2);
  tcase_add_loop_test(tcase, unsolvable_texts, 0, COUNT_OF(unsolvable));
  tcase_add_loop_test(tcase, functions_of_extreme_operators, 0, 4);
  return run_tcase("robustness", tcase);
}
