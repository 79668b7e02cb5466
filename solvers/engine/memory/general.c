/* z = integral of K(t, s, x(s)). The integrand is the variables, and the panel's part is a new
 * quadrature for each iterate, which can be judged only once the panel is solved. */
#include "solvers/engine/memory/kernel_term.h"

typedef struct general_state {
  kernel_term common;
  size_t stride; /* between the rows of the slopes */
} general_state;

static outcome open_panel(term *t, const collocation *at) {
  t->weights = at->rule->a;
  t->scale = 1;
  t->favours_newton = true;
  return de3i_kernel_term_set_base(t, at);
}

static outcome add_rows(term *t, const collocation *at, size_t first, size_t count) {
  local_rule *local = &((kernel_term *)t->state)->local;
  outcome result = de3i_local_rule_sample(local, at, first, count, at->span.length, t->integrand);
  for (size_t k = t->is->width * count; k-- > 0 && result == FINE;) {
    size_t node = first + k % count, entry = k / count * at->m + node;
    double *summands = local->kernel->batch->values + k * local->grid.m, sum = 0;
    result = de3i_local_rule_weigh(local, at, node, at->span.length, summands);
    for (size_t q = 0; q < local->grid.m; q++)
      sum += summands[q];
    t->result[entry] = t->base[entry] + sum;
  }
  return result;
}

static outcome evaluate(term *t, const collocation *at) {
  enum { MOST_VALUES = 1 << 16 }; /* a batch stays in the cache */
  local_rule *local = &((kernel_term *)t->state)->local;
  if (!de3i_local_rule_begin(local, at))
    return FATAL;
  size_t batch = 1 + MOST_VALUES / (local->grid.m * (t->is->width + t->is->g_width));
  outcome result = FINE;
  for (size_t end = at->m, count = 0; end > 0 && result == FINE; end -= count) {
    count = end < batch ? end : batch;
    result = add_rows(t, at, end - count, count);
  }
  return result;
}

/* The kernel and its Jacobian on the batch, as functions of the variables alone. */
static int kernel_values(const de3_times *unused, const double *x, double *out, void *user) {
  (void)unused;
  const kernel *k = user;
  return k->given.pair(&k->batch->t.view, &k->batch->s.view, k->batch->lag, x, out, k->given.user);
}

static int kernel_slopes(const de3_times *unused, const double *x, double *out, void *user) {
  kernel slopes = *(const kernel *)user;
  slopes.given.pair = slopes.given.pair_jacobian;
  return kernel_values(unused, x, out, &slopes);
}

/* For each node and each entry of dK/dx, `slopes` gets a row of m, and then its mean slope. */
static outcome linearise(term *t, const collocation *at, size_t first, size_t count,
                         const double *x) {
  const double negligible = 1e-11; /* Newton's method needs only half the digits of its matrix */
  (void)x;
  kernel_term *own = t->state;
  term_context *c = t->context;
  local_rule *local = &own->local;
  size_t entries = t->is->width * t->is->g_width, size = local->grid.m, m = at->m;
  mapping map = {size,
                 t->is->width,
                 t->is->g_width,
                 kernel_values,
                 own->kernel.given.pair_jacobian ? kernel_slopes : NULL,
                 .user = &own->kernel};
  double *row = reserve_doubles(&c->books->memory, &t->slopes, entries * (count * (m + 1) + size));
  if (!row)
    return FATAL;
  double *samples = row + entries * count * (m + 1);
  t->linearised = count;
  ((general_state *)t->state)->stride = m + 1;
  outcome result = FINE;
  for (size_t node = first; node < first + count && result == FINE; node++) {
    result = de3i_local_rule_sample(local, at, node, 1, at->span.length, t->integrand);
    if (result == FINE)
      result = de3i_differentiate(c->plan, c->books, &c->scratch, &map, c->batch->x, samples);
    for (size_t k = 0; k < entries && result == FINE; k++, row += m + 1) {
      result = de3i_local_rule_weigh(local, at, node, at->span.length, samples + k * size);
      de3i_local_rule_project(local, at->nodes, node, samples + k * size, negligible, 0, row);
      row[m] = 0;
      for (size_t j = 0; j < m; j++)
        row[m] += row[j] / at->nodes->x[node];
    }
  }
  return result;
}

static const double *row_of(const term *t, size_t node, size_t component, size_t variable) {
  size_t entry = (node * t->is->width + component) * t->is->g_width + variable;
  return (const double *)t->slopes.data + entry * ((const general_state *)t->state)->stride;
}

static bool block(const term *t, size_t component, size_t variable, double *out) {
  for (size_t m = t->linearised, i = 0; i < m; i++)
    for (size_t j = 0; j < m; j++)
      out[j * m + i] = row_of(t, i, component, variable)[j];
  return true;
}

static double slope(const term *t, size_t component, size_t variable) {
  return row_of(t, t->linearised - 1, component, variable + 1)[-1];
}

const term_kind de3i_general_term = {sizeof(general_state),
                                     .prepare = de3i_kernel_term_prepare,
                                     .release = de3i_kernel_term_release,
                                     .begin = de3i_kernel_term_begin,
                                     .open = open_panel,
                                     .evaluate = evaluate,
                                     .linearise = linearise,
                                     .block = block,
                                     .slope = slope,
                                     .settle = de3i_kernel_term_settle,
                                     .commit = de3i_kernel_term_commit};
