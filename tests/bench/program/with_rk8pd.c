/* GSL's Prince-Dormand method of order 8. It has no dense output, so it steps to each time. */
#include "tests/bench/program/bench.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>

static int slope(double t, const double *state, double *out, void *user) {
  (void)t;
  first_order_slope(((const job *)user)->problem, state, out);
  return GSL_SUCCESS;
}

bool run_rk8pd(job *work) {
  const problem *p = work->problem;
  if (!p->ode)
    return false;
  gsl_odeiv2_system system = {slope, NULL, p->n * (size_t)p->ode->order, work};
  gsl_odeiv2_driver *driver = gsl_odeiv2_driver_alloc_y_new(&system, gsl_odeiv2_step_rk8pd, 1e-3,
                                                            work->setting[0], work->setting[0]);
  gsl_odeiv2_driver_set_nmax(driver, 1000000);
  double t = 0, state[MOST_STATES];
  p->ode->start(state);
  int status = GSL_SUCCESS;
  for (size_t i = 0; i < p->count && status == GSL_SUCCESS; i++) {
    status = gsl_odeiv2_driver_apply(driver, &t, work->t[i], state);
    store_state(work, i, state);
  }
  work->failure = status == GSL_SUCCESS ? NULL : gsl_strerror(status);
  gsl_odeiv2_driver_free(driver);
  return true;
}
