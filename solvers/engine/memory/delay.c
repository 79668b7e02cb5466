/* z = some variables at an earlier time. Where that is on the panel itself, z is their interpolant
 * there, so a delay may be far shorter than the panel. */
#include "solvers/engine/memory/term.h"

typedef struct delay_state {
  argument when;
  buffer matrix, scratch;
} delay_state;

static bool reads_state(const term *t) {
  return t->arguments->given.kind == DE3_ARGUMENT_OF_STATE;
}

static outcome prepare(term *t, const sorted_list *bounds) {
  (void)bounds;
  const plan *plan = t->context->plan;
  argument *when = t->arguments = &((delay_state *)t->state)->when;
  *when = (argument){t->is->given->limits.upper, .gain = INFINITY};
  for (size_t r = 0; r < t->is->width; r++) {
    const system_variable *read = &plan->system->variables[t->is->given->variables[r]];
    when->gain = smaller(when->gain, plan->system->unknowns[read->unknown].order - read->order);
  }
  t->argument_count = 1;
  t->reads_times = true;
  t->scale = 1;
  return FINE;
}

static bool is_on_panel(const collocation *at, instant time) {
  return instant_gap(at->span.start, time) >= 0;
}

/* The interpolation weights of the nodes, for a time on the panel. */
static void weights_at(const collocation *at, instant time, double *row) {
  double x = clamp(instant_gap(at->span.start, time) / at->span.length, TINY, 1);
  double rest = clamp(instant_gap(time, at->span.end) / at->span.length, TINY, 1);
  row_fill(at->m, 0, row);
  de3i_basis_integrate(at->nodes, 1, &x, &rest, &(double){1}, row);
}

/* Splits the values at those times into `known` + matrix * integrand. Returns in *any whether the
 * matrix, which has room for one more row, is needed. */
static outcome split(const term *t, const collocation *at, const instant *times, double *known,
                     double *matrix, bool *any) {
  size_t m = at->m;
  outcome result = FINE;
  *any = false;
  for (size_t first = 0, run = 0; first < m && result == FINE; first += run + !run) {
    for (run = 0; first + run < m && !is_on_panel(at, times[first + run]);)
      run++;
    if (run) {
      result = de3i_read_past(t->context->past, t->is->width, t->is->given->variables, run,
                              times + first, known + first, m);
      continue;
    }
    if (!*any)
      row_fill(m * m, 0, matrix);
    *any = true;
    weights_at(at, times[first], matrix + m * m);
    for (size_t j = 0; j < m; j++)
      matrix[j * m + first] = matrix[m * m + j];
    for (size_t r = 0; r < t->is->width; r++)
      known[r * m + first] = 0;
  }
  return result;
}

static outcome find_values(term *t, const collocation *at) {
  delay_state *own = t->state;
  double *matrix = reserve_doubles(&t->context->books->memory, &own->matrix, (at->m + 1) * at->m);
  outcome result =
      matrix ? de3i_place_argument(&own->when, t->context->past, at, t->context->variables) : FATAL;
  bool any = false;
  if (result == FINE)
    result = split(t, at, own->when.times, t->base, matrix, &any);
  if (result == FINE && !any && reads_state(t))
    row_fill(at->m * at->m, 0, matrix);
  t->weights = any || reads_state(t) ? matrix : NULL;
  return result;
}

static outcome open_panel(term *t, const collocation *at) {
  const de3_argument *given = &t->arguments->given;
  if (given->kind == DE3_ARGUMENT_FIXED && given->value > at->span.start.hi)
    return de3i_fail_ahead(t->context->past, at->span.start.hi);
  if (!reads_state(t))
    return find_values(t, at);
  row_fill(t->is->width * at->m, 0, t->base);
  return FINE;
}

static outcome evaluate(term *t, const collocation *at) {
  outcome result = reads_state(t) ? find_values(t, at) : FINE;
  if (result == FINE && t->weights)
    return de3i_factored_evaluate(t, at);
  row_copy(t->is->width * at->m, t->base, t->result);
  return result;
}

/* The slopes of the delayed values in time, by a difference that keeps to their side of a break. */
static outcome find_rates(term *t, const collocation *at, double *rates) {
  const double share = 1e-7; /* of the panel: about sqrt(eps) */
  delay_state *own = t->state;
  const past *behind = t->context->past;
  size_t m = at->m, width = t->is->width;
  instant *moved = de3i_buffer_reserve(&behind->books->memory, &own->scratch,
                                       2 * m + (m + 1) * m + width * m, sizeof(double));
  if (!moved)
    return FATAL;
  double *matrix = (double *)(moved + m), *known = matrix + (m + 1) * m;
  for (size_t i = 0; i < m; i++) {
    instant time = own->when.times[i];
    double step = share * at->span.length + argument_rounding(time.hi, 0);
    bool after_break = time.hi - step < de3i_segment_at(behind, time).left;
    moved[i] = instant_plus(time, after_break ? step : -step);
  }
  bool any = false;
  outcome result = split(t, at, moved, known, matrix, &any);
  if (any)
    de3i_apply_weights(m, width, 1, matrix, t->integrand, known, rates);
  for (size_t k = 0; k < width * m; k++) {
    bool is_free = own->when.times[k % m].hi == own->when.values[k % m];
    rates[k] = is_free * ((any ? rates[k] : known[k]) - t->result[k]) /
               instant_gap(own->when.times[k % m], moved[k % m]);
  }
  return result;
}

/* The slopes are those rates at all nodes, and then the argument's by each variable. */
static outcome linearise(term *t, const collocation *at, size_t first, size_t count,
                         const double *x) {
  term_context *c = t->context;
  t->linearised = count;
  if (!reads_state(t) || count < at->m)
    return FINE;
  const de3_argument *given = &t->arguments->given;
  de3_times times = times_from(&at->times.view, first, count);
  mapping map = {count, 1, c->plan->variables, given->f, NULL, &times, given->user, 0};
  double *rates =
      reserve_doubles(&c->books->memory, &t->slopes, (t->is->width + map.columns) * count);
  outcome result = rates ? find_rates(t, at, rates) : FATAL;
  return result == FINE ? de3i_differentiate(c->plan, c->books, &c->scratch, &map, x,
                                             rates + t->is->width * count)
                        : result;
}

static double slope(const term *t, size_t component, size_t variable) {
  return t->is->given->variables[component] == variable;
}

static bool block(const term *t, size_t component, size_t variable, double *out) {
  size_t m = t->linearised;
  const double *rates = t->slopes.data;
  bool moves = reads_state(t) && row_size(m, rates + (t->is->width + variable) * m) > 0;
  double is_read = slope(t, component, variable);
  if (!moves && !is_read)
    return false;
  for (size_t k = 0; k < m * m; k++)
    out[k] = is_read * t->weights[k];
  for (size_t i = 0; moves && i < m; i++)
    out[i * m + i] += rates[component * m + i] * rates[(t->is->width + variable) * m + i];
  return true;
}

const term_kind de3i_delay_term = {sizeof(delay_state),  .prepare = prepare,     .open = open_panel,
                                   .evaluate = evaluate, .linearise = linearise, .block = block,
                                   .slope = slope};
