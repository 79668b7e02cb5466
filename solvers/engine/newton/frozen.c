#include "solvers/engine/newton/frozen.h"

static void add_entry(frozen_matrix *f, const panel *p, size_t equation, const term *outer,
                      size_t row, double value) {
  arena *memory = &p->books->memory;
  frozen_operator *operators =
      de3i_buffer_reserve(memory, &f->operators, f->operator_count + 1, sizeof *operators);
  frozen_entry *entries =
      de3i_buffer_reserve(memory, &f->entries, f->entry_count + 1, sizeof *entries);
  if (!entries)
    return;
  const term *producer = producer_of(p, row);
  size_t op = 0, unknown = p->plan->row[row].unknown;
  while (op < f->operator_count &&
         (operators[op].outer != outer || operators[op].producer != producer))
    op++;
  if (op == f->operator_count)
    operators[f->operator_count++] = (frozen_operator){outer, producer};
  entries[f->entry_count++] = (frozen_entry){equation, unknown, op, value};
  if (equation > unknown + f->below)
    f->below = equation - unknown;
  if (unknown > equation + f->above)
    f->above = unknown - equation;
}

static void add_term(frozen_matrix *f, const jacobian *j, const panel *p, const term *t) {
  const plan *plan = p->plan;
  for (size_t l = 0; l < t->is->width; l++)
    for (size_t v = 0; v < plan->derivatives; v++) {
      double slope = t->kind->slope(t, l, v);
      for (size_t i = 0; slope != 0 && i < plan->n; i++) {
        double outer = j->equations[i * j->inputs + t->is->row + l - plan->input_row];
        if (outer != 0)
          add_entry(f, p, i, t, plan->variable_rows[v], -outer * slope);
      }
    }
}

bool de3i_freeze(frozen_matrix *f, const jacobian *j, const panel *p) {
  const plan *plan = p->plan;
  f->entry_count = f->operator_count = f->below = f->above = 0;
  for (size_t i = 0; i < plan->n; i++) {
    if (plan->is_explicit)
      add_entry(f, p, i, NULL, i, 1);
    const double *slopes = j->equations + i * j->inputs;
    for (size_t v = 0; v < plan->derivatives; v++)
      if (slopes[v] != 0)
        add_entry(f, p, i, NULL, plan->variable_rows[v], -slopes[v]);
  }
  for (const term *t = p->terms.lower_end; t < p->terms.end; t++)
    if (t->weights)
      add_term(f, j, p, t);
  return p->books->memory.budget->failure == DE3_OK;
}

void de3i_frozen_operator(const frozen_operator *op, const jacobian *j, const panel *p,
                          double *out) {
  size_t m = p->at.m;
  const double *chain = op->producer ? chain_of(j, p, op->producer->is->row) : NULL;
  const double *only = op->outer ? op->outer->weights : chain;
  double scale = op->outer ? op->outer->scale : 1;
  if (op->outer && chain)
    de3i_matrix_product(m, scale, only, chain, out);
  else
    for (size_t k = 0; k < m * m; k++)
      out[k] = only ? scale * only[k] : k % (m + 1) == 0;
}
