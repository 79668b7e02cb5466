/* In int(s u(s), s)/t^2 the integral is needed to a relative accuracy as t goes to 0, which the
 * solver gives only if 1/t^2 is part of the kernel. That costs a kernel of t and s, so the first
 * reading pays it only where the integrand is unbounded too. */
#include "problems/language/algebra/derivative.h"
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/kernels.h"
#include "problems/language/analysis/products.h"

static bool is_cordial(de3i_graph *graph, const de3i_partial *term) {
  const de3i_node *memory = term->leaf;
  if (memory->op != OP_MEMORY || de3i_is_fredholm(memory) || term->slope->depends != ON_T)
    return false;
  de3_kernel_kind kind = de3i_kind_of(memory);
  return (kind == DE3_KERNEL_ONE || kind == DE3_KERNEL_PAIR || kind == DE3_KERNEL_GENERAL) &&
         de3i_is_unbounded_at_start(graph, term->slope);
}

static void move_factors_in(de3i_draft *draft, de3i_located *equation) {
  de3i_graph *graph = &draft->graph;
  de3i_integral integral = {.place = equation->place, .reading = &draft->reading};
  de3i_partials terms = de3i_gradient(graph, equation->expr, ON_OUTER);
  de3i_expr moved = graph->zero;
  for (int k = 0; k < terms.count; k++) {
    const de3i_partial *term = &terms.at[k];
    if (!is_cordial(graph, term))
      continue;
    de3i_expr of_s = de3i_expand(graph, term->leaf->b, 0, &draft->reading)->factors[FACTOR_S];
    if (!de3i_choose(&draft->reading, de3i_is_unbounded_at_start(graph, of_s)))
      continue;
    de3i_expr integrand = de3i_multiply(graph, term->slope, de3i_integrand_of(graph, term->leaf));
    moved = de3i_add(graph, moved, de3i_integrate(graph, integrand, &integral));
    de3i_spend(graph->job, (size_t)terms.count);
    equation->expr = de3i_without_leaf(graph, equation->expr, term->leaf);
  }
  equation->expr = de3i_add(graph, equation->expr, moved);
}

static bool holds_an_integral(de3i_graph *graph, de3i_expr x) {
  de3i_walk walk = de3i_walk_from(graph, x, ON_OUTER);
  for (int i = 0; i < walk.count; i++)
    if (walk.at[i].op == OP_MEMORY)
      return true;
  return false;
}

void de3i_move_unbounded_factors_in(de3i_draft *draft) {
  for (de3i_located *e = draft->equations.at; e < draft->equations.at + draft->n; e++)
    if ((e->expr->depends & ON_T) && holds_an_integral(&draft->graph, e->expr))
      move_factors_in(draft, e);
}
