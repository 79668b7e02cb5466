/* Caputo derivatives of an order q(t), which stays between m - 1 and m.
 *
 * As it is defined, one is an integral of derivative m. If that derivative stands nowhere else, the
 * equation is of the first kind. It becomes one of the second kind in w by the substitution
 *
 *   y(t) = Taylor polynomial + integral of (t - s)^(q(s) - 1) / Gamma(q(s)) w(s) ds,
 *
 * for then, with d = q(s) - q(t), the derivative is w(t) + integral of (t - s)^(d - 1) / Gamma(d)
 * w. */
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/shapes.h"

/* (t - s)^(order - 1) / Gamma(order), written so that it has a value at the order 0 too. */
static de3i_expr integral_of_order(de3i_draft *draft, de3i_expr order, de3i_expr g, int place) {
  de3i_graph *graph = &draft->graph;
  de3i_expr power =
      de3i_binary(graph, OP_POWER, graph->lag, de3i_subtract(graph, order, graph->one));
  de3i_expr kernel = de3i_divide(graph, de3i_multiply(graph, order, power),
                                 de3i_unary(graph, OP_GAMMA, de3i_add(graph, graph->one, order)));
  return de3i_integrate(graph, de3i_multiply(graph, kernel, g),
                        &(de3i_integral){place, false, &draft->reading});
}

static de3i_expr substituted(de3i_draft *draft, de3i_located y, de3i_expr order) {
  de3i_graph *graph = &draft->graph;
  de3i_expr of_s = de3i_put(graph, order, graph->t, graph->s);
  int w = de3i_hide(draft, de3i_node_of(graph, OP_P, y.expr->index + 1, 0, NULL, NULL), y.place);
  de3i_expr inner = de3i_derivative_of(graph, OP_AT_S, w, 0);
  draft->unknowns[y.expr->index].substitute =
      (de3i_substitute_for){w, integral_of_order(draft, of_s, inner, y.place)};
  return de3i_add(graph, de3i_derivative_of(graph, OP_AT_T, w, 0),
                  integral_of_order(draft, de3i_subtract(graph, of_s, order), inner, y.place));
}

de3i_expr de3i_caputo_of_variable_order(de3i_draft *draft, de3i_located y, de3i_expr order,
                                        int whole) {
  de3i_graph *graph = &draft->graph;
  de3i_unknown *unknown = y.expr->op == OP_AT_T ? &draft->unknowns[y.expr->index] : NULL;
  if (unknown) {
    bool alone =
        y.expr->value == 0 && (!unknown->variable_order || unknown->variable_order == order);
    unknown->variable_order = alone ? order : graph->zero;
    unknown->whole_order = whole;
    if (draft->reading.substituted && draft->reading.substituted[y.expr->index])
      return substituted(draft, y, order);
  }
  de3i_expr derivative =
      unknown ? de3i_derivative_of(graph, OP_AT_S, y.expr->index, y.expr->value + whole)
              : de3i_caputo_of_formula(draft, y, whole);
  return derivative
             ? integral_of_order(draft, de3i_subtract(graph, de3i_constant(graph, whole), order),
                                 de3i_put(graph, derivative, graph->t, graph->s), y.place)
             : NULL;
}

const bool *de3i_choose_substitutes(de3i_draft *draft) {
  const double least_order = 1e-3; /* towards 0, the substitute's kernel becomes a point mass */
  de3i_graph *graph = &draft->graph;
  bool *chosen = de3i_take(graph->job, draft->n, sizeof *chosen), any = false;
  for (int u = 0; u < draft->n; u++) {
    const de3i_unknown *unknown = &draft->unknowns[u];
    chosen[u] = unknown->variable_order && unknown->variable_order != graph->zero;
    chosen[u] = chosen[u] && de3i_sampled_range(graph, unknown->variable_order).low >= least_order;
    for (int k = 0; k < unknown->whole_order; k++)
      chosen[u] &= de3i_find_initial(unknown, k) || unknown->history.expr;
    chosen[u] &= !de3i_find_initial(unknown, unknown->whole_order);
  }
  for (int e = 0; e < draft->n; e++) { /* any other derivative of it rules the substitution out */
    de3i_walk walk =
        de3i_walk_from(graph, draft->equations.at[e].expr, ON_UNKNOWN | INTO_INTEGRALS);
    for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++)
      if (de3i_is_unknown(step->op) && step->value > 0)
        chosen[step->node->index] &=
            step->op == OP_AT_S && step->value == draft->unknowns[step->node->index].whole_order;
  }
  for (int u = 0; u < draft->n; u++)
    any |= chosen[u];
  return any ? chosen : NULL;
}

void de3i_state_substitutes(de3i_draft *draft) {
  de3i_graph *graph = &draft->graph;
  de3i_expr start = de3i_constant(graph, graph->start),
            since = de3i_subtract(graph, graph->t, start);
  for (int u = 0; u < draft->n; u++) {
    de3i_unknown *unknown = &draft->unknowns[u];
    de3i_expr sum = unknown->substitute.integral;
    for (int k = 0; sum && k < unknown->whole_order; k++) {
      const de3i_initial *given = de3i_find_initial(unknown, k);
      de3i_expr value =
          given ? given->constant : de3i_put(graph, de3i_history_of(draft, u, k), graph->t, start);
      sum = de3i_add(graph, sum,
                     de3i_multiply(graph, de3i_scale(graph, 1 / tgamma(k + 1), value),
                                   de3i_raise(graph, since, k)));
    }
    if (!sum)
      continue;
    unknown->initial = NULL;
    draft->unknowns[unknown->substitute.unknown].stands_for = NULL;
    draft->equations.at[unknown->substitute.unknown].expr =
        de3i_subtract(graph, de3i_derivative_of(graph, OP_AT_T, u, 0), sum);
  }
}
