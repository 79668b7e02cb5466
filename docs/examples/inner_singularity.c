/* The integral of 1 / sqrt|s - 1| from 0 to 2, which is 4. A break at 1 gives the callback its
 * distance to the singularity at full precision. */
#include <de3/de3.h>
#include <math.h>
#include <stdio.h>

static int integrand(const de3_times *at, const double *x, double *out, void *user) {
  (void)x, (void)user;
  const double *distance = at->right == 1 ? at->to_right : at->from_left;
  for (size_t i = 0; i < at->count; i++)
    out[i] = 1 / sqrt(distance[i]);
  return DE3_CALLBACK_OK;
}

int main(void) {
  de3_options *options = de3_options_new();
  de3_options_add_breaks(options, 1, (double[]){1});
  de3_solution *solution = NULL;
  const de3_status status = de3_integrate(integrand, NULL, 0, 2, options, &solution);
  double integral = NAN;
  de3_solution_eval(solution, 1, (double[]){2}, &integral);
  printf("%.12f\n", integral);
  de3_solution_free(solution);
  de3_options_free(options);
  return status == DE3_OK && fabs(integral - 4) < 5e-10 ? 0 : 1;
}
