#include "solvers/engine/visits.h"

#include "solvers/engine/corners.h"
#include "solvers/engine/features.h"
#include "solvers/engine/kernel.h"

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

bool de3i_visit(walk *w, piece *part, size_t node, double parent_tail) {
  history *past = w->t->past;
  if ((w->count + 1) * sizeof(visit) > past->pending.bytes &&
      !de3i_buffer_reserve(past->memory, &past->pending, w->count + VISIT_BATCH, sizeof(visit)))
    return false;
  ((visit *)past->pending.data)[w->count++] = visit_of(&w->s->panel, part, node, parent_tail);
  return true;
}

bool de3i_visit_halves(walk *w, const visit *v, double tail) {
  return de3i_piece_halve(w->t, v->piece) && de3i_visit(w, v->piece->halves[0], v->node, tail) &&
         de3i_visit(w, v->piece->halves[1], v->node, tail);
}

static double corner_in(const walk *w, const visit *v) {
  if (!w->t->rough || !w->t->rough->corners.count)
    return NAN;
  return de3i_corner_between(w->t, larger(v->gap, v->piece->least_lag),
                             smaller(v->gap + v->piece->span.length, v->piece->most_lag));
}

bool de3i_visit_parts(walk *w, const visit *v) {
  double corner = corner_in(w, v);
  if (isnan(corner) || !de3i_piece_may_be_cut(v->piece))
    return de3i_visit_halves(w, v, INFINITY);
  piece *parts[2];
  if (!de3i_piece_cut(w->t, v->piece, clamp(1 - (corner - v->gap) / v->piece->span.length, 0, 1),
                      parts))
    return false;
  parts[0]->least_lag = nextafter(corner, INFINITY);
  parts[1]->most_lag = corner;
  return de3i_visit(w, parts[0], v->node, INFINITY) && de3i_visit(w, parts[1], v->node, INFINITY);
}

/* A kernel that reads s gets one segment at a time. */
bool de3i_take_visits(walk *w, visit *batch, size_t *count) {
  for (*count = 0; w->count && *count < VISIT_BATCH;) {
    visit v = ((visit *)w->t->past->pending.data)[w->count - 1];
    if (*count && reads_times(w->t) && v.piece->span.segment != batch[0].piece->span.segment)
      break;
    w->count--;
    if ((isnan(corner_in(w, &v)) && !too_long(w, v.piece, v.gap)) || !de3i_piece_divisible(v.piece))
      batch[(*count)++] = v;
    else if (!de3i_visit_parts(w, &v))
      return false;
  }
  return true;
}
