/* Block (i, k) of -d(residual)/dw is [I] - sum over the variables v of unknown k of
 * (dF_i/dx_v + sum over l of dF_i/dz_l dz_l/dx_v) chain_v, where the slopes of F are diagonal. */
#include "solvers/engine/failure.h"
#include "solvers/engine/jacobian.h"
#include "solvers/engine/linear.h"
#include "solvers/engine/small_lu.h"
#include "solvers/engine/weights.h"
#include "src/simd.h"

#include <lapacke.h>

typedef struct dense_system {
  buffer storage, pivots, general;
  double *matrix;
  size_t stride;
  bool small;
  double *effect, *product; /* m x m scratch */
} dense_system;

/* block -= diag(slope) * op, with NULL for the identity. */
DE3_CLONES static void subtract(size_t m, const double *restrict slope, const double *restrict op,
                                double *restrict block, size_t stride) {
  for (size_t j = 0; j < m; j++) {
    if (!op)
      block[j * stride + j] -= slope[j];
    for (size_t i = 0; op && i < m; i++)
      block[j * stride + i] -= slope[i] * op[j * m + i];
  }
}

/* Adds the effect of an unknown's w on the equations through one input row, given as op. */
static void add_input(const solver *s, const dense_system *d, size_t row, size_t unknown,
                      const double *op) {
  size_t m = s->panel.m;
  for (size_t i = 0; i < s->n; i++) {
    const double *slope = de3i_equation_slope(s, i, row);
    if (slope)
      subtract(m, slope, op, d->matrix + unknown * m * d->stride + i * m, d->stride);
  }
}

/* With d->effect = d(memory row)/d(variable). */
static void add_memory_row(const solver *s, const linear_system *system, size_t row,
                           size_t variable) {
  const dense_system *d = system->whole;
  size_t source = s->variable_rows[variable];
  const double *chain = de3i_chain(s, system, source);
  if (chain)
    de3i_matrix_product(s->panel.m, 1, d->effect, chain, d->product);
  add_input(s, d, row, s->facts[source].unknown, chain ? d->product : d->effect);
}

static void add_weighted_term(const solver *s, const linear_system *system, const term *t) {
  size_t m = s->panel.m;
  double *effect = system->whole->effect;
  for (size_t l = 0; l < t->width; l++)
    for (size_t v = 0; v < s->system->variable_count; v++) {
      const double *slope = de3i_integrand_slope(s, t, l, v);
      if (!slope)
        continue;
      for (size_t j = 0; j < m; j++)
        for (size_t i = 0; i < m; i++)
          effect[j * m + i] = t->weights[j * m + i] * (t->scale * slope[j]);
      add_memory_row(s, system, t->row + l, v);
    }
}

static outcome add_general_term(solver *s, const linear_system *system, const term *t) {
  dense_system *d = system->whole;
  size_t m = s->panel.m;
  size_t entries = t->width * t->g_width;
  double *rows = reserve_doubles(&s->lasting, &d->general, entries * m * m);
  if (!rows)
    return de3i_fail_for_memory(s);
  for (size_t i = 0; i < m; i++) {
    outcome result = de3i_differentiate_general(s, t, i, rows + i * entries * m);
    if (result != FINE)
      return result;
  }
  for (size_t entry = 0; entry < entries; entry++) {
    for (size_t j = 0; j < m; j++)
      for (size_t i = 0; i < m; i++)
        d->effect[j * m + i] = rows[(i * entries + entry) * m + j];
    add_memory_row(s, system, t->row + entry / t->g_width, entry % t->g_width);
  }
  return FINE;
}

static bool reserve(solver *s, linear_system *system) {
  size_t m = s->panel.m;
  size_t size = s->n * m;
  if (!system->whole)
    system->whole = de3i_arena_zeros(&s->lasting, 1, sizeof *system->whole);
  dense_system *d = system->whole;
  if (!d || !de3i_buffer_reserve(&s->lasting, &d->pivots, size, sizeof(lapack_int)))
    return false;
  d->small = size <= SMALL_LU_ROWS && !is_sinc(&s->panel.rule->nodes);
  d->stride = small_lu_stride(size);
  size_t factors = d->small ? small_lu_storage(size) : size * d->stride;
  d->matrix = reserve_doubles(&s->lasting, &d->storage, factors + 2 * m * m);
  if (!d->matrix)
    return false;
  d->effect = d->matrix + factors;
  d->product = d->effect + m * m;
  return true;
}

static outcome assemble(solver *s, const linear_system *system) {
  const dense_system *d = system->whole;
  size_t size = s->n * s->panel.m;
  memset(d->matrix, 0, size * d->stride * sizeof *d->matrix);
  for (size_t k = 0; s->system->form == DE3_FORM_EXPLICIT && k < size; k++)
    d->matrix[k * d->stride + k] = 1;
  for (size_t v = 0; v < s->system->variable_count; v++) {
    size_t source = s->variable_rows[v];
    add_input(s, d, s->input_row + v, s->facts[source].unknown, de3i_chain(s, system, source));
  }
  outcome result = FINE;
  for (size_t k = s->stage_count; k < s->term_count && result == FINE; k++) {
    const term *t = &s->terms[k];
    if (is_fredholm(t))
      continue;
    if (is_general(t))
      result = add_general_term(s, system, t);
    else
      add_weighted_term(s, system, t);
  }
  return result;
}

outcome de3i_dense_factor(solver *s, linear_system *system) {
  if (!reserve(s, system))
    return de3i_fail_for_memory(s);
  outcome result = de3i_update_jacobian(s, 0, s->panel.m);
  if (result == FINE)
    result = assemble(s, system);
  if (result != FINE)
    return result;
  lapack_int size = (lapack_int)(s->n * s->panel.m);
  s->work += (size_t)size * (size_t)size / 200 * (size_t)size;
  const dense_system *d = system->whole;
  if (d->small)
    return de3i_small_lu_factor((size_t)size, d->matrix, d->pivots.data) ? FINE : DIVERGED;
  lapack_int singular = (size < THREADED_LU_ROWS ? LAPACKE_dgetrf_work : LAPACKE_dgetrf2_work)(
      LAPACK_COL_MAJOR, size, size, d->matrix, (lapack_int)d->stride, d->pivots.data);
  return singular ? DIVERGED : FINE;
}

void de3i_dense_solve(const solver *s, const linear_system *system, double *x) {
  const dense_system *d = system->whole;
  lapack_int size = (lapack_int)(s->n * s->panel.m);
  if (d->small)
    de3i_small_lu_solve((size_t)size, d->matrix, d->pivots.data, x);
  else
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', size, 1, d->matrix, (lapack_int)d->stride,
                        d->pivots.data, x, size);
}
