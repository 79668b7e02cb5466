/* Each node of the panel walks down the tree of pieces until the kernel is resolved on them. */
#include "solvers/engine/history.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/features.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/local_rule.h"
#include "solvers/engine/pieces.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/straddle.h"
#include "solvers/engine/weights.h"
#include "src/simd.h"

enum { BATCH = 192, STALLS_PER_NODE = 30 };

typedef struct visit {
  piece *piece;
  size_t node;
  double gap, lead;   /* from the end of the piece to the node, and from its start */
  double parent_tail; /* relative, on the piece that this one is half of */
} visit;

typedef struct walk {
  solver *s;
  const term *t;
  size_t count; /* of pending visits */
  size_t stalls;
  bool sharp; /* the kernel is singular or narrow at lag 0, so near pieces need not be tried */
  double tolerance, mass;
  double mass_seen; /* from the middle node */
} walk;

static bool straddles(const visit *v) {
  return v->gap < 0 && v->lead > 0;
}

static bool too_long(const walk *w, const piece *part, double gap) {
  double length = part->span.length;
  if ((w->sharp && length > gap) || (!part->source && gap < 1.5 * part->failed_gap))
    return true;
  const feature_map *map = w->t->features;
  double node_gap = 1.6 * length / (double)w->t->past->lobatto.m;
  return map && node_gap > map->gaps[1] && node_gap > de3i_feature_gap(map, gap, gap + length);
}

/* From `time` to the node, by way of the panel's end that keeps its precision. */
static double distance_to_node(const panel *p, instant time, size_t node) {
  const basis *nodes = &p->rule->nodes;
  double to_start = instant_gap(time, p->span.start);
  if (to_start >= 0 || nodes->x[node] <= 0.5)
    return to_start + p->span.length * nodes->x[node];
  return instant_gap(time, p->span.end) - p->span.length * nodes->rest[node];
}

/* A part of a panel is placed from the panel's ends, as its own ends may be lost to rounding. */
static visit visit_of(const panel *p, piece *part, size_t node, double parent_tail) {
  const span *whole = part->source ? &part->source->span : &part->span;
  double past_end = distance_to_node(p, whole->end, node);
  double past_start = distance_to_node(p, whole->start, node);
  double gap = past_end + whole->length * part->after;
  double lead = past_start - whole->length * part->before;
  if (past_end < 0 && part->before < part->after)
    gap = lead - part->span.length;
  else if (past_start > 0 && part->after < part->before)
    lead = gap + part->span.length;
  return (visit){part, node, gap, lead, parent_tail};
}

static bool push(walk *w, piece *part, size_t node, double parent_tail) {
  history *past = w->t->past;
  if ((w->count + 1) * sizeof(visit) > past->pending.bytes &&
      !de3i_buffer_reserve(past->memory, &past->pending, w->count + BATCH, sizeof(visit)))
    return false;
  ((visit *)past->pending.data)[w->count++] = visit_of(&w->s->panel, part, node, parent_tail);
  return true;
}

static bool push_halves(walk *w, const visit *v, double tail) {
  return de3i_piece_halve(w->t, v->piece) && push(w, v->piece->halves[0], v->node, tail) &&
         push(w, v->piece->halves[1], v->node, tail);
}

/* Takes visits worth trying off the stack. A kernel that reads s gets one segment at a time. */
static bool take_batch(walk *w, visit *batch, size_t *count) {
  for (*count = 0; w->count && *count < BATCH;) {
    visit v = ((visit *)w->t->past->pending.data)[w->count - 1];
    if (*count && reads_times(w->t) && v.piece->span.segment != batch[0].piece->span.segment)
      break;
    w->count--;
    if (!too_long(w, v.piece, v.gap) || !de3i_piece_divisible(v.piece))
      batch[(*count)++] = v;
    else if (!push_halves(w, &v, INFINITY))
      return false;
  }
  return true;
}

DE3_CLONES static void set_lags(const basis *lobatto, size_t count, const visit *batch,
                                double *restrict lag) {
  for (size_t k = 0; k < count; k++) {
    double length = batch[k].piece->span.length;
    for (size_t q = 0; q < lobatto->m; q += 4)
      for (size_t j = 0; j < 4; j++)
        lag[k * lobatto->m + q + j] = batch[k].gap + length * lobatto->rest[q + j];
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

/* A kernel may have no value where s meets t, or at a singular end. Something rough in its place
 * makes the piece shrink until it does not matter. */
static bool patch_singular_values(const walk *w, const visit *v, size_t offset) {
  const kernel_batch *pairs = w->s->kernel_batch;
  size_t q = w->t->past->lobatto.m;
  double rounding = 4 * DBL_EPSILON * fabs(w->s->panel.times.t[v->node]);
  for (size_t r = 0; r < kernel_rows(w->t); r++)
    for (size_t j = 0; j < q; j++) {
      double *k = pairs->values + r * pairs->count + offset + j;
      if (isfinite(*k))
        continue;
      if (j > 0 && j < q - 1 && fabs(pairs->lag[offset + j]) > rounding)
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

static bool is_resolved(walk *w, const visit *v, fit found) {
  double length = v->piece->span.length;
  /* A short piece far from the node holds a jump or a corner of the kernel. Its error moves in
   * steps as t does, which the panels must not see. */
  bool holds_jump = v->piece->source && v->piece->share < 1 && v->gap > 30 * length;
  double mass = holds_jump ? 1e-3 * w->mass : w->mass;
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

/* A straddled piece waits, as *waits tells, until the kernel batch is free again. */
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
    *waits = straddles(v);
    v->piece->failed_gap = larger(v->piece->failed_gap, v->gap);
    return *waits || push_halves(w, v, found.tail / found.mean) ? FINE : de3i_fail_for_memory(w->s);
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
  return push_halves(w, v, INFINITY) ? FINE : de3i_fail_for_memory(w->s);
}

static outcome finish_walk(walk *w) {
  outcome result = FINE;
  while (w->count && result == FINE && w->s->work <= w->s->work_limit) {
    visit batch[BATCH];
    size_t count = 0;
    if (!take_batch(w, batch, &count))
      return de3i_fail_for_memory(w->s);
    result = count ? sample(w, count, batch) : FINE;
    bool waits[BATCH] = {false};
    for (size_t k = 0; k < count && result == FINE; k++)
      result = settle(w, &batch[k], k * w->t->past->lobatto.m, &waits[k]);
    for (size_t k = 0; k < count && result == FINE; k++)
      result = waits[k] ? settle_straddled(w, &batch[k]) : FINE;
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
      if (!push(&w, roots[k], node, INFINITY))
        return de3i_fail_for_memory(s);
    if (w.count >= BATCH || k == 0)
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
