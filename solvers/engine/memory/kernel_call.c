/* Calling the caller's kernel on the batch, on several threads where that is allowed and pays. */
#include "solvers/engine/memory/kernel.h"

/* Below these, threads cost more than they save. Counts decide, not clocks, so that every run cuts
 * its batches alike. */
enum { POINTS_BEFORE_THREADS = 20000, LEAST_SLICE = 256 };

/* x and out have rows of `count`. */
static int call_slice(const kernel *k, size_t first, size_t count, const double *x, double *out) {
  const kernel_batch *batch = k->batch;
  if (!k->reads_times)
    return k->given.lag(count, batch->lag + first, out, k->given.user);
  de3_times t = times_from(&batch->t.view, first, count),
            s = times_from(&batch->s.view, first, count);
  return k->given.pair(&t, &s, batch->lag + first, k->general ? x : NULL, out, k->given.user);
}

/* A slice of several rows is not contiguous in the batch, so it goes by way of the scratch. */
static int call_copied_slice(const kernel *k, size_t first, size_t count, double *scratch) {
  const kernel_batch *batch = k->batch;
  double *x = scratch + first * (k->variables + k->rows), *out = x + k->variables * count;
  for (size_t v = 0; v < k->variables; v++)
    row_copy(count, batch->x + v * batch->count + first, x + v * count);
  int code = call_slice(k, first, count, x, out);
  for (size_t r = 0; r < k->rows; r++)
    row_copy(count, out + r * count, batch->values + r * batch->count + first);
  return code;
}

/* A stop in any slice outranks a retry. */
static int call_slices(const kernel *k, size_t slices, double *scratch) {
  int least = DE3_CALLBACK_OK, most = DE3_CALLBACK_OK;
#pragma omp parallel for num_threads((int)slices) reduction(min : least) reduction(max : most)
  for (size_t j = 0; j < slices; j++) {
    size_t first = j * k->batch->count / slices;
    int code = call_copied_slice(k, first, (j + 1) * k->batch->count / slices - first, scratch);
    least = code < least ? code : least;
    most = code > most ? code : most;
  }
  return least < 0 ? least : most;
}

outcome de3i_kernel_call(const kernel *k) {
  kernel_batch *batch = k->batch;
  ledger *books = k->context->books;
  size_t threads = k->context->plan->options->threads;
  size_t slices = batch->count / LEAST_SLICE < threads ? batch->count / LEAST_SLICE : threads;
  if (slices < 2 || books->counts[DE3_COUNT_KERNEL_POINTS] < POINTS_BEFORE_THREADS)
    return de3i_callback_outcome(books, call_slice(k, 0, batch->count, batch->x, batch->values),
                                 books->now);
  double *scratch =
      reserve_doubles(&books->memory, &batch->slices, (k->variables + k->rows) * batch->count);
  return scratch ? de3i_callback_outcome(books, call_slices(k, slices, scratch), books->now)
                 : FATAL;
}
