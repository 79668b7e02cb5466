/* The polynomial quadratures and the Radau panel rule, at every size. */
#include "solvers/engine/rules/rule.h"
#include "tests/support/support.h"
#include <math.h>

enum { MOST = MAX_POLYNOMIAL_NODES };

static double moment(size_t m, const double *x, const double *weight, size_t degree) {
  double sum = 0;
  for (size_t j = 0; j < m; j++)
    sum += weight[j] * pow(x[j], (double)degree);
  return sum;
}

/* With the end nodes fixed, exactness to this degree determines the rule. */
static void assert_exact(size_t m, const double *x, const double *rest, const double *weight,
                         size_t degree) {
  for (size_t j = 0; j < m; j++) {
    ck_assert(weight[j] > 0 && (j == 0 || x[j] > x[j - 1]));
    assert_close(x[j] + rest[j], 1, 2e-16);
  }
  for (size_t k = 0; k <= degree; k++) {
    assert_close(moment(m, x, weight, k) * (double)(k + 1), 1, 5e-15);
    assert_close(moment(m, rest, weight, k) * (double)(k + 1), 1, 1e-14);
  }
}

START_TEST(radau_is_exact_to_2m_less_2) {
  const size_t m = (size_t)_i;
  double x[MOST], rest[MOST], weight[MOST];
  de3i_radau_nodes(m, x, rest, weight);
  ck_assert(x[0] > 0 && x[m - 1] == 1 && rest[m - 1] == 0);
  assert_exact(m, x, rest, weight, 2 * m - 2);
}
END_TEST

START_TEST(lobatto_is_exact_to_2m_less_3) {
  const size_t m = (size_t)_i;
  double x[MOST], rest[MOST], weight[MOST];
  de3i_lobatto_nodes(m, x, rest, weight);
  ck_assert(x[0] == 0 && x[m - 1] == 1);
  assert_exact(m, x, rest, weight, 2 * m - 3);
}
END_TEST

START_TEST(legendre_polynomials_are_orthogonal) {
  double x[MOST], rest[MOST], weight[MOST], p[MOST * MOST];
  de3i_radau_nodes(MOST, x, rest, weight);
  de3i_legendre_table(MOST, MOST, x, p);
  for (size_t k = 0; k < MOST; k++) {
    assert_close(p[k * MOST + MOST - 1], 1, 1e-14);
    for (size_t l = 0; l <= k; l++) {
      double product = 0;
      for (size_t j = 0; j < MOST; j++)
        product += weight[j] * p[k * MOST + j] * p[l * MOST + j];
      assert_close(product, k == l ? 1 / (double)(2 * k + 1) : 0, 1e-14);
    }
  }
}
END_TEST

START_TEST(the_radau_rule_integrates_and_interpolates_polynomials) {
  const size_t m = (size_t)_i;
  arena memory = {.budget = &(budget){.limit = SIZE_MAX}};
  rule_cache cache = {.memory = &memory};
  const basis_shape shape = {.kind = BASIS_RADAU, .m = _i};
  const panel_rule *rule = de3i_rule(&cache, shape);
  ck_assert(rule && rule == de3i_rule(&cache, shape));
  const double *x = rule->nodes.x, between = 0.3, rest = 0.7;
  for (size_t k = 0; k < m; k++) {
    double power[MOST], zeros[MOST] = {0}, integral[MOST], value = NAN;
    for (size_t j = 0; j < m; j++)
      power[j] = pow(x[j], (double)k);
    de3i_apply_weights(m, 1, (double)(k + 1), rule->a, power, zeros, integral);
    for (size_t j = 0; j < m; j++)
      assert_close(integral[j], x[j] * power[j], 2e-14);
    de3i_basis_interpolate(&rule->nodes, 1, power, 1, &between, &rest, &value, 1);
    assert_close(value, pow(between, (double)k), 1e-14);
  }
  de3i_arena_free(&memory);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("rules");
  tcase_add_loop_test(tcase, radau_is_exact_to_2m_less_2, 2, MOST + 1);
  tcase_add_loop_test(tcase, lobatto_is_exact_to_2m_less_3, 2, MOST + 1);
  tcase_add_test(tcase, legendre_polynomials_are_orthogonal);
  tcase_add_loop_test(tcase, the_radau_rule_integrates_and_interpolates_polynomials, 2, MOST + 1);
  return run_tcase("engine", tcase);
}
