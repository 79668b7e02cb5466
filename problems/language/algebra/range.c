#include "problems/language/algebra/range.h"

#include <math.h>

static const de3i_range everything = {-INFINITY, INFINITY};

static de3i_range between(double x, double y) {
  if (isnan(x) || isnan(y))
    return everything;
  return x < y ? (de3i_range){x, y} : (de3i_range){y, x};
}

static de3i_range hull(de3i_range x, de3i_range y) {
  return (de3i_range){x.low < y.low ? x.low : y.low, x.high > y.high ? x.high : y.high};
}

static de3i_range magnitude(de3i_range x) {
  de3i_range size = between(fabs(x.low), fabs(x.high));
  return (de3i_range){x.low < 0 && x.high > 0 ? 0 : size.low, size.high};
}

/* For an operation that is monotonic in each operand. */
static de3i_range corners(de3i_op op, de3i_range x, de3i_range y) {
  de3i_range first = between(de3i_apply(op, x.low, y.low), de3i_apply(op, x.high, y.low));
  if (y.low == y.high)
    return first;
  return hull(first, between(de3i_apply(op, x.low, y.high), de3i_apply(op, x.high, y.high)));
}

/* For a function that is monotonic on its domain [from, to]. */
static de3i_range monotonic(de3i_op op, de3i_range x, double from, double to) {
  return between(de3i_apply(op, x.low < from ? from : x.low, 0),
                 de3i_apply(op, x.high > to ? to : x.high, 0));
}

/* For a function whose value and slope are at most 1 in size. */
static de3i_range wave(de3i_op op, de3i_range x) {
  double radius = (x.high - x.low) / 2;
  if (!(radius < 2))
    return (de3i_range){-1, 1};
  double middle = de3i_apply(op, x.low + radius, 0);
  de3i_range bound = {fmax(middle - radius, -1), fmin(middle + radius, 1)};
  return hull(bound, monotonic(op, x, -INFINITY, INFINITY));
}

static de3i_range power(de3i_range x, de3i_range y) {
  if (y.low != y.high || y.low != floor(y.low))
    return corners(OP_POWER, (de3i_range){fmax(x.low, 0), x.high}, y);
  if (fmod(y.low, 2) == 0)
    return corners(OP_POWER, magnitude(x), y);
  return y.low < 0 && x.low <= 0 && x.high >= 0 ? everything : corners(OP_POWER, x, y);
}

static de3i_range gamma_range(de3i_range x) {
  const double lowest_at = 1.4616321449683623, lowest = 0.8856031944108887;
  if (x.low <= 0)
    return everything;
  de3i_range ends = monotonic(OP_GAMMA, x, 0, INFINITY);
  return (de3i_range){x.low < lowest_at && x.high > lowest_at ? lowest : ends.low, ends.high};
}

static de3i_range range_of_step(de3i_op op, de3i_range x, de3i_range y) {
  switch (op) {
  case OP_DIVIDE:
    return y.low <= 0 && y.high >= 0 ? everything : corners(op, x, y);
  case OP_POWER:
    return power(x, y);
  case OP_SIN:
  case OP_COS:
  case OP_J0:
  case OP_J1:
    return wave(op, x);
  case OP_TAN:
    return x.high - x.low < 3 && tan(x.low) <= tan(x.high) ? between(tan(x.low), tan(x.high))
                                                           : everything;
  case OP_ABS:
  case OP_COSH:
    return monotonic(op, magnitude(x), 0, INFINITY);
  case OP_ASIN:
  case OP_ACOS:
  case OP_ATANH:
    return monotonic(op, x, -1, 1);
  case OP_ACOSH:
    return monotonic(op, x, 1, INFINITY);
  case OP_LOG:
  case OP_LOG10:
  case OP_LOG1P:
    return monotonic(op, x, op == OP_LOG1P ? -1 : 0, INFINITY);
  case OP_GAMMA:
    return gamma_range(x);
  case OP_DIGAMMA:
  case OP_J1_SLOPE:
    return everything;
  default:
    return de3i_is_binary(op) ? corners(op, x, y) : monotonic(op, x, -INFINITY, INFINITY);
  }
}

de3i_range de3i_ranges(de3i_walk walk, de3i_range time, de3i_range lag, de3i_range *ranges) {
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    if (step->a >= 0)
      ranges[i] = range_of_step(step->op, ranges[step->a], ranges[step->b]);
    else if (step->op == OP_CONSTANT)
      ranges[i] = between(step->value, step->value);
    else if (step->op == OP_T || step->op == OP_S)
      ranges[i] = time;
    else
      ranges[i] = step->op == OP_LAG ? lag : everything;
  }
  return walk.count ? ranges[walk.count - 1] : everything;
}

de3i_range *de3i_ranges_on_interval(de3i_graph *graph, de3i_walk walk) {
  de3i_range *ranges = de3i_take(graph->job, walk.count, sizeof *ranges);
  de3i_ranges(walk, (de3i_range){graph->start, graph->end},
              (de3i_range){0, graph->end - graph->start}, ranges);
  return ranges;
}

de3i_range de3i_range_of(de3i_graph *graph, de3i_expr root) {
  de3i_walk walk = de3i_walk_from(graph, root, ON_ANYTHING);
  return de3i_ranges_on_interval(graph, walk)[walk.count - 1];
}

double de3i_value_at(de3i_walk walk, double x, double *values) {
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    if (step->a >= 0)
      values[i] = de3i_apply(step->op, values[step->a], values[step->b]);
    else if (step->op == OP_CONSTANT)
      values[i] = step->value;
    else
      values[i] = step->op == OP_T || step->op == OP_S || step->op == OP_LAG ? x : NAN;
  }
  return values[walk.count - 1];
}
