/* A program that knows only the interface of 0.1.0. It passes each struct to the shared library. */
#include "interface_0_1.h"

#include <math.h>
#include <stdio.h>

static int failures;

static void expect(const char *name, double value, double exact) {
  if (!(fabs(value - exact) <= 1e-8 * (1 + fabs(exact)))) {
    printf("%s: %.17g, not %.17g\n", name, value, exact);
    failures++;
  }
}

/* Of the first unknown, at t = 1. Frees the solution. */
static void expect_solved(const char *name, de3_status status, de3_solution **solution,
                          double exact) {
  double t = 1, y = NAN;
  if (status == DE3_OK)
    de3_solution_eval(*solution, 1, &t, &y);
  expect(name, y, exact);
  de3_solution_free(*solution);
}

/* *user times x */
static int scaled(const de3_times *at, const double *x, double *out, void *user) {
  for (size_t i = 0; i < at->count; i++)
    out[i] = *(double *)user * x[i];
  return DE3_CALLBACK_OK;
}

/* t, on an interval that starts at 0 */
static int ramp(const de3_times *at, const double *x, double *out, void *user) {
  (void)x, (void)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = (at->t[i] + (at->left + at->from_left[i]) + (at->right - at->to_right[i])) / 3;
  return DE3_CALLBACK_OK;
}

/* 1 / p */
static int reciprocal(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  (void)user;
  for (size_t i = 0; i < count; i++) {
    double size = hypot(p[i].re, p[i].im);
    out[i] = (de3_complex){p[i].re / size / size, -p[i].im / size / size};
  }
  return DE3_CALLBACK_OK;
}

static void solve_families(const de3_options *options) {
  double minus = -1, half = 0.5, initial[] = {1, 0};
  de3_solution *s = NULL;
  de3_memory integral = {.kind = DE3_KERNEL_ONE};
  de3_ivp ivp = {.n = 1, .order = 2, .b = 1, .initial = initial, .f = scaled, .user = &minus};
  expect_solved("ivp", de3_solve_ivp(&ivp, options, &s), &s, cos(1));

  de3_volterra volterra = {.n = 1, .flags = DE3_LINEAR, .b = 1, .f = ramp, .memory = &integral};
  expect_solved("volterra", de3_solve_volterra(&volterra, options, &s), &s, exp(1) - 1);
  expect_solved("first kind", de3_solve_first_kind(&volterra, options, &s), &s, 1);

  de3_vide vide = {.n = 1, .b = 1, .initial = initial, .f = ramp, .memory = &integral};
  expect_solved("vide", de3_solve_vide(&vide, options, &s), &s, 2 * cosh(1) - 1);

  de3_fractional fractional = {
      .n = 1, .b = 1, .orders = &half, .initial = initial, .f = scaled, .user = &minus};
  expect_solved("fractional", de3_solve_fractional(&fractional, options, &s), &s, exp(1) * erfc(1));

  de3_convolution power = {1, 0, 1, {.kind = DE3_KERNEL_POWER, .order = 0.5, .g = ramp}, {0}};
  expect_solved("power", de3_convolve(&power, options, &s), &s, 1 / tgamma(2.5));
  de3_convolution laplace = {
      1, 0, 1, {.kind = DE3_KERNEL_LAPLACE, .transform = reciprocal, .g = ramp}, {0}};
  expect_solved("laplace", de3_convolve(&laplace, options, &s), &s, 0.5);
}

static void solve_text(const de3_options *options) {
  static const char text[] = "let k = 1; t in [0, 1]; y' = k*y; y(0) = 1";
  de3_problem *problem = NULL;
  de3_solution *s = NULL;
  de3_problem_parse(text, sizeof text - 1, "text", 1, &(de3_parameter){"k", 2}, &problem);
  expect_solved("text", de3_problem_solve(problem, options, &s), &s, exp(2));
  de3_problem_free(problem);
}

static void integrate_on_a_grid(void) {
  de3_grid grid = {DE3_MAP_DE, 0.1, 35, 35};
  double t = 0.5, integral = NAN;
  de3_formula_integrate(DE3_FORMULA_DE3, &grid, 0, 1, ramp, NULL, 1, &t, &integral, NULL);
  expect("formula", integral, 0.125);
}

int main(void) {
  de3_options *options = de3_options_new();
  de3_options_set_tolerance(options, 1e-9, 1e-9);
  solve_families(options);
  solve_text(options);
  integrate_on_a_grid();
  de3_options_free(options);
  return failures != 0;
}
