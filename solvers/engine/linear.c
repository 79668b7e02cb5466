#include "solvers/engine/linear.h"

#include "solvers/engine/failure.h"

#include <cblas.h>

/* Up to this many equations, or this many rows, the exact matrix costs no more than the iterations
 * that it saves. */
enum { DENSE_EQUATIONS = 12, DENSE_ROWS = 160 };

void de3i_matrix_product(size_t m, double scale, const double *left, const double *right,
                         double *out) {
  int size = (int)m;
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, scale, left, size, right,
              size, 0, out, size);
}

static double *stage_chain(const solver *s, const linear_system *system, const term *stage) {
  return (double *)system->chains.data + (size_t)(stage - s->terms) * s->panel.m * s->panel.m;
}

const double *de3i_chain(const solver *s, const linear_system *system, size_t row) {
  const term *stage = s->facts[row].stage;
  return stage ? stage_chain(s, system, stage) : NULL;
}

/* For whole orders these are the powers of A. */
static bool build_chains(solver *s, linear_system *system) {
  size_t m = s->panel.m;
  if (!reserve_doubles(&s->lasting, &system->chains, s->stage_count * m * m))
    return false;
  for (const term *t = s->terms; t < s->terms + s->stage_count; t++) {
    double *chain = stage_chain(s, system, t);
    if (t->parent)
      de3i_matrix_product(m, t->scale, t->weights, stage_chain(s, system, t->parent), chain);
    else
      for (size_t k = 0; k < m * m; k++)
        chain[k] = t->scale * t->weights[k];
  }
  return true;
}

outcome de3i_linear_factor(solver *s, linear_system *system) {
  if (!build_chains(s, system))
    return de3i_fail_for_memory(s);
  s->counts[DE3_COUNT_FACTORISATIONS]++;
  system->dense = s->n <= DENSE_EQUATIONS || s->n * s->panel.m <= DENSE_ROWS;
  return system->dense ? de3i_dense_factor(s, system) : de3i_schur_factor(s, system);
}

void de3i_linear_solve(solver *s, const linear_system *system) {
  (system->dense ? de3i_dense_solve : de3i_schur_solve)(s, system, s->panel.residual);
}
