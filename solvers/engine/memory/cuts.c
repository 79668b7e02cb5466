/* Cuts the range of one node's integral into stretches. */
#include "solvers/engine/memory/stretch.h"

#include <stdlib.h>

typedef struct cutter {
  limited_term *own;
  const collocation *at;
  size_t node;
  instant t;
  cut low, high;
  size_t count;
} cutter;

/* to - from. Two doubles hold a place next to t only so far. */
static double distance(cut from, cut to) {
  const double near = 1e-12;
  return larger(fabs(from.lag), fabs(to.lag)) < near * fabs(from.s.hi) ? from.lag - to.lag
                                                                       : instant_gap(from.s, to.s);
}

static int ascending(const void *first, const void *second) {
  double gap = distance(*(const cut *)first, *(const cut *)second);
  return (gap < 0) - (gap > 0);
}

instant de3i_mirrored(const limited_term *own, instant t, cut place) {
  instant mirror = instant_at(limits_of(own)->mirror);
  double from_mirror = instant_gap(mirror, place.s);
  return fabs(from_mirror) < fabs(place.lag) ? instant_plus(t, -from_mirror)
                                             : instant_plus(mirror, place.lag);
}

static cut cut_at(const cutter *c, instant s) {
  return (cut){s, instant_gap(s, c->t)};
}

static cut cut_at_lag(const cutter *c, double lag) {
  return (cut){instant_plus(c->t, -lag), lag};
}

static void add_cut(cutter *c, cut place) {
  cut *cuts = distance(c->low, place) > 0 && distance(place, c->high) > 0
                  ? de3i_buffer_reserve(&c->own->term->context->books->memory, &c->own->cuts,
                                        c->count + 2, sizeof *cuts)
                  : NULL;
  if (cuts)
    cuts[c->count++] = place;
}

/* Where s, or else t - s + mirror, is at that time. The mirror is its own inverse. */
static void add_edge(cutter *c, instant time, bool mirrored) {
  cut place = cut_at(c, time);
  if (mirrored)
    place = (cut){de3i_mirrored(c->own, c->t, place),
                  instant_gap(instant_at(limits_of(c->own)->mirror), time)};
  add_cut(c, place);
}

static void add_bounds(cutter *c, const sorted_list *bounds, instant from, instant to,
                       bool mirrored) {
  for (size_t k = count_below(bounds->count, bounds->at, from.hi);
       k < bounds->count && bounds->at[k] <= to.hi; k++)
    add_edge(c, instant_at(bounds->at[k]), mirrored);
}

static void add_edges(cutter *c, bool mirrored, bool is_read) {
  const past *behind = c->own->term->context->past;
  const trajectory *path = &c->own->stored;
  instant from = mirrored ? de3i_mirrored(c->own, c->t, c->high) : c->low.s;
  instant to = mirrored ? de3i_mirrored(c->own, c->t, c->low) : c->high.s;
  add_bounds(c, &behind->history_bounds, from, to, mirrored);
  add_bounds(c, behind->bounds, from, to, mirrored);
  if (!is_read)
    return;
  add_edge(c, c->at->span.start, mirrored);
  for (size_t k = de3i_panel_at(path, from);
       k < path->count && trajectory_panel(path, k)->start.hi <= to.hi; k++)
    add_edge(c, trajectory_panel(path, k)->start, mirrored);
}

static ptrdiff_t source_at(const cutter *c, instant time) {
  if (instant_floor(time) < c->own->term->context->plan->system->a)
    return IN_HISTORY;
  if (!c->own->term->kind->assume && instant_gap(c->at->span.start, time) >= 0)
    return ON_PANEL;
  return (ptrdiff_t)de3i_panel_at(&c->own->stored, time);
}

static bool add_stretch(const cutter *c, cut from, cut to, double sign, int onward) {
  limited_term *own = c->own;
  unsigned flags = limits_of(own)->flags;
  double length = distance(from, to);
  if (!(length > 0))
    return true;
  cut middle = {instant_plus(from.s, length / 2), to.lag + length / 2};
  bool here = instant_gap(c->at->span.start, middle.s) >= 0 && middle.lag >= 0;
  span segment = here ? c->at->span : de3i_segment_at(own->term->context->past, middle.s);
  stretch part = {from,
                  to,
                  length,
                  sign,
                  segment.left,
                  segment.right,
                  {NOT_READ, NOT_READ},
                  c->node,
                  onward >= 0,
                  onward <= 0,
                  .onward = onward,
                  .before = INFINITY};
  if (!(flags & DE3_LIMITS_NO_STATE))
    part.sources[0] = source_at(c, middle.s);
  if (flags & DE3_LIMITS_MIRRORED)
    part.sources[1] = source_at(c, de3i_mirrored(own, c->t, middle));
  if (!own->stored.count && (part.sources[0] >= 0 || part.sources[1] >= 0))
    return true; /* nothing is assumed yet */
  bool live =
      (flags & DE3_LIMITS_PRESENT) || part.sources[0] == ON_PANEL || part.sources[1] == ON_PANEL;
  return push_stretch(own, live ? &own->live : &own->pending, &part);
}

