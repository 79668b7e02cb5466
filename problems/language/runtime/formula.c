#include "problems/language/runtime/program.h"
#include "problems/language/runtime/sections.h"

/* x^y multiplies the rounding of x by y. */
static bool is_high_power(const de3i_node *x) {
  return x->op == OP_POWER &&
         (!de3i_is_constant(x->b) || fabs(x->b->value) * DBL_EPSILON > DE3I_DOUBT);
}

/* The outputs with an operation that may cancel, or a constant that did. An inverse transform has
 * an error of its own, far above rounding. */
static de3i_exprs roots_at_risk(de3i_graph *graph, de3i_walk walk, int count,
                                const de3i_output *outputs, bool *chosen) {
  bool *at_risk = de3i_take(graph->job, walk.count, sizeof *at_risk);
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    at_risk[i] = step->a < 0 ? step->op == OP_CONSTANT && de3i_is_in_doubt(step->node)
                             : de3i_may_cancel(step->op) || is_high_power(step->node) || at_risk[step->a] || at_risk[step->b];
  }
  de3i_exprs roots = {0};
  for (int k = 0; k < count; k++) {
    chosen[k] = at_risk[outputs[k].value->slot] && !(outputs[k].value->depends & ON_INVERSE);
    if (chosen[k])
      DE3I_PUSH(graph->job, roots, outputs[k].value);
  }
  return roots;
}

de3i_formula de3i_keep_formula(de3i_graph *graph, de3i_walk walk, int count,
                               const de3i_output *outputs, size_t columns) {
  bool *chosen = de3i_take(graph->job, count, sizeof *chosen);
  for (int i = 0; i < walk.count; i++)
    walk.at[i].node->slot = i;
  de3i_exprs roots = roots_at_risk(graph, walk, count, outputs, chosen);
  walk = de3i_walk_all(graph, roots.count, roots.at, ON_ANYTHING);
  de3i_term *terms = de3i_keep(graph->job, walk.count, sizeof *terms);
  for (int i = 0; i < walk.count; i++) {
    const de3i_node *x = walk.at[i].node;
    terms[i] = (de3i_term){x->op,  x->depends, walk.at[i].a,   walk.at[i].b,
                           x->row, x->quote,   de3i_wide_of(x)};
  }
  de3i_formula_output *kept = de3i_keep(graph->job, roots.count, sizeof *kept), *next = kept;
  for (int k = 0; k < count; k++)
    if (chosen[k])
      *next++ = (de3i_formula_output){outputs[k].value->slot,
                                      (size_t)outputs[k].row * columns + (size_t)outputs[k].column};
  return (de3i_formula){terms, kept, walk.count, roots.count};
}
