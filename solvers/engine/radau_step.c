#include "solvers/engine/radau_step.h"

#include "solvers/engine/locate.h"
#include "solvers/engine/watch.h"

/* Roughness that a far shorter panel shows too is noise in the data, or rounding that the equation
 * amplifies. No panel can resolve it, so it is let through, and the global check sees its size. */
static outcome allow_for_noise(solver *s, double length, bool *found) {
  watch *first = s->watches->at;
  watch *end = first + s->watches->count;
  bool suspected = false;
  for (watch *w = first; w < end; w++) {
    w->noted = w->may_be_noise ? w->roughness : 0;
    suspected |= w->may_be_noise;
  }
  double probe = larger(1e-4 * length, smaller(1e3 * DBL_EPSILON * fabs(s->now.hi), length / 8));
  if (!suspected)
    return FINE;
  trial tried = de3i_try_panel(s, de3i_request(s, probe, de3i_radau_shape(s)));
  for (watch *w = first; w < end && tried.outcome == FINE; w++)
    if (w->noted > 0 && w->roughness > w->noted / 20 && 4 * w->noted > w->noise) {
      w->noise = 4 * w->noted;
      *found = true;
    }
  return tried.outcome == FATAL ? FATAL : FINE;
}

static double shrink_factor(const solver *s, trial tried, int rejections) {
  if (tried.outcome == NOT_FINITE && rejections > 0)
    return clamp((s->trouble - s->now.hi) / s->panel.span.length, 0.02, 0.3);
  if (tried.outcome != FINE)
    return rejections > 2 ? 0.1 : 0.35;
  double factor = 0.85 * pow(tried.error.ratio, -1.0 / s->accuracy.radau_nodes);
  if (tried.error.rough && rejections > 0)
    return smaller(factor, s->panel.opens ? 0.05 : 0.25);
  return larger(factor, 0.05);
}

trial de3i_find_radau_panel(solver *s, radau_search *search) {
  for (int noise_checks = 0;; search->rejections++) {
    panel_request request = de3i_request(s, search->length, de3i_radau_shape(s));
    search->length = request.span.length;
    trial tried = de3i_try_panel(s, request);
    if (stands(tried) || tried.outcome == FATAL || search->length <= search->least)
      return tried;
    bool rough = tried.outcome == FINE ? tried.error.rough : tried.outcome == NOT_FINITE;
    bool closes = s->panel.closes;
    double factor = shrink_factor(s, tried, search->rejections);
    bool explained = false;
    if (rough && de3i_locate_break(s, request.span, &explained) == FATAL)
      return (trial){FATAL, tried.error};
    if (rough && !explained && tried.outcome == FINE && noise_checks++ < 8 &&
        allow_for_noise(s, search->length, &explained) == FATAL)
      return (trial){FATAL, tried.error};
    if (explained)
      continue;
    search->length = larger(search->length * factor, search->least);
    search->rough_end = rough && closes && search->stop_at_rough_end;
    if (search->rough_end)
      return tried;
  }
}
