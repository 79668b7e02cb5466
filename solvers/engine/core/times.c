#include "solvers/engine/core/times.h"

#include "src/simd.h"

bool de3i_times_open(arena *memory, time_batch *times, const span *within, size_t count) {
  double *t = times->t = reserve_doubles(memory, &times->storage, 3 * count);
  if (!t)
    return false;
  times->from_left = t + count;
  times->to_right = t + 2 * count;
  times->view = (de3_times){count, t, t + count, t + 2 * count, within->left, within->right};
  return true;
}

DE3_CLONES static void fill(span where, double before, double after, size_t count,
                            const double *restrict x, const double *restrict rest,
                            double *restrict t, double *restrict from_left,
                            double *restrict to_right, double margin) {
  for (size_t i = 0; i < count; i++) {
    double ahead = where.length * x[i], behind = where.length * rest[i];
    double forwards = where.start.hi + (where.start.lo + ahead);
    double backwards = where.end.hi + (where.end.lo - behind);
    t[i] = ahead <= behind ? forwards : backwards;
    from_left[i] = before + ahead > 0 ? before + ahead : margin;
    to_right[i] = after + behind > 0 ? after + behind : margin;
  }
}

/* Evaluating strictly inside gives a caller who reads t alone the right side of a jump. */
static void keep_inside(time_batch *times, size_t first, size_t count) {
  double left = times->view.left, right = times->view.right;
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

DE3_CLONES static void repeat(time_batch *times, size_t first, size_t count, const time_batch *from,
                              size_t index) {
  row_fill(count, from->t[index], times->t + first);
  row_fill(count, from->from_left[index], times->from_left + first);
  row_fill(count, from->to_right[index], times->to_right + first);
}

void de3i_times_repeat(time_batch *times, size_t first, size_t count, const time_batch *from,
                       size_t index) {
  repeat(times, first, count, from, index);
}

void de3i_times_set(time_batch *times, double origin, const double *offsets) {
  double left = times->view.left, right = times->view.right;
  double lowest = nextafter(left, right), highest = nextafter(right, left);
  for (size_t i = 0; i < times->view.count; i++) {
    times->t[i] = clamp(origin + offsets[i], lowest, highest);
    times->from_left[i] = larger((origin - left) + offsets[i], DBL_MIN);
    times->to_right[i] = larger((right - origin) - offsets[i], DBL_MIN);
  }
}
