#include "solvers/engine/sliver.h"

#include "solvers/engine/kernel.h"
#include "solvers/engine/panel.h"
#include "solvers/engine/sampler.h"
#include "solvers/engine/sinc_step.h"
#include "solvers/engine/watch.h"

/* The passes differ widely in this, so that what even the shortest sliver misses shows. */
double de3i_shortest_sliver(const solver *s) {
  return s->accuracy.nudge ? 1e-235 : 1e-260;
}

trial de3i_try_sliver(solver *s, double length) {
  basis_shape shape = s->options->rule == DE3_RULE_DE3
                          ? de3i_choice_shape(s, de3i_first_choice(s, length, false))
                          : de3i_radau_shape(s);
  panel_request request = de3i_request(s, length, shape);
  request.unchecked = true;
  return de3i_try_panel(s, request);
}

static double swing_of(const solver *s, const watch *w) {
  const double *v = de3i_watched(s, w);
  return fabs(v[0] - v[s->panel.m - 1]);
}

void de3i_note_sizes(const solver *s) {
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++) {
    w->noted_size = w->size;
    w->noted_swing = swing_of(s, w);
  }
}

/* A background hides a faint power from the sizes, but not from the swings. Those are less sure, so
 * they never prove a divergence. */
double de3i_measure_power(solver *s, double shrink) {
  double most = 0;
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++) {
    w->power = w->noted_size > 0 && w->size > 0 ? log(w->size / w->noted_size) / log(shrink) : 0;
    double by_swing = log(swing_of(s, w) / w->noted_swing) / log(shrink);
    if (w->noted_swing > 1e-13 * w->noted_size && by_swing > 0.01 && by_swing < 0.99)
      w->power = larger(w->power, by_swing);
    most = larger(most, w->power);
  }
  s->seen_unbounded |= most > UNBOUNDED_POWER;
  return most;
}

/* On a sliver `shrink` times shorter than the first. An unknown with a derivative is continuous,
 * however steep. A slow rise may be a small power, which levels off, or a logarithm, which keeps
 * its pace. w->noted is the size on the sliver before. */
static bool is_unbounded(const solver *s, const watch *w, double shrink) {
  if (s->facts[w->row].stage)
    return false;
  double swing = swing_of(s, w);
  if (shrink > 1e80 && swing > 0.9 * w->noted_swing && swing > 1e-13 * w->size)
    return true;
  if (w->size < 1.0001 * w->noted)
    return false;
  double paced = w->noted_size * (1 + 0.7 * w->power * log(shrink));
  return w->power > UNBOUNDED_POWER || (w->power > 1e-3 && shrink > 1e80 && w->size > paced);
}

static bool any_kernel_reads_times(const solver *s) {
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    if (reads_times(t))
      return true;
  return false;
}

static outcome start_from_slivers(solver *s, double length, double *start, bool *settled) {
  double first = length, least_ratio = INFINITY, first_ratio = 0;
  de3i_note_sizes(s);
  for (size_t i = 0; i < s->n; i++)
    s->watches->at[i].noted = 0;
  for (trial tried = {FINE, {.ratio = INFINITY}}; tried.outcome != FATAL;) {
    for (size_t i = 0; i < s->n; i++) {
      watch *w = &s->watches->at[i];
      start[i] =
          is_unbounded(s, w, first / length)
              ? copysign(INFINITY, value_row(s, w->row)[0] - value_row(s, w->row)[s->panel.m - 1])
              : de3i_value_at_start(s, i);
      w->noted = w->size;
    }
    *settled = tried.error.ratio <= 0.1;
    if (*settled || length <= 10 * de3i_shortest_sliver(s))
      return FINE;
    length = larger(1e-15 * length, de3i_shortest_sliver(s));
    tried = de3i_try_sliver(s, length);
    if (tried.outcome != FINE && tried.outcome != FATAL)
      return FINE; /* the data underflow */
    /* So does a kernel like (t^2 - s^2)^-p, but by degrees: the error falls, then grows again. */
    double ratio = tried.error.ratio;
    if (tried.outcome == FINE && 100 * least_ratio < smaller(first_ratio, ratio) &&
        any_kernel_reads_times(s))
      return FINE;
    least_ratio = smaller(least_ratio, ratio);
    first_ratio = first_ratio > 0 ? first_ratio : ratio;
  }
  return FATAL;
}

/* Plain integrals start from 0, and so do convolutions of bounded integrands. The unknowns of
 * an explicit equation then start from its forcing, however slowly the slivers tend to that. */
static outcome start_from_forcing(solver *s, double power, double *start) {
  bool possible = s->system->form == DE3_FORM_EXPLICIT && !any_kernel_reads_times(s);
  bool bounded = false;
  if (possible && de3i_data_are_bounded(s, &bounded) == FATAL)
    return FATAL;
  if (!possible || (!bounded && power > 1e-3 && s->has_kernel))
    return FINE;
  outcome result = de3i_try_sliver(s, de3i_shortest_sliver(s)).outcome;
  if (result == FINE)
    result = de3i_update_forcing(s);
  /* After a break, the sliver's own integral makes up for what the past has faded. */
  for (size_t i = 0; i < s->n && result == FINE; i++)
    if (s->output_rows[i] == i && (isfinite(start[i]) ? s->segment == 0 : bounded))
      start[i] = s->panel.residual[i * s->panel.m];
  return result == FATAL ? FATAL : FINE;
}

outcome de3i_find_start_values(solver *s, double length, double power, double *start) {
  bool settled = false;
  if (start_from_slivers(s, length, start, &settled) != FINE)
    return FATAL;
  return settled ? FINE : start_from_forcing(s, power, start);
}
