/* Large batches of a kernel, shared among threads. ThreadSanitizer cannot follow OpenMP's barriers,
 * so this program is not among its tests. */
#include "tests/support/support.h"

#include <de3/de3.h>
#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

typedef struct spy {
  pthread_t solving;
  atomic_bool seen_elsewhere;
  bool stops_elsewhere;
} spy;

static int note_thread(spy *watcher) {
  if (pthread_equal(pthread_self(), watcher->solving))
    return DE3_CALLBACK_OK;
  atomic_store(&watcher->seen_elsewhere, true);
  return watcher->stops_elsewhere ? DE3_CALLBACK_STOP : DE3_CALLBACK_OK;
}

/* u = 1 - int v and v = int u, so u = cos t and v = sin t. */
static int forcing(const de3_times *at, const double *x, double *out, void *user) {
  (void)x, (void)user;
  for (size_t i = 0; i < at->count; i++) {
    out[i] = 1;
    out[at->count + i] = 0;
  }
  return DE3_CALLBACK_OK;
}

static int rotation(const de3_times *t, const de3_times *s, const double *lag, const double *x,
                    double *out, void *user) {
  for (size_t i = 0, m = t->count; i < m; i++) {
    double one = 1 + (t->t[i] - s->t[i] - lag[i]) / 100; /* unless the arrays are out of step */
    out[i] = -one * x[m + i];
    out[m + i] = one * x[i];
  }
  return note_thread(user);
}

/* u = 1 - int (t - s) u, so u = cos t again, and v = 0. */
static int ramp(size_t count, const double *lag, double *out, void *user) {
  for (size_t i = 0; i < count; i++)
    out[i] = -lag[i];
  return note_thread(user);
}

static de3_status solve(de3_kernel_kind kind, double end, double tolerance, spy *watcher) {
  de3_memory memory = {.kind = kind};
  if (kind == DE3_KERNEL_LAG)
    memory.lag = ramp;
  else
    memory.pair = rotation;
  watcher->solving = pthread_self();
  de3_volterra problem = {.n = 2, .b = end, .f = forcing, .memory = &memory, .user = watcher};
  de3_options *options = de3_options_new();
  de3_options_set_tolerance(options, tolerance, tolerance);
  de3_options_set_threads(options, 3);
  de3_solution *solution = NULL;
  de3_status status = de3_solve_volterra(&problem, options, &solution);
  double y[2];
  de3_solution_eval(solution, 1, &end, y);
  if (status == DE3_OK) {
    assert_close(y[0], cos(end), tolerance);
    assert_close(y[1], kind == DE3_KERNEL_LAG ? 0 : sin(end), tolerance);
  }
  de3_solution_free(solution);
  de3_options_free(options);
  return status;
}

START_TEST(a_long_solve_is_shared_and_right) {
  const de3_kernel_kind kinds[] = {DE3_KERNEL_LAG, DE3_KERNEL_GENERAL};
  for (size_t k = 0; k < COUNT_OF(kinds); k++) {
    spy watcher = {0};
    ck_assert_int_eq(solve(kinds[k], 60, 1e-10, &watcher), DE3_OK);
    ck_assert_int_eq(watcher.seen_elsewhere, DE3_WITH_OPENMP);
  }
}
END_TEST

START_TEST(a_small_solve_starts_no_thread) {
  spy watcher = {0};
  ck_assert_int_eq(solve(DE3_KERNEL_LAG, 1, 1e-6, &watcher), DE3_OK);
  ck_assert(!watcher.seen_elsewhere);
}
END_TEST

START_TEST(any_thread_may_stop_the_solve) {
  spy watcher = {.stops_elsewhere = true};
  ck_assert_int_eq(solve(DE3_KERNEL_GENERAL, 60, 1e-10, &watcher),
                   DE3_WITH_OPENMP ? DE3_CALLBACK_FAILED : DE3_OK);
}
END_TEST

int main(void) {
  return RUN_TESTS(a_long_solve_is_shared_and_right, a_small_solve_starts_no_thread,
                   any_thread_may_stop_the_solve);
}
