#include "solvers/engine/local_rule.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/features.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/segments.h"
#include "src/constants.h"
#include "src/simd.h"

#include <cblas.h>

#define MAX_DEPTH 640.0
#define LEAST_ORDER 1e-4

local_rule *de3i_local_rule(solver *s) {
  local_rule *local = de3i_arena_zeros(&s->passing, 1, sizeof *local);
  if (local) {
    local->left_depth = 5 - log(s->accuracy.quadrature);
    local->right_depth = 2 * local->left_depth; /* enough for an inverse square root */
    local->longest = INFINITY;
  }
  return local;
}

double de3i_quadrature_tolerance(const solver *s, const term *t) {
  return larger(s->accuracy.quadrature, 4 * de3i_kernel_error(s, t));
}

/* A sinc basis of step h needs a quadrature of step below 2 h; the rest is for the kernel. */
static double base_step(const solver *s, const term *t) {
  const basis *nodes = &s->panel.rule->nodes;
  double h = -3.0 / log(s->accuracy.quadrature);
  if (!is_sinc(nodes))
    return smaller(h, 1.8 / (double)nodes->m);
  if (t->memory.kind == DE3_KERNEL_POWER)
    return 1.4 * nodes->shape.h;
  return smaller(h, 1.2 * nodes->shape.h);
}

static bool is_tabled(const local_rule *local, const basis *nodes) {
  return local->tabled_rule == nodes && same_shape(local->tabled_grid, local->grid.shape);
}

/* Panel after panel has the same rule and grid. Refined grids are too large and too changeable. */
static bool tabulate_basis(solver *s, local_rule *local) {
  const basis *nodes = &s->panel.rule->nodes;
  size_t size = nodes->m * local->grid.m;
  if (is_sinc(nodes) || local->level > 1 || is_tabled(local, nodes))
    return true;
  double *table = reserve_doubles(&s->passing, &local->table, nodes->m * size);
  for (size_t node = 0; table && node < nodes->m; node++) {
    de3i_local_rule_place(local, nodes, node);
    de3i_lagrange_table(nodes, local->grid.m, local->x, table + node * size);
  }
  local->tabled_rule = nodes;
  local->tabled_grid = local->grid.shape;
  return table != NULL;
}

bool de3i_local_rule_begin(solver *s, const term *t) {
  local_rule *local = t->local;
  if (local->level && s->panel.span.length < local->level_length / 4) {
    local->level--;
    local->level_length /= 4;
  }
  local->signs = (quadrature_signs){.least_order = 1};
  local->lags = (band){0, INFINITY, 0, INFINITY};
  double h = ldexp(base_step(s, t), -local->level);
  basis_shape shape = de3i_sinc_shape(h, local->left_depth, local->right_depth);
  if (same_shape(shape, local->grid.shape))
    return tabulate_basis(s, local);
  size_t count = (size_t)shape.m;
  double *storage = reserve_doubles(&s->passing, &local->storage, (BASIS_ARRAYS + 2) * count);
  if (!storage)
    return false;
  de3i_basis_init(&local->grid, shape, storage);
  local->x = storage + BASIS_ARRAYS * count;
  local->rest = local->x + count;
  return tabulate_basis(s, local);
}

/* The floor keeps products of tiny numbers out of the slow subnormal range. */
DE3_CLONES static void scaled(size_t count, double offset, double factor, const double *restrict in,
                              double *restrict out) {
  double floor = SMALLEST_DISTANCE / factor;
  for (size_t q = 0; q < count; q++)
    out[q] = offset + factor * larger(in[q], floor);
}

static bool is_banded(const local_rule *local) {
  return local->lags.near > 0 || local->lags.far < INFINITY;
}

/* The fraction of the panel that the integral up to a node covers. */
static double covered(const local_rule *local, const basis *nodes, size_t node) {
  return smaller(nodes->x[node], local->lags.far_share) - local->lags.near_share;
}

void de3i_local_rule_place(local_rule *local, const basis *nodes, size_t node) {
  double width = covered(local, nodes, node);
  scaled(local->grid.m, larger(nodes->x[node] - local->lags.far_share, 0), width, local->grid.x,
         local->x);
  scaled(local->grid.m, nodes->rest[node] + local->lags.near_share, width, local->grid.rest,
         local->rest);
}

static void keep_in_band(band lags, kernel_batch *batch) {
  double least = nextafter(lags.near, INFINITY);
  for (size_t i = 0; i < batch->count; i++)
    batch->lag[i] = clamp(batch->lag[i], least, lags.far);
}

