/* Functions of time keep their relative precision next to an end, and pay only where they must. */
#include "problems/language/workspace.h"
#include "tests/language/texts.h"

#include <math.h>

/* Each integrand, and the same written by hand in the distance t from one end. */
static const struct {
  const char *interval, *integrand;
  bool at_right;
  const char *by_distance;
} rows[] = {{"-1, 1", "1/sqrt(1 - s^2)", true, "1/sqrt(t*(2 - t))"},
            {"-1, 1", "1/sqrt(1 - s*s)", false, "1/sqrt(t*(2 - t))"},
            {"-1, 1", "log((1 + s)/(1 - s))", true, "log((2 - t)/t)"},
            {"-1, 1", "atanh(s)", false, "log(t/(2 - t))/2"},
            {"-1, 1", "acos(s)", true, "2*asin(sqrt(t/2))"},
            {"1, 2", "acosh(s)", false, "2*asinh(sqrt(t/2))"},
            {"1, 2", "log(s)", false, "log1p(t)"},
            {"1, 2", "s^0.3 - 1", false, "expm1(0.3*log1p(t))"},
            {"1, 2", "1 - 1/s", false, "t/(1 + t)"},
            {"1, 2", "2^s - 2", false, "2*expm1(t*log(2))"},
            {"0, 2", "sqrt(2) - sqrt(s)", true, "t/(sqrt(2) + sqrt(2 - t))"},
            {"0, 1", "abs(s - 2) - max(s, 0)", true, "2*t"},
            {"0, 1", "atan(s) - pi/4", true, "-atan(t/(2 - t))"},
            {"0, 0.3", "3*0.1 - s", true, "t"},
            {"0, 1", "1/(1 + 0.5^30 - s)", true, "1/(0.5^30 + t)"},
            {"0, pi/2", "sqrt(cos(s))", true, "sqrt(sin(t))"},
            {"0, pi/2", "tan(s)", true, "1/tan(t)"},
            {"0, pi", "sqrt(1 + cos(s))", true, "sqrt(2)*sin(t/2)"},
            {"0, 300", "1 - exp(-s)", false, "-expm1(-t)"},
            {"0, 1", "cosh(s) - 1", false, "2*sinh(t/2)^2"},
            {"0, 1", "1 - erfc(s)", false, "erf(t)"},
            {"1e6, 1e6 + 1", "sin(s - 1e6)", true, "sin(1 - t)"},
            {"0, 1", "(sin(2*s) - 2*sin(s))/s^3", false, "-sin(t)/t*(sin(t/2)/(t/2))^2"},
            {"0, 1", "1/sin(s) - 1/tan(s)", false, "tan(t/2)"}};

START_TEST(integrands_keep_their_relative_precision) {
  static const double distances[] = {1e-140, 1e-40, 3e-17, 1e-12, 1e-7, 1e-4, 0.003, 0.04, 0.1};
  for (size_t i = 0; i < COUNT_OF(rows); i++) {
    de3_problem *problem = parsed("t in [%s]; F = int(%s, s)", rows[i].interval, rows[i].integrand);
    for (size_t k = 0; k < COUNT_OF(distances); k++) {
      double near = distances[k], far = problem->end - problem->start - near, g;
      const double *left = rows[i].at_right ? &far : &near, *right = left == &far ? &near : &far;
      ck_assert_int_eq(de3_problem_eval_integrand(problem, 1, left, right, &g), DE3_OK);
      double error = fabs(g / value_at(rows[i].by_distance, near) - 1);
      ck_assert_msg(error < 2e-14, "%s is off by %g at %g", rows[i].integrand, error, near);
    }
    de3_problem_free(problem);
  }
}
END_TEST

typedef struct findings {
  bool pays; /* takes the slow path next to either end */
  double discrepancy;
} findings;

static findings run_once(const char *right_side) {
  de3_problem *problem = parsed("t in [0, 1]; y(0) = 0; y' = %s", right_side);
  double half = 0.5, out;
  const de3_times at = {1, &half, &half, &half, 0, 1};
  de3i_workspace space;
  ck_assert_int_eq(de3i_workspace_open(&space, problem, USE_EQUATIONS, 1e-10), DE3_OK);
  de3i_runner runner = {.program = problem->equations.value, .machine = &space.machine};
  de3i_run(&runner, &(de3i_batch){1, &at, &at, NULL, &half}, &out);
  findings found = {runner.reach[GUARD_T][0].radius > 0 || runner.reach[GUARD_T][1].radius > 0,
                    space.machine.discrepancy};
  de3i_workspace_close(&space);
  de3_problem_free(problem);
  return found;
}

START_TEST(harmless_expressions_stay_on_the_fast_path) {
  ck_assert(!run_once("y*(1 - y)").pays);
  ck_assert(!run_once("1 + sqrt(t)*(1 - 2*t) - t^2").pays);
  ck_assert(!run_once("sin(t) + exp(-t^2) - t/2*expm1(-t^2) + y").pays);
  ck_assert(run_once("y/sqrt(1 - t)").pays);
}
END_TEST

/* A rounding of 1 is about 1e-16, so 1e-4 after a factor of 1e12. */
START_TEST(cancellation_between_the_ends_is_noticed) {
  double discrepancy = run_once("1 + 1e12*(cos(t)^2 + sin(t)^2 - 1)").discrepancy;
  ck_assert_double_gt(discrepancy, 1e-6);
  ck_assert_double_lt(discrepancy, 1e-3);
  ck_assert_double_lt(run_once("2 + sin(3*t) - exp(-t)").discrepancy, 1e-14);
  ck_assert_double_lt(run_once("sin(t - 0.3010299956639812)").discrepancy,
                      1e-14); /* 0 at a probe */
}
END_TEST

int main(void) {
  return RUN_TESTS(integrands_keep_their_relative_precision,
                   harmless_expressions_stay_on_the_fast_path,
                   cancellation_between_the_ends_is_noticed);
}
