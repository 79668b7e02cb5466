/* Long, stiff and rough problems, and those that must not be reported as solved. */
#include "tests/support/known.h"

FUNCTION(one, OUT(0) = 1)

FUNCTION(stiff, OUT(0) = -1e9 * (X(0) - cos(T)) - sin(T))
EXACT(stiff_exact, cos(t) + exp(-1e9 * t))
FUNCTION(gravity, const double cube = pow(hypot(X(0), X(1)), 3); OUT(0) = -X(0) / cube;
         OUT(1) = -X(1) / cube)

/* Eccentricity 1/2: Kepler's equation E = t + sin(E) / 2 is a contraction. */
static double orbit(double t, size_t r) {
  double anomaly = t;
  for (int step = 0; step < 60; step++)
    anomaly = t + sin(anomaly) / 2;
  return r == 0 ? cos(anomaly) - 0.5 : sqrt(0.75) * sin(anomaly);
}

FUNCTION(lifetimes, OUT(0) = -expm1(-T) - T * exp(-T))
LAG_KERNEL(density, exp(-LAG) * LAG)
EXACT(renewal_exact, t / 2 + expm1(-2 * t) / 4)
LAG_KERNEL(spring, -LAG)
EXACT(cosine, cos(t))
LAG_KERNEL(half_order, -1 / sqrt(M_PI * LAG))
EXACT(relaxation_exact, scaled_erfc(sqrt(t)))
LAG_KERNEL(brief, -1e6 * exp(-1e6 * LAG))
EXACT(brief_exact, (1 + exp(-2e6 * t)) / 2)

FUNCTION(switch_on, OUT(0) = T >= 1)
EXACT(switched_relaxation, t < 1 ? 0 : scaled_erfc(sqrt(t - 1)))
FUNCTION(jump, OUT(0) = (T >= 1.7) - X(0))
EXACT(jump_exact, t < 1.7 ? 0 : -expm1(1.7 - t))
FUNCTION(corner, OUT(0) = fabs(T - 1.3))
EXACT(corner_exact, (1.3 * 1.3 + (t - 1.3) * fabs(t - 1.3)) / 2)
FUNCTION(spike, OUT(0) = 1 / sqrt(at->right == 1 ? TO_RIGHT : FROM_LEFT))
EXACT(spike_exact, 2 + 2 * copysign(sqrt(fabs(t - 1)), t - 1))

/* DE3 panels alone must solve the first FOR_BOTH_RULES. */
enum { FOR_BOTH_RULES = 5 };
static const known_problem problems[] = {
    {"Kepler", 1e-10, orbit,
     IVP(.n = 2, .order = 2, .b = 20 * M_PI, .f = gravity,
         .initial = NUMBERS(0.5, 0, 0, 1.7320508075688772))},
    {"renewal", 1e-11, renewal_exact,
     LINEAR_VOLTERRA(.b = 300, .f = lifetimes, LAG_TERM(.lag = density))},
    {"waves", 1e-8, cosine, LINEAR_VOLTERRA(.b = 500, .f = one, LAG_TERM(.lag = spring))},
    {"relaxation", 1e-12, relaxation_exact,
     LINEAR_VOLTERRA(.b = 1e6, .f = one, LAG_TERM(.lag = half_order))},
    {"switched relaxation", 1e-11, switched_relaxation,
     LINEAR_VOLTERRA(.b = 4, .f = switch_on, LAG_TERM(.lag = half_order))},
    {"stiff", 1e-10, stiff_exact, IVP(.n = 1, .b = 10, .f = stiff, .initial = NUMBERS(2))},
    {"brief memory", 1e-10, brief_exact, LINEAR_VOLTERRA(.b = 1, .f = one, LAG_TERM(.lag = brief))},
    {"undeclared jump", 1e-11, jump_exact, IVP(.n = 1, .b = 5, .f = jump, .initial = NUMBERS(0))},
    {"undeclared corner", 1e-11, corner_exact,
     IVP(.n = 1, .b = 3, .f = corner, .initial = NUMBERS(0))},
    {"singular at a break", 1e-12, spike_exact, .declared_break = NUMBERS(1),
     CONVOLUTION(.n = 1, .b = 3, .memory = {.g = spike})}};

START_TEST(solved_by_default) {
  assert_solves(&problems[_i], DE3_RULE_AUTO);
}
END_TEST

START_TEST(solved_by_de3_alone) {
  assert_solves(&problems[_i], DE3_RULE_DE3);
}
END_TEST

FUNCTION(square, OUT(0) = X(0) * X(0))
EXACT(pole, 1 / (1 - t))

START_TEST(blow_up_keeps_the_part_before_it) {
  const known_problem problem = {IVP(.n = 1, .b = 2, .f = square, .initial = NUMBERS(1))};
  de3_solution *solution = solve_known(&problem, NULL);
  assert_close(de3_solution_end(solution), 1, 1e-3);
  assert_close(true_error(solution, pole, 0, 0.9), 0, 1e-8);
  assert_failure(solution, DE3_BLOW_UP, "t = ");
}
END_TEST

FUNCTION(reciprocal, OUT(0) = 1 / FROM_LEFT)

START_TEST(divergent_integral) {
  const known_problem problem = {CONVOLUTION(.n = 1, .b = 1, .memory = {.g = reciprocal})};
  assert_failure(solve_known(&problem, NULL), DE3_DIVERGENT, "t = 0");
}
END_TEST

FUNCTION(lorenz, OUT(0) = 10 * (X(1) - X(0)); OUT(1) = X(0) * (28 - X(2)) - X(1);
         OUT(2) = X(0) * X(1) - 8 * X(2) / 3)

START_TEST(chaos_is_not_claimed) {
  const known_problem problem = {IVP(.n = 3, .b = 100, .f = lorenz, .initial = NUMBERS(1, 1, 1))};
  de3_solution *solution = solve_known(&problem, NULL);
  ck_assert_double_gt(de3_solution_valid_until(solution), 1);
  ck_assert_double_lt(de3_solution_valid_until(solution), 50);
  ck_assert_double_gt(de3_solution_error(solution), 1e-3);
  assert_failure(solution, DE3_TOLERANCE_NOT_REACHED, "tolerance");
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("long");
  tcase_add_loop_test(tcase, solved_by_default, 0, COUNT_OF(problems));
  tcase_add_loop_test(tcase, solved_by_de3_alone, 0, FOR_BOTH_RULES);
  tcase_add_test(tcase, blow_up_keeps_the_part_before_it);
  tcase_add_test(tcase, divergent_integral);
  tcase_add_test(tcase, chaos_is_not_claimed);
  return run_tcase("solvers", tcase);
}
