/* Systems that are stated in -t, and answer in t. In their callbacks, T is -t. */
#include "tests/support/known.h"
#include <stdbool.h>
#include <stdlib.h>

#define TOLERANCE 1e-10

/* One equation of order 1, from y(b) down to a. Its f gives dy / d(-t). */
static de3_solution *solve_down(de3_function f, double a, double b, double at_b,
                                de3_options *options) {
  de3_system *system = de3_system_new(1, -b, -a);
  de3_system_set_backward(system);
  de3_system_set_unknown(system, 0, 1, &at_b);
  de3_system_add_variable(system, 0, 0);
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, 0, f, NULL, NULL);
  de3_solution *solution = NULL;
  de3_system_solve(system, options, &solution);
  de3_system_free(system);
  de3_options_free(options);
  return solution;
}

static de3_solution *packed_and_opened(de3_solution *solution) {
  size_t size = de3_solution_pack(solution, 0, NULL);
  void *bytes = malloc(size);
  de3_solution_pack(solution, size, bytes);
  de3_solution_free(solution);
  ck_assert_int_eq(de3_solution_unpack(size, bytes, &solution), DE3_OK);
  free(bytes);
  return solution;
}

static bool is_plain_zero(double t) {
  return t == 0 && !signbit(t);
}

/* y' = -1 between 0.5 and 1.25 and 0 elsewhere, with y(3) = 0. */
FUNCTION(pulse, OUT(0) = -T > 0.5 && -T < 1.25)
EXACT(ramp, 1.25 - fmin(fmax(t, 0.5), 1.25))

static de3_solution *solve_ramp(void) {
  de3_options *options = options_with(TOLERANCE);
  de3_options_add_breaks(options, 4, NUMBERS(1.25, 7, -2, 0.5));
  return solve_down(pulse, 0, 3, 0, options);
}

START_TEST(values_and_errors_are_in_t) {
  enum { TIMES = 1201 };
  de3_solution *solution = _i ? packed_and_opened(solve_ramp()) : solve_ramp();
  ck_assert(de3_solution_backward(solution) && de3_solution_verified(solution));
  ck_assert(de3_solution_start(solution) == 3 && is_plain_zero(de3_solution_end(solution)));
  ck_assert(is_plain_zero(de3_solution_valid_until(solution)));
  double t[TIMES], y[TIMES], error[TIMES];
  for (size_t i = 0; i < TIMES; i++)
    t[i] = 3.0 * (double)i / (TIMES - 1);
  ck_assert_int_eq(de3_solution_eval(solution, TIMES, t, y), DE3_OK);
  ck_assert_int_eq(de3_solution_eval_error(solution, TIMES, t, error), DE3_OK);
  for (size_t i = 0; i < TIMES; i++) {
    assert_close(y[i], ramp(t[i], 0), TOLERANCE);
    assert_close(error[i], 0, 2 * TOLERANCE);
  }
  ck_assert_int_eq(de3_solution_eval(solution, 3, NUMBERS(-1, 1, 3.5), y), DE3_INVALID_ARGUMENT);
  ck_assert(isnan(y[0]) && isnan(y[2]));
  assert_close(y[1], 0.25, TOLERANCE);
  assert_failure(solution, DE3_OK, "solved");
}
END_TEST

START_TEST(the_mesh_and_the_breaks_rise) {
  enum { ROOM = 100 };
  de3_solution *solution = _i ? packed_and_opened(solve_ramp()) : solve_ramp();
  double t[ROOM], few[3] = {NAN, NAN, NAN};
  ck_assert_uint_eq(de3_solution_breaks(solution, ROOM, t), 2);
  ck_assert(t[0] == 0.5 && t[1] == 1.25);
  ck_assert_uint_eq(de3_solution_breaks(solution, 1, few), 2);
  ck_assert(few[0] == 0.5 && isnan(few[1]));
  size_t count = de3_solution_mesh(solution, ROOM, t);
  ck_assert(count >= 4 && count <= ROOM && is_plain_zero(t[0]) && t[count - 1] == 3);
  for (size_t k = 1; k < count; k++)
    ck_assert_double_lt(t[k - 1], t[k]);
  ck_assert_uint_eq(de3_solution_mesh(solution, 2, few), count);
  ck_assert(few[0] == t[0] && few[1] == t[1] && isnan(few[2]));
  de3_solution_free(solution);
}
END_TEST

/* y' = -y^2 with y(b) = 1 is 1 / (t - b + 1), which blows up at b - 1. */
FUNCTION(square, OUT(0) = X(0) * X(0))

