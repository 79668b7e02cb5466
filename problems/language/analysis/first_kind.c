/* Marching is unstable for an equation of the first kind whose kernels vanish at s = t. Such an
 * equation R(t) = 0 is replaced by R'(t) = 0, which is the same when R(a) = 0. Where the data do
 * not vanish at a it is left alone, and the solver says that it has no solution. */
#include "problems/language/algebra/derivative.h"
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/kernels.h"
#include "problems/language/analysis/products.h"
#include "problems/language/runtime/offsets.h"

#include <float.h>
#include <math.h>

enum { MAX_DIFFERENTIATIONS = 10 };

static bool is_differentiable(de3i_graph *graph, de3i_expr x) {
  de3i_walk walk = de3i_walk_from(graph, x, ON_ANYTHING);
  for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++)
    if (step->op == OP_STEP || step->op == OP_SIGN || step->op == OP_INVERSE ||
        step->op == OP_DIGAMMA || step->op == OP_J1_SLOPE || step->op == OP_AT_T)
      return false;
  return true;
}

/* Whether x tends to 0 as t leaves the anchor, or as s does if x is a kernel. */
static bool vanishes(de3i_graph *graph, de3i_expr x, double anchor, bool kernel) {
  de3i_walk walk = de3i_walk_from(graph, x, ON_ANYTHING);
  de3i_offset *offsets = de3i_take(graph->job, walk.count, sizeof *offsets);
  de3i_expansion expansion = {anchor, 1, de3i_take(graph->job, walk.count, sizeof(de3i_series)), 0};
  double sizes[2];
  de3i_set_anchor(walk, anchor, offsets);
  for (int k = 0; k < 2; k++) {
    double d = (k ? 1e-50 : 1e-25) * (graph->end - graph->start);
    de3i_move move = kernel ? (de3i_move){0, -d, anchor, anchor - d, d, NULL}
                            : (de3i_move){d, d, anchor + d, anchor + d, 0, &expansion};
    de3i_move_from_anchor(walk, &move, offsets);
    sizes[k] = fabs(offsets[walk.count - 1].value);
  }
  return isfinite(sizes[0]) && sizes[1] <= sizes[0] / 10;
}

static de3i_expr kernel_of(de3i_graph *graph, const de3i_node *memory) {
  if (de3i_kind_of(memory) != DE3_KERNEL_POWER)
    return memory->a;
  return de3i_times_lag(graph, de3i_constant(graph, 1 / tgamma(memory->value)), memory->value - 1);
}

/* With a bounded factor and kernel, the term is 0 at the start. */
static bool is_flat_term(de3i_graph *graph, const de3i_partial *term) {
  const de3i_node *memory = term->leaf;
  if (de3i_is_fredholm(memory) || (de3i_kind_of(memory) == DE3_KERNEL_POWER && memory->value <= 1))
    return false;
  de3i_expr kernel = kernel_of(graph, memory);
  double length = graph->end - graph->start;
  return is_differentiable(graph, kernel) && de3i_is_bounded(graph, term->slope, DBL_MAX) &&
         (de3i_kind_of(memory) != DE3_KERNEL_PAIR || de3i_is_bounded(graph, kernel, DBL_MAX) ||
          vanishes(graph, kernel, graph->start, false)) &&
         vanishes(graph, kernel, graph->start + 0.3183098861837907 * length, true) &&
         vanishes(graph, kernel, graph->start + 0.7390851332151607 * length, true);
}

static de3i_expr without_integrals(de3i_graph *graph, de3i_expr leaf, const void *context) {
  (void)context;
  return leaf->op == OP_MEMORY ? graph->zero : leaf;
}

static bool may_differentiate(de3i_graph *graph, de3i_expr residual) {
  if (residual->nonlinear || !is_differentiable(graph, residual))
    return false;
  de3i_partials terms = de3i_gradient(graph, residual, ON_OUTER);
  for (int k = 0; k < terms.count; k++)
    if (!is_flat_term(graph, &terms.at[k]))
      return false;
  de3i_expr data = de3i_substitute(graph, residual, ON_OUTER, without_integrals, NULL);
  return terms.count && vanishes(graph, data, graph->start, false);
}

/* The derivative in t. An integral gives no term at its upper limit, where its kernel is 0. */
static de3i_expr differentiate(de3i_graph *graph, de3i_expr x, int place) {
  de3i_partials partials = de3i_gradient(graph, x, ON_T | ON_LAG | ON_OUTER);
  de3i_expr sum = graph->zero;
  for (int k = 0; k < partials.count; k++) {
    de3i_expr leaf = partials.at[k].leaf, rate = graph->one;
    if (leaf->op == OP_MEMORY) {
      de3i_expr kernel = differentiate(graph, kernel_of(graph, leaf), place);
      rate = de3i_integrate(graph, de3i_multiply(graph, kernel, leaf->b),
                            &(de3i_integral){.place = place, .whole_kernel = true});
    }
    sum = de3i_add(graph, sum, de3i_multiply(graph, partials.at[k].slope, rate));
  }
  return sum;
}

void de3i_differentiate_flat_equations(de3i_draft *draft) {
  for (de3i_located *e = draft->equations.at; e < draft->equations.at + draft->n; e++)
    for (int k = 0; k < MAX_DIFFERENTIATIONS && may_differentiate(&draft->graph, e->expr); k++)
      e->expr = differentiate(&draft->graph, e->expr, e->place);
}
