#include "solvers/engine/radau_step.h"

#include "solvers/engine/locate.h"
#include "solvers/engine/noise.h"
#include "solvers/engine/watch.h"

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
        de3i_allow_for_noise(s, request, &explained) == FATAL)
      return (trial){FATAL, tried.error};
    if (explained)
      continue;
    search->length = larger(search->length * factor, search->least);
    search->rough_end = rough && closes && search->stop_at_rough_end;
    if (search->rough_end)
      return tried;
  }
}

static bool starts_elsewhere(const solver *s) {
  for (const watch *w = s->watches->at; w < s->watches->at + s->n; w++) {
    double doubt = 300 * (larger(w->roughness, 0) + DBL_EPSILON * w->size + w->noise);
    if (s->output_rows[w - s->watches->at] < s->n &&
        fabs(w->start - w->noted) > doubt + 30 * hard_tolerance(s, w->row, fabs(w->noted)))
      return true;
  }
  return false;
}

trial de3i_confirm_opening(solver *s, double least) {
  panel_request standing = de3i_request(s, s->panel.span.length, de3i_radau_shape(s));
  standing.span = s->panel.span;
  for (watch *w = s->watches->at; w < s->watches->at + s->n; w++)
    w->noted = w->start;
  double length = standing.span.length;
  while (length > least) {
    length /= 1000;
    trial tried = de3i_try_panel(s, de3i_request(s, length, standing.shape));
    if (tried.outcome == FATAL || (stands(tried) && starts_elsewhere(s)))
      return tried;
  }
  return de3i_try_panel(s, standing);
}
