#include "solvers/engine/graded.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/sinc_step.h"
#include "solvers/engine/watch.h"

#define SHORTEST_SLIVER 1e-250
#define DIVERGENT_POWER 0.9999
#define UNBOUNDED_POWER 2e-3

static trial try_length(solver *s, double length) {
  basis_shape shape = s->options->rule == DE3_RULE_DE3
                          ? de3i_choice_shape(s, de3i_first_choice(s, length, false))
                          : de3i_radau_shape(s);
  panel_request request = de3i_request(s, length, shape);
  request.margin = 1e-3;
  trial tried = de3i_try_panel(s, request);
  if (tried.outcome != FINE)
    tried.outcome = de3i_fail_at(s, tried.outcome, s->now.hi);
  return tried;
}

static outcome add_panel(solver *s, double length) {
  return try_length(s, length).outcome == FINE ? de3i_accept_panel(s, NAN) : FATAL;
}

static void note_sizes(const solver *s) {
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++)
    w->noted = w->size;
}

/* The p in distance^-p, from the noted sizes and those on a panel `shrink` times as near. Each
 * row's own replaces its noted size. */
static double measure_power(const solver *s, double shrink) {
  double most = 0;
  for (watch *w = s->watches->at; w < s->watches->at + s->watches->count; w++) {
    w->noted = w->noted > 0 && w->size > 0 ? log(w->size / w->noted) / log(shrink) : 0;
    most = larger(most, w->noted);
  }
  return most;
}

/* A sliver's share of an integral up to `reach` is (sliver / reach)^(1 - p). A bounded solution
 * counts as p = 1/2, which also makes its value at the end itself right. */
static double sliver_length(solver *s, double reach, double power) {
  double rate = 1 - larger(power, 0.5);
  /* omega spreads the largest of a row's values over the whole sliver. */
  double spread = s->options->rule == DE3_RULE_DE3 ? power * (s->accuracy.depth + 3) : 0;
  double length = reach * exp(-(s->accuracy.depth + 3 + spread) / rate);
  if (length >= SHORTEST_SLIVER)
    return length;
  s->unseen =
      larger(s->unseen, exp(spread) * pow(SHORTEST_SLIVER / reach, rate) * pow(reach, rate) / rate);
  return SHORTEST_SLIVER;
}

static outcome diverge(solver *s, double t) {
  if (s->system->form == DE3_FORM_FIRST_KIND)
    return de3i_fail(s, DE3_NO_SOLUTION,
                     "there is no solution: the integral of a function starts from zero at %s and "
                     "is smooth to the kernel's order, but the other terms do not vanish, or "
                     "jump, there; check the data",
                     de3i_place(s, t).text);
  return de3i_fail(s, DE3_DIVERGENT,
                   "an integral diverges at %s: what is integrated grows like 1/distance or "
                   "faster there, so it is not integrable",
                   de3i_place(s, t).text);
}

/* `at_end` holds the unknowns' values at the singular end. */
static void mark_unbounded(const solver *s, double *at_end) {
  for (size_t i = 0; i < s->n; i++)
    if (s->watches->at[i].noted > UNBOUNDED_POWER)
      at_end[i] = copysign(INFINITY, value_row(s, s->output_rows[i])[s->panel.m / 2]);
}

static double *last_values(const solver *s) {
  return trajectory_panel(s->path, s->path->count - 1)->values;
}

/* A bounded solution that starts like a small power needs a shorter sliver than p = 1/2 gives. */
static outcome add_opening_sliver(solver *s, double length, bool bounded) {
  trial tried = try_length(s, length);
  for (double before = INFINITY; bounded && tried.outcome == FINE && tried.error.ratio > 0.1 &&
                                 tried.error.ratio < before / 2 && length > SHORTEST_SLIVER;) {
    before = tried.error.ratio;
    length = larger(length * 1e-15, SHORTEST_SLIVER);
    tried = try_length(s, length);
  }
  if (tried.outcome != FINE || de3i_accept_panel(s, NAN) != FINE)
    return FATAL;
  mark_unbounded(s, last_values(s));
  return FINE;
}

outcome de3i_graded_opening(solver *s) {
  instant start = s->now;
  double reach = de3i_unjudged_distance(s, s->segment, true);
  if (try_length(s, 1e-6 * reach).outcome != FINE)
    return FATAL;
  note_sizes(s);
  if (try_length(s, 1e-14 * reach).outcome != FINE)
    return FATAL;
  double power = measure_power(s, 1e8);
  if (power >= DIVERGENT_POWER)
    return diverge(s, start.hi);
  outcome result = add_opening_sliver(s, sliver_length(s, reach, power), power <= UNBOUNDED_POWER);
  double growth = s->options->rule == DE3_RULE_DE3 ? 3 : 1;
  while (result == FINE && instant_gap(start, s->now) * (1 + growth) < reach)
    result = add_panel(s, growth * instant_gap(start, s->now));
  return result;
}

static outcome halve_until(solver *s, double remainder) {
  outcome result = FINE;
  while (result == FINE && de3i_remainder(s) > remainder)
    result = add_panel(s, de3i_remainder(s) / 2);
  return result;
}

outcome de3i_graded_closing(solver *s) {
  double reach = de3i_remainder(s);
  double end = segment_end(s, s->segment);
  if (halve_until(s, 1e-3 * reach) != FINE)
    return FATAL;
  note_sizes(s);
  double noted_at = de3i_remainder(s);
  if (halve_until(s, 1e-9 * reach) != FINE)
    return FATAL;
  double power = measure_power(s, noted_at / de3i_remainder(s));
  if (power >= DIVERGENT_POWER)
    return diverge(s, end);
  if (halve_until(s, sliver_length(s, reach, power)) != FINE ||
      add_panel(s, de3i_remainder(s)) != FINE)
    return FATAL;
  mark_unbounded(s, last_values(s) + s->n);
  return FINE;
}
