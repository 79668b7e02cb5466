/* y' = 1 + y^2, y(0) = 0 has the solution tan t, which ends at pi/2. The solve fails, says why, and
 * returns the part before that. */
#include <de3/de3.h>
#include <stdio.h>

static int slope(const de3_times *at, const double *y, double *out, void *user) {
  (void)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = 1 + y[i] * y[i];
  return DE3_CALLBACK_OK;
}

int main(void) {
  const de3_ivp problem = {.n = 1, .a = 0, .b = 2, .initial = (double[]){0}, .f = slope};
  de3_solution *solution = NULL;
  const de3_status status = de3_solve_ivp(&problem, NULL, &solution);
  puts(de3_solution_message(solution));
  printf("solved up to %.6f, and to the tolerance up to %.6f\n", de3_solution_end(solution),
         de3_solution_valid_until(solution));
  de3_solution_free(solution);
  return status != DE3_BLOW_UP;
}
