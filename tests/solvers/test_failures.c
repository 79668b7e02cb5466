/* Problems that have no solution, and the failures that a front end adds. */
#include "tests/support/known.h"

/* D^(1/2) y = t^-p gives y = y(0) + Gamma(1 - p) / Gamma(3/2 - p) t^(1/2 - p), which starts from
 * y(0) only if p < 1/2. */
FUNCTION(power, OUT(0) = pow(FROM_LEFT, -PARAMETER(0)))
EXACT(after_mild_power, 1 + tgamma(0.75) / tgamma(1.25) * pow(t, 0.25))

static de3_solution *solve_half_derivative(double p) {
  const known_problem problem = {FRACTIONAL(.n = 1, .b = 1, .orders = NUMBERS(0.5), .f = power,
                                            .initial = NUMBERS(1), .user = &p)};
  return solve_known(&problem, options_with(1e-8));
}

START_TEST(a_caputo_solution_must_start_from_its_initial_value) {
  assert_failure(solve_half_derivative(0.7), DE3_NO_SOLUTION, "no solution starts from");
  assert_failure(solve_half_derivative(0.5), DE3_NO_SOLUTION, "no solution starts from");
  de3_solution *solution = solve_half_derivative(0.25);
  assert_solved(&(known_problem){"t^-0.25", 1e-8, .exact = after_mild_power}, solution);
  de3_solution_free(solution);
}
END_TEST

FUNCTION(noise, OUT(0) = random_uniform(user, -1, 1))

START_TEST(a_random_right_side_is_named_early) {
  uint64_t seed = 1;
  const known_problem problem = {
      IVP(.n = 1, .b = 1, .f = noise, .initial = NUMBERS(0), .user = &seed)};
  de3_solution *solution = solve_known(&problem, options_with(1e-8));
  ck_assert_uint_le(de3_solution_count(solution, DE3_COUNT_PANELS_TRIED), 5000);
  assert_failure(solution, DE3_NO_CONVERGENCE, "the equations are noise");
}
END_TEST

FUNCTION(decay, OUT(0) = -X(0))

static de3_solution *solve_decay(void) {
  const known_problem problem = {IVP(.n = 1, .b = 1, .f = decay, .initial = NUMBERS(1))};
  return solve_known(&problem, options_with(1e-10));
}

START_TEST(a_failure_that_is_set_keeps_the_values) {
  de3_solution *solution = solve_decay();
  char message[] = "a check failed";
  ck_assert_int_eq(de3_solution_set_failure(solution, DE3_NO_SOLUTION, message, INFINITY),
                   DE3_NO_SOLUTION);
  message[0] = '\0'; /* it was copied */
  assert_close(value_at(solution, 1, 0), exp(-1), 1e-10);
  assert_failure(solution, DE3_NO_SOLUTION, "a check failed");
}
END_TEST

START_TEST(a_bad_failure_changes_nothing) {
  de3_solution *solution = solve_decay();
  ck_assert_int_eq(de3_solution_set_failure(NULL, DE3_BLOW_UP, "none", INFINITY),
                   DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(de3_solution_set_failure(solution, DE3_BLOW_UP, NULL, INFINITY),
                   DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(de3_solution_status(solution), DE3_OK);
  de3_solution_set_failure(solution, DE3_BLOW_UP, "it grew", INFINITY);
  ck_assert_int_eq(de3_solution_set_failure(solution, DE3_OK, "solved", INFINITY),
                   DE3_INVALID_ARGUMENT);
  assert_failure(solution, DE3_BLOW_UP, "it grew");
}
END_TEST

int main(void) {
  return RUN_TESTS(a_caputo_solution_must_start_from_its_initial_value,
                   a_random_right_side_is_named_early, a_failure_that_is_set_keeps_the_values,
                   a_bad_failure_changes_nothing);
}
