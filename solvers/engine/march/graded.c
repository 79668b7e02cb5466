/* Where the solution or an integrand is unbounded at an end of a segment, no interpolation holds.
 * Panels then grow or shrink geometrically, and the innermost is too short to matter. */
#include "solvers/engine/march/innermost.h"

#define DIVERGENT_POWER 0.9999      /* as near to 1 as two panels can measure */
#define DEEPLY_DIVERGENT (1 - 1e-9) /* and as near as they can over a hundred decades */
#define PLAINLY_DIVERGENT 1.25 /* below this, a logarithm may have added to an integrable power */
#define VISIBLE_RATE 0.005     /* of 1 - power: below it, the passes' shortest panels miss alike */

/* For each monitored row, its power; for each unknown, the distance within which it has no value.
 */
typedef struct grading {
  pass *run;
  double *powers, *unresolved;
} grading;

static grading new_grading(pass *run) {
  size_t n = run->plan->n;
  double *powers = take_doubles(&run->memory, n + run->plan->integrand_rows);
  return (grading){run, powers, take_doubles(&run->memory, n)};
}

static outcome try_length(pass *run, double length) {
  outcome result = de3i_try_innermost(run, length).outcome;
  return result == FINE ? FINE : de3i_fail_at(run, result);
}

static outcome add_panel(pass *run, double length) {
  return try_length(run, length) == FINE ? de3i_accept_panel(run, NAN) : FATAL;
}

/* The innermost panel's share of an integral up to `reach` is (length / reach)^(1 - p). */
static double negligible_length(const pass *run, double reach, double power) {
  const double depth = run->asked->depth + 3; /* e^-3 of the tolerance */
  /* omega spreads the largest of a row's values over the whole panel. */
  double spread = run->plan->options->rule == DE3_RULE_DE3 ? power * depth : 0;
  return power < 1 ? reach * exp(-(depth + spread) / (1 - power)) : 0;
}

static double innermost_length(const pass *run, double reach, double power) {
  double rate = 1 - power, shortest = shortest_panel(run->asked);
  double length = negligible_length(run, reach, power);
  if (length >= shortest)
    return length;
  run->books->barely_integrable = true;
  if (!run->plan->options->global_check || rate < VISIBLE_RATE)
    run->books->unseen = larger(run->books->unseen, pow(shortest, rate) / rate);
  return shortest;
}

static double forcing_at(const panel *p, size_t node) {
  double size = 0;
  for (size_t i = 0; i < p->plan->n; i++)
    size = larger(size, fabs(p->residual[i * p->at.m + node]));
  return size;
}

/* Data that start as too low a power, as sin t does under the kernel t - s, are tiny there too. But
 * unlike rounding they keep to that power until they are far above `level`. */
static outcome outgrows(pass *run, double level, bool *does) {
  const double far_above = 1e3, kept = 0.5;
  const panel *p = run->panel;
  size_t last = p->at.m - 1;
  double size = forcing_at(p, last);
  double power =
      singular_exponent(size, forcing_at(p, 0), p->at.nodes->x[last] / p->at.nodes->x[0]);
  double length = p->at.span.length * pow(far_above * level / size, 1 / power);
  if (!(power > UNBOUNDED_POWER && length < rest_of_segment(run).length))
    return FINE;
  outcome result = de3i_try_innermost(run, length).outcome;
  if (result == FINE && (result = de3i_update_forcing(run->panel)) == FINE)
    *does = forcing_at(p, last) > kept * far_above * level;
  return result == FATAL ? FATAL : FINE;
}

/* Whether the jump that the last panel had to make up for is only the rounding of the data, or a
 * past in which that has grown beyond all the data. */
static outcome jump_is_rounding(pass *run, bool *rounding) {
  const double ulps =
      1e3 * DBL_EPSILON; /* of the data's size elsewhere, which stands for a term's */
  const double amplified = 1e6;
  double variation = 0;
  const sorted_list *bounds = &run->path->bounds;
  span longest = {.left = 0, .right = 0};
  for (size_t k = 1; k < bounds->count; k++)
    if (bounds->at[k] - bounds->at[k - 1] > longest.right - longest.left)
      longest = (span){.left = bounds->at[k - 1], .right = bounds->at[k]};
  if (de3i_update_forcing(run->panel) == FATAL ||
      de3i_data_variation(run->data, longest, &variation) == FATAL)
    return FATAL;
  double jump = row_size(run->plan->n * run->panel->at.m, run->panel->residual);
  bool small = jump < ulps * variation, real = false;
  if (small && !run->path->count && outgrows(run, ulps * variation, &real) == FATAL)
    return FATAL;
  *rounding = (small && !real) || (run->path->count && jump > amplified * variation);
  return FINE;
}

