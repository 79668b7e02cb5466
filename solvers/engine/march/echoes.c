#include "solvers/engine/march/echoes.h"

/* At the start and in the history the unknowns themselves may jump, which no gain makes up for. */
#define JUMP (-2.0 * DE3_MAX_ORDER)

/* A polynomial of the pass's degree cannot tell a smoother break from none. Several lags multiply
 * the echoes, so past CROWDED that are due, only jumps and corners are kept. */
static double smooth_enough(const echoes *e, const argument *at) {
  enum { CROWDED = 300, OF_VARYING = 10 }; /* each echo of those must be searched for */
  size_t ahead = at->held < e->behind.break_count ? e->behind.break_count - at->held : 0;
  return e->due_count + OF_VARYING * ahead > CROWDED ? 2 : e->scales->asked->radau_nodes;
}

static bool is_same_time(double t, double other) {
  return !are_apart(smaller(t, other), larger(t, other));
}

static due_echo *due_at(const echoes *e, double bound) {
  due_echo *due = e->due.data;
  for (size_t k = 0; k < e->due_count; k++)
    if (due[k].at.time == bound)
      return due + k;
  return NULL;
}

/* An echo that falls on a bound is merged with it. */
static outcome schedule(echoes *e, due_echo echo, double after) {
  sorted_list *bounds = &e->path->bounds;
  double t = echo.at.time;
  if (!are_apart(after, t) || !are_apart(t, bounds->at[bounds->count - 1]))
    return FINE;
  const double *next = bounds->at + count_below(bounds->count, bounds->at, t);
  if (is_same_time(t, next[0]) || is_same_time(t, next[-1])) {
    due_echo *same = due_at(e, is_same_time(t, next[0]) ? next[0] : next[-1]);
    if (same && echo.at.smoothness < same->at.smoothness)
      *same = (due_echo){{same->at.time, same->at.exact, echo.at.smoothness}, echo.source};
    return FINE;
  }
  due_echo *due = de3i_buffer_reserve(e->memory, &e->due, e->due_count + 1, sizeof *due);
  if (!due || !de3i_sorted_insert(&e->path->memory, bounds, t))
    return FATAL;
  due[e->due_count++] = echo;
  return FINE;
}

/* Lists a break that the pass has reached, if any argument has an echo of it. */
static outcome add_break(echoes *e, const term_list *terms, live_break added) {
  past *behind = &e->behind;
  bool lives = added.smoothness == JUMP;
  for (const term *t = terms->first; t < terms->end; t++)
    for (const argument *at = t->arguments; at && at < t->arguments + t->argument_count; at++) {
      double smoothness = larger(added.smoothness + at->gain, 0);
      bool lags = at->given.kind == DE3_ARGUMENT_LAG && at->given.value > 0;
      if (smoothness >= smooth_enough(e, at) || !(lags || is_varying(at)))
        continue;
      lives = true;
      instant exact = instant_plus(added.exact, lags ? at->given.value : 0);
      if (lags && schedule(e, (due_echo){{exact.hi, exact, smoothness}, added.time},
                           larger(added.time, behind->plan->system->a)) != FINE)
        return FATAL;
    }
  if (!lives)
    return FINE;
  if (!de3i_buffer_reserve(e->memory, &behind->breaks, behind->break_count + 1, sizeof added))
    return FATAL;
  *break_at(behind, behind->break_count++) = added;
  return FINE;
}

