#include "solvers/engine/weights.h"

#include "solvers/engine/corners.h"
#include "solvers/engine/failure.h"
#include "solvers/engine/jacobian.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/local_rule.h"
#include "solvers/engine/segments.h"
#include "src/simd.h"

double de3i_kernel_factor(const term *t) {
  return t->memory.kind == DE3_KERNEL_POWER ? 1 / tgamma(t->memory.order) : 1;
}

/* Returns the largest |k|. */
DE3_CLONES static double weigh_columns(size_t count, double length, const double *restrict a,
                                       const double *restrict k, double *restrict w) {
  for (size_t i = 0; i < count; i++)
    w[i] = length * a[i] * k[i];
  return row_first_bad(count, k) < count ? NAN : row_size(count, k);
}

DE3_CLONES static void set_column(const panel *p, size_t j, kernel_batch *batch, size_t first) {
  const double *x = p->rule->nodes.x;
  row_fill(p->m, p->times.t[j], batch->s.t + first);
  row_fill(p->m, p->times.from_left[j], batch->s.from_left + first);
  row_fill(p->m, p->times.to_right[j], batch->s.to_right + first);
  double *restrict lag = batch->lag + first;
  double length = p->span.length;
  for (size_t i = 0, m = p->m; i < m; i++)
    lag[i] = length * (x[i] - x[j]);
}

/* W_ij = A_ij k(t_i, t_j), which reads the kernel past the diagonal. It goes in strips of columns
 * that stay in the cache; the last overlaps the one before. */
static outcome nystrom_weights(solver *s, const term *t, double *w) {
  const panel *p = &s->panel;
  size_t m = p->m;
  size_t strips = 1 + m * m / 600;
  size_t width = (m + strips - 1) / strips;
  kernel_batch *batch = de3i_kernel_batch(s, t, width * m, p->span.segment);
  if (!batch)
    return de3i_fail_for_memory(s);
  for (size_t j = 0; j < width; j++) {
    row_copy(m, p->times.t, batch->t.t + j * m);
    row_copy(m, p->times.from_left, batch->t.from_left + j * m);
    row_copy(m, p->times.to_right, batch->t.to_right + j * m);
  }
  t->local->signs = (quadrature_signs){0};
  for (size_t next = 0; next < m; next += width) {
    size_t first = next + width > m ? m - width : next;
    for (size_t j = 0; j < width; j++)
      set_column(p, first + j, batch, j * m);
    outcome result = de3i_kernel_evaluate(s, t);
    if (result != FINE)
      return result;
    double size = weigh_columns(batch->count, p->span.length, p->rule->a + first * m, batch->values,
                                w + first * m);
    if (isnan(size))
      return de3i_kernel_not_finite(s, row_first_bad(batch->count, batch->values) % s->panel.m);
    t->local->signs.mass = larger(t->local->signs.mass, p->span.length * size);
  }
  return FINE;
}

/* The band from the lag `near` to the kernel's next corner on the panel, if it has one. */
static band band_from(const term *t, double near, double length) {
  double corner = de3i_corner_between(t, near, length);
  double far = isnan(corner) ? INFINITY : corner;
  return (band){near, far, near / length, far / length};
}

static size_t first_node_in(const solver *s, band lags) {
  return de3i_count_below(s->panel.m, s->panel.rule->nodes.x, nextafter(lags.near_share, INFINITY));
}

/* Leaves the summands of the nodes that reach the band in the kernel batch. */
static outcome weigh_band(solver *s, const term *t, band lags, double length) {
  size_t m = s->panel.m;
  size_t first = first_node_in(s, lags);
  t->local->lags = lags;
  outcome result = first < m ? de3i_local_rule_sample(s, t, first, m - first, length) : FINE;
  for (size_t i = m; i-- > first && result == FINE;)
    result = de3i_local_rule_weigh(s, t, i, length,
                                   s->kernel_batch->values + (i - first) * t->local->grid.m);
  return result;
}

/* Refines the rule until it serves for every band. */
static outcome weigh_kernel(solver *s, const term *t, double length) {
  outcome result = FINE;
  for (bool again = true; again && result == FINE;) {
    if (!de3i_local_rule_begin(s, t))
      return de3i_fail_for_memory(s);
    for (band lags = band_from(t, 0, length); lags.near < length && result == FINE;
         lags = band_from(t, lags.far, length))
      result = weigh_band(s, t, lags, length);
    if (result == FINE)
      result = de3i_local_rule_judge(s, t, &again);
  }
  return result;
}

/* w has room for one more row. */
static void add_band(const solver *s, const term *t, double *w) {
  local_rule *local = t->local;
  size_t m = s->panel.m;
  double *row = w + m * m;
  const double *summands = s->kernel_batch->values;
  for (size_t i = first_node_in(s, local->lags); i < m; i++, summands += local->grid.m) {
    de3i_local_rule_project(local, &s->panel.rule->nodes, i, summands,
                            0.01 * s->accuracy.quadrature, local->signs.mass, row);
    for (size_t j = 0; j < m; j++)
      w[j * m + i] += row[j];
  }
}

