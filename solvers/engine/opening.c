#include "solvers/engine/opening.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/graded.h"
#include "solvers/engine/radau_step.h"
#include "solvers/engine/sampler.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/sinc_step.h"
#include "solvers/engine/watch.h"

/* Where Radau panels can take over at once, a short and coarse DE3 panel is the cheapest start. It
 * fails when the solution is singular there. */
static trial try_brief_opening(solver *s, double longest, sinc_choice *choice) {
  bool promising = s->options->rule == DE3_RULE_AUTO && s->has_kernel && s->accuracy.depth > 16;
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    promising &= is_plain(t) || t->smooth;
  if (!promising)
    return (trial){UNRESOLVED, {.ratio = INFINITY}};
  double share = 1 - 9 / s->accuracy.depth;
  longest = de3i_request(s, longest, de3i_radau_shape(s)).span.length;
  *choice = (sinc_choice){1e-3 * longest, share, 1, 1};
  trial tried = de3i_try_panel(s, de3i_request(s, choice->length, de3i_choice_shape(s, *choice)));
  if (tried.outcome != FINE || stands(tried) || tried.error.ratio > 1e3)
    return tried;
  choice->length /= 30;
  return de3i_try_panel(s, de3i_request(s, choice->length, de3i_choice_shape(s, *choice)));
}

/* The start of the interval takes up what served there in the last pass, at another length. */
static trial find_sinc_opening(solver *s, double longest, double least) {
  sinc_choice choice = s->opening;
  trial tried = {UNRESOLVED, {.ratio = INFINITY}};
  if (s->segment == 0 && choice.length > 0)
    choice.length *= choice.length < de3i_remainder(s) ? 0.83 : 1;
  else if (!stands(tried = try_brief_opening(s, longest, &choice))) {
    /* A differential equation's panels are cheap, and its guess at the start holds only nearby. */
    bool short_first = !s->has_kernel && s->system->variable_count;
    choice =
        de3i_first_choice(s, smaller(longest, de3i_remainder(s) / (short_first ? 100 : 1)), true);
  }
  if (!stands(tried) && tried.outcome != FATAL)
    tried = de3i_find_sinc_panel(s, &choice, least);
  if (s->segment == 0)
    s->opening = stands(tried) ? choice : (sinc_choice){0};
  return tried;
}

/* DE3 first. Its crowded nodes amplify rounding in a first-kind equation, and meet any cancellation
 * in the data, so a Radau panel is next. */
static trial find_opening(solver *s, double longest, double least) {
  bool first_kind = s->system->form == DE3_FORM_FIRST_KIND;
  trial tried = {UNRESOLVED, {.ratio = INFINITY}};
  if (!first_kind)
    tried = find_sinc_opening(s, longest, 1e-12 * least);
  if (s->options->rule == DE3_RULE_AUTO && !stands(tried) && tried.outcome != FATAL)
    tried = de3i_find_radau_panel(s, &(radau_search){longest, .least = least});
  return first_kind && stands(tried) ? de3i_confirm_opening(s, least) : tried;
}

outcome de3i_open_segment(solver *s, double *next_length) {
  bool is_first = s->segment == 0;
  double longest = de3i_remainder(s);
  if (de3i_find_layer(s, &longest) == FATAL)
    return FATAL;
  double least = smaller(de3i_unjudged_distance(s, s->segment, true), 1e-7 * longest);
  trial tried = find_opening(s, longest, least);
  if (tried.outcome == FATAL)
    return FATAL;
  outcome result =
      stands(tried) ? de3i_accept_panel(s, tried.error.ratio) : de3i_graded_opening(s, least);
  if (result == FINE && stands(tried) && !is_first && s->system->form == DE3_FORM_FIRST_KIND &&
      de3i_watches_hold_noise(s))
    de3i_take_left_limits(s);
  /* A brief opening saw no singularity for the next panel to keep its distance from. */
  bool brief = is_first && s->opening.length > 0 && s->opening.fineness < 1;
  *next_length = s->panel.span.length * (brief ? 30 : 1);
  return result;
}

outcome de3i_fixed_grid_segment(solver *s) {
  const de3_options *options = s->options;
  /* The passes before the last use a finer grid, which also reaches farther. */
  double h = options->grid_h * (s->accuracy.nudge ? 0.7 : 1);
  double reach = s->accuracy.nudge ? 0.3 : 0;
  int left = (int)round(smaller(options->grid_h * options->grid_left + reach, 6) / h);
  int right = (int)round(smaller(options->grid_h * options->grid_right + reach, 6) / h);
  span where = {s->now, instant_at(segment_end(s, s->segment)), de3i_remainder(s), s->segment};
  trial tried = de3i_try_panel(
      s, (panel_request){where, {BASIS_DE3, left + right + 1, left, h}, false, false});
  if (tried.outcome == FINE)
    return de3i_accept_panel(s, tried.error.ratio);
  if (tried.outcome == DIVERGED || tried.outcome == UNRESOLVED)
    return de3i_fail(s, DE3_NO_CONVERGENCE,
                     "the fixed grid cannot solve the panel from %s; let the grid adapt",
                     de3i_place(s, s->now.hi).text);
  return de3i_fail_at(s, tried.outcome, s->now.hi);
}
