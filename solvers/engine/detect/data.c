#include "solvers/engine/detect/data.h"

enum { RUNGS = 32, MOST_RUNGS = 128 }; /* ladders down to 1e-74 and 1e-237 of a segment */

size_t de3i_data_rows(const plan *plan) {
  size_t rows = plan->n;
  for (const integral *is = plan->integrals; is < plan->integrals + plan->integral_count; is++)
    rows += is->memory.g ? is->width : 0;
  return rows;
}

outcome de3i_call_data(const plan *plan, ledger *books, const de3_times *at, const double *inputs,
                       double *out) {
  books->counts[DE3_COUNT_FUNCTION_POINTS] += at->count;
  int code =
      plan->system->f(at, plan->rows > plan->input_row ? inputs : NULL, out, plan->system->user);
  out += plan->n * at->count;
  for (const integral *is = plan->integrals; is < plan->integrals + plan->integral_count && !code;
       is++)
    if (is->memory.g) {
      code = is->memory.g(at, plan->variables ? inputs : NULL, out, is->memory.user);
      out += is->width * at->count;
    }
  return de3i_callback_outcome(books, code, at->t[0]);
}

static outcome sample(void *context, double origin, size_t count, const double *offsets,
                      const double **values) {
  sampler *data = context;
  const plan *plan = data->plan;
  size_t inputs = plan->rows - plan->input_row;
  double *x = reserve_doubles(&data->books->memory, &data->storage,
                              (de3i_data_rows(plan) + inputs) * count);
  if (!de3i_times_open(&data->books->memory, &data->times, &data->within, count))
    return FATAL;
  de3i_times_set(&data->times, origin, offsets);
  for (size_t c = 0; c < inputs; c++) {
    size_t row = c < plan->variables ? plan->variable_rows[c] : plan->input_row + c;
    row_fill(count, held_input(data->held[row].edge, c), x + c * count);
  }
  *values = x + inputs * count;
  return de3i_call_data(plan, data->books, &data->times.view, x, x + inputs * count);
}

static sampled data_within(sampler *data, span where) {
  data->within = where;
  return (sampled){sample, data, de3i_data_rows(data->plan)};
}

outcome de3i_find_data_break(sampler *data, span where, double *place) {
  /* Wide enough that the steps of rounding cannot pass for one lone jump. */
  const double margin = larger(where.length / 16, 1e-10 * fabs(where.start.hi));
  located found;
  outcome result = de3i_locate_break(
      data_within(data, where), larger(where.start.hi - margin, where.left),
      smaller(where.end.hi + margin, where.right), where.left, where.right, &found);
  bool ahead =
      result == FINE && found.certain && instant_gap(where.start, instant_at(found.place)) > 0;
  *place = ahead ? found.place : NAN;
  return result == FATAL ? FATAL : FINE;
}

/* |data| times the distance from the start peaks at a layer. It falls all the way for data that are
 * integrable and have none, and never falls for data that are not integrable. */
static void find_peak(size_t rungs, const double *offsets, const double *d, double share,
                      double *length) {
  /* A layer stands `clearly` above the last rung, and a panel holds `widths` of it. */
  const double clearly = 1e6, widths = 10;
  size_t last = rungs - 1;
  double least = larger(clearly * fabs(d[last]) * offsets[last], share * fabs(d[0]) * offsets[0]);
  for (size_t k = 1; k < last; k++)
    if (fabs(d[k]) * offsets[k] > larger(2 * fabs(d[k - 1]) * offsets[k - 1], least))
      *length = smaller(*length, widths * offsets[k]);
}

/* The rate r if the data go like distance^(r - 1) between two offsets, with a small r; or else NaN.
 * An r of 0 is left out: it is mostly a coefficient 1 / t, whose factor vanishes on the solution.
 */
static double slow_rate(const double *offsets, const double *d) {
  const double least = 1e-8, most = 0.05; /* a panel's own estimate sees enough of any faster one */
  double rate = 1 + singular_exponent(d[0], d[1], offsets[0] / offsets[1]);
  return rate > least && rate < most ? rate : NAN;
}

/* Whether data with those values at two offsets grow like distance^-order or faster, for the order
 * of a fractional integral that must start from an initial value. */
static bool defy_initial_value(const plan *plan, const double *offsets, const double *d) {
  const double nearly = 0.9999; /* the order itself is too steep */
  for (const integral *is = plan->integrals; is < plan->integrals + plan->lower_count; is++)
    if (!is->plain && plan->row[is->row].has_initial && fabs(d[1]) > 2 * fabs(d[0]) &&
        -singular_exponent(d[0], d[1], offsets[0] / offsets[1]) > nearly * is->memory.order)
      return true;
  return false;
}

