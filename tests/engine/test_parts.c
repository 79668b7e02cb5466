/* Times in two doubles, arenas, Anderson's acceleration, and what samples tell. */
#include "solvers/engine/core/instant.h"
#include "solvers/engine/passes/anderson.h"
#include "solvers/engine/sampling/sampling.h"
#include "tests/support/support.h"
#include <math.h>
#include <string.h>

/* Integers below 2^62 have exact sums in int64_t, and mostly none in a double. */
START_TEST(two_sum_is_exact) {
  uint64_t seed = 1;
  for (int k = 0; k < 1000; k++) {
    const double x = rint(ldexp(random_uniform(&seed, -1, 1), 61 - k % 7));
    const double y = rint(ldexp(random_uniform(&seed, -1, 1), k % 62));
    const instant sum = exact_sum(x, y);
    ck_assert(sum.hi == x + y && (int64_t)sum.hi + (int64_t)sum.lo == (int64_t)x + (int64_t)y);
  }
}
END_TEST

START_TEST(instants_keep_tiny_gaps) {
  const instant one = instant_at(1), start = instant_at(1e15);
  ck_assert(instant_gap(one, instant_plus(one, 1e-200)) == 1e-200);
  ck_assert(instant_gap(one, instant_plus(one, -1e-200)) == -1e-200);
  instant t = start;
  for (int k = 0; k < 1024; k++)
    t = instant_plus(t, 0.001);
  assert_close(instant_gap(start, t), 1.024, 1e-14);
}
END_TEST

START_TEST(pieces_are_aligned_and_apart) {
  enum { PIECES = 200 };
  budget account = {.limit = SIZE_MAX};
  arena memory = {.budget = &account};
  unsigned char *pieces[PIECES];
  size_t asked = 0;
  for (size_t k = 0; k < PIECES; k++) {
    pieces[k] = de3i_arena_zeros(&memory, k * k + 1, 1);
    ck_assert(pieces[k] && (uintptr_t)pieces[k] % 16 == 0 && pieces[k][k * k] == 0);
    memset(pieces[k], (int)k, k * k + 1);
    asked += k * k + 1;
  }
  for (size_t k = 0; k < PIECES; k++)
    ck_assert(pieces[k][0] == k && pieces[k][k * k] == k);
  de3i_arena_free(&memory);
  ck_assert(account.used == 0 && account.peak >= asked && account.peak < 2 * asked);
}
END_TEST

START_TEST(after_a_refusal_all_requests_fail) {
  const size_t too_many[] = {1000000, SIZE_MAX / 8 + 2, SIZE_MAX};
  for (size_t k = 0; k < COUNT_OF(too_many); k++) {
    budget account = {.limit = k ? SIZE_MAX : 1000000};
    arena one = {.budget = &account}, other = one;
    ck_assert(take_doubles(&one, 1) && !take_doubles(&other, too_many[k]));
    ck_assert(account.failure == DE3_WORK_LIMIT && !take_doubles(&one, 1));
    de3i_arena_free(&one);
    de3i_arena_free(&other);
    ck_assert_uint_eq(account.used, 0);
  }
}
END_TEST

START_TEST(buffers_grow_in_linear_space) {
  enum { ITEMS = 100000 };
  budget account = {.limit = 5 * sizeof(double) * ITEMS};
  arena memory = {.budget = &account};
  buffer list = {0};
  double *items = NULL, sum = 0;
  for (size_t k = 0; k < ITEMS && (items = reserve_doubles(&memory, &list, k + 1)) != NULL; k++)
    items[k] = (double)k;
  ck_assert_ptr_nonnull(items);
  for (size_t k = 0; k < ITEMS; k++)
    sum += items[k];
  ck_assert(sum == ITEMS * (ITEMS - 1.0) / 2);
  de3i_arena_free(&memory);
}
END_TEST

/* G(x) = 1 + M (x - 1), where M has eigenvalues -3, -1.5, ... 4.5, so plain iteration diverges.
 * GMRES ends after as many steps as there are unknowns. */
