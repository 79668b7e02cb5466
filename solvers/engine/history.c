/* Each node of the panel walks down the tree of pieces until the kernel is resolved on them. */
#include "solvers/engine/history.h"

#include "solvers/engine/corners.h"
#include "solvers/engine/failure.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/local_rule.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/straddle.h"
#include "solvers/engine/visits.h"
#include "solvers/engine/weights.h"
#include "src/simd.h"

#include <cblas.h>

enum { STALLS_PER_NODE = 30 };

DE3_CLONES static void set_lags(const basis *lobatto, size_t count, const visit *batch,
                                double *restrict lag) {
  for (size_t k = 0; k < count; k++) {
    piece part = *batch[k].piece;
    for (size_t q = 0; q < lobatto->m; q += 4)
      for (size_t j = 0; j < 4; j++)
        lag[k * lobatto->m + q + j] = clamp(batch[k].gap + part.span.length * lobatto->rest[q + j],
                                            part.least_lag, part.most_lag);
  }
}

static outcome sample(walk *w, size_t count, const visit *batch) {
  const term *t = w->t;
  const basis *lobatto = &t->past->lobatto;
  size_t q = lobatto->m;
  kernel_batch *pairs = de3i_kernel_batch(w->s, t, count * q, batch[0].piece->span.segment);
  if (!pairs)
    return de3i_fail_for_memory(w->s);
  set_lags(lobatto, count, batch, pairs->lag);
  for (size_t k = 0; reads_times(t) && k < count; k++) {
    const piece *part = batch[k].piece;
    for (size_t j = 0; batch[k].lead <= 0 && j < q; j++) /* a piece in the future */
      pairs->lag[k * q + j] = batch[k].lead - part->span.length * lobatto->x[j];
    de3i_kernel_set_target(w->s, batch[k].node, k * q, q);
    de3i_times_fill(&pairs->s, k * q, &part->span, q, lobatto->x, lobatto->rest, END_MARGIN);
    for (size_t v = 0; is_general(t) && v < t->g_width; v++)
      row_copy(q, part->data + v * q, pairs->x + v * pairs->count + k * q);
  }
  return de3i_kernel_evaluate(w->s, t);
}

typedef struct fit {
  double tail, mean; /* the error of the polynomial, and the mean of |k| */
} fit;

DE3_CLONES static fit fit_kernel(const history *past, size_t rows, const double *k, size_t stride) {
  size_t q = past->lobatto.m;
  fit worst = {0, 0};
  for (size_t r = 0; r < rows; r++, k += stride) {
    double lower = 0;
    double top = 0;
    double mean = 0;
#pragma omp simd simdlen(4) reduction(+ : lower, top, mean)
    for (size_t j = 0; j < q; j++) {
      lower += past->analysis[j] * k[j];
      top += past->analysis[q + j] * k[j];
      mean += past->lobatto.weight[j] * fabs(k[j]);
    }
    worst.tail += 0.1 * (fabs(lower) + fabs(top));
    worst.mean += mean;
  }
  return worst;
}

/* The search looks a little beyond the piece, so that a corner at its end is inside. */
static bool may_find_corner(const walk *w, const visit *v) {
  double length = v->piece->span.length;
  return de3i_may_find_corner(w->t, v->gap - length, v->gap + 2 * length);
}

/* A kernel may have no value where s meets t, at a singular end or at a singular lag. Something
 * rough in its place makes the piece shrink until it does not matter. */
static bool patch_singular_values(const walk *w, const visit *v, size_t offset) {
  const kernel_batch *pairs = w->s->kernel_batch;
  size_t q = w->t->past->lobatto.m;
  double rounding = 4 * DBL_EPSILON * fabs(w->s->panel.times.t[v->node]);
  bool at_singular_lag = w->t->rough && v->piece->span.length < 1e-9 * v->gap;
  for (size_t r = 0; r < kernel_rows(w->t); r++)
    for (size_t j = 0; j < q; j++) {
      double *k = pairs->values + r * pairs->count + offset + j;
      if (isfinite(*k))
        continue;
      if (j > 0 && j < q - 1 && fabs(pairs->lag[offset + j]) > rounding && !at_singular_lag)
        return false;
      *k = 0;
    }
  return true;
}

DE3_CLONES static void add_piece(const walk *w, const visit *v, const double *k, size_t stride) {
  const term *t = w->t;
  const basis *lobatto = &t->past->lobatto;
  size_t q = lobatto->m;
  for (size_t r = 0; r < t->width; r++) {
    const double *values = is_general(t) ? k + r * stride : k;
    const double *masses = is_general(t) ? lobatto->weight : v->piece->data + r * q;
    double sum = 0;
#pragma omp simd simdlen(4) reduction(+ : sum)
    for (size_t j = 0; j < q; j++)
      sum += values[j] * masses[j];
    base_row(w->s, t->row + r)[v->node] += is_general(t) ? sum * v->piece->span.length : sum;
  }
}

/* Only a jump or a corner of the kernel makes a piece this short for its distance. */
static bool holds_corner(const visit *v) {
  return v->piece->source && v->piece->share < 1 && v->gap > 30 * v->piece->span.length;
}

static double mean_integrand(const term *t, const piece *part) {
  size_t count = t->g_width * t->past->lobatto.m;
  return is_general(t) ? 1 : cblas_dasum((int)count, part->data, 1) / part->span.length;
}

/* A short piece may have a rough kernel, but not where an unbounded integrand makes up for its
 * length. */
static double spike_factor(const walk *w, const visit *v) {
  if (!w->s->seen_unbounded)
    return 1;
  const history *past = w->t->past;
  const piece *latest = ((piece **)past->roots.data)[past->root_count - 1];
  return larger(mean_integrand(w->t, v->piece) / (mean_integrand(w->t, latest) + 1e-300), 1);
}

