/* The integrand of an integral between any limits, at the points of its stretches. */
#include "solvers/engine/memory/stretch.h"

size_t de3i_take_stretches(limited_term *own, size_t most, stretch *batch) {
  enum { SEARCHED = 8 * STRETCH_BATCH }; /* so that a long list costs no more than its batches */
  stretch_list *list = &own->pending;
  size_t count = 0, lowest = list->count > SEARCHED ? list->count - SEARCHED : 0;
  for (size_t k = list->count; k-- > lowest && count < most;) {
    stretch *part = stretch_at(list, k);
    if (count &&
        (part->by_de != batch->by_de || part->left != batch->left || part->right != batch->right))
      continue;
    batch[count++] = *part;
    *part = *stretch_at(list, --list->count);
  }
  return count;
}

static span span_of(const limited_term *own, const collocation *at, const stretch *part,
                    bool mirrored) {
  if (!mirrored)
    return (span){part->from.s, part->to.s, part->length, part->left, part->right};
  instant t = node_time(at, part->node);
  return (span){de3i_mirrored(own, t, part->to), de3i_mirrored(own, t, part->from), part->length, 0,
                0};
}

static void place_within(const span *whole, span where, const basis *rule, bool mirrored, double *x,
                         double *rest) {
  double before = larger(instant_gap(whole->start, where.start), 0),
         after = larger(instant_gap(where.end, whole->end), 0);
  const double *forward = mirrored ? rule->rest : rule->x, *back = mirrored ? rule->x : rule->rest;
  for (size_t q = 0; q < rule->m; q++) {
    x[q] = clamp((before + where.length * forward[q]) / whole->length, TINY, 1);
    rest[q] = clamp((after + where.length * back[q]) / whole->length, TINY, 1);
  }
}

void de3i_place_on_panel(const limited_term *own, const collocation *at, const stretch *part,
                         bool mirrored, double *x, double *rest) {
  place_within(&at->span, span_of(own, at, part, mirrored), rule_of(own, part), mirrored, x, rest);
}

static outcome read_mirrored_history(limited_term *own, span where, const basis *rule, double *out,
                                     size_t stride) {
  const past *behind = own->term->context->past;
  span segment = de3i_segment_at(behind, instant_plus(where.start, where.length / 2));
  double *values =
      reserve_doubles(&behind->books->memory, &own->scratch, behind->plan->variables * rule->m);
  if (!de3i_times_open(&behind->books->memory, &own->times, &segment, rule->m))
    return FATAL;
  de3i_times_fill(&own->times, 0, &where, rule->m, rule->rest, rule->x, END_MARGIN);
  outcome result = de3i_call_history(behind, &own->times.view, values);
  for (size_t v = 0; v < behind->plan->variables; v++)
    row_copy(rule->m, values + v * rule->m, out + v * stride);
  return result;
}

/* The variables at s, or at t - s, for one stretch. The history at s is read for the whole batch.
 */
static outcome read_variables(limited_term *own, const collocation *at, const stretch *part,
                              bool mirrored, double *out, size_t stride) {
  const basis *rule = rule_of(own, part);
  size_t variables = own->stored.n;
  ptrdiff_t source = part->sources[mirrored];
  span where = span_of(own, at, part, mirrored);
  double x[MOST_DE_NODES], rest[MOST_DE_NODES];
  if (source == IN_HISTORY)
    return mirrored ? read_mirrored_history(own, where, rule, out, stride) : FINE;
  if (source == NOT_READ) {
    for (size_t v = 0; v < variables; v++)
      row_fill(rule->m, 0, out + v * stride);
  } else if (source == ON_PANEL) {
    place_within(&at->span, where, rule, mirrored, x, rest);
    de3i_basis_interpolate(at->nodes, variables, own->term->integrand, rule->m, x, rest, out,
                           stride);
  } else {
    const stored_panel *p = trajectory_panel(&own->stored, (size_t)source);
    place_within(&(span){p->start, p->end, instant_gap(p->start, p->end), 0, 0}, where, rule,
                 mirrored, x, rest);
    de3i_basis_interpolate(p->nodes, variables, p->values + 2 * variables, rule->m, x, rest, out,
                           stride);
  }
  return FINE;
}

/* From the end that is nearer to t. Samples keep to their side of a jump of the kernel at an end.
 */
static void set_lags(const stretch *part, const basis *rule, double *lag) {
  const double inside = 2 * DBL_EPSILON,
               least = larger(part->by_de ? 0 : END_MARGIN * part->length, TINY);
  bool behind = part->to.lag >= 0;
  double near = behind ? part->to.lag : -part->from.lag, far = near + part->length;
  const double *share = behind ? rule->rest : rule->x;
  for (size_t q = 0; q < rule->m; q++)
    lag[q] = (behind ? 1 : -1) *
             larger(clamp(near + part->length * share[q], near * (1 + inside), far * (1 - inside)),
                    least);
}