START_TEST(anderson_solves_a_divergent_linear_map) {
  enum { N = 6 };
  const double weights[N] = {1, 2, 1, 0.5, 1, 1};
  arena memory = {.budget = &(budget){.limit = SIZE_MAX}};
  anderson mixer;
  ck_assert(de3i_anderson_init(&mixer, &memory, N, 20, weights));
  double x[N] = {0}, image[N];
  for (int step = 0; step <= N; step++) {
    for (int r = 0; r < N; r++)
      image[r] = 1 + (1.5 * r - 3) * (x[r] - 1) + (r ? x[r - 1] - 1 : 0);
    de3i_anderson_step(&mixer, x, image);
  }
  for (int r = 0; r < N; r++)
    assert_close(x[r], 1, 1e-9);
  de3i_arena_free(&memory);
}
END_TEST

typedef struct signal {
  double (*at)(double);
  double values[4096];
} scanned_signal;

static outcome sample(void *context, double origin, size_t count, const double *offsets,
                      const double **rows) {
  scanned_signal *f = context;
  ck_assert_uint_le(count, COUNT_OF(f->values));
  for (size_t i = 0; i < count; i++)
    f->values[i] = f->at(origin + offsets[i]);
  *rows = f->values;
  return FINE;
}

/* The gap allowed on (from, to), after a scan of (0, 1) with 2048 samples. */
static double gap_for(double (*f)(double), double from, double to) {
  arena memory = {.budget = &(budget){.limit = SIZE_MAX}};
  feature_map *map = de3i_feature_map(&memory, 1, 2048);
  ck_assert(map && de3i_scan(&memory, map, (sampled){sample, &(scanned_signal){.at = f}, 1}, 0, 0,
                             1) == FINE);
  de3i_feature_map_close(map);
  const double gap = de3i_feature_gap(map, from, to);
  de3i_arena_free(&memory);
  return gap;
}

static double wave(double t) {
  return sin(500 * t);
}

static double faint_pulse(double t) {
  return exp(t) + 1e-8 * exp(-pow((t - 0.37) / 0.001, 2));
}

START_TEST(features_are_found_where_they_are) {
  ck_assert(isinf(gap_for(exp, 0, 1)) && isinf(gap_for(sqrt, 0, 1)));
  ck_assert_double_lt(gap_for(faint_pulse, 0.3, 0.4), 0.002);
  ck_assert(isinf(gap_for(faint_pulse, 0, 0.35)) && isinf(gap_for(faint_pulse, 0.39, 1)));
  const double half_waves = gap_for(wave, 0.2, 0.8) * 500 / M_PI;
  ck_assert(half_waves > 0.5 && half_waves < 1);
}
END_TEST

static double jump(double t) {
  return cos(t) + (t >= 0.3);
}

static double corner(double t) {
  return exp(t) + fabs(t - 0.7);
}

static located break_of(double (*f)(double)) {
  located found;
  ck_assert(de3i_locate_break((sampled){sample, &(scanned_signal){.at = f}, 1}, 0.1, 0.9, 0, 1,
                              &found) == FINE);
  return found;
}

START_TEST(breaks_are_located) {
  ck_assert(break_of(jump).certain && break_of(jump).place == 0.3);
  ck_assert(break_of(corner).certain && !break_of(exp).certain && !break_of(wave).certain);
  assert_close(break_of(corner).place, 0.7, 1e-12);
}
END_TEST

START_TEST(exponents_are_measured) {
  assert_close(singular_exponent(-3 * pow(1e-4, -0.75), -3 * pow(1e-9, -0.75), 1e5), -0.75, 1e-14);
  ck_assert(isnan(singular_exponent(1, -1, 10)) && isnan(singular_exponent(1, 0, 10)));
}
END_TEST

int main(void) {
  return RUN_TESTS(two_sum_is_exact, instants_keep_tiny_gaps, pieces_are_aligned_and_apart,
                   after_a_refusal_all_requests_fail, buffers_grow_in_linear_space,
                   anderson_solves_a_divergent_linear_map, features_are_found_where_they_are,
                   breaks_are_located, exponents_are_measured);
}
