/* Each way of writing an equation, solved and compared with its closed form. */
#include "tests/language/texts.h"

static const char *const problems[] = {
    /* Kernels that cancel on the diagonal, or at a lag of 0. */
    "t in [0, 1]; F = int(s/sqrt(t^2 - s^2), s); exact F = t",
    "t in [1, 3]; F = int(1/(s*sqrt(log(t/s))), s); exact F = 2*sqrt(log(t))",
    "t in [1, 3]; F = int(1/(s*sqrt(log(t) - log(s))), s); exact F = 2*sqrt(log(t))",
    "t in [0, 2]; F = int(sin(s)/sqrt(cos(s) - cos(t)), s); exact F = sqrt(8)*sin(t/2)",
    "t in [0, 5]; F = int(exp(s - t)/sqrt(1 - exp(s - t)), s); exact F = 2*sqrt(1 - exp(-t))",
    "t in [0, 2]; let k(x) = (sin(x) - x*cos(x))/x^2; F = int(k(t - s), s); exact F = 1 - sin(t)/t",
    "t in [1e6, 1e6 + 2]; F = int(1/sqrt((t - 1e6)^2 - (s - 1e6)^2), s); exact F = pi/2",
    "t in [1, 2]; F = int(1/sqrt(sqrt(t - 1) - sqrt(s - 1)), s); exact F = 8/3*(t - 1)^0.75",
    /* Factors that move in or out. */
    "t in [0, 2]; F = int(1/sqrt(s*(t - s)), s); exact F = pi",
    "t in [0, 2]; F = int(1/cbrt(s - t), s); exact F = -1.5*t^(2/3)",
    "t in [0, 9]; u = 1 - int(u(s)*exp(200*s)/exp(200*t), s); exact u = (200 + exp(-201*t))/201",
    "t in [0, 1]; u = t + 2*sqrt(t) - int(u(s)/s/sqrt(t - s), s); exact u = t",
    "t in [0, 9]; u = 1 - int((sin(t)*cos(s) - cos(t)*sin(s))*u(s), s); exact u = cos(t/2^0.5)^2",
    /* The unknown at t and at t - s. */
    "t in [0, 1]; u = t - 1 + cos(t) + int(sin(u(t) - u(s)), s); exact u = t",
    "t in [0, 1]; u = t + t^3/3 - int((u(t) - u(s))^2, s); exact u = t",
    "t in [1, 2]; u = 1 - int(u(t - s + 1)/sqrt(s - 1), s); exact u = erfcx(sqrt(pi*(t - 1)))",
    "t in [1, 2]; u = 1 - int(u(t - s)/sqrt(s), s, 0, t - 1); exact u = erfcx(sqrt(pi*(t - 1)))",
    "t in [0, 1]; u = 1 + int(3*u(s) - 2*u(t - s), s); exact u = exp(t)",
    /* Forms. */
    "t in [0, 2]; x' + y' = -x - 2*y; x' - y' = 2*y - x; x(0) = 1; y(0) = 1; exact x = exp(-t)",
    "t in [0, 2]; x' = -y; x + y = 1; x(0) = 0; y(0) = 1; exact x = 1 - exp(t); exact y = exp(t)",
    "t in [0, 2]; int(y'(s)/sqrt(pi*(t - s)), s) = -y; y(0) = 1; exact y = erfcx(sqrt(t))",
    "t in [0, 2]; caputo(y', 0.5) = 4*sqrt(t/pi); y(0) = 0; y'(0) = 0; exact y = t^2",
    "t in [0, 1]; u = 0.5 - t + int((t + s)*u(s), s, 0, 1); exact u = 1",
    /* The first kind, with kernels that vanish on the diagonal. */
    "t in [0, 20]; int(sin(t - s)*u(s), s) = (sin(t) - t*cos(t))/2; exact u = sin(t)",
    "t in [0, 50]; int((t - s)^2*u(s), s) = t^2 - 2 + 2*cos(t); exact u = sin(t)",
    "t in [0, 50]; int((t - s)^1.5*u(s), s) = t^2.5/2.5; exact u = 1",
    "t in [1, 20]; int(log(t/s)*u(s), s) = t - 1 - log(t); exact u = 1",
    /* The first kind, with kernels that vanish on a part of the diagonal, and data in pieces. */
    "t in [0, 1]; int((t - min(s, 0.9))*u(s), s) = (t^2 + max(t - 0.9, 0)^2)/2; exact u = 1",
    "t in [0, 9]; int((t - s)^2*u(s), s) = step(t - 4)*(t - 4)^4/12; exact u = max(t - 4, 0)",
    "t in [0, 2]; int(min(t - s, 1)*u(s), s) = (t^2 - max(t - 1, 0)^2)/2; exact u = 1",
    /* Breaks, and an interval far from 0. */
    "t in [0, 9]; y' = sign(sin(10*t)); y(0) = 0; exact y = acos(cos(10*t))/10",
    "t in [0, 5]; F = int(cos(s)/sqrt(abs(sin(s))), s); exact F = 2*sin(t)/sqrt(abs(sin(t)))",
    "t in [1e6, 1e6 + 1]; y' = cos(30*(t - 1e6)); y(1e6) = 0; exact y = sin(30*(t - 1e6))/30",
    /* Transforms with delays. */
    "t in [0, 2]; F = int(invlaplace(exp(-p)/p, p, t - s)*s, s); exact F = max(t - 1, 0)^2/2",
    ("t in [0, 2]; F = int(invlaplace(-expm1(-p - 1)/(p + 1), p, s), s);"
     "exact F = -expm1(-min(t, 1))"),
    "t in [0, 2]; u = 1 - int(invlaplace(1/(p*exp(p)), p, t - s)*u(s), s); exact u = min(1, 2 - t)",
    ("t in [0, 3]; F = int(invlaplace((1 - exp(-p))^2/p^2, p, t - s), s);"
     "exact F = min(t, 2)^2/2 - max(min(t, 2) - 1, 0)^2"),
    /* Transforms. */
    "t in [0, 2]; F = int(invlaplace(1/((p + i)*(p - i)), p, t - s), s); exact F = 1 - cos(t)",
    "t in [0, 2]; F = int(invlaplace(1/(p + 1), p, 2*(t - s)), s); exact F = (1 - exp(-2*t))/2",
    "t in [0, 2]; caputo(y, 0.5) = -y; y(0) = 1; exact y = invlaplace(1/(p + sqrt(p)), p, t)"};

