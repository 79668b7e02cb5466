#include "solvers/engine/graded.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/local_rule.h"
#include "solvers/engine/panel.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/sliver.h"
#include "solvers/engine/watch.h"

#define DIVERGENT_POWER 0.9999

static outcome try_length(solver *s, double length) {
  outcome result = de3i_try_sliver(s, length).outcome;
  return result == FINE ? FINE : de3i_fail_at(s, result, s->now.hi);
}

static outcome add_panel(solver *s, double length) {
  return try_length(s, length) == FINE ? de3i_accept_panel(s, NAN) : FATAL;
}

/* A sliver's share of an integral up to `reach` is (sliver / reach)^(1 - p). */
static double sliver_length(solver *s, double reach, double power) {
  double rate = 1 - power;
  /* omega spreads the largest of a row's values over the whole sliver. */
  double spread = s->options->rule == DE3_RULE_DE3 ? power * (s->accuracy.depth + 3) : 0;
  double length = reach * exp(-(s->accuracy.depth + 3 + spread) / rate);
  if (length >= de3i_shortest_sliver(s))
    return length;
  s->barely_integrable = true;
  if (!s->options->global_check || rate < 0.005)
    s->unseen = larger(s->unseen, pow(de3i_shortest_sliver(s), rate) / rate);
  return de3i_shortest_sliver(s);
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

static double *last_values(const solver *s) {
  return trajectory_panel(s->path, s->path->count - 1)->values;
}

/* Blanks the last panel for each unknown whose noted distance it does not get beyond. */
static void withhold_values(const solver *s, double distance, bool start_too) {
  size_t m = trajectory_panel(s->path, s->path->count - 1)->nodes->m;
  for (size_t i = 0; i < s->n; i++)
    if (s->watches->at[i].noted > distance) {
      row_fill(m, NAN, last_values(s) + 2 * s->n + i * m);
      if (start_too)
        last_values(s)[i] = NAN;
    }
}

/* A sliver counts for its integrals alone. An unknown that it does not resolve has no value there,
 * nor, under a kernel, as far as its error reaches, which falls like 1 / distance. That distance
 * is noted. */
static outcome add_sliver(solver *s, double length) {
  if (add_panel(s, length) != FINE)
    return FATAL;
  for (watch *w = s->watches->at; w < s->watches->at + s->n; w++)
    w->noted = length * 4 * (double)s->panel.m * w->roughness / hard_tolerance(s, w->row, w->size);
  withhold_values(s, length, false);
  return FINE;
}

/* After a break, a first-kind equation turns the errors of its past into a spike on a sliver. */
static bool is_drowned(const solver *s) {
  size_t last = s->panel.m - 1;
  bool drowned = s->system->form == DE3_FORM_FIRST_KIND && s->segment > 0;
  for (size_t row = s->memory_row; row < s->rows; row++) {
    double past = base_row(s, row)[last];
    drowned &= fabs(value_row(s, row)[last] - past) <= 100 * s->accuracy.rtol * fabs(past);
  }
  return drowned;
}

void de3i_take_left_limits(const solver *s) {
  row_copy(s->n, trajectory_panel(s->path, s->path->count - 2)->values + s->n, last_values(s));
}

/* Even the shortest sliver holds much of the integral of a power near -1, and more than its nodes
 * see. The power that they show gives the whole. */
static void complete_powers(solver *s, const term *t) {
  const basis *nodes = &s->panel.rule->nodes;
  size_t m = nodes->m;
  for (size_t r = 0; r < t->width; r++) {
    const double *g = integrand_row(s, t->g_row + r);
    double power = log(g[0] / g[m - 1]) / log(nodes->x[m - 1] / nodes->x[0]);
    if (!(power > 0.8 && power < DIVERGENT_POWER))
      continue;
    instant *carried = &s->facts[t->row + r].carried;
    *carried =
        instant_plus(*carried, t->scale * (g[m - 1] / (1 - power) - row_dot(m, nodes->weight, g)));
  }
}

static outcome add_opening_sliver(solver *s, double length, double probed, double power) {
  double *start = take_doubles(&s->passing, s->n);
  if (!start)
    return de3i_fail_for_memory(s);
  if (de3i_find_start_values(s, probed, power, start) != FINE || add_sliver(s, length) != FINE)
    return FATAL;
  row_copy(s->n, start, last_values(s));
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    if (is_plain(t))
      complete_powers(s, t);
  return FINE;
}

static outcome open_with_sliver(solver *s, double reach) {
  double near = reach * (s->accuracy.nudge ? 1e-6 : 1e-7);
  double nearer = 1e-8 * near;
  if (try_length(s, near) != FINE)
    return FATAL;
  de3i_note_sizes(s);
  if (try_length(s, nearer) != FINE)
    return FATAL;
  if (is_drowned(s)) {
    if (add_sliver(s, near) != FINE)
      return FATAL;
    de3i_take_left_limits(s);
    return FINE;
  }
  double power = de3i_measure_power(s, near / nearer);
  if (power >= DIVERGENT_POWER)
    return diverge(s, s->now.hi);
  return add_opening_sliver(s, sliver_length(s, reach, power), nearer, power);
}

/* A kernel carries a sliver's error on for a while, and the first kind magnifies it. */
static double tainted_distance(const solver *s, double sliver, double reach) {
  if (s->system->form == DE3_FORM_FIRST_KIND)
    return reach;
  return s->has_kernel ? larger(1e4 * sliver, 1e-20 * de3i_remainder(s)) : 0;
}

outcome de3i_graded_opening(solver *s, double reach) {
  instant start = s->now;
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    if (t->local) /* what failed at the start says nothing of the panels after it */
      t->local->longest = INFINITY;
  outcome result = open_with_sliver(s, reach);
  double tainted = tainted_distance(s, instant_gap(start, s->now), reach);
  double growth = s->options->rule == DE3_RULE_DE3 ? 3 : 1;
  while (result == FINE && instant_gap(start, s->now) * (1 + growth) < reach) {
    double distance = instant_gap(start, s->now);
    result = add_panel(s, growth * distance);
    if (result == FINE && distance < tainted)
      withhold_values(s, distance, true);
  }
  return result;
}

static outcome halve_until(solver *s, double remainder) {
  outcome result = FINE;
  while (result == FINE && de3i_remainder(s) > remainder)
    result = add_panel(s, de3i_remainder(s) / 2);
  return result;
}

/* Goes a billion times nearer to the end. */
static outcome approach(solver *s, double *power) {
  double from = de3i_remainder(s);
  if (halve_until(s, 1e-3 * from) != FINE)
    return FATAL;
  de3i_note_sizes(s);
  double noted_at = de3i_remainder(s);
  if (halve_until(s, 1e-9 * from) != FINE)
    return FATAL;
  *power = de3i_measure_power(s, noted_at / de3i_remainder(s));
  return FINE;
}

/* The sliver's huge values are no guess for the next segment, and no measure of its rounding. */
static void end_at_infinity(const solver *s, size_t unknown) {
  watch *w = &s->watches->at[unknown];
  last_values(s)[s->n + unknown] *= INFINITY;
  s->facts[w->row].edge = s->facts[w->row].peak = w->noise = 0;
}

outcome de3i_graded_closing(solver *s) {
  double reach = de3i_remainder(s);
  double end = segment_end(s, s->segment);
  double power = 0;
  /* A steep rise may be a thin layer, which levels off. */
  if (approach(s, &power) != FINE || (power > UNBOUNDED_POWER && approach(s, &power) != FINE))
    return FATAL;
  if (power >= DIVERGENT_POWER)
    return diverge(s, end);
  /* The value at the end itself comes from the last sliver, so it must be short for a root too. */
  if (halve_until(s, sliver_length(s, reach, larger(power, 0.5))) != FINE ||
      add_sliver(s, de3i_remainder(s)) != FINE)
    return FATAL;
  for (size_t i = 0; i < s->n; i++)
    if (s->watches->at[i].power > UNBOUNDED_POWER)
      end_at_infinity(s, i);
  return FINE;
}
