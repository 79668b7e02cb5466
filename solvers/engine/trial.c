#include "solvers/engine/trial.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/features.h"
#include "solvers/engine/growth.h"
#include "solvers/engine/iteration.h"
#include "solvers/engine/local_rule.h"
#include "solvers/engine/panel.h"
#include "solvers/engine/predictor.h"
#include "solvers/engine/sampler.h"
#include "solvers/engine/small_lu.h"
#include "solvers/engine/sweep.h"
#include "solvers/engine/watch.h"

enum { ROWS_FOR_NEWTON_FIRST = 400 };

outcome de3i_restart(solver *s) {
  de3i_arena_free(&s->passing);
  de3i_trajectory_clear(s->path);
  s->now = instant_at(s->system->a);
  s->segment = 0;
  s->local_error = 0;
  s->newton_panels = 0;
  s->newton_stint = 2;
  if (s->sweep)
    s->sweep->count = s->sweep->size = 0;
  s->predictor = de3i_predictor(s);
  s->watches = de3i_watches(s);
  return de3i_begin_terms(s) ? FINE : de3i_fail_for_memory(s);
}

double de3i_remainder(const solver *s) {
  return instant_gap(s->now, instant_at(segment_end(s, s->segment)));
}

basis_shape de3i_radau_shape(const solver *s) {
  return (basis_shape){.kind = BASIS_RADAU, .m = s->accuracy.radau_nodes};
}

static double short_of_features(const feature_map *map, double from, double length, double gap) {
  while (gap * length > de3i_feature_gap(map, from, from + length) && length > map->cell)
    length *= 0.7;
  return length;
}

static double longest_allowed(const solver *s, double length, basis_shape shape) {
  length = smaller(length, s->options->max_panel_length);
  length = short_of_features(s->features, s->now.hi - s->system->a, length, de3i_node_gap(shape));
  for (const term *t = s->terms; s->has_kernel && t < s->terms + s->term_count; t++)
    if (t->local)
      length = short_of_features(t->features, 0, smaller(length, t->local->longest), 0.1);
  return length;
}

panel_request de3i_request(const solver *s, double length, basis_shape shape) {
  double left = de3i_remainder(s);
  length = longest_allowed(s, length * 1.05 >= left ? left : length, shape);
  span where = {s->now, instant_at(segment_end(s, s->segment)), left, s->segment};
  if (length < left) {
    where.length = length > 0.8 * left ? left / 2 : length;
    where.end = instant_plus(s->now, where.length);
  }
  return (panel_request){where, shape, false, false};
}

static outcome count_trial(solver *s) {
  const de3_options *options = s->options;
  s->counts[DE3_COUNT_PANELS_TRIED]++;
  if (options->progress &&
      options->progress(instant_floor(s->now), s->pass, options->progress_user))
    return de3i_fail(s, DE3_CANCELLED, "cancelled at %s", de3i_place(s, s->now.hi).text);
  if (++s->trials <= s->trial_limit && s->work <= s->work_limit)
    return FINE;
  return de3i_fail(s, DE3_WORK_LIMIT,
                   "the work limit was reached at %s, after %zu panels; the solution varies too "
                   "fast there, or switches without end: shorten the interval, loosen the "
                   "tolerance or raise the limit",
                   de3i_place(s, s->now.hi).text, s->trials - 1);
}

static outcome iterate_from_guess(solver *s, iteration_kind kind) {
  outcome result = de3i_predict(s);
  return result == FINE ? de3i_iterate(s, kind) : result;
}

/* At the start, the usual guess may be useless: 0, where an implicit equation's Jacobian can
 * vanish, or the forcing of a stiff integral equation, which no shorter panel brings nearer. */
static outcome solve_with_second_guess(solver *s, iteration_kind kind) {
  outcome result = iterate_from_guess(s, kind);
  bool lost = (result == DIVERGED || result == NOT_FINITE) && !(s->system->flags & DE3_LINEAR);
  bool is_explicit = s->system->form == DE3_FORM_EXPLICIT;
  if (!lost || !s->panel.opens || (is_explicit && s->panel.span.length > 1e-4 * de3i_remainder(s)))
    return result;
  row_fill(s->n * s->panel.m, is_explicit ? 0 : 1, s->panel.values);
  return de3i_iterate(s, PATIENT_NEWTON);
}

/* A factorisation is cheap beside the weights of a kernel, and beside calls that are dear. But on a
 * DE3 panel it is large, and the fixed point is quick unless a kernel is singular. */
