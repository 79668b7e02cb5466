/* The lags at which a convolution kernel jumps, has a corner or is unbounded. */
#include "solvers/engine/memory/kernel.h"

/* Past this many the kernel is rough all over, and halving pieces deals with the rest. */
enum { MOST_SEARCHES = 10000 };

static double first_between(const sorted_list *list, double low, double high) {
  size_t next = count_below(list->count, list->at, low);
  next += next < list->count && list->at[next] == low;
  return next < list->count && list->at[next] < high ? list->at[next] : NAN;
}

double de3i_corner_between(const kernel *k, double low, double high) {
  return first_between(&k->corners, low, high);
}

bool de3i_may_find_corner(const kernel *k, double low, double high) {
  return k->given.kind == DE3_KERNEL_LAG && k->corners.count + k->singular.count < MOST_SEARCHES &&
         isnan(first_between(&k->corners, low, high)) &&
         isnan(first_between(&k->singular, low, high));
}

/* The larger |k| at two lags; NaN if either has no value. */
static outcome size_at(sampled f, double low, double high, double *size) {
  const double lags[] = {low, high}, *values = NULL;
  outcome result = f.sample(f.context, 0, 2, lags, &values);
  *size = result == FINE && row_first_bad(2, values) == 2 ? row_size(2, values) : NAN;
  return result;
}

outcome de3i_find_corner(kernel *k, double low, double high, double mass) {
  const double bounded = 1.5; /* beside a corner, the kernel is about as large as at the two ends */
  ledger *books = k->context->books;
  sampled f = de3i_kernel_by_lag(k);
  located found;
  high = smaller(high, books->length); /* a kernel need have no value beyond that */
  if (de3i_locate_break(f, low, high, low, high, &found) == FATAL)
    return FATAL;
  double lag = isnan(found.place) ? (low + high) / 2 : found.place, before = nextafter(lag, 0);
  /* Lags are doubles, so what an unbounded kernel holds within a few roundings of one is lost. */
  double reach = 2 * rounding_of(lag), outer = 0, inner = 0, lost = 0;
  if (size_at(f, low, high, &outer) == FATAL || size_at(f, before, lag, &inner) == FATAL ||
      size_at(f, lag - reach, lag + reach, &lost) == FATAL)
    return FATAL;
  if (inner <= bounded * outer)
    return de3i_sorted_insert(&books->memory, &k->corners, before) ? FINE : FATAL;
  const de3_options *options = k->context->plan->options;
  if (!(lost * reach > larger(options->rtol, options->atol) * mass))
    return de3i_sorted_insert(&books->memory, &k->singular, lag) ? FINE : FATAL;
  return de3i_fail(books, DE3_NO_CONVERGENCE,
                   "a kernel is unbounded at the lag %s, where double precision cannot follow it "
                   "to the tolerance; only at a lag of 0 may it be that singular",
                   de3i_number(lag, 7).text);
}
