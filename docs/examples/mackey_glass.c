/* Mackey and Glass's blood cell model: y' = 0.2 y(t - 17) / (1 + y(t - 17)^10) - 0.1 y. */
#include <de3/de3.h>
#include <math.h>
#include <stdio.h>

static int cells(const de3_times *at, const double *x, double *out, void *user) {
  (void)user;
  const double *y = x, *past = x + at->count;
  for (size_t i = 0; i < at->count; i++)
    out[i] = 0.2 * past[i] / (1 + pow(past[i], 10)) - 0.1 * y[i];
  return DE3_CALLBACK_OK;
}

int main(void) {
  const de3_delay delay = {.at = {.kind = DE3_ARGUMENT_LAG, .value = 17}};
  const double before = 1.2;
  const de3_dde problem = {
      .n = 1, .a = 0, .b = 300, .f = cells, .delays = &delay, .constant_history = &before};
  de3_solution *solution = NULL;
  const de3_status status = de3_solve_dde(&problem, NULL, &solution);

  const double t[] = {17, 300};
  double y[] = {NAN, NAN};
  de3_solution_eval(solution, 2, t, y);
  printf("y(17) = %.10f, y(300) = %.8f: %s\n", y[0], y[1], de3_solution_message(solution));
  de3_solution_free(solution);

  /* Up to 17 the delayed value is the history, so y relaxes towards a constant. */
  const double level = 2 * before / (1 + pow(before, 10));
  const double exact = level + (before - level) * exp(-1.7);
  return status == DE3_OK && fabs(y[0] - exact) < 2e-10 ? 0 : 1;
}
