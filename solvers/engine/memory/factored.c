/* Operations for terms that are, on the panel, base + scale W g(x). */
#include "solvers/engine/memory/term.h"

outcome de3i_factored_evaluate(term *t, const collocation *at) {
  de3i_apply_weights(at->m, t->is->width, t->scale, t->weights, t->integrand, t->base, t->result);
  return FINE;
}

outcome de3i_factored_linearise(term *t, const collocation *at, size_t first, size_t count,
                                const double *x) {
  term_context *c = t->context;
  const de3_memory *given = &t->is->memory;
  t->linearised = count;
  if (!given->g)
    return FINE;
  de3_times times = times_from(&at->times.view, first, count);
  mapping map = {count,
                 t->is->width,
                 c->plan->variables,
                 given->g,
                 given->g_jacobian,
                 &times,
                 given->user,
                 row_size(t->is->width * at->m, t->integrand)};
  double *out = reserve_doubles(&c->books->memory, &t->slopes, map.rows * map.columns * count);
  return out ? de3i_differentiate(c->plan, c->books, &c->scratch, &map, x, out) : FATAL;
}

/* dg / dx at a node. Without a g, the integrand is the first variables themselves. */
static double slope_at(const term *t, size_t component, size_t variable, size_t node) {
  size_t entry = component * t->context->plan->variables + variable;
  return t->is->memory.g ? ((const double *)t->slopes.data)[entry * t->linearised + node]
                         : component == variable;
}

bool de3i_factored_block(const term *t, size_t component, size_t variable, double *out) {
  size_t m = t->linearised, zeros = 0;
  while (zeros < m && slope_at(t, component, variable, zeros) == 0)
    zeros++;
  for (size_t j = 0; zeros < m && j < m; j++) {
    double factor = t->scale * slope_at(t, component, variable, j);
    for (size_t i = 0; i < m; i++)
      out[j * m + i] = t->weights[j * m + i] * factor;
  }
  return zeros < m;
}

double de3i_factored_slope(const term *t, size_t component, size_t variable) {
  return slope_at(t, component, variable, t->linearised - 1);
}
