/* Callbacks for which a Chebyshev fit stands in: flat first-kind equations, and noisy kernels. */
#include "tests/support/known.h"

#include <stdbool.h>

EXACT(unit, 1 + 0 * t)
FUNCTION(one, OUT(0) = 1)
FUNCTION(versine, OUT(0) = 1 - cos(T))
LAG_KERNEL(sine_of_lag, sin(LAG))
PAIR_KERNEL(sine_of_pair, sin(T - S))
PAIR_KERNEL(weighted_lag, (2 + cos(S)) * LAG)
FUNCTION(weighted_side, OUT(0) = T * T + 1 - cos(T))

/* With the kernel lag^2 / 2, u = 1 + the integral is u''' = u, from rest. */
LAG_KERNEL(noisy, (1 - cos(1e-6 * LAG)) * 1e12)
EXACT(third_order, (exp(t) + 2 * exp(-t / 2) * cos(t * sqrt(3) / 2)) / 3)

static const known_problem problems[] = {
    {"lag", 1e-10, unit, FIRST_KIND(.b = 10, .f = versine, LAG_TERM(.lag = sine_of_lag))},
    {"pair", 1e-10, unit, FIRST_KIND(.b = 10, .f = versine, PAIR_TERM(.pair = sine_of_pair))},
    {"weighted", 1e-9, unit,
     FIRST_KIND(.b = 1, .f = weighted_side, PAIR_TERM(.pair = weighted_lag))},
    {"noisy", 1e-3, third_order, LINEAR_VOLTERRA(.b = 1, .f = one, LAG_TERM(.lag = noisy))}};

START_TEST(solved) {
  assert_solves(&problems[_i], DE3_RULE_AUTO);
}
END_TEST

START_TEST(true_reasons) {
  const known_problem none = {"none", FIRST_KIND(.b = 1, .f = one, LAG_TERM(.lag = sine_of_lag))};
  assert_failure(solve_known(&none, NULL), DE3_NO_SOLUTION, "no solution");
  assert_failure(solve_known(&problems[3], options_with(1e-8)), DE3_TOLERANCE_NOT_REACHED,
                 "a kernel is noisy");
}
END_TEST

FUNCTION(sine, OUT(0) = sin(T))
FUNCTION(pulsed, OUT(0) = 2 * pow(sin(T / 2), 2) + 1e-9 * exp(-pow((T - 0.5) / 1e-4, 2)))
LAG_KERNEL(lag_itself, LAG)
LAG_KERNEL(slow_versine, 1 - cos(0.1 * LAG))

/* Under sin(t - s), the integral of any function starts like t^2. */
START_TEST(too_low_a_power) {
  const known_problem none = {"none", FIRST_KIND(.b = 1, .f = sine, LAG_TERM(.lag = sine_of_lag))};
  assert_failure(solve_known(&none, NULL), DE3_NO_SOLUTION, "no solution");
}
END_TEST

static double value_with_probes(bool first_kind, de3_volterra problem, double tol, double t) {
  de3_options *options = de3_options_new();
  de3_solution *solution = NULL;
  double u = NAN;
  de3_options_set_tolerance(options, tol, tol);
  de3_options_set_feature_width(options, 1e-4);
  if ((first_kind ? de3_solve_first_kind : de3_solve_volterra)(&problem, options, &solution) ==
      DE3_OK)
    de3_solution_eval(solution, 1, &t, &u);
  de3_solution_free(solution);
  de3_options_free(options);
  return u;
}

/* u = f'', to which the pulse adds -0.2 at its peak. A failure gives NaN, and is honest. */
START_TEST(faint_pulse) {
  const de3_memory memory = {.kind = DE3_KERNEL_LAG, .lag = lag_itself};
  const de3_volterra problem = {.n = 1, .b = 1, .f = pulsed, .memory = &memory};
  ck_assert(!(fabs(value_with_probes(true, problem, 1e-3, 0.5) - (cos(0.5) - 0.2)) > 1e-2));
}
END_TEST

/* The transform of u is (p^2 + w^2) / (p^3 + w^2 p - w^2), with w^2 = 0.01. So u = 1 + the sum of
 * c_k t^k / k!, with c_3 = w^2, c_4 = 0 and c_k = w^2 (c_(k-3) - c_(k-2)). */
START_TEST(kernel_that_cancels) {
  const de3_memory memory = {.kind = DE3_KERNEL_LAG, .lag = slow_versine};
  const de3_volterra problem = {.n = 1, .b = 1, .f = one, .memory = &memory};
  const double exact = 1 + 1e-2 / 6 - 1e-4 / 120 + 1e-4 / 720 + 1e-6 / 5040 - 2e-6 / 40320;
  ck_assert_double_eq_tol(value_with_probes(false, problem, 1e-10, 1), exact, 1e-10);
}
END_TEST

static int sine_until(size_t count, const double *lag, double *out, void *user) {
  int *calls_left = user;
  ck_assert_int_gt(*calls_left, 0);
  return --*calls_left ? sine_of_lag(count, lag, out, NULL) : DE3_CALLBACK_STOP;
}

/* Be it in the solver or in a fit, no call follows a stop. */
START_TEST(stop_at_any_call) {
  for (int calls = 1, left = 0; left == 0; calls += 1 + calls / 20) {
    left = calls;
    const known_problem problem = {
        "stop", FIRST_KIND(.b = 1, .f = versine, LAG_TERM(.lag = sine_until, .user = &left))};
    de3_solution *solution = solve_known(&problem, NULL);
    ck_assert_int_eq(de3_solution_status(solution), left ? DE3_OK : DE3_CALLBACK_FAILED);
    de3_solution_free(solution);
  }
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("fitted");
  tcase_add_loop_test(tcase, solved, 0, COUNT_OF(problems));
  tcase_add_test(tcase, true_reasons);
  tcase_add_test(tcase, too_low_a_power);
  tcase_add_test(tcase, faint_pulse);
  tcase_add_test(tcase, kernel_that_cancels);
  tcase_add_test(tcase, stop_at_any_call);
  return run_tcase("solvers", tcase);
}
