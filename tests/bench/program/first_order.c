/* The peers solve first-order systems: their state holds y and then its derivatives. */
#include "tests/bench/program/bench.h"

void first_order_slope(const problem *p, const double *state, double *slope) {
  size_t lower = p->n * (size_t)(p->ode->order - 1);
  for (size_t r = 0; r < lower; r++)
    slope[r] = state[p->n + r];
  p->ode->f.point(state, slope + lower);
}

void store_state(job *work, size_t i, const double *state) {
  for (size_t r = 0; r < work->problem->n; r++)
    work->y[r * work->problem->count + i] = state[r];
}