static outcome diverge(pass *run, double t) {
  bool rounding = false;
  if (run->plan->first_kind && jump_is_rounding(run, &rounding) == FATAL)
    return FATAL;
  if (rounding)
    return de3i_fail(run->books, DE3_NO_CONVERGENCE,
                     "the tolerance is lost near %s, where this equation of the first kind "
                     "amplifies the rounding of its data without bound",
                     de3i_place(run->books, t).text);
  if (run->plan->first_kind)
    return de3i_fail(run->books, DE3_NO_SOLUTION,
                     "there is no solution: the integral of a function starts from zero at %s and "
                     "is smooth to the kernel's order, but the other terms do not vanish, or "
                     "jump, there; check the data",
                     de3i_place(run->books, t).text);
  return de3i_fail(run->books, DE3_DIVERGENT,
                   "an integral diverges at %s: what is integrated grows like 1/distance or "
                   "faster there, so it is not integrable",
                   de3i_place(run->books, t).text);
}

static stored_panel *last_panel(const trajectory *path) {
  return trajectory_panel(path, path->count - 1);
}

void de3i_take_left_limits(const trajectory *path) {
  row_copy(path->n, last_panel(path)[-1].values + path->n, last_panel(path)->values);
}

/* Blanks the last panel for each unknown that is unresolved at that distance. */
static void withhold_values(grading g, double distance, bool start_too) {
  const stored_panel *last = last_panel(g.run->path);
  for (size_t n = g.run->plan->n, m = last->nodes->m, i = 0; i < n; i++)
    if (g.unresolved[i] > distance) {
      row_fill(m, NAN, last->values + 2 * n + i * m);
      last->values[i] = start_too ? NAN : last->values[i];
    }
}

/* It counts for its integrals alone. An unknown that it does not resolve has no value there, nor,
 * under a kernel, as far as its error reaches, which falls like 1 / distance. */
static outcome add_innermost(grading g, double length) {
  if (add_panel(g.run, length) != FINE)
    return FATAL;
  for (size_t i = 0; i < g.run->plan->n; i++) {
    const monitored *w = g.run->errors.first + i;
    g.unresolved[i] = length * 4 * (double)g.run->panel->at.m * w->now.roughness /
                      tolerance(&g.run->scales, w->row, w->now.size);
  }
  withhold_values(g, length, false);
  return FINE;
}

/* After a break, a first-kind equation turns the errors of its past into a spike. */
static bool is_drowned(const pass *run) {
  const double errors = 100 * run->asked->rtol;
  const panel *p = run->panel;
  bool drowned = run->plan->first_kind && run->segment > 0;
  for (size_t row = run->plan->memory_row; row < run->plan->rows; row++) {
    size_t last = (row + 1) * p->at.m - 1;
    drowned &= fabs(p->values[last] - p->base[last]) <= errors * fabs(p->base[last]);
  }
  return drowned;
}

static double power_between(const basis *nodes, const double *g, size_t far, size_t near) {
  return -singular_exponent(g[far], g[near], nodes->x[far] / nodes->x[near]);
}

/* The integral over (0, 1) of x^-p is its decay length 1 / (1 - p), in log x. Under a factor
 * (c - log x)^-k that length grows inwards with the slope 1 / k, and the integral is the length at
 * x = 1 over 1 - slope. */
static double whole_integral(const basis *nodes, const double *g, double power) {
  const double least_slope = 1e-6, most_slope = 0.9; /* above rounding; short of divergence */
  size_t last = nodes->m - 1, middle = last / 2;
  double outer = 1 / (1 - power_between(nodes, g, last, middle)),
         inner = 1 / (1 - power_between(nodes, g, middle, 0));
  double slope = 2 * (inner - outer) / log(nodes->x[last] / nodes->x[0]);
  if (!(fabs(slope) > least_slope && fabs(slope) < most_slope))
    return g[last] / (1 - power);
  return g[last] * (outer + slope * log(nodes->x[middle]) / 2) / (1 - slope);
}

/* Even the shortest panel holds much of the integral of a power near -1, and more than its nodes
 * see. The power that they show gives the whole. */
static void complete_powers(const term *t, const basis *nodes) {
  const double steep = 0.8; /* the panel is short enough for any milder power */
  for (size_t m = nodes->m, r = 0; r < t->is->width; r++) {
    const double *g = t->integrand + r * m;
    double power = power_between(nodes, g, m - 1, 0);
    if (power > steep && power < DIVERGENT_POWER)
      t->constants[r] = instant_plus(t->constants[r], t->scale * (whole_integral(nodes, g, power) -
                                                                  row_dot(m, nodes->weight, g)));
  }
}

