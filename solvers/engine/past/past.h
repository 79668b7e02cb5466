/* What a pass has behind it, as terms read it at any earlier time: the history, its own panels, and
 * the breaks that delays still carry forward. */
#ifndef DE3_ENGINE_PAST_PAST_H
#define DE3_ENGINE_PAST_PAST_H

#include "solvers/engine/problem/plan.h"
#include "solvers/engine/results/trajectory.h"

typedef struct live_break {
  double time;       /* a bound of the pass, or a break of the history */
  instant exact;     /* the sum of lags that led to it, so that roundings do not add up */
  double smoothness; /* the highest derivatives behave like (t - time)^smoothness or better */
} live_break;

typedef struct past {
  const plan *plan;
  ledger *books;
  const trajectory *derivatives;
  const sorted_list *bounds;  /* of the pass */
  sorted_list history_bounds; /* the history's breaks, and a */
  buffer breaks;              /* live_break, ascending */
  size_t break_count;
  bool holds; /* varying arguments are held between two live breaks, like switches on a side */
  time_batch times;
  buffer scratch;
} past;

static inline live_break *break_at(const past *behind, size_t k) {
  return (live_break *)behind->breaks.data + k;
}

/* How many live breaks are at or before t. */
size_t de3i_breaks_up_to(const past *behind, double t);

/* The ends of the segment that holds t, on the whole line. */
span de3i_segment_at(const past *behind, instant t);

/* The last panel that starts at or before t, or else the first. */
size_t de3i_panel_at(const trajectory *path, instant t);

/* Sets out to all the variables at those times before a. */
outcome de3i_call_history(const past *behind, const de3_times *at, double *out);

/* Says that a term reads before a, where there is no history. Returns FATAL. */
outcome de3i_fail_for_history(const past *behind, double t);

/* Says that a delayed argument passes t. Returns FATAL. */
outcome de3i_fail_ahead(const past *behind, double t);

/* out[r * stride + i] = variables[r] at times[i], each before the end of the last panel. */
outcome de3i_read_past(past *behind, size_t rows, const size_t *variables, size_t count,
                       const instant *times, double *out, size_t stride);

#endif
