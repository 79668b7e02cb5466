#include "solvers/engine/noise.h"

#include "solvers/engine/watch.h"

/* A faint power of the distance from a break persists too, but in its own pattern, and it is larger
 * than rounding, or does not grow as that does. */
static bool persists(const solver *s, const watch *w) {
  bool may_be_singular = s->panel.opens && w->rough_at_start;
  if (may_be_singular && s->segment == 0 && w->noted > 1e-8 * w->noted_size)
    return false;
  return w->roughness > w->noted * (may_be_singular ? 20 : 0.05);
}

outcome de3i_allow_for_noise(solver *s, panel_request failed, bool *found) {
  double length = failed.span.length;
  watch *first = s->watches->at;
  watch *end = first + s->watches->count;
  bool suspected = false;
  for (watch *w = first; w < end; w++) {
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