/* Measures the powers again, as near to the start as doubles go, unless the data overflow there. */
static outcome measure_deepest(grading g, double *length, double *power) {
  const double deepest = 1e5 * shortest_panel(g.run->asked), shrink = 1e100;
  outcome result = de3i_try_innermost(g.run, deepest * shrink).outcome;
  de3i_monitor_note(&g.run->errors);
  if (result == FINE && (result = de3i_try_innermost(g.run, deepest).outcome) == FINE) {
    *power = de3i_measure_powers(g.run, shrink, g.powers);
    *length = deepest;
    return FINE;
  }
  return result == FATAL ? FATAL : try_length(g.run, *length);
}

/* Whether a fractional integral's integrand grows so fast that the integral does not start from 0.
 */
static bool leaves_initial_value(grading g) {
  const plan *plan = g.run->plan;
  for (const integral *is = plan->integrals; is < plan->integrals + plan->lower_count; is++)
    for (size_t r = 0; !is->plain && r < is->width; r++) {
      double initial = plan->row[is->row + r].initial,
             moved = *value_row(g.run->panel, is->row + r) - initial;
      if (plan->row[is->row + r].has_initial &&
          g.powers[plan->n + is->g_row + r] > DIVERGENT_POWER * is->memory.order &&
          fabs(moved) > tolerance(&g.run->scales, is->row + r, fabs(initial)))
        return true;
    }
  return false;
}

/* A stiff equation may look like that too, but its data are bounded, or it ceases to farther in. */
static outcome check_initial_values(grading g, double *length, double *power) {
  bool bounded = false;
  if (!leaves_initial_value(g))
    return FINE;
  if (de3i_data_are_bounded(g.run->data, rest_of_segment(g.run), &bounded) == FATAL ||
      (!bounded && measure_deepest(g, length, power) == FATAL))
    return FATAL;
  if (bounded || !leaves_initial_value(g))
    return FINE;
  return de3i_fail(
      g.run->books, DE3_NO_SOLUTION,
      "no solution starts from the initial value: at %s a Caputo derivative grows like "
      "distance^-order or faster, so the unknown would jump or be unbounded there",
      de3i_place(g.run->books, g.run->now.hi).text);
}

/* A transient may be so brief that Newton's method converges only inside it, as for y' = e^(60 -
 * y).
 */
static double reach_of_newton(pass *run, double reach) {
  const double step = 1e-15, deepest = 1e30 * shortest_panel(run->asked);
  double inside = reach;
  while (run->plan->is_explicit && inside > deepest) {
    if (de3i_try_innermost(run, 1e-6 * inside).outcome != DIVERGED)
      return inside;
    inside *= step;
  }
  return reach;
}

static outcome start_innermost(grading g, double reach) {
  pass *run = g.run;
  /* Deep enough for the leading power to stand alone, and not the same in both passes. */
  double near = reach * (run->asked->perturbed ? 1e-6 : 1e-7), nearer = 1e-8 * near;
  double *start = take_doubles(&run->memory, run->plan->n);
  if (!start || try_length(run, near) != FINE)
    return FATAL;
  de3i_monitor_note(&run->errors);
  if (try_length(run, nearer) != FINE)
    return FATAL;
  if (is_drowned(run)) {
    if (add_innermost(g, near) != FINE)
      return FATAL;
    de3i_take_left_limits(run->path);
    return FINE;
  }
  double power = de3i_measure_powers(run, near / nearer, g.powers);
  /* A power near 1 may level off farther in, and holds its share of the integral until then. */
  double outer_length = negligible_length(run, reach, power);
  if (power > 1 - VISIBLE_RATE && power < PLAINLY_DIVERGENT &&
      measure_deepest(g, &nearer, &power) == FATAL)
    return FATAL;
  if (power >= (run->plan->first_kind ? DIVERGENT_POWER : DEEPLY_DIVERGENT))
    return diverge(run, run->now.hi);
  if (run->segment == 0 && check_initial_values(g, &nearer, &power) == FATAL)
    return FATAL;
  double length = smaller(innermost_length(run, reach, power),
                          larger(outer_length, shortest_panel(run->asked)));
  if (de3i_find_start_values(run, nearer, g.powers, start) != FINE ||
      add_innermost(g, length) != FINE)
    return FATAL;
  row_copy(run->plan->n, start, last_panel(run->path)->values);
  for (const term *t = run->panel->terms.first; t < run->panel->terms.end; t++)
    if (t->is->plain)
      complete_powers(t, run->panel->at.nodes);
  return FINE;
}

