/* The error of a DE3 panel is about exp(-pi d / h), where the width d of the strip in which the
 * solution is analytic shrinks as the panel grows. So its logarithm is what the controls act on. */
#include "solvers/engine/sinc_step.h"

#include "solvers/engine/iteration.h"
#include "solvers/engine/locate.h"
#include "solvers/engine/noise.h"

enum { MOST_TRIALS = 60, FIXED_POINT_TRIALS = 8 };

sinc_choice de3i_first_choice(const solver *s, double length, bool opens) {
  double least_order = opens && s->has_kernel ? 0.5 : 1;
  for (const term *t = s->terms; opens && t < s->terms + s->term_count; t++)
    if (t->memory.kind == DE3_KERNEL_POWER)
      least_order = smaller(least_order, t->memory.order);
  /* A power (t - a)^order needs its nodes 1 / order times as deep. */
  return (sinc_choice){length, 1, 1 / least_order, 1};
}

static double base_depth(const solver *s) {
  return s->accuracy.depth + 3;
}

/* Nodes keep 1e-270 from the ends, which leaves the kernels' quadrature room below them. */
static double deepest(double length) {
  return smaller(log(length) + 620, 620);
}

basis_shape de3i_choice_shape(const solver *s, sinc_choice choice) {
  double h = s->accuracy.sinc_h / choice.fineness;
  double limit = deepest(choice.length) / (1 + 1.5 * h);
  return de3i_sinc_shape(h, smaller(base_depth(s) * choice.left_depth, limit),
                         smaller(base_depth(s) * choice.right_depth, limit));
}

/* The digits that a panel with that ratio has, over those that it should have, with a margin. */
static double digits_share(const solver *s, double ratio) {
  return larger(s->accuracy.depth - log(larger(ratio, 1e-6)), 0.5) / (s->accuracy.depth + 1.5);
}

double de3i_sinc_growth(const solver *s, double ratio) {
  double share = digits_share(s, ratio);
  return clamp(share * share * share, 0.02, 4);
}

typedef struct search {
  sinc_choice choice;
  int shrinks, fixed_point_failures;
  bool hopeless;
  double first_length, contraction; /* of the fixed point, when it last failed */
} search;

/* True when the end's cut-off is what failed, and the grid now goes deeper. */
static bool deepen(const solver *s, search *q, cut_off end, double resolution, double *depth) {
  if (end.ratio <= 1 || end.ratio < 0.02 * resolution)
    return false;
  if (end.grows || base_depth(s) * *depth >= deepest(q->choice.length)) {
    q->hopeless = true;
    return false;
  }
  *depth *= clamp(1.1 / digits_share(s, end.ratio), 1.2, 3);
  return true;
}

/* Where Radau panels follow, a short cheap panel is better than a long fine one. One that shrinking
 * does not help, or that may not shrink, gets more nodes. */
static bool refine(const solver *s, search *q, double resolution, bool may_shrink) {
  double finest = !may_shrink || q->shrinks >= 4 ? 4 : s->options->rule == DE3_RULE_DE3 ? 1 : 1.3;
  double wanted = q->choice.fineness * larger(1 / digits_share(s, resolution), 1.1);
  if (wanted > finest)
    return false;
  q->choice.fineness = wanted;
  return true;
}

static double shrink_factor(const solver *s, const search *q, trial tried) {
  if (tried.outcome == FINE)
    return smaller(de3i_sinc_growth(s, tried.error.ratio), q->shrinks > 1 ? 0.3 : 0.7);
  if (s->options->rule == DE3_RULE_DE3 && !s->panel.opens)
    return 0.3;
  if (tried.outcome == DIVERGED)
    return clamp(0.1 / (s->iteration->contraction + 1e-9), 1e-6, 0.1);
  return q->shrinks > 1 ? 1e-3 : 0.05;
}

/* Changes the grid so that the next trial may stand. False when only a shorter panel can. */
static bool adapt_grid(solver *s, search *q, estimate error, bool may_shrink) {
  bool deeper = deepen(s, q, error.left, error.resolution, &q->choice.left_depth);
  q->hopeless &= s->panel.opens;
  if (q->hopeless)
    return false;
  deeper |= deepen(s, q, error.right, error.resolution, &q->choice.right_depth);
  if (!q->hopeless)
    return deeper || refine(s, q, error.resolution, may_shrink);
  q->hopeless = false; /* what grows at the far end is left for a later panel */
  return false;
}

/* With a coefficient like 1 / (t - a) the fixed point fails alike on panels of any length. Then
 * the search starts again with Newton's method. */
static bool needs_newton(const solver *s, search *q, outcome failure) {
  double contraction = failure == DIVERGED ? s->iteration->contraction : 0;
  bool alike = !s->has_kernel && fabs(contraction - q->contraction) < 0.05 * contraction;
  q->contraction = contraction;
  q->fixed_point_failures = alike ? FIXED_POINT_TRIALS : q->fixed_point_failures + 1;
  if (alike)
    q->choice.length = q->first_length;
  return alike;
}

trial de3i_find_sinc_panel(solver *s, sinc_choice *choice, double least) {
  search q = {.choice = *choice, .first_length = choice->length};
  trial tried = {UNRESOLVED, {.ratio = INFINITY}};
  for (int trials = 0; trials < MOST_TRIALS; trials++) {
    panel_request request = de3i_request(s, q.choice.length, de3i_choice_shape(s, q.choice));
    q.choice.length = request.span.length;
    *choice = q.choice;
    bool may_shrink = q.choice.length > least;
    /* A stiff start is sized to its transient, which the fixed point's failure measures. */
    request.fixed_point_only = s->options->rule == DE3_RULE_AUTO && may_shrink &&
                               q.fixed_point_failures < FIXED_POINT_TRIALS;
    tried = de3i_try_panel(s, request);
    if (stands(tried) || tried.outcome == FATAL)
      return tried;
    bool found = false;
    if (tried.outcome != DIVERGED && de3i_locate_break(s, request.span, &found) == FATAL)
      return (trial){FATAL, tried.error};
    /* At the very start there is no past to bring noise, and a Radau panel deals with the data's.
     */
    bool suspect = tried.outcome == FINE && (tried.error.rough || q.shrinks > 0) && s->path->count;
    if (!found && suspect && de3i_allow_for_noise(s, request, &found) == FATAL)
      return (trial){FATAL, tried.error};
    if (found || (tried.outcome == FINE && adapt_grid(s, &q, tried.error, may_shrink)))
      continue;
    if (request.fixed_point_only && tried.outcome != FINE && needs_newton(s, &q, tried.outcome))
      continue;
    if (q.hopeless || !may_shrink)
      break;
    q.choice.length = larger(q.choice.length * shrink_factor(s, &q, tried), least);
    q.choice.right_depth = 1;
    q.shrinks += tried.outcome == FINE;
  }
  return tried;
}
