/* Keeps the equations that were differentiated as they were typed, for defect.c. */
#include "problems/language/algebra/derivative.h"
#include "problems/language/algebra/taylor.h"
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/kernels.h"

/* All the integrals of the equation, as one. */
static de3i_expr integrand_of(de3i_graph *graph, de3i_expr equation) {
  de3i_partials terms = de3i_gradient(graph, equation, ON_OUTER);
  de3i_expr sum = graph->zero;
  for (int k = 0; k < terms.count; k++)
    sum = de3i_add(
        graph, sum,
        de3i_multiply(graph, terms.at[k].slope, de3i_integrand_of(graph, terms.at[k].leaf)));
  return sum;
}

/* Gives each unknown the row that it has in a solution, which holds no derivatives. */
static bool read_from_solution(de3i_graph *graph, de3i_expr integrand, int shown) {
  de3i_walk walk = de3i_walk_from(graph, integrand, ON_INNER);
  for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++) {
    if (step->op != OP_AT_S)
      continue;
    if (step->value != 0 || step->node->index >= shown)
      return false;
    step->node->row = step->node->index;
  }
  return true;
}

/* What an error of 1 + |u| in each unknown u does to the integrand. */
static de3i_expr response_of(de3i_graph *graph, de3i_expr integrand) {
  de3i_partials slopes = de3i_gradient(graph, integrand, ON_INNER);
  de3i_expr sum = graph->zero;
  for (int k = 0; k < slopes.count; k++) {
    de3i_expr error = de3i_add(graph, graph->one, de3i_unary(graph, OP_ABS, slopes.at[k].leaf));
    sum = de3i_add(graph, sum,
                   de3i_multiply(graph, error, de3i_unary(graph, OP_ABS, slopes.at[k].slope)));
  }
  return sum;
}

static void keep_data(de3i_graph *graph, const de3i_exprs *equations, de3i_model_typed *typed) {
  /* Not round, since the data may have no value at a round time. */
  const double shares[DE3I_DEFECT_TIMES] = {0.2360679774997897, 0.6180339887498949, 1 - 0x1p-20};
  size_t count = (size_t)equations->count;
  typed->data = de3i_keep(graph->job, DE3I_DEFECT_TIMES * count, sizeof *typed->data);
  for (size_t e = 0; e < count; e++) {
    de3i_taylor data = de3i_taylor_of(graph, de3i_without_integrals(graph, equations->at[e]));
    for (size_t k = 0; k < DE3I_DEFECT_TIMES; k++) {
      double t = typed->times[k] = graph->start + shares[k] * (graph->end - graph->start);
      typed->data[k * count + e] =
          (de3i_model_datum){de3i_taylor_value(&data, 0, t), de3i_taylor_noise(&data, t)};
    }
  }
}

void de3i_keep_typed_equations(de3i_draft *draft, de3_problem *problem) {
  de3i_graph *graph = &draft->graph;
  de3i_exprs equations = {0};
  DE3I_LIST(de3i_output) outputs = {0};
  for (int e = 0; e < draft->as_typed.count; e++) {
    de3i_expr integrand = integrand_of(graph, draft->as_typed.at[e]);
    if (!read_from_solution(graph, integrand, problem->n - problem->auxiliary))
      continue;
    DE3I_PUSH(graph->job, outputs, ((de3i_output){integrand, 2 * equations.count, 0}));
    de3i_expr response = response_of(graph, integrand);
    DE3I_PUSH(graph->job, outputs, ((de3i_output){response, 2 * equations.count + 1, 0}));
    DE3I_PUSH(graph->job, equations, draft->as_typed.at[e]);
  }
  if (!equations.count)
    return;
  problem->typed.count = equations.count;
  problem->typed.integrands = de3i_compile(graph, outputs.count, outputs.at, 1, 0, &problem->needs);
  keep_data(graph, &equations, &problem->typed);
}