static outcome place(limited_term *own, const collocation *at, size_t count, const stretch *batch) {
  const basis *rule = rule_of(own, batch);
  unsigned flags = limits_of(own)->flags;
  size_t q = rule->m, total = count * q, variables = own->stored.n;
  kernel room = own->kernel; /* a kernel of the lag still has a g that reads s */
  room.reads_times = true;
  room.rows = own->term->is->width + 1;
  span segment = span_of(own, at, batch, false);
  kernel_batch *pairs = de3i_kernel_batch(&room, total, &at->span, &segment);
  outcome result = pairs ? FINE : FATAL;
  for (size_t k = 0; k < count && result == FINE; k++) {
    const stretch *part = batch + k;
    span where = span_of(own, at, part, false);
    double *x = pairs->x + k * q;
    set_lags(part, rule, pairs->lag + k * q);
    de3i_times_repeat(&pairs->t, k * q, q, &at->times, part->node);
    de3i_times_fill(&pairs->s, k * q, &where, q, rule->x, rule->rest, END_MARGIN);
    result = read_variables(own, at, part, false, x, total);
    if ((flags & DE3_LIMITS_MIRRORED) && result == FINE)
      result = read_variables(own, at, part, true, x += variables * total, total);
    for (size_t v = 0; (flags & DE3_LIMITS_PRESENT) && v < variables; v++)
      row_fill(q, own->term->integrand[v * at->m + part->node], x + (variables + v) * total);
  }
  if (result == FINE && batch->sources[0] == IN_HISTORY)
    result = de3i_call_history(own->term->context->past, &pairs->s.view, pairs->x);
  /* Any other kernel than a general one is the first row of the values. */
  return result == FINE && !own->kernel.general ? de3i_kernel_evaluate(&own->kernel) : result;
}

static void weigh_by_kernel(const limited_term *own, size_t rows, double *out) {
  const kernel_batch *pairs = own->kernel.batch;
  double factor = kernel_factor(&own->kernel);
  for (size_t r = 0; r < rows; r++)
    for (size_t i = 0; i < pairs->count; i++)
      out[r * pairs->count + i] *= factor * pairs->values[i];
}

static int integrand(const de3_times *unused, const double *x, double *out, void *user) {
  (void)unused;
  const limited_term *own = user;
  const de3_memory *given = &own->kernel.given;
  const kernel_batch *pairs = own->kernel.batch;
  if (own->kernel.general)
    return given->pair(&pairs->t.view, &pairs->s.view, pairs->lag, x, out, given->user);
  int code = given->g ? given->g(&pairs->s.view, own->stored.n ? x : NULL, out, given->user)
                      : DE3_CALLBACK_OK;
  if (!given->g)
    row_copy(own->term->is->width * pairs->count, x, out);
  weigh_by_kernel(own, own->term->is->width, out);
  return code;
}

static int integrand_slopes(const de3_times *unused, const double *x, double *out, void *user) {
  (void)unused;
  const limited_term *own = user;
  const de3_memory *given = &own->kernel.given;
  const kernel_batch *pairs = own->kernel.batch;
  size_t width = own->term->is->width;
  if (own->kernel.general)
    return given->pair_jacobian(&pairs->t.view, &pairs->s.view, pairs->lag, x, out, given->user);
  int code = given->g ? given->g_jacobian(&pairs->s.view, x, out, given->user) : DE3_CALLBACK_OK;
  for (size_t r = 0; !given->g && r < width; r++)
    row_fill(pairs->count, 1, out + (r * own->stored.n + r) * pairs->count);
  weigh_by_kernel(own, width * own->stored.n, out);
  return code;
}

outcome de3i_sample_stretches(limited_term *own, const collocation *at, size_t count,
                              const stretch *batch, const double **values) {
  const kernel_batch *pairs = own->kernel.batch;
  ledger *books = own->term->context->books;
  outcome result = place(own, at, count, batch);
  if (result != FINE)
    return result;
  *values = pairs->values + (own->kernel.general ? 0 : pairs->count);
  if (own->kernel.general)
    return de3i_kernel_evaluate(&own->kernel);
  return de3i_callback_outcome(books, integrand(NULL, pairs->x, pairs->values + pairs->count, own),
                               books->now);
}

outcome de3i_stretch_slopes(limited_term *own, const collocation *at, size_t count,
                            const stretch *batch, const double **slopes) {
  term_context *c = own->term->context;
  const de3_memory *given = &own->kernel.given;
  outcome result = place(own, at, count, batch);
  if (result != FINE)
    return result;
  bool known = own->kernel.general ? given->pair_jacobian != NULL : !given->g || given->g_jacobian;
  mapping map = {c->batch->count,
                 own->term->is->width,
                 own->kernel.variables,
                 integrand,
                 known ? integrand_slopes : NULL,
                 .user = own};
  double *out =
      reserve_doubles(&c->books->memory, &own->slopes, map.count * map.rows * map.columns);
  *slopes = out;
  return out ? de3i_differentiate(c->plan, c->books, &c->scratch, &map, c->batch->x, out) : FATAL;
}
