#include "solvers/engine/newton/jacobian.h"

#include <cblas.h>

void de3i_matrix_product(size_t m, double scale, const double *left, const double *right,
                         double *out) {
  int size = (int)m;
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, size, size, size, scale, left, size, right,
              size, 0, out, size);
}

static void build_chains(const jacobian *j, const panel *p) {
  size_t m = p->at.m;
  for (const term *t = p->terms.first; t < p->terms.lower_end; t++) {
    double *chain = chain_of(j, p, t->is->row);
    if (t->is->parent)
      de3i_matrix_product(m, t->scale, t->weights, chain_of(j, p, t->is->parent->row), chain);
    for (size_t k = 0; !t->is->parent && k < m * m; k++)
      chain[k] = t->scale * t->weights[k];
  }
}

outcome de3i_linearise(jacobian *j, panel *p, size_t first, size_t count) {
  const plan *plan = p->plan;
  size_t m = p->at.m, inputs = plan->rows - plan->input_row;
  reserve_doubles(&p->books->memory, &j->chains, plan->lower_count * m * m);
  double *x = reserve_doubles(&p->books->memory, &j->storage, (plan->n + 1) * inputs * count);
  if (!x)
    return FATAL;
  j->count = count;
  j->inputs = inputs;
  j->equations = x + inputs * count;
  build_chains(j, p);
  for (size_t c = 0; c < inputs; c++)
    row_copy(count, value_row(p, plan->input_row + c) + first, x + c * count);
  de3_times at = times_from(&p->at.times.view, first, count);
  /* The residual and w stand in for the size of F. */
  double size = row_size(plan->n * m, p->residual) + row_size(plan->n * m, p->values);
  mapping f = {
      count, plan->n, inputs, plan->system->f, plan->system->jacobian, &at, plan->system->user,
      size};
  p->books->counts[DE3_COUNT_JACOBIAN_POINTS] += count;
  p->books->counts[DE3_COUNT_FUNCTION_POINTS] += f.slopes || !inputs ? 0 : (inputs + 1) * count;
  outcome result = de3i_differentiate(plan, p->books, &j->scratch, &f, x, j->equations);
  for (term *t = p->terms.lower_end; t < p->terms.end && result == FINE; t++)
    result = t->weights ? t->kind->linearise(t, &p->at, first, count, x) : FINE;
  return result;
}