static bool prefers_newton(const solver *s) {
  size_t rows = s->n * s->panel.m;
  bool sinc = is_sinc(&s->panel.rule->nodes);
  if (!s->system->variable_count || rows > ROWS_FOR_NEWTON_FIRST)
    return false;
  if (!s->has_kernel)
    return s->options->dear_calls && !sinc && rows <= SMALL_LU_ROWS;
  bool mild = sinc && !s->options->dear_calls && !s->panel.unchecked;
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    mild &= !t->local || (!t->local->signs.sharp && !is_general(t));
  return !mild;
}

/* The fixed point is tried first. Each time that it fails or is slow, Newton's method serves for
 * twice as many panels before it is tried again. */
static outcome solve_explicit(solver *s, bool fixed_point_only) {
  if (prefers_newton(s))
    return solve_with_second_guess(s, s->panel.unchecked ? PATIENT_NEWTON : NEWTON);
  if (s->newton_panels > 0 && !fixed_point_only) {
    s->newton_panels--;
    return iterate_from_guess(s, NEWTON);
  }
  outcome result = iterate_from_guess(s, FIXED_POINT);
  if (result == FATAL || (fixed_point_only && !s->has_kernel))
    return result;
  bool slow = s->iteration->steps > 11 && s->n * s->panel.m <= SMALL_LU_ROWS / 2 &&
              !is_sinc(&s->panel.rule->nodes);
  bool served = result == FINE && !slow;
  s->newton_panels = served ? 0 : s->newton_stint;
  s->newton_stint = served ? 2 : s->newton_stint < 32 ? 2 * s->newton_stint : 32;
  if (result == FINE)
    return FINE;
  return s->has_kernel ? solve_with_second_guess(s, NEWTON) : iterate_from_guess(s, NEWTON);
}

/* A general kernel's quadrature can be judged only once the solution is known. */
static outcome settle_general_terms(solver *s) {
  outcome result = FINE;
  for (bool changed = true; changed && result == FINE;) {
    changed = false;
    for (const term *t = s->terms; t < s->terms + s->term_count && result == FINE; t++) {
      bool again = false;
      if (is_general(t) && !is_fredholm(t))
        result = de3i_local_rule_judge(s, t, &again);
      changed |= again;
    }
    if (changed && result == FINE)
      result = de3i_iterate(s, NEWTON);
  }
  return result;
}

/* A long Radau panel damps even a growing mode, and with it the perturbation that should show how
 * the problem amplifies rounding. */
static estimate minding_growth(solver *s, estimate error) {
  bool cleared =
      s->pass == 2 && !s->seen_growth; /* by the first pass, which saves the eigenvalues */
  if (!s->options->global_check || cleared || error.ratio > 1 || is_sinc(&s->panel.rule->nodes))
    return error;
  double nodes = (double)s->panel.m;
  double turns = de3i_fastest_growth(s) * s->panel.span.length / (0.6 * nodes);
  s->seen_growth |= turns > 0;
  double ratio = turns > 0.5 ? pow(smaller(turns, 1e3), nodes) : 0;
  return ratio > error.ratio ? (estimate){.ratio = ratio, .resolution = ratio} : error;
}

trial de3i_try_panel(solver *s, panel_request request) {
  size_t factorisations = s->counts[DE3_COUNT_FACTORISATIONS];
  outcome result = count_trial(s);
  if (result == FINE)
    result = de3i_panel_open(s, request.span, request.shape, request.unchecked);
  if (result == FINE)
    result = s->system->form == DE3_FORM_EXPLICIT ? solve_explicit(s, request.fixed_point_only)
                                                  : solve_with_second_guess(s, PATIENT_NEWTON);
  if (result == FINE)
    result = settle_general_terms(s);
  if (result == FINE)
    result = de3i_update_integrands(s);
  if (result != FINE)
    return (trial){result, {.ratio = INFINITY}};
  bool used_newton = s->counts[DE3_COUNT_FACTORISATIONS] > factorisations;
  return (trial){FINE, used_newton ? minding_growth(s, de3i_estimate(s)) : de3i_estimate(s)};
}

outcome de3i_accept_panel(solver *s, double ratio) {
  if (de3i_check_rounded_ends(s) == FATAL)
    return FATAL;
  stored_panel *stored = de3i_panel_commit(s);
  if (!stored || (s->sweep && !de3i_sweep_record(s, isnan(ratio))))
    return de3i_fail_for_memory(s);
  stored->unresolved = isnan(ratio);
  if (ratio > s->local_error)
    s->local_error = ratio;
  de3i_watches_update(s);
  de3i_predictor_update(s);
  s->now = s->panel.span.end;
  s->segment += s->panel.closes;
  return FINE;
}
