/* Callbacks for which a Chebyshev fit stands in: flat first-kind equations, and noisy kernels. */
#include "tests/support/known.h"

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
  tcase_add_test(tcase, stop_at_any_call);
  return run_tcase("solvers", tcase);
}
