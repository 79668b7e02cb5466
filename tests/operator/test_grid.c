/* The fast grid routines against the definitions, written out plainly in long double. */
#include "src/grid.h"
#include "tests/support/support.h"
#include <float.h>
#include <gsl/gsl_sf_expint.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_NODES = 2001, POINTS = 139 };
static const long double pi = 3.14159265358979323846264338327950288L;

static const struct {
  double h;
  int left, right;
  bool double_exponential;
} shapes[] = {{0.1, 30, 33, true},   {0.5, 0, 1, true},       {0.7, 3, 2, false},
              {0.45, 90, 41, false}, {0.1, 60, 31, true},     {0.2, 40, 40, true},
              {0.04, 64, 63, true},  {0.004, 999, 1001, true}};

static sinc_grid grid;
static double storage[3 * MOST_NODES], x[POINTS], rest[POINTS];

/* Points anywhere: ends, nodes, the neighbours of nodes, and distances down to 1e-300. */
static void set_up(int shape) {
  de3i_grid_init(&grid, shapes[shape].double_exponential, shapes[shape].h, shapes[shape].left,
                 shapes[shape].right, storage);
  uint64_t seed = 7;
  for (size_t i = 0; i < POINTS; i++) {
    const size_t j = (size_t)random_uniform(&seed, 0, (double)grid.m);
    const double node = fmin(grid.x[j], grid.rest[j]);
    const double kinds[] = {node, node * (1 - 4e-16), node * (1 - 1e-9),
                            random_uniform(&seed, 0, 0.5),
                            pow(10, random_uniform(&seed, -300, -1))};
    const double near = i < 2 ? 0 : i == 2 ? 0.5 : kinds[i % COUNT_OF(kinds)];
    x[i] = i % 2 ? near : 1 - near;
    rest[i] = i % 2 ? 1 - near : near;
  }
}

static void plain_basis(size_t i, long double *omega) {
  const size_t last = grid.m - 1;
  const long double v = logl((long double)x[i] / rest[i]);
  const long double z = (grid.double_exponential ? asinhl(v / pi) : v) / grid.h;
  long double left = rest[i], right = x[i];
  for (size_t j = 0; j <= last; j++) {
    const long double angle = pi * (z - ((long double)j - grid.left));
    omega[j] = isinf(z) ? 0 : angle == 0 ? 1 : sinl(angle) / angle;
    left -= j > 0 ? grid.rest[j] * omega[j] : 0;
    right -= j < last ? grid.x[j] * omega[j] : 0;
  }
  omega[0] = left / grid.rest[0];
  omega[last] = right / grid.x[last];
}

START_TEST(nodes_and_weights) {
  set_up(_i);
  for (size_t j = 0; j < grid.m; j++) {
    const long double u = ((long double)j - grid.left) * grid.h;
    const long double v = grid.double_exponential ? pi * sinhl(u) : u;
    const long double node = 1 / (1 + expl(-v)), other = 1 / (1 + expl(v));
    const long double slope = grid.double_exponential ? pi * coshl(u) : 1;
    /* An error of a few units in u is one of dv/du times as many in the distance. */
    const long double bound = 4 * DBL_EPSILON * (1 + slope * (1 + fabsl(u)));
    const long double weight = grid.h * slope * node * other;
    ck_assert(fabsl(grid.x[j] - node) <= bound * node + DBL_MIN);
    ck_assert(fabsl(grid.rest[j] - other) <= bound * other + DBL_MIN);
    ck_assert(fabsl(grid.weight[j] - weight) <= bound * weight + DBL_MIN);
  }
}
END_TEST

START_TEST(matrix_entries) {
  set_up(_i);
  const size_t m = grid.m;
  double *a = malloc(m * m * sizeof *a), worst = 0;
  ck_assert_ptr_nonnull(a);
  de3i_grid_matrix(&grid, a);
  for (size_t j = 0; j < m; j += 1 + m / 200) {
    for (size_t i = 0; i < m; i++) {
      const double entry = 0.5 + gsl_sf_Si(M_PI * ((double)i - (double)j)) / M_PI;
      const double error = fabs(a[i + j * m] - entry * grid.weight[j]) / (grid.weight[j] + DBL_MIN);
      worst = error <= worst ? worst : error;
    }
  }
  free(a);
  assert_close(worst, 0, 3 * DBL_EPSILON);
}
END_TEST

START_TEST(interpolation_at_any_scale) {
  set_up(_i);
  const double scales[] = {1, 1e-290, 1e300};
  static double values[COUNT_OF(scales) * MOST_NODES], out[COUNT_OF(scales)][POINTS + 1];
  for (size_t r = 0; r < COUNT_OF(scales); r++)
    for (size_t j = 0; j < grid.m; j++)
      values[r * grid.m + j] = scales[r] * (cos(3 * grid.rest[j]) + pow(grid.x[j], 0.05));
  de3i_grid_interpolate(&grid, COUNT_OF(scales), values, POINTS, x, rest, out[0], POINTS + 1);
  for (size_t i = 0; i < POINTS; i++) {
    long double omega[MOST_NODES], sum = 0;
    plain_basis(i, omega);
    for (size_t j = 0; j < grid.m; j++)
      sum += values[j] * omega[j];
    for (size_t r = 0; r < COUNT_OF(scales); r++)
      assert_close(out[r][i] / scales[r], (double)sum, 12 * DBL_EPSILON);
  }
}
END_TEST

START_TEST(quadrature_of_the_basis) {
  set_up(_i);
  long double expected[MOST_NODES] = {0}, omega[MOST_NODES];
  for (size_t i = 0; i < POINTS; i++) {
    plain_basis(i, omega);
    for (size_t j = 0; j < grid.m; j++)
      expected[j] += cos((double)i) * omega[j];
  }
  const double scales[] = {1, 1e-290, 1e290};
  for (size_t s = 0; s < COUNT_OF(scales); s++) {
    double weight[POINTS], sums[MOST_NODES];
    for (size_t i = 0; i < POINTS; i++)
      weight[i] = scales[s] * cos((double)i);
    de3i_grid_integrate_basis(&grid, POINTS, x, rest, weight, sums);
    /* One sinc function changes by its own size over a step h, so it feels the rounding of u/h. */
    for (size_t j = 0; j < grid.m; j++)
      assert_close(sums[j] / scales[s], (double)expected[j], 32 * DBL_EPSILON / grid.h);
  }
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("grid");
  tcase_add_loop_test(tcase, nodes_and_weights, 0, COUNT_OF(shapes));
  tcase_add_loop_test(tcase, matrix_entries, 0, COUNT_OF(shapes));
  tcase_add_loop_test(tcase, interpolation_at_any_scale, 0, COUNT_OF(shapes));
  tcase_add_loop_test(tcase, quadrature_of_the_basis, 0, COUNT_OF(shapes));
  return run_tcase("grid", tcase);
}
