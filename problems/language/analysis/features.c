/* A polynomial of low degree has no narrow feature, so the solver's own nodes see all of it. This
 * gives each expression a degree in time: that of a polynomial which could stand in for it. */
#include "problems/language/algebra/range.h"
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/kernels.h"

#include <math.h>

enum { HARMLESS_DEGREE = 24 };

static double degree_of_power(const de3i_node *x, double base) {
  if (!de3i_is_constant(x->b))
    return INFINITY;
  double exponent = x->b->value;
  if (exponent > 0 && exponent == floor(exponent))
    return base * exponent;
  return de3i_is_leaf(x->a->op) ? 1 + fabs(exponent) : INFINITY;
}

static double degree_of(const de3i_node *x, double a, double b, de3i_range argument) {
  if (a == 0 && b == 0)
    return 0;
  switch (x->op) {
  case OP_ADD:
  case OP_SUBTRACT:
  case OP_NEGATE:
  case OP_MEMORY:
    return fmax(a, b);
  case OP_MULTIPLY:
    return a + b;
  case OP_DIVIDE: {
    const de3i_node *base = x->b->op == OP_MULTIPLY && de3i_is_constant(x->b->a) ? x->b->b : x->b;
    base = base->op == OP_POWER ? base->a : base;
    return b == 0 || de3i_is_leaf(base->op) ? a + b : INFINITY;
  }
  case OP_POWER:
    return degree_of_power(x, a);
  case OP_EXP:
  case OP_EXPM1:
  case OP_SIN:
  case OP_COS:
  case OP_SINH:
  case OP_COSH:
    return a * (1 + argument.high - argument.low);
  default:
    return INFINITY;
  }
}

bool de3i_may_hide_features(de3i_graph *graph, de3i_walk walk) {
  const de3i_range *ranges = de3i_ranges_on_interval(graph, walk);
  double *degrees = de3i_take(graph->job, walk.count, sizeof *degrees);
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    degrees[i] = step->a < 0
                     ? step->op == OP_T || step->op == OP_S
                     : degree_of(step->node, degrees[step->a], degrees[step->b], ranges[step->a]);
    de3_kernel_kind kind = step->op == OP_MEMORY ? de3i_kind_of(step->node) : DE3_KERNEL_ONE;
    int kernel = kind == DE3_KERNEL_PAIR ? step->a : kind == DE3_KERNEL_GENERAL ? step->b : -1;
    if ((kernel >= 0 && !(degrees[kernel] <= HARMLESS_DEGREE)) || step->op == OP_INVERSE)
      return true;
  }
  return false;
}
