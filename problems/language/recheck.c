#include "problems/language/recheck.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SAMPLES = 256 };

static de3_status replace(de3_solution **solution, de3_status status, const char *message) {
  de3_solution_free(*solution);
  return de3_solution_new_failure(status, message, solution);
}

de3_status de3i_recheck_start(const de3_problem *problem, const de3_options *options,
                              de3_solution **solution) {
  int u = 0;
  while (u < problem->n && isnan(problem->unknowns[u].expected))
    u++;
  if (u == problem->n)
    return DE3_OK;
  double rtol, atol, *y = calloc((size_t)problem->n, sizeof *y);
  if (!y)
    return replace(solution, DE3_OUT_OF_MEMORY, "out of memory");
  de3_options_get_tolerance(options, &rtol, &atol);
  de3_solution_eval(*solution, 1, &problem->start, y);
  double slack = fmax(100 * fmax(rtol, atol), 1e-8);
  while (u < problem->n && !(fabs(y[u] - problem->unknowns[u].expected) >
                             slack * (1 + fabs(problem->unknowns[u].expected))))
    u++;
  free(y);
  if (u == problem->n)
    return DE3_OK;
  char message[DE3I_MESSAGE_BYTES];
  (void)snprintf(message, sizeof message,
                 "no solution was found with the given initial value of %s: the equations "
                 "determine that value, so remove it, or solve its equation for %s",
                 problem->unknowns[u].name, problem->unknowns[u].name);
  return replace(solution, DE3_NO_SOLUTION, message);
}

/* The largest difference, in tolerances; NaN when memory ran out. The times avoid round numbers,
 * where a solution may jump. */
static double difference(const de3_problem *problem, const de3_options *options,
                         const de3_solution *solution, const de3_solution *variant) {
  size_t n = (size_t)problem->n;
  double rtol, atol, most = 0, *y = calloc(2 * n, sizeof *y);
  if (!y)
    return NAN;
  de3_options_get_tolerance(options, &rtol, &atol);
  for (int k = 0; k < SAMPLES; k++) {
    double t = problem->end - (problem->end - problem->start) * k / (SAMPLES - 0.618034);
    de3_solution_eval(solution, 1, &t, y);
    de3_solution_eval(variant, 1, &t, y + n);
    for (size_t u = 0; u < n; u++) {
      double ratio = y[u] == y[n + u] ? 0 : fabs(y[u] - y[n + u]) / (atol + rtol * fabs(y[u]));
      most = fmax(most, isnan(ratio) ? INFINITY : ratio);
    }
  }
  free(y);
  return most;
}

static de3_status fail_above_one(double ratio, de3_solution **solution, de3_status status,
                                 const char *message) {
  if (isnan(ratio))
    return replace(solution, DE3_OUT_OF_MEMORY, "out of memory");
  return ratio <= 1 ? DE3_OK : replace(solution, status, message);
}

de3_status de3i_recheck_inverses(const de3_problem *problem, const de3_options *options,
                                 const de3_solution *raised, de3_solution **solution) {
  return fail_above_one(difference(problem, options, *solution, raised), solution,
                        DE3_INVERSION_FAILED,
                        "the error of an inverse Laplace transform moves the solution by more "
                        "than the tolerance; try a looser one");
}

/* A true zero is at most half of the way to the farther double. */
de3_status de3i_recheck_breaks(const de3_problem *problem, const de3_options *options,
                               const de3_solution *moved, de3_solution **solution) {
  return fail_above_one(
      difference(problem, options, *solution, moved) / 2, solution, DE3_NO_CONVERGENCE,
      "this far from 0, double precision places the jumps of the data too coarsely for the "
      "tolerance; measure time from the start of the interval, or loosen the tolerance");
}

de3_status de3i_recheck_seam(const de3_problem *problem, const de3_options *options,
                             const de3_solution *moved, de3_solution **solution) {
  return fail_above_one(
      difference(problem, options, *solution, moved), solution, DE3_NO_CONVERGENCE,
      "rounding in a formula moves the solution by more than the tolerance; avoid differences of "
      "large terms, measure time from the start of the interval, or loosen the tolerance");
}
