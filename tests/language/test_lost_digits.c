/* Formulas that cancel, overflow or underflow: the right answer, or the expression's name. */
#include "tests/language/texts.h"

#include <fenv.h>
#include <string.h>

/* Each exact solution is written so that it loses nothing. Where it is the start of a series, the
 * rest is below 1e-12. */
static const char *const problems[] = {
    /* Constants. */
    "t in [0, 1]; let k = 2*(1 - cos(1e-9))/1e-18; y' = -k*y; y(0) = 1; exact y = exp(-t)",
    "t in [0, 1]; y' = -y; y(0) = (sqrt(1 + 1e-18) - 1)*2e18; exact y = exp(-t)",
    "t in [0, 1]; y' = 1 + exp(-800)*t + sqrt(1e-400); y(0) = sin(pi); exact y = t",
    /* Cancellation in time, in the unknowns and in kernels. */
    "t in [0, 1]; y' = (exp(1e-20*t) - 1)*1e20; y(0) = 0; exact y = t^2/2",
    "t in [0, 1]; y' = acos(cos(1e-9*t))*1e9; y(0) = 0; exact y = t^2/2",
    "t in [0, 1]; y' = (1 + t/1e15)^1e15; y(0) = 1; exact y = exp(t)",
    "t in [0, 1]; y' = (1e17 - y) - 1e17; y(0) = 1; exact y = exp(-t)",
    "t in [0, 1]; (exp(1e-14*u) - 1)*1e14 = 1 + t; exact u = 1 + t",
    "t in [0, 1]; u = int((1 - cos(1e-6*(t - s)))*1e12, s); exact u = t^3/6",
    "t in [0, 1]; u = int((cos(1e-7*s) - cos(1e-7*t))*1e14, s); exact u = t^3/3",
    "t in [0, 1]; u = int(((1 + 1e-12)*t - s - (t - s))*1e12, s); exact u = t^2",
    "t in [0, 1]; u = 1 + int((exp(1e-17*(t - s))*u(s) - u(s))*1e17, s); exact u = cosh(t)",
    /* Overflow and underflow on the way. */
    "t in [0, 1]; y' = exp(-800*t)/exp(-799*t); y(0) = 0; exact y = 1 - exp(-t)",
    "t in [0, 1]; y' = exp(-750*t)^(1/750); y(0) = 0; exact y = 1 - exp(-t)",
    "t in [0, 1]; y' = 1/exp(710*t)^(1/710); y(0) = 0; exact y = 1 - exp(-t)",
    "t in [0, 1]; y' = sqrt((1e-200*t)^2)*1e200; y(0) = 0; exact y = t^2/2",
    "t in [0, 1]; y' = cbrt(exp(-900*t))*exp(300*t); y(0) = 0; exact y = t",
    "t in [0, 1]; y' = gamma(t + 200)/gamma(t + 199); y(0) = 0; exact y = 199*t + t^2/2",
    "t in [1, 2]; y' = 1000/log(exp(1000*t)); y(1) = 0; exact y = log(t)",
    "t in [1, 2]; u = asinh(-sinh(-900*t)); exact u = 900*t",
    "t in [1, 2]; u = log10(2*cosh(900*t)); exact u = 900*t/log(10)",
    "t in [1, 2]; u = sin(min(exp(-900*t), 1))*exp(900*t) + sign(exp(-900*t)); exact u = 2",
    "t in [1, 2]; u = (-exp(-100*t))^11*exp(1100*t); exact u = -1",
    "t in [30, 31]; u = exp(t^2)*erfc(t); exact u = erfcx(t)",
    "t in [0, 1000]; y' = exp(y)/(1 + exp(y)); y(0) = 100; exact y = 100 + t",
    "t in [0, 1]; y' = exp(-800*y)*exp(400*y)*exp(400*y); y(0) = 1; exact y = 1 + t",
    "t in [0, 1]; u = int(exp(-800*(t - s))*exp(799*(t - s)), s); exact u = 1 - exp(-t)",
    /* An underflow that does no harm. */
    "t in [0, 1]; u = int(exp(-1/(t - s))/(t - s)^2, s); exact u = exp(-1/t)"};

