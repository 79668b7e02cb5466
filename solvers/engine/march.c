#include "solvers/engine/march.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/graded.h"
#include "solvers/engine/opening.h"
#include "solvers/engine/radau_step.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/sinc_step.h"

enum { MOST_FORCED_PANELS = 60, MOST_CRAWLING_PANELS = 5000 };

typedef struct sizes {
  double unknowns, rates;
} sizes;

typedef struct marcher {
  solver *s;
  double length;                  /* to try next */
  double last_length, last_ratio; /* of the Radau panel before; 0 if there is none */
  int shrinking;                  /* panels in a row that were much shorter than the one before */
  int cautious;                   /* DE3 panels that will grow slowly, after a rejection */
  double close_below;             /* the remainder at which DE3 may next try to reach the end */
  int rough_ends, forced, crawled;
  sizes calm; /* before the panels became very short */
} marcher;

static sizes present_sizes(const solver *s) {
  sizes now = {0, 0};
  for (size_t i = 0; i < s->n; i++) {
    now.unknowns = larger(now.unknowns, fabs(s->facts[s->output_rows[i]].edge));
    now.rates = larger(now.rates, fabs(s->facts[i].edge));
  }
  return now;
}

/* Times are exact to a share of their distance from the nearer end of the segment. */
static double least_length(const solver *s) {
  double behind = instant_gap(instant_at(segment_start(s, s->segment)), s->now);
  return 16 * DBL_EPSILON * smaller(behind, de3i_remainder(s));
}

static outcome accept(marcher *w, trial tried) {
  solver *s = w->s;
  bool calm = s->panel.span.length > 1e7 * least_length(s);
  outcome result = de3i_accept_panel(s, tried.error.ratio);
  sizes now = present_sizes(s);
  if (calm) {
    w->calm = now;
    w->forced = w->crawled = 0;
  }
  if (result == FINE && ++w->crawled > MOST_CRAWLING_PANELS)
    return de3i_fail(s, DE3_WORK_LIMIT,
                     "the work limit was reached at %s, where the panels stay too short to make "
                     "headway; the solution varies too fast there, or switches without end",
                     de3i_place(s, s->now.hi).text);
  if (result == FINE && s->segment < s->segments && larger(now.unknowns, now.rates) > 1e295)
    return de3i_fail(s, DE3_BLOW_UP, "blow-up near %s: the solution overflows double precision",
                     de3i_place(s, s->now.hi).text);
  return result;
}

/* Even the shortest panel fails. That is a blow-up, the edge of the data's domain, or a jump that
 * the data do not show, which one unresolved panel gets past. */
static outcome get_unstuck(marcher *w, trial tried) {
  solver *s = w->s;
  sizes now = present_sizes(s);
  bool grew = now.unknowns > 1.5 * w->calm.unknowns;
  phrase place = de3i_place(s, s->now.hi);
  if (s->system->form == DE3_FORM_FIRST_KIND && tried.outcome == FINE && (grew || w->forced > 3))
    return de3i_fail(
        s, DE3_NO_CONVERGENCE,
        "the tolerance is lost near %s, where this equation of the first kind amplifies "
        "rounding without bound, or its solution is singular; end the interval before it",
        place.text);
  if (now.rates > 3 * w->calm.rates && (grew || tried.outcome != NOT_FINITE))
    return de3i_fail(s, DE3_BLOW_UP,
                     "blow-up near %s: the solution%s grows without bound; end the interval "
                     "before it",
                     place.text, grew ? "" : "'s slope");
  if (tried.outcome == FINE && ++w->forced <= MOST_FORCED_PANELS) {
    w->length = 8 * least_length(s);
    tried = de3i_try_panel(s, de3i_request(s, w->length, s->panel.rule->nodes.shape));
    if (tried.outcome == FINE)
      return de3i_accept_panel(s, NAN);
  }
  return de3i_fail_at(s, tried.outcome, s->now.hi);
}

/* The length that would have met the tolerance, carried on by its trend since the panel before,
 * which lets panels grow or shrink geometrically near a singularity (Gustafsson's controller). */