START_TEST(a_failure_keeps_the_upper_part) {
  de3_solution *solution = solve_down(square, 0, 3, 1, options_with(TOLERANCE));
  solution = _i ? packed_and_opened(solution) : solution;
  double end = de3_solution_end(solution), valid = de3_solution_valid_until(solution), y;
  assert_close(end, 2, 1e-8);
  ck_assert(de3_solution_start(solution) == 3 && end <= valid && valid < 2.1);
  assert_close(value_at(solution, 2.25, 0), 4, TOLERANCE);
  ck_assert_int_eq(de3_solution_eval(solution, 1, NUMBERS(1), &y), DE3_INVALID_ARGUMENT);
  assert_failure(solution, DE3_BLOW_UP, "near t = 2:");
}
END_TEST

START_TEST(a_front_end_can_only_shorten_what_is_valid) {
  de3_solution *solution = solve_ramp();
  const double until[] = {INFINITY, -1, 1, 0.5, 2}, expected[] = {0, 0, 1, 1, 2};
  for (size_t k = 0; k < COUNT_OF(until); k++) {
    de3_solution_set_failure(solution, DE3_NO_SOLUTION, "no", until[k]);
    ck_assert_double_eq(de3_solution_valid_until(solution), expected[k]);
  }
  de3_solution_set_failure(solution, DE3_NO_SOLUTION, "no", NAN);
  ck_assert(isnan(de3_solution_valid_until(solution)));
  de3_solution_free(solution);
}
END_TEST

/* y' = y sin t, so y = exp(cos b - cos t). */
FUNCTION(wave, OUT(0) = X(0) * sin(T))

START_TEST(output_times_are_in_t) {
  de3_options *options = options_with(TOLERANCE);
  de3_options_set_output_times(options, 3, NUMBERS(9, 1, 4));
  de3_solution *solution = solve_down(wave, 1, 10, 1, de3_options_copy(options));
  assert_close(value_at(solution, 4, 0), exp(cos(10) - cos(4)), TOLERANCE);
  ck_assert(de3_solution_verified(solution) && de3_solution_valid_until(solution) == 1);
  assert_failure(solution, DE3_OK, "solved");
  de3_options_set_output_times(options, 1, NUMBERS(-4));
  assert_failure(solve_down(wave, 1, 10, 1, options), DE3_INVALID_ARGUMENT, "outside the interval");
}
END_TEST

static int cancel_at_zero(double t, int pass, void *user) {
  double *before = user;
  ck_assert(pass == 1 && t <= *before && (t != 0 || is_plain_zero(t)));
  ck_assert(t == 2 || *before <= 2);
  *before = t;
  return t <= 0;
}

START_TEST(progress_and_messages_are_in_t) {
  double before = INFINITY;
  de3_options *options = options_with(TOLERANCE);
  de3_options_add_breaks(options, 1, NUMBERS(0));
  de3_options_set_progress(options, cancel_at_zero, &before);
  de3_solution *solution = solve_down(wave, -1, 2, 1, options);
  ck_assert_str_eq(de3_solution_message(solution), "cancelled at t = 0");
  ck_assert(before == 0 && is_plain_zero(de3_solution_end(solution)));
  assert_failure(solution, DE3_CANCELLED, "cancelled");
}
END_TEST

FUNCTION(undefined, OUT(0) = NAN)

START_TEST(nothing_solved_still_has_a_direction) {
  de3_solution *solution = solve_down(undefined, -1, 0, 1, options_with(TOLERANCE));
  ck_assert(de3_solution_backward(solution) && is_plain_zero(de3_solution_start(solution)));
  ck_assert(isnan(de3_solution_end(solution)) && isnan(de3_solution_valid_until(solution)));
  ck_assert_uint_eq(de3_solution_mesh(solution, 0, NULL), 0);
  ck_assert(!de3_solution_backward(NULL));
  assert_failure(solution, DE3_NOT_FINITE, "not finite");
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("backward");
  tcase_add_loop_test(tcase, values_and_errors_are_in_t, 0, 2);
  tcase_add_loop_test(tcase, the_mesh_and_the_breaks_rise, 0, 2);
  tcase_add_loop_test(tcase, a_failure_keeps_the_upper_part, 0, 2);
  tcase_add_test(tcase, a_front_end_can_only_shorten_what_is_valid);
  tcase_add_test(tcase, output_times_are_in_t);
  tcase_add_test(tcase, progress_and_messages_are_in_t);
  tcase_add_test(tcase, nothing_solved_still_has_a_direction);
  return run_tcase("solvers", tcase);
}