outcome de3i_local_rule_sample(solver *s, const term *t, size_t first, size_t count,
                               double length) {
  local_rule *local = t->local;
  const basis *nodes = &s->panel.rule->nodes;
  size_t size = local->grid.m;
  kernel_batch *batch = de3i_kernel_batch(s, t, count * size, s->panel.span.segment);
  if (!batch)
    return de3i_fail_for_memory(s);
  for (size_t k = 0; k < count; k++) {
    scaled(size, local->lags.near, length * covered(local, nodes, first + k), local->grid.rest,
           batch->lag + k * size);
    if (!reads_times(t))
      continue;
    de3i_local_rule_place(local, nodes, first + k);
    de3i_kernel_set_target(s, first + k, k * size, size);
    de3i_times_fill(&batch->s, k * size, &s->panel.span, size, local->x, local->rest, END_MARGIN);
    if (is_general(t))
      de3i_basis_interpolate(nodes, t->g_width, integrand_row(s, t->g_row), size, local->x,
                             local->rest, batch->x + k * size, batch->count);
  }
  if (is_banded(local))
    keep_in_band(local->lags, batch);
  return de3i_kernel_evaluate(s, t);
}

typedef struct row_sums {
  double mass, alternating;
} row_sums;

DE3_CLONES static row_sums multiply(size_t count, double reach, const double *restrict weight,
                                    double *restrict values) {
  double mass = 0;
  double alternating = 0;
#pragma omp simd reduction(+ : mass, alternating)
  for (size_t q = 0; q < count; q++) {
    double summand = values[q] * reach * weight[q];
    values[q] = summand;
    mass += fabs(summand);
    alternating += (int)q % 2 ? -summand : summand;
  }
  return (row_sums){mass, alternating};
}

/* Goes on with the sum past its last summand, as if the kernel were lag^(order - 1) there. */
static row_sums continue_sum(const basis *grid, size_t last, double order) {
  double h = grid->shape.h;
  double growth = exp(h);
  double power = exp(((double)last - grid->shape.left) * h);
  double first_sinh = (power - 1 / power) / 2;
  double first_cosh = (power + 1 / power) / 2;
  row_sums sums = {0, 0};
  for (size_t q = last + 1;; q++) {
    power *= growth;
    double fall = order * DE3_PI * ((power - 1 / power) / 2 - first_sinh);
    double share = (power + 1 / power) / 2 / first_cosh * exp(-fall);
    sums.mass += share;
    sums.alternating += q % 2 ? -share : share;
    if (fall > 45)
      return sums;
  }
}

/* The order of the kernel as the lag falls from node q - 1 to node q. */
static double order_at(const term *t, const double *values, size_t q) {
  if (t->memory.kind == DE3_KERNEL_POWER)
    return t->memory.order;
  const double *rest = t->local->grid.rest;
  double ratio = values[q - 1] / values[q];
  return ratio > 0 && isfinite(ratio) ? 1 + log(ratio) / log(rest[q - 1] / rest[q]) : 1;
}

/* The samples that can be used. A kernel that subtracts s from t itself has no value where that
 * rounds to 0; those are left out, and *blind is set. */
static size_t usable_samples(const solver *s, const term *t, size_t node, double reach,
                             const double *values, bool *blind) {
  const basis *grid = &t->local->grid;
  size_t count = grid->m;
  while (count > 2 && grid->rest[count - 1] < SMALLEST_DISTANCE / reach)
    count--;
  size_t finite = row_first_bad(count, values);
  *blind = finite < count;
  if (*blind && reach * grid->rest[finite] > 4 * DBL_EPSILON * fabs(s->panel.times.t[node]))
    return 0;
  return finite;
}

static double reference_mass(const solver *s, const term *t) {
  double mass = larger(t->local->signs.mass, t->local->mass);
  bool tabulated =
      t->memory.kind == DE3_KERNEL_LAG && de3i_kernel_error(s, t) > 0; /* its error is absolute */
  return tabulated ? larger(mass, t->features->size * s->panel.span.length) : mass;
}