static void plan_radau(marcher *w, double length, estimate error, bool was_rejected) {
  double ratio = error.ratio;
  double exponent = -1.0 / w->s->accuracy.radau_nodes;
  bool measured = ratio > 0;
  double factor = measured ? 0.9 * pow(ratio, exponent) : 4;
  if (measured && w->last_ratio > 0)
    factor *= clamp(length / w->last_length * pow(ratio / w->last_ratio, exponent), 0.4, 1.8);
  /* Noise does not fall with the length, so following its trend would shrink the panels to nothing.
   */
  if (error.rough)
    factor = larger(factor, 1.2);
  /* An error that rounding hides says little, so the panels then grow with care. */
  double most = was_rejected ? 1 : measured || w->last_ratio == 0 ? 4 : 1.3;
  w->length = length * clamp(factor, 0.25, most);
  w->shrinking = length < 0.7 * w->last_length ? w->shrinking + 1 : 0;
  w->last_length = length;
  w->last_ratio = ratio;
}

static outcome try_sinc_closing(marcher *w) {
  solver *s = w->s;
  double remainder = de3i_remainder(s);
  sinc_choice choice = de3i_first_choice(s, remainder, false);
  choice.right_depth = 2;
  w->close_below = remainder / 300;
  trial tried = de3i_find_sinc_panel(s, &choice, remainder);
  w->last_length = w->last_ratio = 0;
  return stands(tried) ? accept(w, tried) : tried.outcome == FATAL ? FATAL : FINE;
}

static outcome radau_step(marcher *w) {
  solver *s = w->s;
  double remainder = de3i_remainder(s);
  bool may_close = remainder <= w->close_below;
  if (may_close && w->shrinking >= 12 && remainder < 4 * w->length)
    return try_sinc_closing(w);
  radau_search search = {w->length, least_length(s), .stop_at_rough_end = may_close};
  trial tried = de3i_find_radau_panel(s, &search);
  w->length = search.length;
  if (tried.outcome == FATAL)
    return FATAL;
  if (search.rough_end) /* a smooth solution may fail there a few times, but not for ever */
    return ++w->rough_ends >= 6 || tried.outcome == NOT_FINITE ? try_sinc_closing(w) : FINE;
  if (!stands(tried))
    return get_unstuck(w, tried);
  plan_radau(w, search.length, tried.error, search.rejections > 0);
  return accept(w, tried);
}

static outcome sinc_step(marcher *w) {
  solver *s = w->s;
  sinc_choice choice = de3i_first_choice(s, w->length, false);
  trial tried = de3i_find_sinc_panel(s, &choice, least_length(s));
  if (tried.outcome == FATAL)
    return FATAL;
  if (!stands(tried))
    return get_unstuck(w, tried);
  double growth = de3i_sinc_growth(s, tried.error.resolution);
  /* Near the tolerance the estimate is partly rounding, which must not make the panels shrink. */
  bool was_rejected = choice.length < 0.75 * w->length;
  w->cautious = was_rejected ? 4 : w->cautious - (w->cautious > 0);
  w->length = choice.length * clamp(growth, 1.05, w->cautious ? 1.2 : 4);
  return accept(w, tried);
}

static outcome open_segment(marcher *w) {
  *w = (marcher){.s = w->s, .close_below = INFINITY};
  outcome result = de3i_open_segment(w->s, &w->length);
  w->calm = present_sizes(w->s);
  return result;
}

static outcome step(marcher *w) {
  solver *s = w->s;
  if (s->options->grid_h > 0)
    return de3i_fixed_grid_segment(s);
  if (instant_gap(instant_at(segment_start(s, s->segment)), s->now) == 0)
    return open_segment(w);
  double remainder = de3i_remainder(s);
  if (remainder < 1e-6 * (segment_end(s, s->segment) - segment_start(s, s->segment)) &&
      w->length < remainder && remainder < de3i_unjudged_distance(s, s->segment, false))
    return de3i_graded_closing(s);
  /* An autonomous equation can be followed far below the rounding of t, but not for ever. */
  if (w->length < 1e-4 * least_length(s))
    return get_unstuck(w, (trial){FINE, {.ratio = INFINITY}});
  return s->options->rule == DE3_RULE_DE3 ? sinc_step(w) : radau_step(w);
}

outcome de3i_march(solver *s) {
  marcher w = {.s = s};
  outcome result = de3i_restart(s);
  while (result == FINE && s->segment < s->segments)
    result = step(&w);
  return result;
}
