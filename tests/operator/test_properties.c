/* Identities of the operator, on seeded random grids, intervals and functions. */
#include "tests/operator/examples.h"
#include <math.h>

enum { TRIALS = 20, MOST_NODES = 200, POINTS = 17 };

typedef struct trial {
  uint64_t seed;
  de3_grid grid;
  double a, b;
  de3_operator *op;
  size_t m;
  double t[POINTS];                    /* from a to b */
  double f[MOST_NODES], g[MOST_NODES]; /* noise */
} trial;

static trial new_trial(int number) {
  trial r = {.seed = (uint64_t)number + 1};
  r.grid.h = random_uniform(&r.seed, 0.05, 0.07);
  r.grid.left = (int)(random_uniform(&r.seed, 3.9, 4.5) / r.grid.h);
  r.grid.right = (int)(random_uniform(&r.seed, 3.3, 4.5) / r.grid.h);
  r.a = random_uniform(&r.seed, -3, 3);
  r.b = r.a + random_uniform(&r.seed, 0.5, 2);
  r.op = new_operator(r.grid, r.a, r.b);
  r.m = de3_operator_size(r.op);
  for (size_t i = 0; i < POINTS; i++)
    r.t[i] = i == 0 ? r.a : i == POINTS - 1 ? r.b : random_uniform(&r.seed, r.a, r.b);
  for (size_t j = 0; j < r.m; j++) {
    r.f[j] = random_uniform(&r.seed, -1, 1);
    r.g[j] = random_uniform(&r.seed, -1, 1);
  }
  return r;
}

START_TEST(linearity) {
  trial r = new_trial(_i);
  const double c = random_uniform(&r.seed, -2, 2);
  double rows[3 * MOST_NODES], out[3][POINTS];
  for (size_t j = 0; j < r.m; j++) {
    rows[j] = r.f[j];
    rows[r.m + j] = r.g[j];
    rows[2 * r.m + j] = r.f[j] + c * r.g[j];
  }
  ck_assert(!de3_operator_apply(r.op, 1, 3, rows, rows));
  ck_assert(!de3_operator_eval(r.op, (de3_basis)(_i % 2), 3, rows, POINTS, r.t, out[0]));
  for (size_t i = 0; i < POINTS; i++)
    assert_close(out[2][i], out[0][i] + c * out[1][i], 1e-14);
  de3_operator_free(r.op);
}
END_TEST

START_TEST(powers_add) {
  trial r = new_trial(_i);
  const int j = _i % 4, k = _i % 3;
  double in_turn[MOST_NODES], at_once[MOST_NODES];
  ck_assert(!de3_operator_apply(r.op, k, 1, r.f, in_turn));
  const double *a = de3_operator_matrix(r.op);
  for (int step = 0; step < j; step++) {
    double product[MOST_NODES] = {0};
    for (size_t entry = 0; entry < r.m * r.m; entry++)
      product[entry % r.m] += a[entry] * in_turn[entry / r.m];
    ck_assert(!de3_operator_apply(r.op, 0, 1, product, in_turn));
  }
  ck_assert(!de3_operator_apply(r.op, j + k, 1, r.f, at_once));
  for (size_t i = 0; i < r.m; i++)
    assert_close(in_turn[i], at_once[i], 1e-15);
  de3_operator_free(r.op);
}
END_TEST

/* On a + shift .. stretched by s, A^2 grows by s^2, and omega sees only relative distances. */
START_TEST(shifting_and_scaling) {
  trial r = new_trial(_i);
  const double s = pow(10, random_uniform(&r.seed, -40, 40)), start = s * (_i - 9) * 1e6;
  const double end = start + s * (r.b - r.a), stretch = (end - start) / (r.b - r.a);
  de3_operator *moved = new_operator(r.grid, start, end);
  double from_left[POINTS], to_right[POINTS], here[POINTS], there[POINTS];
  for (size_t i = 0; i < POINTS; i++) {
    from_left[i] = stretch * (r.t[i] - r.a);
    to_right[i] = stretch * (r.b - r.t[i]);
  }
  ck_assert(!de3_operator_apply(moved, 2, 1, r.f, r.g));
  ck_assert(!de3_operator_apply(r.op, 2, 1, r.f, r.f));
  ck_assert(!de3_operator_eval(r.op, DE3_BASIS_FULL, 1, r.f, POINTS, r.t, here));
  ck_assert(!de3_operator_eval_distances(moved, DE3_BASIS_FULL, 1, r.g, POINTS, from_left, to_right,
                                         there));
  for (size_t i = 0; i < POINTS; i++)
    assert_close(there[i] / (stretch * stretch), here[i], 1e-14);
  de3_operator_free(moved);
  de3_operator_free(r.op);
}
END_TEST

static int wave(const de3_times *at, const double *x, double *out, void *user) {
  (void)x;
  for (size_t i = 0; i < at->count; i++)
    out[i] = cos(*(double *)user * at->t[i]);
  return DE3_CALLBACK_OK;
}

