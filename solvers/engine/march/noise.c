/* Roughness that a far shorter panel shows too is noise in the data, or rounding that the equation
 * amplifies. No panel can resolve it, so it is let through, and the global check sees its size. */
#include "solvers/engine/march/steps.h"

#define PROBE_SHARE 1e-4 /* on a panel so much shorter, even a corner is far smoother */
#define HEADROOM 4       /* noise differs from panel to panel */

/* A faint power of the distance from a break persists too, but in its own pattern. Rounding is
 * smaller, and grows at least like 1 / distance where it grows at all. */
static bool persists(const pass *run, const monitored *w) {
  const double kept = 0.05, grew = 20, like_inverse = 0.2 / PROBE_SHARE;
  const double perhaps_rounding = 1e-8, surely_rounding = 1e-12; /* shares of the row */
  double growth = w->now.roughness / w->noted.roughness;
  if (!run->panel->at.starts || !w->now.rough_at_start)
    return growth > kept;
  bool magnified = run->plan->first_kind;
  if (w->noted.roughness > perhaps_rounding * w->noted.size)
    return magnified && run->segment > 0 && growth > grew;
  return growth >
         (magnified || w->noted.roughness < surely_rounding * w->noted.size ? grew : like_inverse);
}

/* After a break, a first-kind equation turns any jump into the same spike, be it in the data or in
 * the quadrature of the past. Only the jump's size tells them apart. */
static bool shows_true_jump(const pass *run, const monitored *w) {
  const double beyond_quadrature = 100 * run->asked->quadrature;
  const panel *p = run->panel;
  bool shows = false;
  if (!run->plan->first_kind || !p->at.starts || run->segment == 0 || w->kind == MONITOR_RATE)
    return false;
  for (size_t row = run->plan->memory_row; row < run->plan->rows; row++) {
    size_t last = (row + 1) * p->at.m - 1;
    double added = fabs(p->values[last] - p->base[last]);
    shows |=
        w->now.roughness * added > beyond_quadrature * w->now.size * (fabs(p->base[last]) + added);
  }
  return shows;
}

outcome de3i_allow_for_noise(pass *run, panel_request failed, bool *found) {
  const double many_ulps = 1e3 * DBL_EPSILON * fabs(run->now.hi); /* so that t still varies */
  bool suspected = false;
  for (monitored *w = run->errors.first; w < run->errors.end; w++)
    suspected |= w->now.may_be_noise &= !shows_true_jump(run, w);
  if (!suspected)
    return FINE;
  de3i_monitor_note(&run->errors);
  double probe =
      larger(PROBE_SHARE * failed.span.length, smaller(many_ulps, failed.span.length / 8));
  trial tried = de3i_try_panel(run, de3i_request(run, probe, failed.shape));
  for (monitored *w = run->errors.first; w < run->errors.end && tried.outcome == FINE; w++)
    if (w->noted.may_be_noise && HEADROOM * w->noted.roughness > w->noise && persists(run, w)) {
      w->noise = HEADROOM * w->noted.roughness;
      *found = true;
    }
  return tried.outcome == FATAL ? FATAL : FINE;
}
