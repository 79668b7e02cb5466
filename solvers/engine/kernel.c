#include "solvers/engine/kernel.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/kernel_call.h"
#include "solvers/engine/segments.h"
#include "src/simd.h"
#include "src/vector_math.h"
#include <de3/laplace.h>

#include <cblas.h>

static int read_inverse(size_t count, const double *lag, double *out, void *inverse) {
  return de3_inverse_eval(inverse, count, lag, out) == DE3_OK ? DE3_CALLBACK_OK : DE3_CALLBACK_STOP;
}

static outcome invert(solver *s, term *t) {
  double tolerance = s->options->rtol > 0 ? s->options->rtol : s->options->atol;
  /* Rounding can make a lag a little longer than the interval. */
  double length = (s->system->b - s->system->a) * (1 + 1e-12);
  de3_status status = de3_inverse_new(t->memory.transform, t->memory.user, t->memory.abscissa,
                                      length, clamp(tolerance, 1e-12, 1e-6), &t->inverse);
  if (status != DE3_OK)
    return de3i_fail(s, status, "%s", de3_inverse_message(t->inverse));
  t->memory.kind = DE3_KERNEL_LAG;
  t->memory.lag = read_inverse;
  t->kernel_user = t->inverse;
  return FINE;
}

outcome de3i_kernels_init(solver *s) {
  s->kernel_batch = de3i_arena_zeros(&s->lasting, 1, sizeof *s->kernel_batch);
  if (!s->kernel_batch)
    return de3i_fail_for_memory(s);
  for (term *t = s->terms; t < s->terms + s->term_count; t++) {
    if (t->memory.kind == DE3_KERNEL_LAPLACE && invert(s, t) != FINE)
      return FATAL;
  }
  return FINE;
}

void de3i_kernels_free(solver *s) {
  for (size_t k = 0; k < s->term_count; k++)
    de3_inverse_free(s->terms[k].inverse);
}

double de3i_kernel_error(const solver *s, const term *t) {
  if (t->memory.kind == DE3_KERNEL_POWER)
    return 0;
  return s->options->kernel_error + (t->inverse ? de3_inverse_error(t->inverse) : 0);
}

kernel_batch *de3i_kernel_batch(solver *s, const term *t, size_t count, size_t segment) {
  kernel_batch *batch = s->kernel_batch;
  size_t variables = kernel_variables(t);
  batch->lag =
      reserve_doubles(&s->lasting, &batch->storage, (1 + variables + kernel_rows(t)) * count);
  if (!batch->lag)
    return NULL;
  batch->count = count;
  batch->x = batch->lag + count;
  batch->values = batch->x + variables * count;
  if (!reads_times(t))
    return batch;
  if (!de3i_times_reserve(s, &batch->t, count) || !de3i_times_reserve(s, &batch->s, count))
    return NULL;
  de3i_times_open(s, &batch->t, s->panel.span.segment, count);
  de3i_times_open(s, &batch->s, segment, count);
  return batch;
}

void de3i_kernel_set_target(const solver *s, size_t node, size_t first, size_t count) {
  const time_batch *nodes = &s->panel.times;
  time_batch *t = &s->kernel_batch->t;
  row_fill(count, nodes->t[node], t->t + first);
  row_fill(count, nodes->from_left[node], t->from_left + first);
  row_fill(count, nodes->to_right[node], t->to_right + first);
}

/* Without its factor 1 / Gamma(order), which the term's scale holds. exp(e log(lag)) is much
 * quicker than pow, and loses up to three digits. */
static void power_kernel(const solver *s, kernel_batch *batch, double exponent) {
  if (s->accuracy.quadrature < 1e-12 || 2 * exponent == floor(2 * exponent)) {
    de3i_vector_pow(batch->count, batch->lag, exponent, batch->values);
    return;
  }
  de3i_vector_log(batch->count, batch->lag, batch->values);
  cblas_dscal((int)batch->count, exponent, batch->values, 1);
  de3i_vector_exp(batch->count, batch->values, batch->values);
}

/* Rounding must not put s past t. */
DE3_CLONES static void keep_behind(size_t count, const double *restrict lag,
                                   const double *restrict t, double *restrict s) {
  for (size_t i = 0; i < count; i++) {
    double behind = smaller(s[i], t[i]);
    s[i] = lag[i] > 0 ? behind : s[i];
  }
}

static outcome fill_values(solver *s, const term *t, kernel_batch *batch) {
  if (reads_times(t))
    keep_behind(batch->count, batch->lag, batch->t.t, batch->s.t);
  if (reads_times(t) || t->memory.kind == DE3_KERNEL_LAG)
    return de3i_call_kernel(s, t);
  if (t->memory.kind == DE3_KERNEL_POWER)
    power_kernel(s, batch, t->memory.order - 1);
  else
    row_fill(batch->count, 1, batch->values);
  return FINE;
}

DE3_CLONES static void raise_by(size_t count, double share, double *values) {
  for (size_t i = 0; i < count; i++)
    values[i] += share * fabs(values[i]);
}

/* Where the kernel is tiny, a table's error is not relative to it. */
static void add_table_error(const term *t, kernel_batch *batch) {
  enum { BLOCK = 256 };
  double error[BLOCK];
  for (size_t first = 0; first < batch->count; first += BLOCK) {
    size_t count = batch->count - first < BLOCK ? batch->count - first : BLOCK;
    de3_inverse_eval_error(t->inverse, count, batch->lag + first, error);
    for (size_t i = 0; i < count; i++)
      batch->values[first + i] += error[i];
  }
}

outcome de3i_kernel_evaluate(solver *s, const term *t) {
  kernel_batch *batch = s->kernel_batch;
  s->counts[DE3_COUNT_KERNEL_POINTS] += batch->count;
  s->work += batch->count;
  outcome result = fill_values(s, t, batch);
  if (result != FINE || !s->accuracy.nudge)
    return result;
  double stated = t->memory.kind == DE3_KERNEL_POWER ? 0 : s->options->kernel_error;
  raise_by(kernel_rows(t) * batch->count, s->accuracy.nudge + stated, batch->values);
  if (t->inverse)
    add_table_error(t, batch);
  return FINE;
}

outcome de3i_kernel_not_finite(solver *s, size_t node) {
  s->trouble = s->panel.times.t[node];
  s->trouble_in_kernel = true;
  return NOT_FINITE;
}