START_TEST(splitting) {
  trial r = new_trial(_i);
  const de3_formula formula = (de3_formula)(DE3_FORMULA_DE1 + _i % 3);
  double frequency = random_uniform(&r.seed, 1, 3), whole[2], first = 0, second = 0;
  const double t[] = {r.t[1], random_uniform(&r.seed, r.t[1], r.b)};
  ck_assert(
      !de3_formula_integrate(formula, &r.grid, r.a, r.b, wave, &frequency, 2, t, whole, NULL));
  ck_assert(
      !de3_formula_integrate(formula, &r.grid, r.a, t[0], wave, &frequency, 1, t, &first, NULL));
  ck_assert(!de3_formula_integrate(formula, &r.grid, t[0], r.b, wave, &frequency, 1, t + 1, &second,
                                   NULL));
  assert_close(first, whole[0], 1e-13);
  assert_close(first + second, whole[1], 1e-13);
  assert_close(whole[1], (sin(frequency * t[1]) - sin(frequency * r.a)) / frequency, 1e-13);
  de3_operator_free(r.op);
}
END_TEST

/* W A + (W A)' = w w', integration by parts: the reason that DE3 keeps quadratic invariants. */
START_TEST(integration_by_parts) {
  trial r = new_trial(_i);
  const double *w = de3_operator_weights(r.op);
  double af[MOST_NODES], ag[MOST_NODES], parts = 0, of_f = 0, of_g = 0;
  ck_assert(!de3_operator_apply(r.op, 1, 1, r.f, af) && !de3_operator_apply(r.op, 1, 1, r.g, ag));
  for (size_t j = 0; j < r.m; j++) {
    parts += w[j] * (r.f[j] * ag[j] + r.g[j] * af[j]);
    of_f += w[j] * r.f[j];
    of_g += w[j] * r.g[j];
  }
  assert_close(parts, of_f * of_g, 1e-15);
  de3_operator_free(r.op);
}
END_TEST

START_TEST(basis_interpolates_and_matches_evaluation) {
  trial r = new_trial(_i);
  const de3_basis basis = (de3_basis)(_i % 2);
  const de3_times *nodes = de3_operator_nodes(r.op);
  double omega[MOST_NODES][POINTS], out[MOST_NODES];
  ck_assert(!de3_operator_eval_distances(r.op, basis, 1, r.f, r.m, nodes->from_left,
                                         nodes->to_right, out));
  for (size_t j = 0; j < r.m; j++)
    assert_close(out[j], r.f[j], 1e-13);
  ck_assert(!de3_operator_eval(r.op, basis, 1, r.f, POINTS, r.t, out));
  ck_assert(!de3_operator_basis(r.op, basis, POINTS, r.t, omega[0]));
  for (size_t i = 0; i < POINTS; i++) {
    double sum = 0;
    for (size_t j = 0; j < r.m; j++)
      sum += r.f[j] * omega[j][i];
    assert_close(sum, out[i], 1e-14);
  }
  assert_close(out[0], basis == DE3_BASIS_FULL ? r.f[0] : 0, 1e-15);
  de3_operator_free(r.op);
}
END_TEST

START_TEST(maps_give_the_nodes_and_invert) {
  trial r = new_trial(_i);
  de3_operator_free(r.op);
  r.grid.map = (de3_map)(_i % 2);
  r.op = new_operator(r.grid, r.a, r.b);
  const de3_times *nodes = de3_operator_nodes(r.op);
  for (size_t j = 0; j < r.m; j++) {
    const double u = ((double)j - r.grid.left) * r.grid.h;
    const double v = r.grid.map == DE3_MAP_DE ? M_PI * sinh(u) : u;
    double t = 0, from_left = 0, to_right = 0, slope = 0, back = 0;
    ck_assert(!de3_map_forward(r.grid.map, r.a, r.b, 1, &u, &t, &from_left, &to_right, &slope));
    ck_assert(!de3_map_inverse(r.grid.map, 1, &from_left, &to_right, &back));
    assert_close(t, (r.a + r.b) / 2 + (r.b - r.a) / 2 * tanh(v / 2), 1e-15);
    assert_close(back, u, 1e-15);
    assert_close(nodes->t[j], t, 2e-15);
    ck_assert(nodes->t[j] > r.a && nodes->t[j] < r.b);
    assert_close(nodes->from_left[j] / from_left, 1, 2e-13);
    assert_close(nodes->to_right[j] / to_right, 1, 2e-13);
    assert_close(de3_operator_weights(r.op)[j] / (r.grid.h * slope), 1, 2e-13);
  }
  de3_operator_free(r.op);
}
END_TEST

int main(void) {
  const TTest *const tests[] = {linearity,
                                powers_add,
                                shifting_and_scaling,
                                splitting,
                                integration_by_parts,
                                basis_interpolates_and_matches_evaluation,
                                maps_give_the_nodes_and_invert};
  TCase *tcase = new_tcase("properties");
  for (size_t i = 0; i < COUNT_OF(tests); i++)
    tcase_add_loop_test(tcase, tests[i], 0, TRIALS);
  return run_tcase("operator", tcase);
}
