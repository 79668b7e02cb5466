/* The interval is cut, from left to right, into cells on which the function is proved to keep its
 * sign, to be monotonic, or to be lost in its rounding. No zero can then hide inside a cell, and
 * the signs at their ends show them all. */
#include "problems/language/analysis/zeros.h"

#include "problems/language/algebra/taylor.h"

#include <float.h>
#include <math.h>

enum { CUTS_PER_ORDER = 256 /* these cost about as much as making a derivative */ };

typedef struct sample {
  double x, y;
} sample;

typedef struct finder {
  de3i_taylor f;
  de3i_rounding rounding;
  de3i_numbers *zeros;
  int found;
  sample signed_last; /* the last one whose sign is sure; x is NaN before the first */
  de3i_range unsure;  /* the ends of cells since then; NaN if there are none */
  bool rough;         /* one of those cells holds a jump or a pole, which is a break of its own */
} finder;

static sample sample_at(finder *s, int derivative, double x) {
  return (sample){x, de3i_taylor_value(&s->f, derivative, x)};
}

/* Doubles crowd at 0, and symmetry often puts a zero there. */
static double cut(double low, double high, double fraction) {
  return low < 0 && high > 0 ? 0 : low + fraction * (high - low);
}

static double bisect(finder *s, int derivative, sample low, sample high) {
  while (low.y != 0 && high.y != 0) {
    double x = cut(low.x, high.x, 0.5);
    if (x <= low.x || x >= high.x)
      return (fabs(low.y) < fabs(high.y)) == (s->rounding == TO_NEARER) ? low.x : high.x;
    sample middle = sample_at(s, derivative, x);
    *((middle.y < 0) == (low.y < 0) ? &low : &high) = middle;
  }
  return high.y == 0 ? high.x : low.x;
}

static void add_zero(finder *s, double x) {
  de3i_job *job = s->f.graph->job;
  if (++s->found > DE3I_MAX_BREAKS)
    de3i_reject_many_breaks(job);
  DE3I_PUSH(job, *s->zeros, x);
}

/* Where the function comes to 0 and turns back, its slope has a simple zero, which rounding does
 * not blur. The value there must be well within the noise, which may have risen to meet it. */
static void add_touch(finder *s) {
  sample low = sample_at(s, 1, s->unsure.low), high = sample_at(s, 1, s->unsure.high);
  if (!((low.y <= 0 && high.y >= 0) || (low.y >= 0 && high.y <= 0)))
    return;
  sample touch = sample_at(s, 0, bisect(s, 1, low, high));
  if (2 * fabs(touch.y) <= de3i_taylor_noise(&s->f, touch.x))
    add_zero(s, touch.x);
}

static void pass_unsure(finder *s, double x) {
  s->unsure = (de3i_range){fmin(s->unsure.low, x), x};
}

/* Before the first sure sign and after the last, a zero is that of the end: cos(t) - 1 rounds to 0
 * until t = 1e-8, where nothing happens. */
static void pass(finder *s, sample at) {
  double noise = de3i_taylor_noise(&s->f, at.x);
  if (!(fabs(at.y) > noise || (isinf(at.y) && !de3i_is_undetermined(&s->f, at.x)))) {
    pass_unsure(s, at.x);
    return;
  }
  if (!isnan(s->signed_last.x) && (s->signed_last.y < 0) != (at.y < 0))
    add_zero(s, bisect(s, 0, s->signed_last, at));
  else if (!isnan(s->signed_last.x) && !isnan(s->unsure.low) && !s->rough)
    add_touch(s);
  s->signed_last = at;
  s->unsure = (de3i_range){NAN, NAN};
  s->rough = false;
}

static void pass_cell(finder *s, sample low, sample high, de3i_shape shape) {
  s->rough |= shape == SHAPE_UNDECIDED;
  if (shape == SHAPE_FLAT) {
    pass_unsure(s, low.x);
    pass_unsure(s, high.x);
  } else {
    pass(s, high);
  }
}

/* Cutting cannot help below the spacing of the doubles, or where the formula gives no number. */
static bool is_worth_cutting(finder *s, double low, double x, double high, double length) {
  const double finest = DBL_EPSILON * DBL_EPSILON, sampled = 1e-3; /* parts of the length */
  if (!(low < x && x < high && high - low > finest * length))
    return false;
  return high - low > sampled * length || !de3i_is_undetermined(&s->f, x) ||
         !de3i_is_undetermined(&s->f, low) || !de3i_is_undetermined(&s->f, high);
}

static void pay(finder *s, double reached) {
  de3i_job *job = s->f.graph->job;
  if (job->work + s->f.work > DE3I_MAX_WORK)
    de3i_reject(job, job->place,
                "the problem is too large: its analysis passes the work limit in the search for "
                "jumps and corners, at %.7g, after %d of them",
                reached, s->found);
  de3i_spend(job, s->f.work);
  s->f.work = 0;
}

void de3i_reject_many_breaks(de3i_job *job) {
  de3i_reject(job, job->place, "the data have too many jumps and corners: the limit is %d",
              DE3I_MAX_BREAKS);
}

/* With no list of zeros, it stops at the first sure sign. Returns whether there was one. */
static bool search(de3i_graph *graph, de3i_expr function, de3i_range within, de3i_rounding rounding,
                   de3i_numbers *zeros) {
  const double off_centre = 0.4812118250596; /* so that cuts cannot fall in step with a period */
  finder s = {de3i_taylor_of(graph, function), rounding, zeros, 0, {NAN, NAN}, {NAN, NAN}, false};
  DE3I_LIST(sample) ends = {0}; /* of the cells that are still to do, the nearest last */
  sample low = sample_at(&s, 0, within.low);
  pass(&s, low);
  DE3I_PUSH(graph->job, ends, sample_at(&s, 0, within.high));
  for (int cuts = 0; ends.count && (zeros || isnan(s.signed_last.x)); pay(&s, low.x)) {
    sample high = ends.at[ends.count - 1];
    de3i_shape shape = de3i_shape_on(&s.f, (de3i_range){low.x, high.x});
    double x = cut(low.x, high.x, off_centre);
    if (shape == SHAPE_UNDECIDED &&
        is_worth_cutting(&s, low.x, x, high.x, within.high - within.low)) {
      DE3I_PUSH(graph->job, ends, sample_at(&s, 0, x));
      if (++cuts % CUTS_PER_ORDER == 0)
        de3i_raise_order(&s.f);
      continue;
    }
    pass_cell(&s, low, high, shape);
    low = high;
    ends.count--;
  }
  return !isnan(s.signed_last.x);
}

void de3i_find_zeros(de3i_graph *graph, de3i_expr function, de3i_range within,
                     de3i_rounding rounding, de3i_numbers *zeros) {
  search(graph, function, within, rounding, zeros);
}

bool de3i_leaves_zero(de3i_graph *graph, de3i_expr function, de3i_range within) {
  return search(graph, function, within, TO_NEARER, NULL);
}
