#include "problems/language/algebra/delays.h"

#include "problems/language/algebra/lag.h"
#include "problems/language/algebra/range.h"

#include <math.h>

enum { MAX_TERMS = 64, MAX_POWER = 16 };

static void add_term(de3i_graph *graph, de3i_delays *sum, double delay, de3i_expr transform) {
  de3i_spend(graph->job, (size_t)sum->count);
  for (int i = 0; i < sum->count; i++)
    if (de3i_nearly_equal(sum->at[i].delay, delay)) {
      sum->at[i].transform = de3i_add(graph, sum->at[i].transform, transform);
      return;
    }
  DE3I_PUSH(graph->job, *sum, ((de3i_delayed){delay, transform}));
}

static de3i_delays one_term(de3i_graph *graph, double delay, de3i_expr transform) {
  de3i_delays sum = {0};
  add_term(graph, &sum, delay, transform);
  return sum;
}

static void add_multiple(de3i_graph *graph, de3i_delays *sum, de3i_delayed factor, de3i_delays x) {
  for (int i = 0; i < x.count; i++)
    add_term(graph, sum, factor.delay + x.at[i].delay,
             de3i_multiply(graph, factor.transform, x.at[i].transform));
}

static de3i_delays product(de3i_graph *graph, de3i_delays a, de3i_delays b) {
  de3i_delays sum = {0};
  for (int i = 0; i < a.count && sum.count <= MAX_TERMS; i++)
    add_multiple(graph, &sum, a.at[i], b);
  return sum;
}

static de3i_delays power(de3i_graph *graph, de3i_delays a, double exponent) {
  if (exponent < 2 || exponent > MAX_POWER || exponent != floor(exponent))
    return (de3i_delays){0};
  de3i_delays result = a;
  for (int k = 1; k < (int)exponent && result.count <= MAX_TERMS; k++)
    result = product(graph, result, a);
  return result;
}

static de3i_expr time_for_p(de3i_graph *graph, de3i_expr leaf, const void *context) {
  (void)context;
  return leaf->op == OP_P ? graph->t : leaf;
}

/* exp or expm1 of slope p + shift. */
static de3i_delays exponential(de3i_graph *graph, de3i_expr node) {
  double slope, shift;
  if (!de3i_is_linear(graph, de3i_substitute(graph, node->a, ON_P, time_for_p, NULL), &slope,
                      &shift) ||
      !isfinite(slope) || !isnormal(exp(shift)))
    return (de3i_delays){0};
  de3i_delays sum = one_term(graph, -slope, de3i_constant(graph, exp(shift)));
  if (node->op == OP_EXPM1)
    add_term(graph, &sum, 0, de3i_constant(graph, -1));
  return sum;
}

static bool has_delay(de3i_delays x) {
  return x.count > 1 || x.at[0].delay != 0;
}

/* No terms where the operation does not keep such sums. */
static de3i_delays combine(de3i_graph *graph, de3i_expr node, de3i_delays a, de3i_delays b) {
  de3i_delays sum = {0};
  de3i_delayed plus = {0, graph->one}, minus = {0, de3i_constant(graph, -1)};
  switch (node->op) {
  case OP_ADD:
  case OP_SUBTRACT:
    add_multiple(graph, &sum, plus, a);
    add_multiple(graph, &sum, node->op == OP_ADD ? plus : minus, b);
    return sum;
  case OP_NEGATE:
    add_multiple(graph, &sum, minus, a);
    return sum;
  case OP_MULTIPLY:
    return product(graph, a, b);
  case OP_DIVIDE:
    for (int i = 0; b.count == 1 && i < a.count; i++)
      add_term(graph, &sum, a.at[i].delay - b.at[0].delay,
               de3i_divide(graph, a.at[i].transform, b.at[0].transform));
    return sum;
  case OP_POWER:
    return de3i_is_constant(node->b) ? power(graph, a, node->b->value) : sum;
  default:
    return sum;
  }
}

/* The inverse starts at the limit of p G(p). A kernel can be unbounded at a lag of 0 only. */
static bool starts_unbounded(de3i_graph *graph, de3i_expr transform) {
  const double far = 1e20, farther = 1e40;
  de3i_walk walk =
      de3i_walk_from(graph, de3i_substitute(graph, transform, ON_P, time_for_p, NULL), ON_T);
  double *values = de3i_take(graph->job, walk.count, sizeof *values);
  double first = fabs(far * de3i_value_at(walk, far, values));
  return fabs(farther * de3i_value_at(walk, farther, values)) > 1.01 * first;
}

de3i_delays de3i_split_delays(de3i_graph *graph, de3i_expr transform) {
  if (transform->depends != ON_P)
    return one_term(graph, 0, transform);
  de3i_walk walk = de3i_walk_from(graph, transform, ON_P);
  de3i_delays *sums = de3i_take(graph->job, walk.count, sizeof *sums);
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    if (step->op == OP_EXP || step->op == OP_EXPM1)
      sums[i] = exponential(graph, step->node);
    else if (step->a >= 0 && (has_delay(sums[step->a]) || has_delay(sums[step->b])))
      sums[i] = combine(graph, step->node, sums[step->a], sums[step->b]);
    if (sums[i].count == 0 || sums[i].count > MAX_TERMS)
      sums[i] = one_term(graph, 0, step->node);
  }
  de3i_delays sum = sums[walk.count - 1];
  for (int i = 0; i < sum.count; i++)
    if (sum.at[i].delay < 0 || (has_delay(sum) && starts_unbounded(graph, sum.at[i].transform)))
      return one_term(graph, 0, transform); /* for the inversion to refuse, with its reason */
  return sum;
}
