#include "solvers/engine/kernel_call.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/kernel.h"

/* Counts decide, not clocks, so that every run cuts its batches alike. */
enum { POINTS_BEFORE_THREADS = 20000, LEAST_SLICE = 256 };

static de3_times times_from(const time_batch *all, size_t first, size_t count) {
  return (de3_times){count,          all->t + first, all->from_left + first, all->to_right + first,
                     all->view.left, all->view.right};
}

/* x and out have rows of `count`. */
static int call_slice(const term *t, const kernel_batch *batch, size_t first, size_t count,
                      const double *x, double *out) {
  if (!reads_times(t))
    return t->memory.lag(count, batch->lag + first, out, t->kernel_user);
  de3_times targets = times_from(&batch->t, first, count);
  de3_times sources = times_from(&batch->s, first, count);
  return t->memory.pair(&targets, &sources, batch->lag + first, is_general(t) ? x : NULL, out,
                        t->kernel_user);
}

/* A slice of several rows is not contiguous in the batch, so it goes by way of the scratch. */
static int call_copied_slice(const term *t, const kernel_batch *batch, size_t first, size_t count,
                             double *scratch) {
  double *x = scratch + first * (kernel_variables(t) + kernel_rows(t));
  double *out = x + kernel_variables(t) * count;
  for (size_t v = 0; v < kernel_variables(t); v++)
    row_copy(count, batch->x + v * batch->count + first, x + v * count);
  int code = call_slice(t, batch, first, count, x, out);
  for (size_t r = 0; r < kernel_rows(t); r++)
    row_copy(count, out + r * count, batch->values + r * batch->count + first);
  return code;
}

/* A stop in any slice outranks a retry. */
static int call_slices(const term *t, const kernel_batch *batch, size_t slices, double *scratch) {
  int least = DE3_CALLBACK_OK;
  int most = DE3_CALLBACK_OK;
#pragma omp parallel for num_threads((int)slices) reduction(min : least) reduction(max : most)
  for (size_t k = 0; k < slices; k++) {
    size_t first = k * batch->count / slices;
    int code = call_copied_slice(t, batch, first, (k + 1) * batch->count / slices - first, scratch);
    least = code < least ? code : least;
    most = code > most ? code : most;
  }
  return least < 0 ? least : most;
}

static size_t slices_for(const solver *s, size_t count) {
  if (s->counts[DE3_COUNT_KERNEL_POINTS] < POINTS_BEFORE_THREADS)
    return 1;
  return count / LEAST_SLICE < s->options->threads ? count / LEAST_SLICE : s->options->threads;
}

outcome de3i_call_kernel(solver *s, const term *t) {
  kernel_batch *batch = s->kernel_batch;
  size_t slices = slices_for(s, batch->count);
  double now = s->panel.span.start.hi;
  if (slices < 2)
    return de3i_callback_outcome(s, call_slice(t, batch, 0, batch->count, batch->x, batch->values),
                                 now);
  double *scratch = reserve_doubles(&s->lasting, &batch->slices,
                                    (kernel_variables(t) + kernel_rows(t)) * batch->count);
  if (!scratch)
    return de3i_fail_for_memory(s);
  return de3i_callback_outcome(s, call_slices(t, batch, slices, scratch), now);
}
