/* A plate in a viscous fluid, y'' + c D^1.5 y + y = 0, released from y = 1: one system, solved for
 * three values of c. */
#include <de3/de3.h>
#include <stdio.h>

static int acceleration(const de3_times *at, const double *x, double *out, void *user) {
  const double *y = x, *drag = x + at->count, c = *(const double *)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = -c * drag[i] - y[i];
  return DE3_CALLBACK_OK;
}

int main(void) {
  double c = 0;
  de3_system *system = de3_system_new(1, 0, 20);
  de3_system_set_unknown(system, 0, 2, (double[]){1, 0});
  de3_system_add_variable(system, 0, 0);
  de3_system_add_variable(system, 0, 1.5);
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, DE3_LINEAR, acceleration, NULL, &c);

  de3_status status = DE3_OK;
  for (int k = 0; k < 3 && status == DE3_OK; k++) {
    c = 0.5 * k;
    de3_solution *solution = NULL;
    status = de3_system_solve(system, NULL, &solution);
    double y = 0;
    de3_solution_eval(solution, 1, (double[]){20}, &y);
    printf("c = %.1f: y(20) = %.9f (%s)\n", c, y, de3_status_string(status));
    de3_solution_free(solution);
  }
  de3_system_free(system);
  return status != DE3_OK;
}
