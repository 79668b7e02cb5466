#include "solvers/engine/past/argument.h"

/* bound - lag; or the break whose echo that bound is, so that a distance from the one, however
 * small, is the same distance from the other. */
static instant source_of(const past *behind, double bound, double lag) {
  instant shifted = exact_sum(bound, -lag);
  double doubt = argument_rounding(shifted.hi, bound);
  size_t count = de3i_breaks_up_to(behind, shifted.hi + doubt);
  double near = count ? break_at(behind, count - 1)->time : -INFINITY;
  return near >= shifted.hi - doubt && lag > 4 * doubt ? instant_at(near) : shifted;
}

static void place_at_lag(argument *self, const past *behind, const collocation *at) {
  const double lag = self->given.value, *from_left = at->times.from_left,
               *to_right = at->times.to_right;
  instant left = source_of(behind, at->span.left, lag),
          right = source_of(behind, at->span.right, lag);
  double scale = instant_gap(left, right) / (at->span.right - at->span.left);
  for (size_t i = 0; i < at->m; i++)
    self->times[i] = lag == 0                      ? node_time(at, i)
                     : from_left[i] <= to_right[i] ? instant_plus(left, scale * from_left[i])
                                                   : instant_plus(right, -scale * to_right[i]);
}

/* Keeps a delay on its side of each break, so that the panel has no jump while it is solved. */
static void hold(argument *self, const past *behind, const collocation *at) {
  const double a = behind->plan->system->a;
  if (self->held == NOT_YET_HELD)
    self->held =
        de3i_breaks_up_to(behind, behind->plan->system->history
                                      ? self->values[0] + argument_rounding(self->values[0], a)
                                      : larger(self->values[0], a));
  double low = self->held ? break_at(behind, self->held - 1)->time : -INFINITY;
  double high = self->held < behind->break_count ? break_at(behind, self->held)->time : INFINITY;
  for (size_t i = 0; !self->is_limit && i < at->m; i++)
    if (self->values[i] <= low || self->values[i] >= high)
      self->times[i] = self->values[i] <= low ? instant_at(low) : exact_sum(high, -TINY);
}

static outcome place_varying(argument *self, const past *behind, const collocation *at,
                             const double *variables) {
  mapping map = {at->m,
                 1,
                 self->given.kind == DE3_ARGUMENT_OF_STATE ? behind->plan->variables : 0,
                 self->given.f,
                 .at = &at->times.view,
                 self->given.user};
  outcome result = de3i_call(behind->books, &map, variables, self->values);
  if (result != FINE)
    return result;
  for (size_t i = 0; i < at->m; i++)
    self->times[i] = instant_at(self->values[i]);
  if (behind->holds)
    hold(self, behind, at);
  for (size_t i = 0; i < at->m; i++) {
    double t = at->times.t[i];
    /* A limit that rests on an end of the segment stays there, however near the node is. */
    bool rests = self->values[i] != t &&
                 (self->values[i] == at->span.left || self->values[i] == at->span.right);
    bool is_present = self->is_limit ? !rests && fabs(self->values[i] - t) <= DBL_EPSILON * fabs(t)
                                     : instant_gap(node_time(at, i), self->times[i]) > 0;
    self->times[i] = is_present ? node_time(at, i) : self->times[i];
  }
  return FINE;
}

outcome de3i_place_argument(argument *self, const past *behind, const collocation *at,
                            const double *variables) {
  self->times = de3i_buffer_reserve(&behind->books->memory, &self->storage, at->m,
                                    sizeof(instant) + sizeof(double));
  if (!self->times)
    return FATAL;
  self->values = (double *)(self->times + at->m);
  if (is_varying(self))
    return place_varying(self, behind, at, variables);
  if (self->given.kind == DE3_ARGUMENT_LAG)
    place_at_lag(self, behind, at);
  for (size_t i = 0; self->given.kind == DE3_ARGUMENT_FIXED && i < at->m; i++)
    self->times[i] = instant_at(self->given.value);
  return FINE;
}
