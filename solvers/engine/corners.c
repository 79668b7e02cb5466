#include "solvers/engine/corners.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/locate.h"

enum { SAMPLES = 17, MOST_SEARCHES = 10000 };

typedef struct bracket {
  double low, high;
} bracket;

static double first_between(const lag_list *list, double low, double high) {
  const double *lags = list->rising.data;
  size_t next = de3i_count_below(list->count, lags, low);
  next += next < list->count && lags[next] == low;
  return next < list->count && lags[next] < high ? lags[next] : NAN;
}

static outcome insert(solver *s, lag_list *list, double lag) {
  double *lags = reserve_doubles(&s->lasting, &list->rising, list->count + 1);
  if (!lags)
    return de3i_fail_for_memory(s);
  size_t place = de3i_count_below(list->count, lags, lag);
  memmove(lags + place + 1, lags + place, (list->count++ - place) * sizeof *lags);
  lags[place] = lag;
  return FINE;
}

double de3i_corner_between(const term *t, double low, double high) {
  return t->rough ? first_between(&t->rough->corners, low, high) : NAN;
}

bool de3i_may_find_corner(const term *t, double low, double high) {
  const rough_lags *known = t->rough;
  return known && known->corners.count + known->others.count < MOST_SEARCHES &&
         isnan(first_between(&known->corners, low, high)) &&
         isnan(first_between(&known->others, low, high));
}

static outcome sample_evenly(solver *s, const term *t, bracket around, size_t count) {
  kernel_batch *batch = de3i_kernel_batch(s, t, count, 0);
  if (!batch)
    return de3i_fail_for_memory(s);
  for (size_t i = 0; i < count; i++)
    batch->lag[i] = around.low + (around.high - around.low) * (double)i / (double)(count - 1);
  outcome result = de3i_kernel_evaluate(s, t);
  return result == FINE && row_first_bad(count, batch->values) < count ? NOT_FINITE : result;
}

static outcome close_on_bad_value(const solver *s, outcome result, bracket *around) {
  const kernel_batch *batch = s->kernel_batch;
  if (result == NOT_FINITE)
    around->low = around->high = batch->lag[row_first_bad(batch->count, batch->values)];
  return result;
}

/* Follows the largest fourth difference until rounding hides it. */
static outcome zoom_in(solver *s, const term *t, bracket *around) {
  double noise = 0;
  while (around->high - around->low > 64 * DBL_EPSILON * around->high) {
    outcome result = sample_evenly(s, t, *around, SAMPLES);
    if (result != FINE)
      return close_on_bad_value(s, result, around);
    const kernel_batch *batch = s->kernel_batch;
    size_t peak = de3i_roughest_stencil(SAMPLES, batch->values);
    noise = larger(noise, 64 * DBL_EPSILON * row_size(SAMPLES, batch->values));
    if (fourth_difference(batch->values + peak) <= noise)
      break;
    *around = (bracket){batch->lag[peak], batch->lag[peak + STENCIL_GAPS]};
  }
  return FINE;
}

/* Keeps the half with the greater change, down to neighbouring doubles. */
static outcome bisect(solver *s, const term *t, bracket *around) {
  while (nextafter(around->low, INFINITY) < around->high) {
    outcome result = sample_evenly(s, t, *around, 3);
    if (result != FINE)
      return close_on_bad_value(s, result, around);
    const double *k = s->kernel_batch->values;
    *(fabs(k[1] - k[0]) > fabs(k[2] - k[1]) ? &around->high : &around->low) =
        s->kernel_batch->lag[1];
  }
  return FINE;
}

/* The larger |k| at the two ends; 0 if either has no value. */
static outcome size_at(solver *s, const term *t, bracket around, double *size) {
  outcome result = sample_evenly(s, t, around, 2);
  *size = result == FINE ? row_size(2, s->kernel_batch->values) : 0;
  return result;
}

/* Lags are doubles, so what an unbounded kernel holds within a few roundings of one is lost. */
static outcome note_singularity(solver *s, const term *t, double lag, double mass) {
  double reach = 8 * DBL_EPSILON * lag;
  double size = 0;
  if (size_at(s, t, (bracket){lag - reach, lag + reach}, &size) == FATAL)
    return FATAL;
  if (size * reach <= larger(s->options->rtol, s->options->atol) * mass)
    return insert(s, &t->rough->others, lag);
  return de3i_fail(s, DE3_NO_CONVERGENCE,
                   "a kernel is unbounded at the lag %s, where double precision cannot follow it "
                   "to the tolerance; only at a lag of 0 may it be that singular",
                   de3i_number(lag, 7).text);
}

outcome de3i_find_corner(solver *s, const term *t, double low, double high, double mass) {
  bracket around = {low, high};
  double outer = 0;
  double inner = 0;
  outcome result = size_at(s, t, around, &outer);
  if (result == FINE)
    result = zoom_in(s, t, &around);
  if (result == FINE)
    result = bisect(s, t, &around);
  if (result == FINE)
    result = size_at(s, t, around, &inner);
  if (result == FATAL)
    return FATAL;
  if (result == FINE && inner <= 1.5 * outer)
    return insert(s, &t->rough->corners, around.low);
  return note_singularity(s, t, (around.low + around.high) / 2, mass);
}
