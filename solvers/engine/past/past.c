#include "solvers/engine/past/past.h"

enum { RUN = 64 }; /* of times on one panel that are read together */

size_t de3i_breaks_up_to(const past *behind, double t) {
  size_t low = 0;
  for (size_t high = behind->break_count; low < high;) {
    size_t middle = low + (high - low) / 2;
    if (break_at(behind, middle)->time <= t)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

span de3i_segment_at(const past *behind, instant t) {
  double floor = instant_floor(t);
  const sorted_list *list =
      floor < behind->plan->system->a ? &behind->history_bounds : behind->bounds;
  size_t next = count_below(list->count, list->at, nextafter(floor, INFINITY));
  return (span){.left = next ? list->at[next - 1] : -INFINITY,
                .right = next < list->count ? list->at[next] : INFINITY};
}

size_t de3i_panel_at(const trajectory *path, instant t) {
  size_t low = 0;
  for (size_t high = path->count; high > low + 1;) {
    size_t middle = low + (high - low) / 2;
    if (instant_gap(trajectory_panel(path, middle)->start, t) >= 0)
      low = middle;
    else
      high = middle;
  }
  return low;
}

outcome de3i_fail_for_history(const past *behind, double t) {
  return de3i_fail(behind->books, DE3_NO_SOLUTION,
                   "from %s on the equations read an unknown before the start of the interval, and "
                   "it has no history; give one",
                   de3i_place(behind->books, t).text);
}

outcome de3i_fail_ahead(const past *behind, double t) {
  return de3i_fail(behind->books, DE3_NO_SOLUTION,
                   "a delayed argument gets ahead of the present at %s, and the future is not "
                   "known; end the interval before it",
                   de3i_place(behind->books, t).text);
}

outcome de3i_call_history(const past *behind, const de3_times *at, double *out) {
  const de3_system *system = behind->plan->system;
  if (!system->history)
    return de3i_fail_for_history(behind, behind->books->now);
  memset(out, 0, behind->plan->variables * at->count * sizeof *out);
  return de3i_callback_outcome(behind->books, system->history(at, NULL, out, system->history_user),
                               at->t[0]);
}

static bool is_within(span segment, instant t) {
  return instant_floor(t) >= segment.left && instant_floor(t) < segment.right;
}

/* Reads the times from the first on that share its segment, and sets *run to their number. */
static outcome read_history(past *behind, size_t rows, const size_t *variables, size_t *run,
                            const instant *times, double *out, size_t stride) {
  span segment = de3i_segment_at(behind, times[0]);
  size_t count = 1;
  while (count < *run && is_within(segment, times[count]))
    count++;
  *run = count;
  time_batch *at = &behind->times;
  double *all =
      reserve_doubles(&behind->books->memory, &behind->scratch, behind->plan->variables * count);
  if (!de3i_times_open(&behind->books->memory, at, &segment, count))
    return FATAL;
  for (size_t i = 0; i < count; i++) {
    at->t[i] =
        clamp(times[i].hi, nextafter(segment.left, INFINITY), nextafter(segment.right, -INFINITY));
    at->from_left[i] = larger(instant_gap(instant_at(segment.left), times[i]), DBL_MIN);
    at->to_right[i] = larger(instant_gap(times[i], instant_at(segment.right)), DBL_MIN);
  }
  outcome result = de3i_call_history(behind, &at->view, all);
  for (size_t r = 0; r < rows && result == FINE; r++) {
    size_t bad = row_first_bad(count, all + variables[r] * count);
    if (bad < count)
      return not_finite(behind->books, at->t[bad], false);
    row_copy(count, all + variables[r] * count, out + r * stride);
  }
  return result;
}

/* The same for the times on one panel; returns their number. */
static size_t read_panel(const past *behind, size_t rows, const size_t *variables, size_t most,
                         const instant *times, double *out, size_t stride) {
  const stored_panel *p =
      trajectory_panel(behind->derivatives, de3i_panel_at(behind->derivatives, times[0]));
  const size_t *row_of = behind->plan->variable_rows;
  double x[RUN], rest[RUN], scale = 1 / instant_gap(p->start, p->end);
  size_t count = 0;
  for (; count < most && count < RUN; count++) {
    x[count] = instant_gap(p->start, times[count]) * scale;
    rest[count] = instant_gap(times[count], p->end) * scale;
    if (count && !(x[count] >= 0 && rest[count] > 0))
      break;
    x[count] = clamp(x[count], TINY, 1);
    rest[count] = clamp(rest[count], TINY, 1);
  }
  const double *values = p->values + 2 * behind->derivatives->n;
  for (size_t first = 0, run = 0; first < rows; first += run) {
    size_t row = row_of[variables[first]];
    for (run = 1; first + run < rows && row_of[variables[first + run]] == row + run;)
      run++;
    de3i_basis_interpolate(p->nodes, run, values + row * p->nodes->m, count, x, rest,
                           out + first * stride, stride);
  }
  return count;
}

outcome de3i_read_past(past *behind, size_t rows, const size_t *variables, size_t count,
                       const instant *times, double *out, size_t stride) {
  outcome result = FINE;
  for (size_t i = 0, run = 0; i < count && result == FINE; i += run) {
    run = count - i;
    if (instant_floor(times[i]) < behind->plan->system->a)
      result = read_history(behind, rows, variables, &run, times + i, out + i, stride);
    else
      run = read_panel(behind, rows, variables, run, times + i, out + i, stride);
  }
  return result;
}
