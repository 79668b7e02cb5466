/* exp(u(s) - u(t)) is opened into exp(c - u(t)) exp(u(s) - c), and a power of u(t) - u(s) likewise.
 * Any c gives the same value, but only one near u keeps the factors from overflowing and the terms
 * from cancelling. The centre c is what u would be without the integrals: its value at the start in
 * the first reading, and all of that function in the second. */
#include "problems/language/algebra/range.h"
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/kernels.h"
#include "problems/language/analysis/products.h"

#include <float.h>
#include <math.h>

enum { MAX_SWEEPS = 8 /* an unknown at the end of a longer chain keeps the centre 0 */ };

/* A walk from an earlier reading, in the graph of this one. */
static de3i_expr replay(de3i_graph *graph, de3i_walk walk) {
  de3i_expr *image = de3i_take(graph->job, walk.count, sizeof(de3i_expr));
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    if (step->a >= 0)
      image[i] = de3i_rebuild(graph, step->node, image[step->a], image[step->b]);
    else
      image[i] = step->op == OP_T ? graph->t : de3i_constant(graph, step->value);
  }
  return walk.count ? image[walk.count - 1] : graph->zero;
}

static de3i_expr centre_of(de3i_graph *graph, de3i_expr leaf, const void *centres) {
  if (leaf->op != OP_AT_T)
    return leaf;
  return leaf->value == 0 ? replay(graph, ((const de3i_walk *)centres)[leaf->index]) : graph->zero;
}

de3i_expr de3i_at_centres(de3i_graph *graph, const de3i_reading *reading, de3i_expr x) {
  return de3i_substitute(graph, x, ON_OUTER, centre_of, reading->centres);
}

static double value_at_start(de3i_graph *graph, de3i_expr x) {
  de3i_walk walk = de3i_walk_from(graph, x, ON_ANYTHING);
  double value = de3i_value_at(walk, graph->start, de3i_take(graph->job, walk.count, sizeof value));
  return isfinite(value) ? value : 0;
}

/* The unknown's highest derivative without the integrals, or NULL if that has no formula. */
static de3i_expr forcing_of(de3i_draft *draft, int u) {
  de3i_graph *graph = &draft->graph;
  const de3i_unknown *unknown = &draft->unknowns[u];
  if (unknown->equation < 0)
    return NULL;
  de3i_expr rest = de3i_without_integrals(graph, draft->equations.at[unknown->equation].expr);
  return de3i_solve_for(graph, rest, de3i_node_of(graph, OP_AT_T, u, unknown->order, NULL, NULL));
}

/* value (t - a)^order / order! */
static de3i_expr taylor_term(de3i_graph *graph, double value, double order) {
  de3i_expr since = de3i_subtract(graph, graph->t, de3i_constant(graph, graph->start));
  return de3i_scale(graph, value / tgamma(order + 1), de3i_raise(graph, since, order));
}

static bool has_centres(de3i_graph *graph, const de3i_walk *centres, de3i_expr x) {
  de3i_walk walk = de3i_walk_from(graph, x, ON_OUTER);
  for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++)
    if (step->op == OP_AT_T && (step->value != 0 || !centres[step->node->index].count))
      return false;
  return true;
}

/* NULL while it waits for the centre of another unknown. */
static de3i_expr free_motion(de3i_draft *draft, const de3i_walk *centres, int u) {
  de3i_graph *graph = &draft->graph;
  const de3i_unknown *unknown = &draft->unknowns[u];
  de3i_expr forcing = forcing_of(draft, u), sum = graph->zero;
  if (unknown->order == 0)
    return forcing && has_centres(graph, centres, forcing)
               ? de3i_substitute(graph, forcing, ON_OUTER, centre_of, centres)
               : NULL;
  for (const de3i_initial *initial = unknown->initial; initial; initial = initial->next)
    if (initial->derivative < unknown->order)
      sum = de3i_add(graph, sum, taylor_term(graph, initial->value, initial->derivative));
  if (!forcing || (forcing->depends & ON_UNKNOWN))
    return sum;
  return de3i_add(graph, sum, taylor_term(graph, value_at_start(graph, forcing), unknown->order));
}

/* A Fredholm term is not 0 at the start, and one with a kernel like 1/t need not be. */
static bool starts_free(de3i_draft *draft, const de3i_unknown *unknown) {
  if (unknown->order > 0 || unknown->equation < 0)
    return true;
  de3i_graph *graph = &draft->graph;
  de3i_walk walk = de3i_walk_from(graph, draft->equations.at[unknown->equation].expr, ON_OUTER);
  for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++)
    if (step->op == OP_MEMORY && (de3i_is_fredholm(step->node) || de3i_is_shaped(step->node) ||
                                  !de3i_is_bounded(graph, step->node->a, DBL_MAX)))
      return false;
  return true;
}

static de3i_expr centre_from(de3i_draft *draft, int u, de3i_expr motion) {
  de3i_graph *graph = &draft->graph;
  bool sure = starts_free(draft, &draft->unknowns[u]);
  if ((!sure || !de3i_is_constant(motion)) && de3i_is_bounded(graph, motion, DBL_MAX) &&
      de3i_choose(&draft->reading, false))
    return motion;
  return de3i_constant(graph, sure ? value_at_start(graph, motion) : 0);
}

const de3i_walk *de3i_find_centres(de3i_draft *draft) {
  de3i_graph *graph = &draft->graph;
  de3i_walk *centres = de3i_take(graph->job, draft->n, sizeof *centres);
  for (int sweep = 0, found = 1; found && sweep < MAX_SWEEPS; sweep++) {
    found = 0;
    for (int u = 0; u < draft->n; u++) {
      de3i_expr motion = centres[u].count ? NULL : free_motion(draft, centres, u);
      if (motion)
        centres[u] = de3i_walk_from(graph, centre_from(draft, u, motion), ON_ANYTHING);
      found += motion != NULL;
    }
  }
  return centres;
}

double de3i_first_guess(de3i_draft *draft, int u) {
  de3i_graph *graph = &draft->graph;
  if (!draft->reading.centred || draft->unknowns[u].order > 0)
    return 0;
  return value_at_start(graph, replay(graph, draft->reading.centres[u]));
}