outcome de3i_graded_start(pass *run, double reach) {
  /* A kernel carries the innermost panel's error on for a while, and the first kind magnifies it.
   */
  const double lengths = 1e4, at_least = 1e-20 * rest_of_segment(run).length;
  const double growth = run->plan->options->rule == DE3_RULE_DE3 ? 3 : 1; /* resolves a power */
  grading g = new_grading(run);
  instant start = run->now;
  for (term *t = run->panel->terms.first; t < run->panel->terms.end; t++)
    t->longest = INFINITY; /* what failed at the start says nothing of the panels after it */
  outcome result = start_innermost(g, reach_of_newton(run, reach));
  double tainted =
      run->plan->first_kind
          ? reach
          : run->plan->has_kernel * larger(lengths * instant_gap(start, run->now), at_least);
  while (result == FINE && instant_gap(start, run->now) * (1 + growth) < reach) {
    double distance = instant_gap(start, run->now);
    result = add_panel(run, growth * distance);
    if (result == FINE && distance < tainted)
      withhold_values(g, distance, true);
  }
  return result;
}

static outcome halve_until(pass *run, double remainder) {
  outcome result = FINE;
  while (result == FINE && rest_of_segment(run).length > remainder)
    result = add_panel(run, rest_of_segment(run).length / 2);
  return result;
}

/* Goes a billion times nearer to the end, and measures the powers over the last six decades. */
static outcome approach(grading g, double *power) {
  double from = rest_of_segment(g.run).length;
  if (halve_until(g.run, 1e-3 * from) != FINE)
    return FATAL;
  de3i_monitor_note(&g.run->errors);
  double noted_at = rest_of_segment(g.run).length;
  if (halve_until(g.run, 1e-9 * from) != FINE)
    return FATAL;
  *power = de3i_measure_powers(g.run, noted_at / rest_of_segment(g.run).length, g.powers);
  return FINE;
}

static double largest_unknown(const scales *s) {
  double size = 0;
  for (size_t i = 0; i < s->plan->n; i++)
    size = larger(size, fabs(s->row[s->plan->output_rows[i]].edge));
  return size;
}

/* By more than errors of the size of the tolerance would, over hundreds of decades. */
static bool has_moved(const pass *run, double before) {
  const double tolerances = 1e3, visibly = 1e-4;
  return !run->plan->derivatives ||
         fabs(largest_unknown(&run->scales) - before) >
             tolerances * tolerance(&run->scales, 0, before) + visibly * before;
}

outcome de3i_graded_end(pass *run) {
  const double root = 0.5; /* the value at the end itself needs a panel that is short for a root */
  grading g = new_grading(run);
  span rest = rest_of_segment(run);
  const double deep = 1e-200; /* leaves room for the innermost panel */
  double power = 0, before = largest_unknown(&run->scales);
  /* A steep rise may be a thin layer, which levels off. */
  if (!g.unresolved || approach(g, &power) != FINE ||
      (power > UNBOUNDED_POWER && approach(g, &power) != FINE))
    return FATAL;
  while (power >= DIVERGENT_POWER && power < PLAINLY_DIVERGENT &&
         rest_of_segment(run).length > deep)
    if (approach(g, &power) != FINE)
      return FATAL;
  if (power >= DIVERGENT_POWER && !has_moved(run, before))
    return de3i_fail(
        run->books, DE3_NO_CONVERGENCE,
        "the solution cannot be carried to %s: it stays finite, but a derivative grows like "
        "1/distance or faster, as any error does at a singular point of the equation; end "
        "the interval just before it",
        de3i_place(run->books, rest.right).text);
  if (power >= DIVERGENT_POWER)
    return diverge(run, rest.right);
  if (halve_until(run, innermost_length(run, rest.length, larger(power, root))) != FINE ||
      add_innermost(g, rest_of_segment(run).length) != FINE)
    return FATAL;
  /* Huge values are no guess for the next segment, and no measure of its rounding. */
  for (size_t n = run->plan->n, i = 0; i < n; i++)
    if (g.powers[i] > UNBOUNDED_POWER) {
      monitored *w = run->errors.first + i;
      last_panel(run->path)->values[n + i] *= INFINITY;
      run->scales.row[w->row].edge = run->scales.row[w->row].peak = w->noise = 0;
    }
  return FINE;
}
