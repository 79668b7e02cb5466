/* Solves u(t) = 1 + the integral of u from 0 to t, so that u(1) = e. */
#include <de3/de3.h>
#include <stdio.h>

int main(void) {
  static const char text[] = "t in [0, 1]; u(t) = 1 + int(u(s), s)";
  de3_problem *problem = NULL;
  de3_solution *solution = NULL;
  double t = 1, u = 0;
  de3_problem_parse(text, sizeof text - 1, "consumer", 0, NULL, &problem);
  de3_status status = de3_problem_solve(problem, NULL, &solution);
  de3_solution_eval(solution, 1, &t, &u);
  printf("%s: u(1) = %.15g\n", de3_status_string(status), u);
  de3_solution_free(solution);
  de3_problem_free(problem);
  double error = u - 2.718281828459045;
  return status == DE3_OK && -1e-9 < error && error < 1e-9 ? 0 : 1;
}
