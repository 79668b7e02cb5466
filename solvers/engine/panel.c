#include "solvers/engine/panel.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/history.h"
#include "solvers/engine/local_rule.h"
#include "solvers/engine/pieces.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/weights.h"

/* Beyond this many, unknowns are taken to be of one kind, like the points of a mesh. */
enum { FEW_UNKNOWNS = 40 };

bool de3i_begin_terms(solver *s) {
  s->soft_size = 0;
  for (row_facts *row = s->facts; row < s->facts + s->rows; row++) {
    /* A value that needs all 53 bits was probably rounded; a short one is meant exactly. */
    int exponent = 0;
    double fraction = frexp(row->initial, &exponent);
    double nudge = fraction == (float)fraction ? 0 : s->accuracy.nudge;
    row->carried = instant_at(row->initial * (1 + nudge));
    row->edge = row->initial;
    row->peak = 0;
    row->floor = 1e-290;
  }
  for (term *t = s->terms; t < s->terms + s->term_count; t++) {
    if (is_plain(t))
      continue;
    t->local = de3i_local_rule(s);
    if (!is_fredholm(t))
      t->past = de3i_history(s, &s->passing);
  }
  return s->passing.budget->failure == DE3_OK;
}

static bool place_nodes(solver *s, span where, basis_shape shape, bool unchecked) {
  panel *p = &s->panel;
  size_t m = (size_t)shape.m;
  p->rule = de3i_rule(&s->rules, shape);
  p->values =
      reserve_doubles(&s->lasting, &p->storage, (2 * s->rows + s->integrand_rows + s->n) * m);
  if (!de3i_times_reserve(s, &p->times, m))
    return false;
  p->span = where;
  p->m = m;
  p->unchecked = unchecked;
  p->opens = instant_gap(instant_at(segment_start(s, where.segment)), where.start) == 0;
  p->closes = instant_gap(where.end, instant_at(segment_end(s, where.segment))) == 0;
  p->base = p->values + s->rows * m;
  p->integrands = p->base + s->rows * m;
  p->residual = p->integrands + s->integrand_rows * m;
  /* A sliver keeps its last node well away from an end where the data are unbounded. */
  double margin = unchecked ? 1e-3 : END_MARGIN;
  de3i_times_open(s, &p->times, where.segment, m);
  de3i_times_fill(&p->times, 0, &where, m, p->rule->nodes.x, p->rule->nodes.rest, margin);
  return true;
}

outcome de3i_panel_open(solver *s, span where, basis_shape shape, bool unchecked) {
  if (!place_nodes(s, where, shape, unchecked))
    return de3i_fail_for_memory(s);
  outcome result = FINE;
  for (term *t = s->terms; t < s->terms + s->term_count && result == FINE; t++) {
    result = de3i_set_weights(s, t);
    if (result == FINE)
      result = de3i_set_base(s, t);
  }
  return result;
}

static void gather(const solver *s, size_t count, const size_t *rows, double *out) {
  size_t m = s->panel.m;
  for (size_t first = 0, run = 0; first < count; first += run) {
    for (run = 1; first + run < count && rows[first + run] == rows[first] + run;)
      run++;
    row_copy(run * m, value_row(s, rows[first]), out + first * m);
  }
}

static void apply_term(const solver *s, const term *t) {
  de3i_apply_weights(s->panel.m, t->width, t->scale, t->weights, integrand_row(s, t->g_row),
                     base_row(s, t->row), value_row(s, t->row));
}

void de3i_update_variables(solver *s) {
  for (const term *t = s->terms; t < s->terms + s->stage_count; t++) {
    gather(s, t->width, t->sources, integrand_row(s, t->g_row));
    apply_term(s, t);
  }
  gather(s, s->system->variable_count, s->variable_rows, value_row(s, s->input_row));
}

/* Calls a function of the caller's at the nodes, and checks that its rows are finite. */
static outcome call(solver *s, de3_function f, void *user, const double *x, size_t rows,
                    double *out) {
  const de3_times *at = &s->panel.times.view;
  int code = f(at, x, out, user);
  if (code != DE3_CALLBACK_OK)
    return de3i_callback_outcome(s, code, at->t[0]);
  if (row_first_bad(rows * at->count, out) == rows * at->count)
    return FINE;
  size_t first = at->count;
  for (size_t r = 0; r < rows; r++)
    first = row_first_bad(first, out + r * at->count);
  s->trouble = at->t[first];
  s->trouble_in_kernel = false;
  return NOT_FINITE;
}

outcome de3i_update_integrands(solver *s) {
  const double *x = s->system->variable_count ? value_row(s, s->input_row) : NULL;
  outcome result = FINE;
  for (size_t k = s->stage_count; k < s->term_count && result == FINE; k++) {
    const term *t = &s->terms[k];
    double *g = integrand_row(s, t->g_row);
    if (t->sources)
      gather(s, t->g_width, t->sources, g);
    else
      result = call(s, t->memory.g, t->memory.user, x, t->width, g);
  }
  return result;
}

static outcome update_memory(solver *s) {
  outcome result = de3i_update_integrands(s);
  for (size_t k = s->stage_count; k < s->term_count && result == FINE; k++) {
    const term *t = &s->terms[k];
    if (is_fredholm(t))
      row_copy(t->width * s->panel.m, base_row(s, t->row), value_row(s, t->row));
    else if (is_general(t))
      result = de3i_integrate_general(s, t);
    else
      apply_term(s, t);
  }
  return result;
}

