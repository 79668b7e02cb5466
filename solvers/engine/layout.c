/* Each derivative below the highest is one integral of another: a plain one between whole orders,
 * and a fractional one otherwise. Derivatives that are reached from w by the same integrals form a
 * stage, and share its weights and its history. */
#include "solvers/engine/layout.h"

#include <stdint.h>

#define NONE SIZE_MAX

typedef struct derivative {
  size_t unknown;
  double order;
  size_t source;  /* the derivative that it integrates */
  size_t stage;   /* NONE for w */
  size_t place;   /* within its stage */
  size_t sibling; /* the next derivative of the same unknown */
} derivative;

typedef struct stage_plan {
  size_t parent, width;
  double order;
} stage_plan;

typedef struct plan {
  solver *s;
  buffer derivatives, stages;
  size_t derivative_count, stage_count;
} plan;

static derivative *derivative_at(const plan *p, size_t index) {
  return (derivative *)p->derivatives.data + index;
}

static size_t find_stage(plan *p, size_t parent, double order) {
  stage_plan *stages =
      de3i_buffer_reserve(&p->s->lasting, &p->stages, p->stage_count + 1, sizeof *stages);
  if (!stages)
    return NONE;
  for (size_t k = 0; k < p->stage_count; k++)
    if (stages[k].parent == parent && stages[k].order == order)
      return k;
  stages[p->stage_count] = (stage_plan){parent, 0, order};
  return p->stage_count++;
}

/* The index of a derivative, which is added, with those above it, if it is new. */
static size_t find_derivative(plan *p, size_t unknown, double order) {
  for (size_t k = unknown; k != NONE; k = derivative_at(p, k)->sibling)
    if (derivative_at(p, k)->order == order)
      return k;
  double above = smaller(floor(order) + 1, p->s->system->unknowns[unknown].order);
  size_t source = find_derivative(p, unknown, above);
  if (source == NONE)
    return NONE;
  size_t stage = find_stage(p, derivative_at(p, source)->stage, above - order);
  size_t index = p->derivative_count;
  if (!de3i_buffer_reserve(&p->s->lasting, &p->derivatives, index + 1, sizeof(derivative)))
    return NONE;
  size_t place = ((stage_plan *)p->stages.data)[stage].width++;
  derivative *top = derivative_at(p, unknown);
  *derivative_at(p, index) = (derivative){unknown, order, source, stage, place, top->sibling};
  top->sibling = index;
  return p->derivative_count++;
}

/* Leaves indices of derivatives in variable_rows and output_rows. */
static bool find_derivatives(plan *p) {
  solver *s = p->s;
  const de3_system *system = s->system;
  s->variable_rows = de3i_arena_take(&s->lasting, system->variable_count, sizeof(size_t));
  s->output_rows = de3i_arena_take(&s->lasting, s->n, sizeof(size_t));
  if (!de3i_buffer_reserve(&s->lasting, &p->derivatives, 2 * s->n, sizeof(derivative)))
    return false;
  for (size_t i = 0; i < s->n; i++)
    *derivative_at(p, i) = (derivative){i, system->unknowns[i].order, NONE, NONE, i, NONE};
  p->derivative_count = s->n;
  for (size_t i = 0; i < s->n; i++)
    if ((s->output_rows[i] = find_derivative(p, i, 0)) == NONE)
      return false;
  for (size_t v = 0; v < system->variable_count; v++) {
    const system_variable *wanted = &system->variables[v];
    if ((s->variable_rows[v] = find_derivative(p, wanted->unknown, wanted->order)) == NONE)
      return false;
  }
  return true;
}

static void place_term(solver *s, term *t, size_t width) {
  t->kernel_user = t->memory.user;
  t->width = width;
  t->row = s->rows;
  t->g_width = is_general(t) ? s->system->variable_count : width;
  t->g_row = s->integrand_rows;
  s->rows += t->width;
  s->integrand_rows += t->g_width;
  s->has_kernel |= !is_plain(t);
  s->has_fredholm |= is_fredholm(t);
}

static void place_terms(const plan *p) {
  solver *s = p->s;
  const stage_plan *stages = p->stages.data;
  s->rows = s->n;
  for (size_t k = 0; k < s->stage_count; k++) {
    term *t = &s->terms[k];
    t->memory.kind = stages[k].order == 1 ? DE3_KERNEL_ONE : DE3_KERNEL_POWER;
    t->memory.order = stages[k].order;
    t->parent = stages[k].parent == NONE ? NULL : &s->terms[stages[k].parent];
    place_term(s, t, stages[k].width);
  }
  s->input_row = s->rows;
  s->memory_row = s->rows += s->system->variable_count;
  for (size_t k = 0; k < s->system->memory_count; k++) {
    term *t = &s->terms[s->stage_count + k];
    t->memory = s->system->memory[k].memory;
    if (t->memory.kind == DE3_KERNEL_POWER && t->memory.order == 1)
      t->memory.kind = DE3_KERNEL_ONE;
    t->sources = t->memory.g ? NULL : s->variable_rows;
    place_term(s, t, s->system->memory[k].width);
  }
}

static size_t row_of(const plan *p, size_t index) {
  const derivative *d = derivative_at(p, index);
  return d->stage == NONE ? index : p->s->terms[d->stage].row + d->place;
}

static double atol_of(const solver *s, size_t unknown) {
  return s->options->atols.count ? s->options->atols.at[unknown] : s->options->atol;
}

static void describe_rows(const plan *p, size_t *sources) {
  solver *s = p->s;
  double least_atol = INFINITY;
  for (size_t k = 0; k < p->derivative_count; k++) {
    const derivative *d = derivative_at(p, k);
    size_t row = row_of(p, k);
    s->facts[row] = (row_facts){.unknown = d->unknown, .atol = atol_of(s, d->unknown)};
    least_atol = smaller(least_atol, s->facts[row].atol);
    if (d->stage == NONE)
      continue;
    s->facts[row].stage = &s->terms[d->stage];
    sources[row] = row_of(p, d->source);
    if (d->order == floor(d->order))
      s->facts[row].initial = s->system->unknowns[d->unknown].initial[(int)d->order];
  }
  for (size_t row = s->input_row; row < s->rows; row++)
    s->facts[row].atol = least_atol;
  for (size_t k = 0; k < s->stage_count; k++)
    s->terms[k].sources = sources + s->terms[k].row;
  for (size_t i = 0; i < s->n; i++)
    s->output_rows[i] = row_of(p, s->output_rows[i]);
  for (size_t v = 0; v < s->system->variable_count; v++)
    s->variable_rows[v] = row_of(p, s->variable_rows[v]);
}

bool de3i_lay_out(solver *s) {
  plan p = {.s = s};
  if (!find_derivatives(&p))
    return false;
  size_t term_count = p.stage_count + s->system->memory_count;
  s->terms = de3i_arena_zeros(&s->lasting, term_count, sizeof *s->terms);
  if (!s->terms)
    return false;
  s->stage_count = p.stage_count;
  s->term_count = term_count;
  place_terms(&p);
  s->facts = de3i_arena_zeros(&s->lasting, s->rows, sizeof *s->facts);
  size_t *sources = de3i_arena_take(&s->lasting, s->input_row, sizeof *sources);
  if (!sources)
    return false;
  describe_rows(&p, sources);
  return true;
}
