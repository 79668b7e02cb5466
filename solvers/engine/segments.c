#include "solvers/engine/segments.h"

#include "src/simd.h"

static bool is_apart(double before, double after) {
  return after - before > 8 * DBL_EPSILON * larger(fabs(before), fabs(after)) + 1e-200;
}

bool de3i_segments_init(solver *s) {
  const number_list *breaks = &s->options->breaks;
  double *bounds = reserve_doubles(&s->lasting, &s->bounds, breaks->count + 2);
  if (!bounds)
    return false;
  size_t last = 0;
  bounds[0] = s->system->a;
  for (size_t k = 0; k < breaks->count; k++)
    if (is_apart(bounds[last], breaks->at[k]) && is_apart(breaks->at[k], s->system->b))
      bounds[++last] = breaks->at[k];
  bounds[++last] = s->system->b;
  s->segments = last;
  return true;
}

bool de3i_split_segment(solver *s, size_t segment, double t) {
  if (!is_apart(segment_start(s, segment), t) || !is_apart(t, segment_end(s, segment)))
    return false;
  double *bounds = reserve_doubles(&s->lasting, &s->bounds, s->segments + 2);
  if (!bounds)
    return false;
  memmove(bounds + segment + 2, bounds + segment + 1, (s->segments - segment) * sizeof *bounds);
  bounds[segment + 1] = t;
  s->segments++;
  return true;
}

double de3i_unjudged_distance(const solver *s, size_t segment, bool at_start) {
  double start = segment_start(s, segment);
  double end = segment_end(s, segment);
  const number_list *outputs = &s->options->outputs;
  double distance = (outputs->count ? 1e-7 : 1e-15) * (end - start);
  size_t next =
      de3i_count_below(outputs->count, outputs->at, at_start ? nextafter(start, end) : end);
  if (at_start && next < outputs->count)
    distance = smaller(distance, (outputs->at[next] - start) / 16);
  if (!at_start && next > 0)
    distance = smaller(distance, (end - outputs->at[next - 1]) / 16);
  return larger(distance, 1e-220);
}

bool de3i_times_reserve(solver *s, time_batch *times, size_t count) {
  times->t = reserve_doubles(&s->lasting, &times->storage, 3 * count);
  if (!times->t)
    return false;
  times->from_left = times->t + count;
  times->to_right = times->from_left + count;
  return true;
}

void de3i_times_open(const solver *s, time_batch *times, size_t segment, size_t count) {
  times->view = (de3_times){count,
                            times->t,
                            times->from_left,
                            times->to_right,
                            segment_start(s, segment),
                            segment_end(s, segment)};
}

DE3_CLONES static void fill(span where, double before, double after, size_t count,
                            const double *restrict x, const double *restrict rest,
                            double *restrict t, double *restrict from_left,
                            double *restrict to_right, double margin) {
  for (size_t i = 0; i < count; i++) {
    double ahead = where.length * x[i];
    double behind = where.length * rest[i];
    double forwards = where.start.hi + (where.start.lo + ahead);
    double backwards = where.end.hi + (where.end.lo - behind);
    t[i] = ahead <= behind ? forwards : backwards;
    from_left[i] = before + ahead > 0 ? before + ahead : margin;
    to_right[i] = after + behind > 0 ? after + behind : margin;
  }
}

/* Evaluating strictly inside gives a caller who reads t alone the right side of a jump. */
static void keep_inside(time_batch *times, size_t first, size_t count) {
  double left = times->view.left;
  double right = times->view.right;
  double lowest = left ? nextafter(left, right) : DBL_MIN;
  double highest = right ? nextafter(right, left) : -DBL_MIN;
  for (size_t i = first; i < first + count; i++) {
    if (times->t[i] <= left)
      times->t[i] = larger(left + times->from_left[i], lowest);
    if (times->t[i] >= right)
      times->t[i] = smaller(right - times->to_right[i], highest);
  }
}

void de3i_times_fill(time_batch *times, size_t first, const span *where, size_t count,
                     const double *x, const double *rest, double margin) {
  double before = instant_gap(instant_at(times->view.left), where->start);
  double after = instant_gap(where->end, instant_at(times->view.right));
  fill(*where, before, after, count, x, rest, times->t + first, times->from_left + first,
       times->to_right + first, larger(margin * where->length, DBL_MIN));
  if (where->start.hi <= times->view.left || where->end.hi >= times->view.right)
    keep_inside(times, first, count);
}

void de3i_times_set(time_batch *times, double origin, const double *offsets) {
  double left = times->view.left;
  double right = times->view.right;
  double lowest = nextafter(left, right);
  double highest = nextafter(right, left);
  for (size_t i = 0; i < times->view.count; i++) {
    times->t[i] = clamp(origin + offsets[i], lowest, highest);
    times->from_left[i] = larger((origin - left) + offsets[i], DBL_MIN);
    times->to_right[i] = larger((right - origin) - offsets[i], DBL_MIN);
  }
}