START_TEST(the_digits_are_restored) {
  de3_problem *problem = parsed("%s", problems[_i]);
  assert_matches_exact(problem);
  de3_problem_free(problem);
}
END_TEST

static const struct {
  const char *text, *words;
} failures[] = {
    {"t in [0, 1]\ny' = (sin(1 + 1e-35*t) - sin(1))*1e35\ny(0) = 0",
     "'sin(1 + 1e-35*t) - sin(1)' on line 2 cancels"},
    {"t in [0, 30]; y' = cosh(t)^2 - sinh(t)^2; y(0) = 0", "'cosh(t)^2 - sinh(t)^2' on line 1"},
    {"t in [30, 31]; y' = (1 - erf(t))*exp(t^2); y(30) = 0", "'1 - erf(t)' on line 1 cancels"},
    {"t in [0, 1]; let k = (sin(1 + 1e-28) - sin(1))*1e28; caputo(y, k) = 1; y(0) = 0",
     "'sin(1 + 1e-28) - sin(1)' on line 1 cancels"},
    {"t in [0, 1]; y' = exp(-740)/exp(-739); y(0) = 0", "'exp(-740)' on line 1 underflows"},
    {"t in [0, 1]; y' = exp(-800)^(1/800); y(0) = 0", "'exp(-800)' on line 1 underflows"},
    {"t in [0, 1]; y' = exp(-800)*exp(800*t); y(0) = 0", "'exp(-800)' on line 1 underflows"},
    {"t in [0, 1]; y' = 1e-400*1e200*1e200; y(0) = 0", "'1e-400' on line 1 underflows"},
    {"t in [0, 1]; y' = 800*y; y(0) = exp(-800)", "'exp(-800)' on line 1 underflows"},
    {"t in [0, 1000]; u = exp(-t)*int(exp(s), s)", "'exp(s)' on line 1 overflows"},
    {"t in [0, 40]; y = invlaplace(1e12/(p + 1), p, t)", "inverse Laplace transform"}};

START_TEST(a_failure_names_the_expression) {
  assert_fails_saying(failures[_i].text, failures[_i].words);
}
END_TEST

START_TEST(a_harmless_overflow_is_not_blamed) {
  de3_problem *problem = parsed("t in [0, 1]; y' = 1/(1 + exp(2000*t)) + sqrt(0.9 - t); y(0) = 0");
  de3_solution *solution;
  ck_assert_int_eq(de3_problem_solve(problem, NULL, &solution), DE3_NOT_FINITE);
  ck_assert_ptr_null(strstr(de3_solution_message(solution), "overflows"));
  de3_solution_free(solution);
  de3_problem_free(problem);
}
END_TEST

START_TEST(a_divisor_that_underflows_is_refused) {
  const char *text = "t in [0, 1]; u = t/exp(-799)";
  assert_rejected(text, strlen(text), "this underflows to 0");
}
END_TEST

START_TEST(the_callers_flags_stay_set) {
  de3_problem *problem = parsed("t in [0, 1]; y' = -y^2; y(0) = 1");
  de3_solution *solution;
  ck_assert_int_eq(feraiseexcept(FE_OVERFLOW), 0);
  ck_assert_int_eq(de3_problem_solve(problem, NULL, &solution), DE3_OK);
  ck_assert(fetestexcept(FE_OVERFLOW));
  de3_solution_free(solution);
  de3_problem_free(problem);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("lost digits");
  tcase_add_loop_test(tcase, the_digits_are_restored, 0, COUNT_OF(problems));
  tcase_add_loop_test(tcase, a_failure_names_the_expression, 0, COUNT_OF(failures));
  tcase_add_test(tcase, a_harmless_overflow_is_not_blamed);
  tcase_add_test(tcase, a_divisor_that_underflows_is_refused);
  tcase_add_test(tcase, the_callers_flags_stay_set);
  return run_tcase(__FILE__, tcase);
}