static outcome product_weights(solver *s, const term *t, double length, double *w) {
  outcome result = weigh_kernel(s, t, length);
  if (result != FINE)
    return result;
  row_fill(s->panel.m * s->panel.m, 0, w);
  add_band(s, t, w);
  double last = t->local->lags.near; /* of the band that the batch still held */
  for (band lags = band_from(t, 0, length); lags.near < last && result == FINE;
       lags = band_from(t, lags.far, length))
    if ((result = weigh_band(s, t, lags, length)) == FINE)
      add_band(s, t, w);
  return result;
}

/* A power's weights scale with the panel, and a lag kernel's depend on its length alone. */
static outcome find_weights(solver *s, term *t, double length) {
  local_rule *local = t->local;
  const panel_rule *rule = s->panel.rule;
  for (const cached_weights *known = local->cache; known < local->cache + CACHED_WEIGHTS; known++)
    if (known->rule == rule && known->length == length) {
      local->signs = (quadrature_signs){.mass = known->mass, .sharp = known->sharp};
      t->weights = known->matrix.data;
      return FINE;
    }
  cached_weights *slot = &local->cache[local->oldest];
  slot->rule = NULL;
  double *w = reserve_doubles(&s->passing, &slot->matrix, (s->panel.m + 1) * s->panel.m);
  if (!w)
    return de3i_fail_for_memory(s);
  t->weights = w;
  bool tame = t->memory.kind == DE3_KERNEL_PAIR && (t->memory.flags & DE3_MEMORY_TAME);
  outcome result =
      tame && is_sinc(&rule->nodes) ? nystrom_weights(s, t, w) : product_weights(s, t, length, w);
  if (result == FINE && !reads_times(t)) {
    *slot = (cached_weights){rule, length, local->signs.mass, local->signs.sharp, slot->matrix};
    local->oldest = (local->oldest + 1) % CACHED_WEIGHTS;
  }
  return result;
}

outcome de3i_set_weights(solver *s, term *t) {
  double length = s->panel.span.length;
  if (is_plain(t)) {
    t->weights = s->panel.rule->a;
    t->scale = length * (1 + s->accuracy.nudge);
    return FINE;
  }
  if (is_fredholm(t) || is_general(t))
    return FINE;
  t->scale = 1;
  if (t->memory.kind != DE3_KERNEL_POWER)
    return find_weights(s, t, length);
  outcome result = find_weights(s, t, 1);
  double stretch = pow(length, t->memory.order);
  t->local->signs.mass *= stretch;
  t->scale = stretch * de3i_kernel_factor(t);
  return result;
}

static outcome add_general_rows(solver *s, const term *t, size_t first, size_t count) {
  double length = s->panel.span.length;
  size_t size = t->local->grid.m;
  outcome result = de3i_local_rule_sample(s, t, first, count, length);
  for (size_t k = t->width * count; k-- > 0 && result == FINE;) {
    size_t row = t->row + k / count;
    size_t node = first + k % count;
    double *summands = s->kernel_batch->values + k * size;
    result = de3i_local_rule_weigh(s, t, node, length, summands);
    double sum = 0;
    for (size_t q = 0; q < size; q++)
      sum += summands[q];
    value_row(s, row)[node] = base_row(s, row)[node] + sum;
  }
  return result;
}

outcome de3i_integrate_general(solver *s, const term *t) {
  if (!de3i_local_rule_begin(s, t))
    return de3i_fail_for_memory(s);
  size_t m = s->panel.m;
  size_t batch = 1 + 65536 / (t->local->grid.m * (t->width + t->g_width));
  outcome result = FINE;
  for (size_t end = m, count = 0; end > 0 && result == FINE; end -= count) {
    count = end < batch ? end : batch;
    result = add_general_rows(s, t, end - count, count);
  }
  return result;
}

outcome de3i_differentiate_general(solver *s, const term *t, size_t node, double *out) {
  local_rule *local = t->local;
  const basis *nodes = &s->panel.rule->nodes;
  double length = s->panel.span.length;
  double *slopes = NULL;
  outcome result = de3i_local_rule_sample(s, t, node, 1, length);
  if (result == FINE)
    result = de3i_kernel_slopes(s, t, &slopes);
  for (size_t k = 0; k < t->width * t->g_width && result == FINE; k++) {
    double *summands = slopes + k * local->grid.m;
    result = de3i_local_rule_weigh(s, t, node, length, summands);
    /* Newton's method needs no more than half the digits of its matrix. */
    de3i_local_rule_project(local, nodes, node, summands, 1e-11, 0, out + k * nodes->m);
  }
  return result;
}
