/* Abel's equation u(t) = 1 - integral of u(s) / sqrt(t - s) ds, to 1e-12. */
#include <de3/de3.h>
#include <math.h>
#include <stdio.h>

static int one(const de3_times *at, const double *x, double *out, void *user) {
  (void)x, (void)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = 1;
  return DE3_CALLBACK_OK;
}

static int kernel(size_t count, const double *lag, double *out, void *user) {
  (void)user;
  for (size_t i = 0; i < count; i++)
    out[i] = -1 / sqrt(lag[i]);
  return DE3_CALLBACK_OK;
}

int main(void) {
  const de3_memory term = {.kind = DE3_KERNEL_LAG, .lag = kernel};
  const de3_volterra problem = {
      .n = 1, .flags = DE3_LINEAR, .a = 0, .b = 1, .f = one, .memory = &term};
  de3_options *options = de3_options_new();
  de3_options_set_tolerance(options, 1e-12, 1e-12);
  de3_solution *solution = NULL;
  const de3_status status = de3_solve_volterra(&problem, options, &solution);

  const double t = 0.5, pi = acos(-1), exact = exp(pi * t) * erfc(sqrt(pi * t));
  double u = NAN;
  de3_solution_eval(solution, 1, &t, &u);
  printf("u(%g) = %.15f, estimated error %.1e, true error %.1e\n", t, u,
         de3_solution_error(solution), fabs(u - exact));
  de3_solution_free(solution);
  de3_options_free(options);
  return status == DE3_OK && fabs(u - exact) < 2e-12 ? 0 : 1;
}
