#include "cli/solve/result.h"

#include "cli/report.h"

#include <math.h>
#include <stdlib.h>

static void measure_true_error(result *r, size_t unknown) {
  const double *y = r->y + unknown * r->count;
  double *exact = allocate(r->count, sizeof *exact);
  if (de3_problem_eval_exact(r->problem, unknown, r->count, r->t, exact) == DE3_OUT_OF_MEMORY)
    exit_out_of_memory();
  for (size_t i = 0; i < r->count; i++) {
    double error = fabs(y[i] - exact[i]) / (1 + fabs(exact[i]));
    if (isfinite(exact[i])) /* a formula such as sin(t)/t says nothing at 0 */
      r->true_error[i] = fmax(r->true_error[i], isnan(error) ? INFINITY : error);
  }
  free(exact);
}

static bool reaches(const de3_solution *solution, double t) {
  double end = de3_solution_end(solution);
  return de3_solution_backward(solution) ? t >= end : t <= end;
}

void sample(result *r, size_t count, const double *t) {
  size_t n = de3_problem_size(r->problem);
  r->t = allocate(count, sizeof *r->t);
  r->count = 0;
  for (size_t i = 0; i < count; i++)
    if (reaches(r->solution, t[i]))
      r->t[r->count++] = t[i];
  r->y = allocate(n * r->count, sizeof *r->y);
  r->true_error = allocate(r->count, sizeof *r->true_error);
  if (!r->count)
    return;
  if (de3_solution_eval(r->solution, r->count, r->t, r->y) == DE3_OUT_OF_MEMORY)
    exit_out_of_memory();
  for (size_t i = 0; i < r->count; i++)
    r->true_error[i] = NAN;
  for (size_t unknown = 0; unknown < n; unknown++)
    if (de3_problem_has_exact(r->problem, unknown))
      measure_true_error(r, unknown);
}

void free_samples(result *r) {
  free(r->t);
  free(r->y);
  free(r->true_error);
}

double largest_true_error(const result *r) {
  double largest = NAN;
  for (size_t i = 0; i < r->count; i++)
    largest = fmax(largest, r->true_error[i]);
  return largest;
}
