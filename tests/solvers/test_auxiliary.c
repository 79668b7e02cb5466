/* Unknowns that serve the others, and are left out of the solution. */
#include "tests/support/known.h"
#include <stdbool.h>
#include <stdlib.h>

#define TOLERANCE 1e-10

/* The fourth derivative of y is y, as four equations. From these values, y = exp(t) + sin(t). */
FUNCTION(chain, OUT(0) = X(1), OUT(1) = X(2), OUT(2) = X(3), OUT(3) = X(0))
EXACT(derivative, exp(t) + (r ? cos(t) : sin(t)))

static de3_solution *solve_chain(bool backward, de3_options *options) {
  const double initial[] = {1, 2, 1, 0};
  de3_system *system = de3_system_new(4, 0, 10);
  for (size_t r = 0; r < 4; r++) {
    de3_system_set_unknown(system, r, 1, initial + r);
    de3_system_add_variable(system, r, 0);
  }
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, 0, chain, NULL, NULL);
  de3_system_set_auxiliary(system, 2);
  if (backward)
    de3_system_set_backward(system);
  de3_solution *solution = NULL;
  de3_system_solve(system, options, &solution);
  de3_system_free(system);
  de3_options_free(options);
  return solution;
}

/* The times take in both ends and a break, where the values are stored apart from the nodes'. */
static void check_rows(const de3_solution *solution, double sign) {
  enum { TIMES = 1001, VALUES = 2 * TIMES };
  double t[TIMES], y[VALUES + 1] = {0}, error[VALUES + 1] = {0};
  for (size_t i = 0; i < TIMES; i++)
    t[i] = sign * (double)i / 100;
  ck_assert_uint_eq(de3_solution_size(solution), 2);
  ck_assert_int_eq(de3_solution_eval(solution, TIMES, t, y), DE3_OK);
  ck_assert_int_eq(de3_solution_eval_error(solution, TIMES, t, error), DE3_OK);
  for (size_t k = 0; k < VALUES; k++) {
    assert_close(y[k], derivative(sign * t[k % TIMES], k / TIMES), TOLERANCE);
    ck_assert_double_le(error[k], TOLERANCE * (1 + fabs(y[k])));
  }
  ck_assert(y[VALUES] == 0 && error[VALUES] == 0);
}

START_TEST(only_the_first_unknowns_are_kept) {
  double sign = _i ? -1 : 1;
  de3_options *options = options_with(TOLERANCE);
  de3_options_set_atols(options, 2, NUMBERS(TOLERANCE, TOLERANCE));
  de3_options_add_breaks(options, 1, NUMBERS(sign));
  de3_solution *solution = solve_chain(_i, options), *copy = NULL;
  check_rows(solution, sign);
  size_t size = de3_solution_pack(solution, 0, NULL);
  void *bytes = malloc(size);
  de3_solution_pack(solution, size, bytes);
  ck_assert_int_eq(de3_solution_unpack(size, bytes, &copy), DE3_OK);
  check_rows(copy, sign);
  free(bytes);
  de3_solution_free(copy);
  assert_failure(solution, DE3_OK, "solved");
}
END_TEST

START_TEST(a_failure_drops_them_too) {
  de3_options *options = options_with(TOLERANCE);
  de3_options_set_max_panel_length(options, 0.5);
  de3_options_set_max_panels(options, 8);
  de3_solution *solution = solve_chain(false, options);
  double t = de3_solution_end(solution);
  ck_assert_uint_eq(de3_solution_size(solution), 2);
  assert_close(value_at(solution, t, 1), derivative(t, 1), TOLERANCE);
  assert_failure(solution, DE3_WORK_LIMIT, "work limit");
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("auxiliary");
  tcase_add_loop_test(tcase, only_the_first_unknowns_are_kept, 0, 2);
  tcase_add_test(tcase, a_failure_drops_them_too);
  return run_tcase("solvers", tcase);
}