outcome de3i_echoes_begin(echoes *e, panel *p, const trajectory *derivatives) {
  const de3_system *system = p->plan->system;
  const number_list *breaks = &p->plan->options->breaks;
  past *behind = p->terms.context.past = &e->behind;
  *behind = (past){p->plan, p->books, derivatives, &e->path->bounds, .holds = true};
  e->next.time = INFINITY;
  if (!p->plan->reads_past)
    return FINE;
  for (term *t = p->terms.first; t < p->terms.end; t++) {
    behind->holds &= !t->kind->assume; /* sweeps over the whole interval must keep their mesh */
    for (size_t k = 0; k < t->argument_count; k++)
      t->arguments[k].held = NOT_YET_HELD;
  }
  double last = -DBL_MAX;
  for (size_t k = 0; k <= breaks->count; k++) {
    double t = k < breaks->count ? breaks->at[k] : system->a;
    if (k < breaks->count && !(are_apart(last, t) && are_apart(t, system->a)))
      continue;
    bool echoed = system->history || k == breaks->count;
    if (!de3i_sorted_insert(e->memory, &behind->history_bounds, last = t) ||
        (echoed && add_break(e, &p->terms, (live_break){t, instant_at(t), JUMP}) != FINE))
      return FATAL;
  }
  return FINE;
}

/* Whether a derivative jumps there by more than its tolerance. */
static bool jumps_at(const echoes *e, double t) {
  const trajectory *path = e->behind.derivatives;
  size_t k = de3i_panel_at(path, instant_at(t));
  for (size_t row = 0; k && row < path->n; row++) {
    double before = trajectory_panel(path, k - 1)->values[path->n + row];
    if (!(fabs(trajectory_panel(path, k)->values[row] - before) <=
          10 * tolerance(e->scales, row, fabs(before))))
      return true;
  }
  return !k;
}

/* A neutral delay never smooths a break, but it may damp it. Once no jump is left, echoes are kept
 * for 1 / FADING times as many rounds as otherwise. */
#define FADING 0.1

static outcome pass_bound(echoes *e, const panel *p) {
  double t = p->at.span.right;
  due_echo reached = {{t, instant_at(t), 0}, NAN}, *due = due_at(e, t);
  if (t == e->next.time) {
    argument *at = e->next.which;
    if (e->next.kind != CROSSES_BREAK)
      return e->next.kind == GETS_AHEAD ? de3i_fail_ahead(&e->behind, t)
                                        : de3i_fail_for_history(&e->behind, t);
    const live_break *source = break_at(&e->behind, e->next.rises ? at->held++ : --at->held);
    reached.at.smoothness = larger(source->smoothness + at->gain, 0);
    reached.source = source->time;
  } else if (due) {
    reached = *due;
    *due = ((due_echo *)e->due.data)[--e->due_count];
  }
  e->next.time = INFINITY;
  e->at_echo = !isnan(reached.source);
  if (e->at_echo && !jumps_at(e, reached.source))
    reached.at.smoothness += FADING;
  return add_break(e, &p->terms, reached.at);
}

/* The past has short panels where it has a narrow feature. So that no panel steps over its echo,
 * a delay may sweep over only a few of them at a time. */
static double longest_for(const echoes *e, const argument *at, const collocation *last) {
  enum { SWEPT_PANELS = 4 };
  const double shortest =
      1e-9 * e->behind.books->length; /* below that, they are there for a break */
  const trajectory *path = e->behind.derivatives;
  size_t end = last->m - 1, middle = last->m / 2;
  double speed = is_varying(at)
                     ? (at->values[end] - at->values[middle]) /
                           (last->span.length * (last->nodes->x[end] - last->nodes->x[middle]))
                     : at->given.kind == DE3_ARGUMENT_LAG;
  double from = at->times[end].hi;
  size_t k = de3i_panel_at(path, at->times[end]);
  for (int swept = 0; k<path->count; k += speed> 0 ? 1 : SIZE_MAX) {
    const stored_panel *p = trajectory_panel(path, k);
    double length = ((speed > 0 ? p->end.hi : p->start.hi) - from) / speed;
    if (length > shortest && ++swept == SWEPT_PANELS)
      return length;
  }
  return INFINITY;
}

outcome de3i_echoes_update(echoes *e, panel *p) {
  if (!p->plan->reads_past)
    return FINE;
  for (term *t = p->terms.first; t < p->terms.end; t++)
    if (t->argument_count && !t->arguments->is_limit)
      t->longest = longest_for(e, t->arguments, &p->at);
  return p->at.ends ? pass_bound(e, p) : FINE;
}