/* *rising tells whether a row's weight still grows at the last rung, so that a peak lies deeper. */
static outcome scan_ladder(sampler *data, span where, size_t rungs, double share, double *length,
                           bool *rising) {
  /* The ladder starts below a panel's first nodes, and no layer fits between two rungs. Its last
   * rung is far deeper. */
  const double top = 1e-3, step = 50, last_step = 1e20;
  double offsets[MOST_RUNGS] = {top * (where.right - where.left)};
  for (size_t k = 1; k < rungs; k++)
    offsets[k] = larger(offsets[k - 1] / (k + 1 < rungs ? step : last_step), 1e10 * TINY);
  const double *d = NULL;
  sampled f = data_within(data, where);
  outcome result = sample(data, where.left, rungs, offsets, &d);
  for (size_t r = 0, last = rungs - 1; result == FINE && r < f.rows; r++, d += rungs) {
    size_t finite = row_first_bad(rungs, d); /* a square of the distance may underflow */
    find_peak(rungs == MOST_RUNGS && finite > 0 ? finite : rungs, offsets, d, share, length);
    *rising |= fabs(d[last]) * offsets[last] > 2 * fabs(d[last - 1]) * offsets[last - 1];
    data->seen_steep |= fabs(d[last]) > 2 * fabs(d[last - 1]) &&
                        (!isnan(slow_rate(offsets + last - 1, d + last - 1)) ||
                         defy_initial_value(data->plan, offsets + last - 1, d + last - 1));
  }
  return result == FATAL ? FATAL : FINE;
}

outcome de3i_find_layer(sampler *data, span where, double share, double *length) {
  bool rising = false;
  outcome result = scan_ladder(data, where, RUNGS, share, length, &rising);
  return result == FINE && rising ? scan_ladder(data, where, MOST_RUNGS, share, length, &rising)
                                  : result;
}

outcome de3i_find_hidden_power(sampler *data, span where, double rtol, double atol, bool *found) {
  const double length = where.right - where.left, inside = 0.3, deeper = 1e-20, hides = 2,
               *d = NULL;
  const double offsets[] = {inside * length, STEEP_REACH * length, deeper * STEEP_REACH * length};
  sampled f = data_within(data, where);
  outcome result = sample(data, where.left, 3, offsets, &d);
  for (size_t r = 0; result == FINE && r < f.rows; r++, d += 3) {
    double rate = slow_rate(offsets + 1, d + 1), rest = fabs(d[0]) * length;
    double weight = fabs(d[1]) * offsets[1] * pow(STEEP_REACH, -rate); /* carried to the far end */
    bool integrated = r >= data->plan->n || !has_order_zero(data->plan, r);
    *found |= integrated && inside * rest > hides * weight && weight / rate > atol + rtol * rest;
    *found |= r < data->plan->n && where.left == data->plan->system->a &&
              defy_initial_value(data->plan, offsets + 1, d + 1);
  }
  return result == FATAL ? FATAL : FINE;
}

/* They are not if they keep the pace of a logarithm, which takes equal steps between these. */
outcome de3i_data_are_bounded(sampler *data, span where, bool *bounded) {
  const double offsets[] = {1e-86, 1e-172, 1e-258}, slower = 0.9, rounding = 1e-13, *d = NULL;
  sampled f = data_within(data, where);
  outcome result = sample(data, where.left, 3, offsets, &d);
  *bounded = result == FINE;
  for (size_t r = 0; *bounded && r < f.rows; r++, d += 3)
    *bounded =
        isfinite(d[2]) && fabs(d[2] - d[1]) <= slower * fabs(d[1] - d[0]) + rounding * fabs(d[1]);
  return result == FATAL ? FATAL : FINE;
}

outcome de3i_data_variation(sampler *data, span where, double *variation) {
  const double length = where.right - where.left, *d = NULL;
  const double offsets[] = {0.013 * length, 0.31 * length, 0.58 * length, 0.93 * length};
  data->within = where;
  outcome result = sample(data, where.left, 4, offsets, &d);
  for (size_t k = 0; result == FINE && k < 4 * data->plan->n; k++)
    *variation = larger(fabs(d[k] - d[k - k % 4]), *variation);
  return result == FATAL ? FATAL : FINE;
}

/* Data that are the same at one unit in the last place and far inside it, yet differ at four, miss
 * a part of their integral of about that difference times the unit: a few times if they are level
 * from there on, as after a jump, and more if they are singular. */
static outcome check_rounded_end(sampler *data, span where, double end, double other) {
  const double differ = 1.01, steepest = 30; /* covers exponents from -0.007 down to -0.95 */
  const double unit = nextafter(end, other) - end,
               offsets[] = {unit / 1024, unit, 4 * unit, 16 * unit}, *d = NULL;
  sampled f = data_within(data, where);
  outcome result = end == 0 ? UNRESOLVED : sample(data, end, 4, offsets, &d);
  for (size_t r = 0; result == FINE && r < f.rows; r++, d += 4) {
    bool integrated = r >= data->plan->n || !has_order_zero(data->plan, r);
    double units = fabs(d[2] - d[3]) > fabs(d[1] - d[2]) / steepest ? steepest : 2;
    if (integrated && d[0] == d[1] && fabs(d[1]) > differ * fabs(d[2]))
      data->books->unseen = larger(data->books->unseen, units * fabs((d[1] - d[2]) * unit));
  }
  return result == FATAL ? FATAL : FINE;
}

outcome de3i_check_rounded_ends(sampler *data, const collocation *at) {
  span where = at->span;
  if (at->starts && check_rounded_end(data, where, where.left, where.right) == FATAL)
    return FATAL;
  return at->ends ? check_rounded_end(data, where, where.right, where.left) : FINE;
}
