/* Problems that are solved only if the text is rewritten well. Each has a closed form. */
#include "tests/language/texts.h"

#include <string.h>

static const char *const problems[] = {
    /* Cordial kernels, for which t^k is an eigenfunction, in each spelling. */
    "t in [0, 1]; u = 1 + 0.05*int((s/t)^0.1*u(s)/s, s); exact u = 2",
    "t in [0, 1]; u = t + 0.5*int((s/t)^0.01*u(s)/s, s); exact u = t/(1 - 0.5/1.01)",
    "t in [0, 1]; u = 1 + int(log(1 - s/t)*u(s)/s, s); exact u = 1/(1 + pi^2/6)",
    "t in [0, 1]; u = 1 + int(s*u(s), s)/t^2; exact u = 2",
    "t in [0, 1]; u = 1 + 0.25/sqrt(t)*int(u(s)/sqrt(s), s); exact u = 2",
    "t in [0, 1]; y' = int(sqrt(s/t)*y(s)/s, s) - 2; y(0) = 1; exact y = 1",
    "t in [0, 1]; int(sqrt(s/t)*u(s)/s, s) = 2 + t; exact u = 1 + 1.5*t",
    /* Functions of u(s) - u(t), where u is large from the start or becomes so. */
    "t in [0, 2]; u + int(exp(u(s) - u(t)), s) = 801 + t - exp(-t); exact u = 800 + t",
    "t in [0, 2]; 2*u + int(exp(u(s) - u(t)), s) = 2*t - 1599 - exp(-t); exact u = t - 800",
    "t in [0, 1000]; u + int(exp(u(s) - u(t)), s) = 1 + t - exp(-t); exact u = t",
    "t in [0, 2]; u + 1000*int(exp(u(s) - u(t)), s) = 900 + 1000*t; exact u = 900",
    "t in [0, 1]; u + 99*int(exp(99*(u(s) - u(t))), s) = 11 + t - exp(-99*t); exact u = 10 + t",
    "t in [0, 2]; y' + int(exp(y(s) - y(t)), s) = 2 - exp(-t); y(0) = 800; exact y = 800 + t",
    "t in [0, 2]; v = u; u + int(exp(v(s) - v(t)), s) = 801 + t - exp(-t); exact v = 800 + t",
    "t in [0, 2]; u + int(sinh(u(s) - u(t)), s) = 801 + t - cosh(t); exact u = 800 + t",
    "t in [0, 2]; u + int(cosh(u(s) - u(t)), s) = t + sinh(t); exact u = t",
    "t in [0, 2]; u + log(2)*int(2^(u(s) - u(t)), s) = 2001 + t - 2^-t; exact u = 2000 + t",
    "t in [0, 1]; u = 1e4 + t + t^5/5 - int((u(t) - u(s))^4, s); exact u = 1e4 + t",
    /* Terms that diverge one by one. */
    "t in [0, 1]; u = 1 + 2*sqrt(t) - int((t*u(s) - s*u(s))/(t - s)^1.5, s); exact u = 1",
    "t in [0, 1]; u = 1 + 1.5*t^2 - int((t^2*u(s) - s^2*u(s))/(t - s), s); exact u = 1",
    /* Transforms that decay slowly, or are 0/0 at a point. */
    "t in [0, 1]; y = int(invlaplace(p^-5e-4, p, t - s), s); exact y = t^5e-4/gamma(1.0005)",
    "t in [0, 1]; y = invlaplace((p - 1)/(p^1.03*(p - 1)), p, t); exact y = t^0.03/gamma(1.03)",
    /* Derivatives of what an equation defines. That of t^k has the factor k!/(k - order)!. */
    "t in [0, 1]; x = t^2; y = caputo(x, 0.5); exact y = 2/gamma(2.5)*t^1.5",
    "t in [0, 1]; x = t^2; y = caputo(x, 1.5); x(0) = 0; x'(0) = 0; exact y = 2/gamma(1.5)*t^0.5",
    "t in [0, 1]; x = t^2; w = x + 1; y = caputo(w, 0.5); exact y = 2/gamma(2.5)*t^1.5",
    "t in [0, 1]; y' = 1; y(0) = 0; x = y^2; z = caputo(x, 0.5); exact z = 2/gamma(2.5)*t^1.5",
    "t in [0, 1]; x = int(2*s, s); y = caputo(x, 0.5); exact y = 2/gamma(2.5)*t^1.5",
    "t in [0, 2]; y = caputo(min(t, 1), 0.5); exact y = (t^0.5 - max(t - 1, 0)^0.5)/gamma(1.5)",
    "t in [0, 1]; caputo(y, 0.3) + y = caputo(sin(t), 0.3) + sin(t); y(0) = 0; exact y = sin(t)",
    "t in [0, 2]; x = t; y = int(exp(s - t)*x'(s), s); exact y = 1 - exp(-t)",
    "t in [0, 2]; (1 + t)*x = 1; y = x'; exact y = -1/(1 + t)^2",
    "t in [0, 2]; y' = -y; y(0) = 1; z = y'''; exact z = -exp(-t)",
    "t in [0, 2]; x' = 1 + f; y' = 3 - f; x = y; x(0) = 0; exact y = 2*t; exact f = 1"};

START_TEST(solution_matches_the_closed_form) {
  de3_problem *problem = parsed("%s", problems[_i]);
  assert_matches_exact(problem);
  de3_problem_free(problem);
}
END_TEST

/* The references are by Talbot's method in 30 digits, at t = 0.5. */
START_TEST(kernels_of_distributed_order_are_convolved) {
  static const struct {
    const char *equation;
    double y;
  } rows[] = {{"y = int(k(t - s), s)", 0.7829345677497098},
              {"y = 1 - int(k(t - s)*y(s), s)", 0.5385288135268503},
              {"int(k(t - s)*y'(s), s) = -y; y(0) = 1", 0.5068947532282409}};
  de3_problem *problem =
      parsed("t in [0, 1]; let k(x) = invlaplace((p - 1)/(p*log(p)), p, x); %s", rows[_i].equation);
  de3_solution *solution;
  ck_assert_int_eq(de3_problem_solve(problem, NULL, &solution), DE3_OK);
  double t = 0.5, y;
  de3_solution_eval(solution, 1, &t, &y);
  assert_close(y, rows[_i].y, 1e-10);
  de3_solution_free(solution);
  de3_problem_free(problem);
}
END_TEST

/* Both readings fail here: the integral of 1/s diverges, whatever the factor before it. */
START_TEST(failure_of_both_readings_is_reported) {
  de3_problem *problem = parsed("t in [0, 1]; F = int(1/s, s)/t");
  de3_solution *solution;
  ck_assert_int_eq(de3_problem_solve(problem, NULL, &solution), DE3_DIVERGENT);
  ck_assert_ptr_nonnull(strstr(de3_solution_message(solution), "diverges"));
  de3_solution_free(solution);
  de3_problem_free(problem);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("readings");
  tcase_add_loop_test(tcase, solution_matches_the_closed_form, 0, COUNT_OF(problems));
  tcase_add_loop_test(tcase, kernels_of_distributed_order_are_convolved, 0, 3);
  tcase_add_test(tcase, failure_of_both_readings_is_reported);
  return run_tcase(__FILE__, tcase);
}
