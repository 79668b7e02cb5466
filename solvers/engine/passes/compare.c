/* The global error: the difference of two independent passes. */
#include "solvers/engine/passes/passes.h"

enum { BATCH = 256 };

typedef struct judge {
  const plan *plan;
  double unseen;
  const trajectory *answer, *check;
  double end;
  double t[BATCH];
  size_t count;
  double *values;
  double ratio, error;
  double last_good, first_bad; /* in the present run of rising times */
} judge;

static void flush(judge *j) {
  const plan *plan = j->plan;
  double *y = j->values;
  double *other = y + plan->n * BATCH;
  de3i_trajectory_eval(j->answer, j->count, j->t, y, BATCH);
  de3i_trajectory_eval(j->check, j->count, j->t, other, BATCH);
  for (size_t i = 0; i < j->count; i++) {
    double worst = 0;
    for (size_t r = 0; r < plan->n; r++) {
      double size = smaller(fabs(y[r * BATCH + i]), DBL_MAX);
      double error = de3i_error_between(y[r * BATCH + i], other[r * BATCH + i], j->unseen);
      double ratio = error / (plan->row[r].atol + plan->options->rtol * size + TINY);
      worst = isnan(ratio) ? INFINITY : larger(worst, ratio);
      j->error = isnan(error) ? INFINITY : larger(j->error, error / (1 + size));
    }
    j->ratio = larger(j->ratio, worst);
    if (worst > 1)
      j->first_bad = smaller(j->first_bad, j->t[i]);
    else if (j->t[i] < j->first_bad)
      j->last_good = j->t[i];
  }
  j->count = 0;
}

static void add_time(judge *j, double t) {
  if (!(t <= j->end))
    return;
  j->t[j->count++] = t;
  if (j->count == BATCH)
    flush(j);
}

static bool is_promised(const trajectory *path, double t) {
  const stored_panel *holder = de3i_trajectory_find(path, t);
  return holder && !holder->unresolved;
}

/* Errors peak between nodes. */
static void add_panel_times(judge *j, const stored_panel *p, bool any_unresolved) {
  double length = instant_gap(p->start, p->end);
  const basis *nodes = p->nodes;
  double t = p->start.hi;
  if (!any_unresolved && !p->start.lo)
    add_time(j, t);
  const double beyond = 1e-3; /* the first node of a DE3 panel, where its error has levelled off */
  if (is_sinc(nodes) && !any_unresolved)
    add_time(j, p->start.hi + (p->start.lo + beyond * length * nodes->x[0]));
  for (size_t k = 0; k < nodes->m; k += k + 2 < nodes->m ? 2 : 1) {
    double x = k + 1 < nodes->m ? (nodes->x[k] + nodes->x[k + 1]) / 2 : 1;
    double next = x < 1 ? p->start.hi + (p->start.lo + length * x) : p->end.hi;
    if (next != t &&
        (!any_unresolved || (is_promised(j->answer, next) && is_promised(j->check, next))))
      add_time(j, next);
    t = next;
  }
}

static bool has_unresolved(const trajectory *path) {
  for (size_t k = 0; k < path->count; k++)
    if (trajectory_panel(path, k)->unresolved)
      return true;
  return false;
}

/* Returns the last time before the tolerance is first missed. */
static double judge_everywhere(judge *j) {
  bool any_unresolved = has_unresolved(j->answer) || has_unresolved(j->check);
  const trajectory *paths[] = {j->check, j->answer};
  for (int k = 0; k < 2; k++) {
    j->last_good = NAN;
    for (size_t p = 0; p < paths[k]->count; p++)
      add_panel_times(j, trajectory_panel(paths[k], p), any_unresolved);
    flush(j);
  }
  return j->last_good;
}

static comparison compare(judge *j) {
  const number_list *outputs = &j->plan->options->outputs;
  const sorted_list *bounds = &j->answer->bounds;
  j->end = smaller(de3i_trajectory_end(j->answer), de3i_trajectory_end(j->check));
  for (size_t i = 0; i < outputs->count; i++)
    add_time(j, outputs->at[i]);
  flush(j);
  comparison found = {j->ratio, j->error, j->end};
  if (outputs->count && j->ratio <= 1 && j->end == bounds->at[bounds->count - 1])
    return found;
  double last_good_output = j->last_good;
  found.valid_until = fmax(judge_everywhere(j), last_good_output);
  return outputs->count ? found : (comparison){j->ratio, j->error, found.valid_until};
}

bool de3i_compare(const plan *plan, double unseen, const trajectory *answer,
                  const trajectory *check, comparison *found) {
  arena memory = {.budget = answer->memory.budget};
  judge j = {plan, unseen, answer, check, .last_good = NAN, .first_bad = INFINITY};
  j.values = take_doubles(&memory, 2 * plan->n * BATCH);
  *found =
      j.values && answer->count && check->count ? compare(&j) : (comparison){INFINITY, NAN, NAN};
  de3i_arena_free(&memory);
  return j.values;
}
