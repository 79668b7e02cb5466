#include "solvers/engine/noise.h"

#include "solvers/engine/watch.h"

/* A faint power of the distance from a break persists too, but in its own pattern. Rounding is
 * smaller, and grows at least like 1 / distance where it grows at all. */
static bool persists(const solver *s, const watch *w) {
  double growth = w->roughness / w->noted;
  if (!s->panel.opens || !w->rough_at_start)
    return growth > 0.05;
  bool magnified = s->system->form == DE3_FORM_FIRST_KIND;
  if (w->noted > 1e-8 * w->noted_size)
    return magnified && s->segment > 0 && growth > 20;
  return growth > (magnified || w->noted < 1e-12 * w->noted_size ? 20 : 2000);
}

/* After a break, a first-kind equation turns any jump into the same spike, be it in the data or in
 * the quadrature of the past. Only the jump's size tells them apart. */
static bool shows_true_jump(const solver *s, const watch *w) {
  if (s->system->form != DE3_FORM_FIRST_KIND || !s->panel.opens || s->segment == 0 ||
      w->kind == WATCH_RATE)
    return false;
  size_t last = s->panel.m - 1;
  bool shows = false;
  for (size_t row = s->memory_row; row < s->rows; row++) {
    double past = base_row(s, row)[last];
    double added = fabs(value_row(s, row)[last] - past);
    shows |= w->roughness * added > 100 * s->accuracy.quadrature * w->size * (fabs(past) + added);
  }
  return shows;
}

outcome de3i_allow_for_noise(solver *s, panel_request failed, bool *found) {
  double length = failed.span.length;
  watch *first = s->watches->at;
  watch *end = first + s->watches->count;
  bool suspected = false;
  for (watch *w = first; w < end; w++) {
    w->may_be_noise &= !shows_true_jump(s, w);
    w->noted = w->may_be_noise ? w->roughness : 0;
    w->noted_size = w->size;
    suspected |= w->may_be_noise;
  }
  double probe = larger(1e-4 * length, smaller(1e3 * DBL_EPSILON * fabs(s->now.hi), length / 8));
  if (!suspected)
    return FINE;
  trial tried = de3i_try_panel(s, de3i_request(s, probe, failed.shape));
  for (watch *w = first; w < end && tried.outcome == FINE; w++)
    if (w->noted > 0 && 4 * w->noted > w->noise && persists(s, w)) {
      w->noise = 4 * w->noted;
      *found = true;
    }
  return tried.outcome == FATAL ? FATAL : FINE;
}