/* The variables are known from a, or from the history on, and up to t or b. Returns the place,
 * moved by no more than its rounding. */
static outcome keep_known(const cutter *c, cut *place, bool mirrored) {
  const past *behind = c->own->term->context->past;
  const de3_system *system = behind->plan->system;
  bool ahead = c->own->term->kind->assume;
  instant time = mirrored && isfinite(place->lag) ? de3i_mirrored(c->own, c->t, *place)
                 : mirrored                       ? instant_at(place->lag)
                                                  : place->s;
  double beyond = instant_gap(ahead ? instant_at(system->b) : c->t, time),
         rounding = argument_rounding(larger(fabs(system->a), ahead * fabs(system->b)), c->t.hi);
  double before = system->history ? 0 : instant_gap(time, instant_at(system->a));
  if (before > rounding)
    return de3i_fail_for_history(behind, c->t.hi);
  if (beyond > rounding)
    return de3i_fail(behind->books, DE3_NO_SOLUTION, "at %s an integral reads an unknown after %s",
                     de3i_place(behind->books, c->t.hi).text,
                     ahead ? "the end of the interval"
                           : "the present, and its limits were not declared to be ahead");
  if (before > 0 || beyond > 0) {
    instant edge = before > 0 ? instant_at(system->a) : ahead ? instant_at(system->b) : c->t;
    *place = mirrored ? (cut){de3i_mirrored(c->own, c->t, cut_at(c, edge)),
                              instant_gap(instant_at(limits_of(c->own)->mirror), edge)}
                      : cut_at(c, edge);
  }
  return FINE;
}

static outcome find_limit(const cutter *c, const argument *limit, cut *place) {
  unsigned flags = limits_of(c->own)->flags;
  *place = cut_at(c, limit->times[c->node]);
  if (limit->given.kind == DE3_ARGUMENT_LAG)
    place->lag = limit->given.value;
  if (!(flags & DE3_LIMITS_NO_STATE) && keep_known(c, place, false) != FINE)
    return FATAL;
  return flags & DE3_LIMITS_MIRRORED ? keep_known(c, place, true) : FINE;
}

/* An infinite range gets a first stretch beyond all that is known to be rough. The quadrature goes
 * on from there. */
static bool open_ends(cutter *c, double sign) {
  const past *behind = c->own->term->context->past;
  const de3_system *system = behind->plan->system;
  const double first_length = behind->books->length / 16;
  double reach = system->rough_lag_count ? system->rough_lags[system->rough_lag_count - 1] : 0;
  bool room = true;
  if (isinf(c->low.lag)) {
    double edge = smaller(smaller(behind->history_bounds.at[0], c->t.hi - reach), c->high.s.hi);
    c->low = edge < c->high.s.hi ? cut_at(c, instant_at(edge)) : c->high;
    room = add_stretch(c, cut_at(c, instant_plus(c->low.s, -first_length)), c->low, sign, -1);
  }
  if (isinf(c->high.lag)) {
    double edge = larger(larger(system->b, c->t.hi + reach),
                         c->t.hi + limits_of(c->own)->mirror - behind->history_bounds.at[0]);
    c->high = edge > c->low.s.hi ? cut_at(c, instant_at(edge)) : c->low;
    room &= add_stretch(c, c->high, cut_at(c, instant_plus(c->high.s, first_length)), sign, 1);
  }
  return room;
}

outcome de3i_cut_range(limited_term *own, const collocation *at, size_t node) {
  const de3_system *system = own->term->context->plan->system;
  unsigned flags = limits_of(own)->flags;
  cutter c = {own, at, node, .t = node_time(at, node)};
  cut ends[2];
  if (find_limit(&c, own->limits, ends) != FINE ||
      find_limit(&c, own->limits + 1, ends + 1) != FINE)
    return FATAL;
  double length = distance(ends[0], ends[1]), sign = copysign(1, length);
  if (!(fabs(length) > 0))
    return FINE;
  c.low = ends[length < 0];
  c.high = ends[length > 0];
  if (!open_ends(&c, sign))
    return FATAL;
  add_edges(&c, false, !(flags & DE3_LIMITS_NO_STATE));
  if (flags & DE3_LIMITS_MIRRORED)
    add_edges(&c, true, true);
  add_cut(&c, (cut){c.t, 0});
  for (size_t k = 0; k < 2 * system->rough_lag_count; k++)
    add_cut(&c, cut_at_lag(&c, (k % 2 ? -1 : 1) * system->rough_lags[k / 2]));
  cut *cuts = de3i_buffer_reserve(&own->term->context->books->memory, &own->cuts, c.count + 1,
                                  sizeof *cuts);
  if (!cuts)
    return FATAL;
  qsort(cuts, c.count, sizeof *cuts, ascending);
  cuts[c.count] = c.high;
  for (size_t k = 0; k <= c.count; k++)
    if (!add_stretch(&c, k ? cuts[k - 1] : c.low, cuts[k], sign, 0))
      return FATAL;
  return FINE;
}