START_TEST(solution_matches_the_closed_form) {
  de3_problem *problem = parsed("%s", problems[_i]);
  assert_matches_exact(problem);
  de3_problem_free(problem);
}
END_TEST

static const struct {
  const char *text;
  de3_status status;
} failures[] = {
    {"t in [0, 1]; F = int(1/(t - s), s)", DE3_DIVERGENT},
    {"t in [0, 1]; F = int((t - s)^-0.3*(t - s)^-0.6*(t - s)^-0.1, s)", DE3_DIVERGENT},
    {"t in [0, 5]; int(sin(t - s)*u(s), s) = t", DE3_NO_SOLUTION},
    {"t in [0, 2]; int((t - s)*u(s), s) = t^2 + 1 + abs(t - 1)/(t - 1)", DE3_NO_SOLUTION},
    {"t in [0, 2]; int((t - s)^2*u(s), s) = t^3 + max(t - 1, 0)^2", DE3_NO_SOLUTION},
    {"t in [0, 2]; (2 + sign(t - 1))*int((t - s)*u(s), s) = t^2", DE3_NO_SOLUTION},
    /* Nothing jumps, but the solution has a spike that is too narrow to be followed. */
    {"t in [0, 2]; int((t - s)*u(s), s) = t^2 + 1 + tanh(1e20*(t - 1))", DE3_TOLERANCE_NOT_REACHED},
    {"t in [0, 1]; int(u(s), s) = t; u(0) = 2", DE3_NO_SOLUTION},
    {"t in [0, 1]; y = invlaplace(p/(p + 1), p, t)", DE3_INVERSION_FAILED},
    {"t in [0, 2]; y = invlaplace(exp(p)/p, p, t)", DE3_INVERSION_FAILED},
    {"t in [0, 2]; y = invlaplace(exp(-p)/sqrt(p), p, t)", DE3_INVERSION_FAILED},
    /* The table's error is far above the tolerance where the function is small. */
    {"t in [0, 40]; y = invlaplace(1e12/(p + 1), p, t)", DE3_TOLERANCE_NOT_REACHED}};

START_TEST(failure_has_its_status) {
  de3_problem *problem = parsed("%s", failures[_i].text);
  de3_solution *solution;
  de3_status status = de3_problem_solve(problem, NULL, &solution);
  ck_assert_msg(status == failures[_i].status, "%s", de3_solution_message(solution));
  ck_assert_int_eq(de3_solution_status(solution), status);
  de3_solution_free(solution);
  de3_problem_free(problem);
}
END_TEST

/* A coefficient like 1 / t defeats the fixed point on panels of any length, and a first-kind
 * equation shows a layer at its start only to a short panel. Neither may cost a long search. */
static const char *const awkward_starts[] = {
    "t in [0, 1]; y' = -3*y/t + sqrt(t); y(0) = 0",
    "t in [0, 1]; int(u(s)*exp(t - s), s) = t + 1e-12*erf(1e12*t)"};

START_TEST(an_awkward_start_takes_few_panels) {
  const double tolerance = _i ? 1e-6 : 1e-10, times[] = {0, 1e-12, 1};
  de3_problem *problem = parsed("%s", awkward_starts[_i]);
  de3_options *options = de3_options_new();
  de3_options_set_tolerance(options, tolerance, tolerance);
  de3_options_set_output_times(options, COUNT_OF(times), times);
  de3_solution *solution;
  ck_assert_int_eq(de3_problem_solve(problem, options, &solution), DE3_OK);
  ck_assert_uint_lt(de3_solution_count(solution, DE3_COUNT_RADAU_PANELS), 32);
  de3_solution_free(solution);
  de3_options_free(options);
  de3_problem_free(problem);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("solving");
  tcase_add_loop_test(tcase, solution_matches_the_closed_form, 0, COUNT_OF(problems));
  tcase_add_loop_test(tcase, failure_has_its_status, 0, COUNT_OF(failures));
  tcase_add_loop_test(tcase, an_awkward_start_takes_few_panels, 0, COUNT_OF(awkward_starts));
  return run_tcase(__FILE__, tcase);
}