static bool is_resolved(walk *w, const visit *v, fit found) {
  double length = v->piece->span.length;
  /* A corner's error moves in steps as t does, which the panels must not see. */
  double mass = (holds_corner(v) ? 1e-3 : 1) * w->mass / spike_factor(w, v);
  if (found.tail * length <= w->tolerance * larger(mass, found.mean * length))
    return true;
  /* A small tail that halving does not reduce is noise in the kernel's values, or a corner or faint
   * singularity near an end of the piece. Those stay in one half, so they are soon past. */
  double relative = found.tail / found.mean;
  bool stalled = relative < 1e-7 && relative > v->parent_tail / 2 && !straddles(v) &&
                 (!v->piece->source || (v->piece->before > 0 && v->piece->after > 0));
  return (stalled && ++w->stalls > STALLS_PER_NODE * w->s->panel.m) ||
         !de3i_piece_divisible(v->piece);
}

/* A piece that is straddled or holds a new corner waits, as *waits tells, until the kernel batch is
 * free again. */
static outcome settle(walk *w, const visit *v, size_t offset, bool *waits) {
  const kernel_batch *pairs = w->s->kernel_batch;
  const double *k = pairs->values + offset;
  if (w->sharp && w->t->memory.kind == DE3_KERNEL_POWER && w->t->memory.order < 2) {
    add_piece(w, v, k, pairs->count); /* its distance vouches for it */
    return FINE;
  }
  fit found = fit_kernel(w->t->past, kernel_rows(w->t), k, pairs->count);
  if (!isfinite(found.mean)) {
    if (!patch_singular_values(w, v, offset))
      return de3i_kernel_not_finite(w->s, v->node);
    found = fit_kernel(w->t->past, kernel_rows(w->t), k, pairs->count);
  }
  if (!is_resolved(w, v, found)) {
    *waits = straddles(v) ||
             (holds_corner(v) && found.tail > 1e-11 * found.mean && may_find_corner(w, v));
    v->piece->failed_gap = larger(v->piece->failed_gap, v->gap);
    return *waits || de3i_visit_halves(w, v, found.tail / found.mean) ? FINE
                                                                      : de3i_fail_for_memory(w->s);
  }
  add_piece(w, v, k, pairs->count);
  double mass = found.mean * v->piece->span.length;
  w->mass_seen += v->node == w->s->panel.m / 2 ? mass : 0;
  w->mass = larger(w->mass, larger(mass, w->mass_seen));
  return FINE;
}

static outcome settle_straddled(walk *w, const visit *v) {
  bool added = false;
  outcome result = de3i_add_straddled(w->s, w->t, v->piece, v->node, v->lead, -v->gap, w->tolerance,
                                      &w->mass, &added);
  if (result != FINE || added)
    return result;
  return de3i_visit_halves(w, v, INFINITY) ? FINE : de3i_fail_for_memory(w->s);
}

static outcome settle_corner(walk *w, const visit *v) {
  double length = v->piece->span.length;
  if (may_find_corner(w, v) &&
      de3i_find_corner(w->s, w->t, v->gap - length / 2, v->gap + 1.5 * length, w->mass) == FATAL)
    return FATAL;
  return de3i_visit_parts(w, v) ? FINE : de3i_fail_for_memory(w->s);
}

static outcome finish_walk(walk *w) {
  outcome result = FINE;
  while (w->count && result == FINE && w->s->work <= w->s->work_limit) {
    visit batch[VISIT_BATCH];
    size_t count = 0;
    if (!de3i_take_visits(w, batch, &count))
      return de3i_fail_for_memory(w->s);
    result = count ? sample(w, count, batch) : FINE;
    bool waits[VISIT_BATCH] = {false};
    for (size_t k = 0; k < count && result == FINE; k++)
      result = settle(w, &batch[k], k * w->t->past->lobatto.m, &waits[k]);
    for (size_t k = 0; k < count && result == FINE; k++)
      if (waits[k])
        result = (straddles(&batch[k]) ? settle_straddled : settle_corner)(w, &batch[k]);
  }
  return result == FINE && w->count ? UNRESOLVED : result;
}

static outcome add_past(solver *s, const term *t) {
  local_rule *local = t->local;
  walk w = {.s = s,
            .t = t,
            .sharp = !is_fredholm(t) && (local->signs.sharp || local->level > 0),
            .tolerance = de3i_quadrature_tolerance(s, t),
            .mass = larger(local->mass, local->signs.mass),
            .mass_seen = local->signs.mass};
  piece *const *roots = t->past->roots.data;
  outcome result = FINE;
  for (size_t k = t->past->root_count; k-- > 0 && result == FINE;) {
    for (size_t node = 0; node < s->panel.m; node++)
      if (!de3i_visit(&w, roots[k], node, INFINITY))
        return de3i_fail_for_memory(s);
    if (w.count >= VISIT_BATCH || k == 0)
      result = finish_walk(&w);
  }
  if (result == FINE && t->past->root_count)
    local->mass = w.mass_seen;
  return result;
}

outcome de3i_set_base(solver *s, const term *t) {
  size_t m = s->panel.m;
  if (is_plain(t)) {
    for (size_t row = t->row; row < t->row + t->width; row++)
      row_fill(m, s->facts[row].carried.hi, base_row(s, row));
    return FINE;
  }
  row_fill(t->width * m, 0, base_row(s, t->row));
  outcome result = add_past(s, t);
  double factor = de3i_kernel_factor(t);
  for (size_t row = t->row; row < t->row + t->width; row++)
    for (size_t i = 0; i < m; i++)
      base_row(s, row)[i] = s->facts[row].carried.hi + factor * base_row(s, row)[i];
  return result;
}
