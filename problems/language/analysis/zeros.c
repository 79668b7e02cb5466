/* Interval arithmetic discards the cells where the sign is fixed, so that even a narrow pulse is
 * found; bisection finishes those that are left. */
#include "problems/language/analysis/zeros.h"

#include <math.h>

enum { MAX_LEVELS = 48, MANY_CELLS = 2048 };

typedef struct cell {
  de3i_range span;
  double at_low, at_high;
} cell;

typedef DE3I_LIST(cell) cells;

typedef struct finder {
  de3i_job *job;
  de3i_walk walk;
  de3i_range *ranges;
  double *values;
} finder;

static double value_at(const finder *f, double x) {
  de3i_spend(f->job, (size_t)f->walk.count);
  return de3i_value_at(f->walk, x, f->values);
}

static bool changes_sign(const cell *c) {
  return (c->at_low < 0 && c->at_high >= 0) || (c->at_low >= 0 && c->at_high < 0);
}

static void keep_if_open(const finder *f, cell c, cells *open) {
  de3i_range range = {-1, 1};
  if (!changes_sign(&c)) {
    de3i_spend(f->job, 4 * (size_t)f->walk.count);
    range = de3i_ranges(f->walk, c.span, c.span, f->ranges);
  }
  if (range.low < 0 && range.high >= 0)
    DE3I_PUSH(f->job, *open, c);
}

/* Cuts off centre, so that the samples cannot fall in step with a period. */
static void refine(const finder *f, const cells *coarse, cells *fine) {
  fine->count = 0;
  for (int i = 0; i < coarse->count; i++) {
    cell c = coarse->at[i];
    double x = c.span.low + 0.4812118250596 * (c.span.high - c.span.low), y = value_at(f, x);
    keep_if_open(f, (cell){{c.span.low, x}, c.at_low, y}, fine);
    keep_if_open(f, (cell){{x, c.span.high}, y, c.at_high}, fine);
  }
}

/* Many cells and few changes of sign mean that the bounds are too loose to tell more. */
static bool worth_refining(const cells *open) {
  int changes = 0;
  for (int i = 0; i < open->count; i++)
    changes += changes_sign(&open->at[i]);
  return open->count && open->count <= 2 * DE3I_MAX_BREAKS &&
         (open->count < MANY_CELLS || open->count < 8 * changes);
}

static double bisect(const finder *f, cell c, de3i_rounding rounding) {
  for (;;) {
    double x = c.span.low < 0 && c.span.high > 0 ? 0 : c.span.low + (c.span.high - c.span.low) / 2;
    if (c.at_low == 0 || c.at_high == 0)
      return c.at_high == 0 ? c.span.high : c.span.low;
    if (x <= c.span.low || x >= c.span.high)
      return (fabs(c.at_low) < fabs(c.at_high)) == (rounding == TO_NEARER) ? c.span.low
                                                                           : c.span.high;
    double y = value_at(f, x);
    if ((y < 0) == (c.at_low < 0))
      c = (cell){{x, c.span.high}, y, c.at_high};
    else
      c = (cell){{c.span.low, x}, c.at_low, y};
  }
}

/* cos(t) - 1 rounds to 0 until t = 1e-8, where nothing happens. */
static bool flat_from(const finder *f, double end, double x) {
  return value_at(f, end) == 0 && value_at(f, x) == 0 && value_at(f, end + (x - end) / 2) == 0;
}

void de3i_find_zeros(de3i_graph *graph, de3i_expr function, de3i_range within,
                     de3i_rounding rounding, de3i_numbers *zeros) {
  finder f = {graph->job, de3i_walk_from(graph, function, ON_ANYTHING), NULL, NULL};
  f.ranges = de3i_take(f.job, f.walk.count, sizeof *f.ranges);
  f.values = de3i_take(f.job, f.walk.count, sizeof *f.values);
  cells open = {0}, spare = {0};
  keep_if_open(&f, (cell){within, value_at(&f, within.low), value_at(&f, within.high)}, &open);
  for (int level = 0; level < MAX_LEVELS && worth_refining(&open); level++) {
    cells coarse = open;
    refine(&f, &coarse, &spare);
    open = spare;
    spare = coarse;
  }
  for (int i = 0; i < open.count; i++) {
    if (!changes_sign(&open.at[i]))
      continue;
    double x = bisect(&f, open.at[i], rounding);
    if (!flat_from(&f, within.low, x) && !flat_from(&f, within.high, x))
      DE3I_PUSH(f.job, *zeros, x);
  }
}
