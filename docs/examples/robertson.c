/* Robertson's stiff kinetics to t = 1e11. The second species stays below 4e-5, so it gets a smaller
 * absolute tolerance. */
#include <de3/de3.h>
#include <math.h>
#include <stdio.h>

static int rates(const de3_times *at, const double *y, double *out, void *user) {
  (void)user;
  const size_t count = at->count;
  const double *a = y, *b = y + count, *c = y + 2 * count;
  for (size_t i = 0; i < count; i++) {
    out[i] = 1e4 * b[i] * c[i] - 0.04 * a[i];
    out[2 * count + i] = 3e7 * b[i] * b[i];
    out[count + i] = -out[i] - out[2 * count + i];
  }
  return DE3_CALLBACK_OK;
}

static int jacobian(const de3_times *at, const double *y, double *out, void *user) {
  (void)user;
  const size_t count = at->count;
  for (size_t i = 0; i < count; i++) {
    const double b = y[count + i], c = y[2 * count + i];
    const double entries[3][3] = {
        {-0.04, 1e4 * c, 1e4 * b}, {0.04, -1e4 * c - 6e7 * b, -1e4 * b}, {0, 6e7 * b, 0}};
    for (size_t row = 0; row < 3; row++)
      for (size_t column = 0; column < 3; column++)
        out[(row * 3 + column) * count + i] = entries[row][column];
  }
  return DE3_CALLBACK_OK;
}

int main(void) {
  const de3_ivp problem = {
      .n = 3, .a = 0, .b = 1e11, .initial = (double[]){1, 0, 0}, .f = rates, .jacobian = jacobian};
  de3_options *options = de3_options_new();
  de3_options_set_atols(options, 3, (double[]){1e-10, 1e-14, 1e-10});
  de3_solution *solution = NULL;
  const de3_status status = de3_solve_ivp(&problem, options, &solution);
  for (int decade = -1; decade <= 11; decade += 2) {
    const double t = pow(10, decade);
    double y[3] = {NAN, NAN, NAN};
    de3_solution_eval(solution, 1, &t, y);
    printf("%7.0e  %.6e  %.6e  %.6e\n", t, y[0], y[1], y[2]);
  }
  puts(de3_solution_message(solution));
  de3_solution_free(solution);
  de3_options_free(options);
  return status != DE3_OK;
}