outcome de3i_local_rule_weigh(solver *s, const term *t, size_t node, double length,
                              double *values) {
  const basis *grid = &t->local->grid;
  quadrature_signs *signs = &t->local->signs;
  double reach = length * covered(t->local, &s->panel.rule->nodes, node);
  bool blind = false;
  size_t count = usable_samples(s, t, node, reach, values, &blind);
  if (count < 2 && reach > 4 * DBL_EPSILON * fabs(s->panel.times.t[node]))
    return de3i_kernel_not_finite(s, node);
  row_fill(grid->m - count, 0, values + count);
  if (count < 2) {
    values[0] = 0;
    return FINE;
  }
  size_t last = count - 1;
  double order = order_at(t, values, last);
  row_sums sums = multiply(count, reach, grid->weight, values);
  signs->sharp |= fabs(order - round(order)) > 1e-6;
  double right = 0;
  if (fabs(values[last]) > 1e-3 * s->accuracy.quadrature * sums.mass) {
    if (count == grid->m && t->memory.kind != DE3_KERNEL_POWER)
      right = fabs(values[last]) / larger(order, LEAST_ORDER);
    if (blind) /* what was left out is a guess, which the passes make differently */
      order = clamp(order, 0.05, 1) * (s->accuracy.nudge ? 0.3 : 1);
    signs->least_order = smaller(signs->least_order, order);
    row_sums beyond = continue_sum(grid, last, larger(order, LEAST_ORDER));
    sums.mass += fabs(values[last]) * beyond.mass;
    sums.alternating += values[last] * beyond.alternating;
    values[grid->m - 1] += values[last] * beyond.mass;
  }
  if (node + 1 == s->panel.m)
    signs->mass = larger(signs->mass, sums.mass);
  double scale = 1 / (larger(sums.mass, reference_mass(s, t)) + 1e-300);
  signs->left = larger(signs->left, fabs(values[0]) * scale);
  signs->right = larger(signs->right, right * scale);
  signs->alternating = larger(signs->alternating, fabs(sums.alternating) * scale);
  return FINE;
}

void de3i_local_rule_project(local_rule *local, const basis *nodes, size_t node,
                             const double *summands, double share, double mass, double *row) {
  if (is_tabled(local, nodes) && !is_banded(local)) {
    int count = (int)local->grid.m;
    cblas_dgemv(CblasColMajor, CblasTrans, count, (int)nodes->m, 1,
                (double *)local->table.data + node * nodes->m * local->grid.m, count, summands, 1,
                0, row, 1);
    return;
  }
  double negligible = share * larger(mass, row_size(local->grid.m, summands));
  size_t low = 0;
  size_t high = local->grid.m;
  double lumped = 0;
  while (high > 0 && (local->grid.rest[high - 1] < 1e-17 || fabs(summands[high - 1]) <= negligible))
    lumped += summands[--high];
  while (low < high && fabs(summands[low]) <= negligible)
    lumped += summands[low++];
  if (low < high) {
    de3i_local_rule_place(local, nodes, node);
    de3i_basis_integrate(nodes, high - low, local->x + low, local->rest + low, summands + low, row);
  } else {
    row_fill(nodes->m, 0, row);
  }
  row[node] += lumped;
}

static bool deepen(double *depth, double tail, double allowed) {
  if (!(tail > allowed) || *depth >= MAX_DEPTH)
    return false;
  *depth = smaller(2 * *depth, MAX_DEPTH);
  return true;
}

static outcome refine(solver *s, local_rule *local, double relative, bool *again) {
  bool stalled = local->refined > 0 && relative > local->refined / 8;
  if (stalled && relative < 1e-6) {
    local->noise = 4 * larger(relative, local->refined);
    local->level--;
    local->refined = 0;
    return FINE;
  }
  if (local->level >= (is_sinc(&s->panel.rule->nodes) ? 4 : 5)) {
    local->refined = 0;
    local->level = 0;
    if (s->panel.unchecked)
      return FINE;
    local->longest = s->panel.span.length / 2;
    local->panels_since_limit = 0;
    return UNRESOLVED;
  }
  local->refined = relative;
  local->level++;
  local->level_length = s->panel.span.length;
  *again = true;
  return FINE;
}

outcome de3i_local_rule_judge(solver *s, const term *t, bool *again) {
  local_rule *local = t->local;
  const quadrature_signs *signs = &local->signs;
  double allowed = de3i_quadrature_tolerance(s, t);
  *again = deepen(&local->right_depth, signs->right, allowed) |
           deepen(&local->left_depth, signs->left, allowed);
  if (*again)
    return FINE;
  /* Singularities at s = t and at a break add up where t is the break, and only there. */
  if (signs->least_order < LEAST_ORDER && reads_times(t) && s->panel.closes && !s->panel.unchecked)
    return de3i_kernel_not_finite(s, s->panel.m - 1);
  if (signs->least_order < LEAST_ORDER || signs->left > 1e-3)
    return de3i_fail(s, DE3_DIVERGENT,
                     "an integral diverges near %s: its kernel is not integrable at the %s limit",
                     de3i_place(s, s->panel.span.start.hi).text,
                     signs->least_order < LEAST_ORDER ? "upper" : "lower");
  if (t->memory.kind != DE3_KERNEL_POWER && signs->alternating > 4 * allowed + local->noise)
    return refine(s, local, signs->alternating, again);
  local->refined = 0;
  return FINE;
}
