/* The unknowns before the start. */
#include "problems/language/algebra/derivative.h"
#include "problems/language/analysis/shapes.h"

typedef struct recall {
  de3i_draft *draft;
  bool *missing;
} recall;

static de3i_expr in_history(de3i_graph *graph, de3i_expr leaf, const void *context) {
  const recall *r = context;
  if (!(leaf->depends & ON_OUTER))
    return leaf;
  bool delayed = leaf->op == OP_MEMORY && leaf->index == DE3I_DELAY;
  const de3i_node *read = delayed ? leaf->b : leaf;
  de3i_expr x = read->op == OP_MEMORY ? NULL : de3i_history_of(r->draft, read->index, read->value);
  *r->missing |= !x;
  if (!x)
    return graph->one;
  return delayed ? de3i_put(graph, x, graph->t,
                            de3i_substitute(graph, leaf->a, ON_OUTER, in_history, r))
                 : x;
}

de3i_expr de3i_history_of(de3i_draft *draft, int unknown, double order) {
  de3i_graph *graph = &draft->graph;
  const de3i_unknown *u = &draft->unknowns[unknown];
  bool missing = false;
  de3i_expr x = u->stands_for ? de3i_substitute(graph, u->stands_for, ON_OUTER, in_history,
                                                &(recall){draft, &missing})
                              : u->history.expr;
  if (!x || missing || order != floor(order))
    return NULL;
  for (int k = 0; k < order; k++) {
    if (!de3i_has_derivative(de3i_walk_from(graph, x, ON_ANYTHING)))
      de3i_reject(graph->job, u->history.place,
                  "a derivative of this history is needed, and is not available");
    de3i_partials slopes = de3i_gradient(graph, x, ON_T);
    x = slopes.count ? slopes.at->slope : graph->zero;
  }
  return x;
}

void de3i_start_from_histories(de3i_draft *draft) {
  de3i_graph *graph = &draft->graph;
  for (int u = 0; u < draft->n; u++)
    for (int k = 0; draft->unknowns[u].history.expr && k < draft->unknowns[u].order; k++) {
      de3i_unknown *unknown = &draft->unknowns[u];
      if (de3i_find_initial(unknown, k))
        continue;
      de3i_expr value = de3i_put(graph, de3i_history_of(draft, u, k), graph->t,
                                 de3i_constant(graph, graph->start));
      if (!isfinite(value->value))
        de3i_reject(graph->job, unknown->history.place,
                    "this history gives no finite %s%s(%s): add a line %s%s(%s) = ...",
                    unknown->name, de3i_primes(k), draft->start_as_typed, unknown->name,
                    de3i_primes(k), draft->start_as_typed);
      de3i_initial *initial = de3i_take(graph->job, 1, sizeof *initial);
      *initial =
          (de3i_initial){k, unknown->history.place, value->value, value, NULL, unknown->initial};
      unknown->initial = initial;
    }
}
