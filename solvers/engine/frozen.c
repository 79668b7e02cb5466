#include "solvers/engine/frozen.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/jacobian.h"
#include "solvers/engine/weights.h"

static bool add_entry(solver *s, frozen_matrix *f, size_t equation, const term *outer, size_t row,
                      double value) {
  frozen_operator *operators =
      de3i_buffer_reserve(&s->lasting, &f->operators, f->operator_count + 1, sizeof *operators);
  frozen_entry *entries =
      de3i_buffer_reserve(&s->lasting, &f->entries, f->entry_count + 1, sizeof *entries);
  if (!entries)
    return false;
  const term *stage = s->facts[row].stage;
  size_t op = 0;
  while (op < f->operator_count && (operators[op].outer != outer || operators[op].stage != stage))
    op++;
  if (op == f->operator_count)
    operators[f->operator_count++] = (frozen_operator){outer, stage, row};
  size_t unknown = s->facts[row].unknown;
  entries[f->entry_count++] = (frozen_entry){equation, unknown, op, value};
  if (equation > unknown + f->below)
    f->below = equation - unknown;
  if (unknown > equation + f->above)
    f->above = unknown - equation;
  return true;
}

static bool add_memory_row(solver *s, frozen_matrix *f, const term *t, size_t component,
                           size_t variable, double slope) {
  for (size_t i = 0; i < s->n; i++) {
    const double *outer = de3i_equation_slope(s, i, t->row + component);
    if (outer && !add_entry(s, f, i, t, s->variable_rows[variable], -*outer * slope))
      return false;
  }
  return true;
}

/* A general kernel's slope counts as constant: its mean up to the node. */
static outcome add_term(solver *s, frozen_matrix *f, const term *t, size_t node) {
  size_t m = s->panel.m;
  size_t variables = s->system->variable_count;
  double *rows =
      reserve_doubles(&s->lasting, &f->general, is_general(t) * t->width * variables * m);
  if (!rows)
    return de3i_fail_for_memory(s);
  outcome result = is_general(t) ? de3i_differentiate_general(s, t, node, rows) : FINE;
  for (size_t k = 0; k < t->width * variables && result == FINE; k++) {
    double slope = 0;
    for (size_t j = 0; is_general(t) && j < m; j++)
      slope += rows[k * m + j] / s->panel.rule->nodes.x[node];
    const double *given =
        is_general(t) ? &slope : de3i_integrand_slope(s, t, k / variables, k % variables);
    if (given && *given != 0 && !add_memory_row(s, f, t, k / variables, k % variables, *given))
      return de3i_fail_for_memory(s);
  }
  return result;
}

outcome de3i_freeze(solver *s, frozen_matrix *f) {
  size_t node = de3i_count_below(s->panel.m, s->panel.rule->nodes.x, 0.5);
  outcome result = de3i_update_jacobian(s, node, 1);
  if (result != FINE)
    return result;
  f->entry_count = f->operator_count = f->below = f->above = 0;
  size_t inputs = s->rows - s->input_row;
  for (size_t i = 0; i < s->n; i++) {
    if (s->system->form == DE3_FORM_EXPLICIT && !add_entry(s, f, i, NULL, i, 1))
      return de3i_fail_for_memory(s);
    const double *slopes = s->jacobian->equations + i * inputs;
    for (size_t v = 0; v < s->system->variable_count; v++)
      if (slopes[v] != 0 && !add_entry(s, f, i, NULL, s->variable_rows[v], -slopes[v]))
        return de3i_fail_for_memory(s);
  }
  for (size_t k = s->stage_count; k < s->term_count && result == FINE; k++)
    if (!is_fredholm(&s->terms[k]))
      result = add_term(s, f, &s->terms[k], node);
  return result;
}

void de3i_frozen_operator(const solver *s, const linear_system *system, const frozen_operator *op,
                          double *out) {
  size_t m = s->panel.m;
  const double *chain = de3i_chain(s, system, op->row);
  const double *weights = NULL;
  double scale = 1;
  if (op->outer) {
    weights = is_general(op->outer) ? s->panel.rule->a : op->outer->weights;
    scale = is_general(op->outer) ? 1 : op->outer->scale;
  }
  if (weights && chain) {
    de3i_matrix_product(m, scale, weights, chain, out);
    return;
  }
  const double *only = weights ? weights : chain;
  for (size_t k = 0; k < m * m; k++)
    out[k] = only ? scale * only[k] : k % (m + 1) == 0;
}
