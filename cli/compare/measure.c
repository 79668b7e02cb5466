#include "cli/compare/comparison.h"
#include "cli/format.h"
#include "cli/progress.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

enum { MOST_REPEATS = 5 };
static const double seconds_for_repeats = 0.005;

/* The exponent e in |g| ~ distance^(e - 1) at an end, from the largest |g| at two depths. It is
 * rounded to two digits and kept in [0.01, 1]. */
static double estimate_exponent(const de3_problem *problem, bool left) {
  enum { SAMPLES = 8, DECADES = 20 };
  double length = de3_problem_end(problem) - de3_problem_start(problem), size[2] = {0, 0};
  for (int depth = 0; depth < 2; depth++)
    for (int i = 0; i < SAMPLES; i++) {
      double near = length * pow(10, -DECADES * (depth + 1) - 0.125 * i), g = 0;
      de3_problem_eval_integrand(problem, 1, left ? &near : &length, left ? &length : &near, &g);
      size[depth] = fmax(size[depth], fabs(g));
    }
  double exponent = 1 + log10(size[0] / size[1]) / DECADES;
  return isfinite(exponent) ? fmin(fmax(round(100 * exponent) / 100, 0.01), 1) : 1;
}

static outcome choose_grids(comparison *c) {
  if (c->alpha == 0)
    c->alpha = estimate_exponent(c->problem, true);
  if (c->beta == 0)
    c->beta = estimate_exponent(c->problem, false);
  for (size_t k = 0; k < c->n.count * FORMULAS; k++) {
    de3_formula formula = (de3_formula)(k % FORMULAS);
    int n = (int)c->n.values[k / FORMULAS];
    double d = formula < DE3_FORMULA_DE1 ? c->d_se : c->d_de;
    const char *message = "";
    if (de3_formula_grid(formula, n, d, c->alpha, c->beta, &c->measured[k].grid, &message))
      return FAIL(OUTCOME_BAD_INPUT, "%s with n = %d, d = %g, alpha = %g and beta = %g: %s",
                  de3_formula_name(formula), n, d, c->alpha, c->beta, message);
  }
  return OUTCOME_OK;
}

/* The solver's answer at the tightest tolerance that it reaches. */
static outcome solve_for_reference(comparison *c, const double *t, double *reference) {
  static const double tolerances[] = {1e-14, 1e-13, 1e-12, 1e-10, 1e-8};
  de3_options *options = de3_options_new();
  if (!options)
    exit_out_of_memory();
  de3_options_set_output_times(options, c->points, t);
  de3_solution *solution = NULL;
  for (size_t i = 0; i < sizeof tolerances / sizeof *tolerances; i++) {
    c->reference_tolerance = tolerances[i];
    de3_options_set_tolerance(options, tolerances[i], tolerances[i]);
    de3_solution_free(solution);
    solution = solve_with_progress(c->problem, options, c->quiet);
    if (de3_solution_status(solution) == DE3_OK || de3_solution_status(solution) == DE3_CANCELLED)
      break;
  }
  outcome status = OUTCOME_OK;
  if (de3_solution_status(solution) || de3_solution_eval(solution, c->points, t, reference))
    status = FAIL(OUTCOME_NOT_SOLVED, "no reference to measure against: %s",
                  de3_solution_message(solution));
  de3_solution_free(solution);
  de3_options_free(options);
  return status;
}

static outcome find_reference(comparison *c, const double *t, double *reference) {
  if (!de3_problem_has_exact(c->problem, 0))
    return solve_for_reference(c, t, reference);
  if (de3_problem_eval_exact(c->problem, 0, c->points, t, reference) == DE3_OUT_OF_MEMORY)
    exit_out_of_memory();
  for (size_t i = 0; i < c->points; i++)
    if (!isfinite(reference[i]))
      return FAIL(OUTCOME_BAD_INPUT, "the exact integral is not finite at %s",
                  show_number(t[i]).text);
  return OUTCOME_OK;
}

static int integrand(const de3_times *at, const double *x, double *out, void *problem) {
  (void)x;
  return de3_problem_eval_integrand(problem, at->count, at->from_left, at->to_right, out) == DE3_OK
             ? DE3_CALLBACK_OK
             : DE3_CALLBACK_STOP;
}

/* Processor time, which other programs on the machine disturb less than they do the clock. */
static double seconds_used(void) {
  return (double)clock() / CLOCKS_PER_SEC;
}

/* The time is the best of a few runs, each from the integrand to the values at all the points. */
static outcome run_formula(const comparison *c, size_t k, const double *t, double *values) {
  de3_formula formula = (de3_formula)(k % FORMULAS);
  measurement *m = &c->measured[k];
  double deadline = seconds_used() + seconds_for_repeats;
  m->seconds = INFINITY;
  for (int run = 0; run == 0 || (run < MOST_REPEATS && seconds_used() < deadline); run++) {
    const char *message = "";
    double start = seconds_used();
    if (de3_formula_integrate(formula, &m->grid, de3_problem_start(c->problem),
                              de3_problem_end(c->problem), integrand, c->problem, c->points, t,
                              values, &message))
      return FAIL(OUTCOME_NOT_SOLVED, "%s with n = %g: %s", de3_formula_name(formula),
                  c->n.values[k / FORMULAS], message);
    m->seconds = fmin(m->seconds, seconds_used() - start);
  }
  return OUTCOME_OK;
}

static double largest_difference(size_t count, const double *x, const double *y) {
  double largest = 0;
  for (size_t i = 0; i < count; i++)
    largest = fmax(largest, isfinite(x[i]) ? fabs(x[i] - y[i]) : INFINITY);
  return largest;
}

outcome measure(comparison *c) {
  double a = de3_problem_start(c->problem), b = de3_problem_end(c->problem);
  double half = (b - a) / 2, g = 0;
  if (de3_problem_eval_integrand(c->problem, 1, &half, &half, &g) == DE3_INVALID_ARGUMENT)
    return FAIL(OUTCOME_BAD_INPUT, "compare needs one plain integral, F(t) = int(g(s), s), not: %s",
                de3_problem_class(c->problem));
  double *t = allocate(3 * c->points, sizeof *t);
  double *reference = t + c->points, *values = reference + c->points;
  for (size_t i = 0; i < c->points; i++)
    t[i] = a + (b - a) * ((double)(i + 1) / (double)(c->points + 1));
  c->measured = allocate(c->n.count * FORMULAS, sizeof *c->measured);
  outcome status = choose_grids(c);
  if (!status)
    status = find_reference(c, t, reference);
  for (size_t k = 0; !status && k < c->n.count * FORMULAS; k++) {
    status = run_formula(c, k, t, values);
    c->measured[k].error = largest_difference(c->points, values, reference);
  }
  free(t);
  return status;
}
