#include "solvers/engine/march/innermost.h"

#define ABOVE_ROUNDING 1e-13 /* of a row: a swing that means something */
#define FAINT_POWER 1e-3     /* over 80 decades it still changes a row by a fifth */

trial de3i_try_innermost(pass *run, double length) {
  bool sinc = run->plan->options->rule == DE3_RULE_DE3;
  panel_request request =
      de3i_request(run, length,
                   sinc ? de3i_choice_shape(run->asked, de3i_first_choice(run, length, false))
                        : radau_shape(run));
  request.unchecked = true;
  return de3i_try_panel(run, request);
}

/* A background hides a faint power from the sizes, but not from the swings. Those are less sure, so
 * they never prove a divergence. */
double de3i_measure_powers(pass *run, double shrink, double *powers) {
  const double doubt = 0.01; /* of a power from the swings */
  double most = 0;
  for (const monitored *w = run->errors.first; w < run->errors.end; w++, powers++) {
    double by_size = -singular_exponent(w->noted.size, w->now.size, shrink);
    double by_swing = -singular_exponent(w->noted.swing, w->now.swing, shrink);
    *powers = isnan(by_size) ? 0 : by_size;
    if (w->noted.swing > ABOVE_ROUNDING * w->noted.size && by_swing > doubt && by_swing < 1 - doubt)
      *powers = larger(*powers, by_swing);
    most = larger(most, *powers);
  }
  return most;
}

/* On a panel `shrink` times shorter than the noted one. A slow rise may be a small power, which
 * levels off, or a logarithm, which keeps its pace; they differ only `far` in. */
static bool is_unbounded(const monitored *w, double power, double last_size, double shrink) {
  const double far = 1e80, same_swing = 0.9, still_rising = 1.0001, same_pace = 0.7;
  if (shrink > far && fabs(w->now.size - w->noted.size) > 4 * w->now.swing &&
      w->now.swing > larger(same_swing * w->noted.swing, ABOVE_ROUNDING * w->now.size))
    return true;
  if (w->now.size < still_rising * last_size)
    return false;
  double paced = w->noted.size * (1 + same_pace * power * log(shrink));
  return power > UNBOUNDED_POWER || (power > FAINT_POWER && shrink > far && w->now.size > paced);
}

static bool any_kernel_reads_times(const term_list *terms) {
  for (const term *t = terms->first; t < terms->end; t++)
    if (t->reads_times)
      return true;
  return false;
}

static outcome start_from_panels(pass *run, double length, const double *powers, double *start,
                                 bool *settled) {
  const double step = 1e-15, resolved = 0.1;
  const panel *p = run->panel;
  double first = length;
  double *last_sizes = de3i_arena_zeros(&run->memory, run->plan->n, sizeof(double));
  de3i_monitor_note(&run->errors);
  for (trial tried = failed_trial(FINE); last_sizes && tried.outcome != FATAL;) {
    for (size_t i = 0; i < run->plan->n; i++) { /* an unknown with a derivative is continuous */
      const monitored *w = run->errors.first + i;
      bool infinite =
          has_order_zero(run->plan, i) && is_unbounded(w, powers[i], last_sizes[i], first / length);
      start[i] = infinite ? copysign(INFINITY, value_row(p, i)[0] - value_row(p, i)[p->at.m - 1])
                          : de3i_value_at_start(&run->scales, p, w->row);
      last_sizes[i] = w->now.size;
    }
    *settled = tried.error.ratio <= resolved;
    if (*settled || length <= 10 * shortest_panel(run->asked))
      return FINE;
    length = larger(step * length, shortest_panel(run->asked));
    tried = de3i_try_innermost(run, length);
    if (tried.outcome != FINE && tried.outcome != FATAL)
      return FINE; /* the data underflow */
  }
  return FATAL;
}

/* Plain integrals start from 0, and so do convolutions of bounded integrands. The unknowns of
 * an explicit equation then start from its forcing, however slowly the panels tend to that. */
outcome de3i_start_from_forcing(pass *run, const double *powers, double *start) {
  bool possible = run->plan->is_explicit && !any_kernel_reads_times(&run->panel->terms),
       bounded = false;
  if (possible && de3i_data_are_bounded(run->data, rest_of_segment(run), &bounded) == FATAL)
    return FATAL;
  for (size_t k = 0; run->errors.first + k < run->errors.end; k++)
    possible &= bounded || (powers && powers[k] <= FAINT_POWER) || !run->plan->has_kernel;
  outcome result =
      possible ? de3i_try_innermost(run, shortest_panel(run->asked)).outcome : UNRESOLVED;
  if (result == FINE)
    result = de3i_update_forcing(run->panel);
  /* After a break, the panel's own integral makes up for what the past has faded. */
  for (size_t i = 0; i < run->plan->n && result == FINE; i++)
    if (has_order_zero(run->plan, i) && (isfinite(start[i]) ? run->segment == 0 : bounded))
      start[i] = run->panel->residual[i * run->panel->at.m];
  return result == FATAL ? FATAL : FINE;
}

outcome de3i_find_start_values(pass *run, double length, const double *powers, double *start) {
  bool settled = false;
  if (start_from_panels(run, length, powers, start, &settled) != FINE)
    return FATAL;
  return settled ? FINE : de3i_start_from_forcing(run, powers, start);
}