static outcome call_equations(solver *s) {
  s->counts[DE3_COUNT_FUNCTION_POINTS] += s->panel.m;
  const double *x = s->rows > s->input_row ? value_row(s, s->input_row) : NULL;
  return call(s, s->system->f, s->system->user, x, s->n, s->panel.residual);
}

outcome de3i_update_forcing(solver *s) {
  row_copy((s->rows - s->memory_row) * s->panel.m, base_row(s, s->memory_row),
           value_row(s, s->memory_row));
  return call_equations(s);
}

outcome de3i_update_residual(solver *s) {
  panel *p = &s->panel;
  outcome result = s->term_count > s->stage_count ? update_memory(s) : FINE;
  if (result != FINE)
    return result;
  result = call_equations(s);
  if (result == FINE && s->system->form == DE3_FORM_EXPLICIT)
    for (size_t k = 0; k < s->n * p->m; k++)
      p->residual[k] -= p->values[k];
  return result;
}

/* A share of the value that a perturbed pass adds on each panel, with a sign that looks random. */
static double panel_nudge(const solver *s, size_t row) {
  bool negative = ((s->path->count * 31 + row + 1) * 2654435761U >> 13U) % 2;
  return negative ? -s->accuracy.nudge / 2 : s->accuracy.nudge / 2;
}

static bool extend_past(solver *s, const term *t) {
  const panel *p = &s->panel;
  const basis *nodes = &p->rule->nodes;
  const double *g = integrand_row(s, t->g_row);
  if (is_plain(t)) {
    for (size_t r = 0; r < t->width; r++) {
      instant *carried = &s->facts[t->row + r].carried;
      *carried = instant_plus(*carried, t->scale * row_dot(p->m, nodes->weight, g + r * p->m));
      if (s->accuracy.nudge && carried->hi != s->facts[t->row + r].initial)
        *carried = instant_plus(*carried, panel_nudge(s, t->row + r) * carried->hi);
    }
    return true;
  }
  t->local->longest *= ++t->local->panels_since_limit > 4 ? 2.5 : 1.1;
  bool last = p->closes && p->span.segment + 1 == s->segments;
  return last || is_fredholm(t) || de3i_history_append(t, p->span, nodes, g, p->closes);
}

double de3i_value_at_start(const solver *s, size_t unknown) {
  const panel *p = &s->panel;
  size_t row = s->output_rows[unknown];
  const double *values = value_row(s, row);
  if (s->facts[row].stage && (is_plain(s->facts[row].stage) || (p->opens && p->span.segment == 0)))
    return s->facts[row].edge;
  if (!is_sinc(&p->rule->nodes))
    return row_dot(p->m, p->rule->analysis + p->m * p->m, values);
  return values[0];
}

static void store_unknown(const solver *s, size_t unknown, stored_panel *stored) {
  size_t row = s->output_rows[unknown];
  const row_facts *facts = &s->facts[row];
  size_t m = s->panel.m;
  size_t extra = stored->nodes->m - m;
  double *values = stored->values + 2 * s->n + unknown * stored->nodes->m;
  values[0] = stored->values[unknown] = de3i_value_at_start(s, unknown);
  row_copy(m, value_row(s, row), values + extra);
  bool carried = facts->stage && is_plain(facts->stage);
  stored->values[s->n + unknown] = carried ? facts->carried.hi : values[extra + m - 1];
}

/* The peak stands for the rounding that the past leaves. An integrable spike leaves far less, and
 * must not excuse errors near the tolerance. */
static void update_peak(const solver *s, row_facts *facts, double size) {
  facts->peak = larger(facts->peak, size);
  if (s->seen_unbounded)
    facts->peak = smaller(
        facts->peak, larger(size, 1e-3 * (facts->atol + s->options->rtol * size) / DBL_EPSILON));
}

stored_panel *de3i_panel_commit(solver *s) {
  const panel *p = &s->panel;
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    if (!extend_past(s, t))
      return NULL;
  basis_shape shape = p->rule->nodes.shape;
  if (shape.kind == BASIS_RADAU)
    shape = (basis_shape){.kind = BASIS_RADAU_WITH_START, .m = shape.m + 1};
  stored_panel *stored = de3i_trajectory_append(s->path, p->span.start, p->span.end, shape);
  if (!stored)
    return NULL;
  for (size_t i = 0; i < s->n; i++)
    store_unknown(s, i, stored);
  for (size_t row = 0; row < s->rows; row++) {
    row_facts *facts = &s->facts[row];
    bool carried = facts->stage && is_plain(facts->stage);
    facts->edge = carried ? facts->carried.hi : value_row(s, row)[p->m - 1];
    if (s->has_kernel)
      update_peak(s, facts, smaller(fabs(facts->edge), fabs(value_row(s, row)[0])));
  }
  s->soft_size = 0;
  for (size_t i = 0; s->n > FEW_UNKNOWNS && i < s->n; i++)
    s->soft_size = larger(s->soft_size, fabs(stored->values[s->n + i]));
  return stored;
}
