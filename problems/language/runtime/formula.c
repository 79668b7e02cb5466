#include "problems/language/runtime/program.h"

/* An inverse transform has an error of its own, far above rounding. */
static bool may_lose_digits(const de3i_node *x) {
  if (de3i_is_constant(x))
    return de3i_is_in_doubt(x);
  return !de3i_is_leaf(x->op) && !(x->depends & ON_INVERSE);
}

de3i_formula de3i_keep_formula(de3i_graph *graph, int count, const de3i_output *outputs,
                               size_t columns) {
  de3i_exprs roots = {0};
  for (int k = 0; k < count; k++)
    if (may_lose_digits(outputs[k].value))
      DE3I_PUSH(graph->job, roots, outputs[k].value);
  de3i_walk walk = de3i_walk_all(graph, roots.count, roots.at, ON_ANYTHING);
  de3i_term *terms = de3i_keep(graph->job, walk.count, sizeof *terms);
  for (int i = 0; i < walk.count; i++) {
    const de3i_node *x = walk.at[i].node;
    terms[i] = (de3i_term){x->op,  x->depends, walk.at[i].a,   walk.at[i].b,
                           x->row, x->quote,   de3i_wide_of(x)};
  }
  de3i_formula_output *kept = de3i_keep(graph->job, roots.count, sizeof *kept), *next = kept;
  for (int k = 0; k < count; k++)
    if (may_lose_digits(outputs[k].value))
      *next++ = (de3i_formula_output){outputs[k].value->slot,
                                      (size_t)outputs[k].row * columns + (size_t)outputs[k].column};
  return (de3i_formula){terms, kept, walk.count, roots.count};
}
