/* Every kind of kernel between every kind of limits, with and without g and the Jacobians.
 *
 * u = exp(t) + COUPLING (Z(t) - z), where z is the term and Z its value for u = exp(t). */
#include "tests/support/known.h"
#include <stdbool.h>
#include <stdio.h>

#define END 1.5
#define COUPLING 0.05 /* small, so that the equations that look ahead have one root nearby */

FUNCTION(half_time, OUT(0) = T / 2)
FUNCTION(up_to_one, OUT(0) = fmin(T, 1))
FUNCTION(swaying, OUT(0) = T - 0.6 - sin(3 * T) / 2)
FUNCTION(geometric_mean, OUT(0) = sqrt(T * END))

#define LAGGED(lag)                                                                                \
  { .value = (lag) }
#define FIXED(time)                                                                                \
  { DE3_ARGUMENT_FIXED, .value = (time) }
#define OF_TIME(function)                                                                          \
  { DE3_ARGUMENT_OF_TIME, .f = (function) }

static const struct {
  const char *name;
  de3_limits limits;
} ranges[] = {{"a window", {LAGGED(0.4), .upper = LAGGED(0)}},
              {"a tiny window", {LAGGED(1e-5), .upper = LAGGED(0)}},
              {"an earlier window", {LAGGED(1), .upper = LAGGED(0.3)}},
              {"a reversed window", {LAGGED(0), .upper = LAGGED(0.4)}},
              {"from a", {FIXED(0), .upper = LAGGED(0)}},
              {"all the past", {FIXED(-INFINITY), .upper = LAGGED(0)}},
              {"the far past", {FIXED(-INFINITY), .upper = LAGGED(0.5)}},
              {"the history alone", {FIXED(-1), .upper = FIXED(0)}},
              {"from t/2", {OF_TIME(half_time), .upper = LAGGED(0)}},
              {"up to min(t, 1)", {FIXED(0), .upper = OF_TIME(up_to_one)}},
              {"a swaying limit", {OF_TIME(swaying), .upper = LAGGED(0)}},
              {"from t to b", {LAGGED(0), FIXED(END), .flags = DE3_LIMITS_AHEAD}},
              {"around t", {LAGGED(0.5), OF_TIME(geometric_mean), .flags = DE3_LIMITS_AHEAD}}};

static const de3_kernel_kind kinds[] = {DE3_KERNEL_ONE, DE3_KERNEL_LAG, DE3_KERNEL_POWER,
                                        DE3_KERNEL_PAIR, DE3_KERNEL_GENERAL};

/* The integrand holds u to the power 1 or 2. */
typedef struct trial {
  const de3_limits *limits;
  de3_kernel_kind kind;
  double power;
  bool jacobians;
  de3_rule rule;
} trial;

#define POWER_OF_U (((const trial *)user)->power)
LAG_KERNEL(fading, exp(-LAG))
PAIR_KERNEL(pair, cos(T) * exp(S))
PAIR_KERNEL(general, cos(T) * exp(S) * pow(X(0), POWER_OF_U))
PAIR_KERNEL(general_jacobian, cos(T) * exp(S) * POWER_OF_U * pow(X(0), POWER_OF_U - 1))
FUNCTION(square, OUT(0) = X(0) * X(0))
FUNCTION(square_jacobian, OUT(0) = 2 * X(0))
FUNCTION(history, OUT(0) = exp(T))
EXACT(growth, exp(t))

static double antiderivative(const trial *c, double t, const de3_argument *limit) {
  double s = limit->kind == DE3_ARGUMENT_LAG ? t - limit->value : limit->value;
  if (limit->f)
    limit->f(&(de3_times){1, .t = &t}, NULL, &s, NULL);
  const double m = c->power;
  switch (c->kind) {
  case DE3_KERNEL_ONE:
    return exp(m * s) / m;
  case DE3_KERNEL_LAG:
    return exp((m + 1) * s - t) / (m + 1);
  case DE3_KERNEL_POWER:
    return -exp(m * t) * erf(sqrt(m * (t - s))) / sqrt(m);
  default:
    return cos(t) * exp((m + 1) * s) / (m + 1);
  }
}

static double exact_term(const trial *c, double t) {
  return antiderivative(c, t, &c->limits->upper) - antiderivative(c, t, &c->limits->lower);
}

FUNCTION(equation, OUT(0) = exp(T) + COUPLING * (exact_term(user, T) - X(1)))
FUNCTION(equation_jacobian, OUT(1) = -COUPLING)

static de3_memory term_of(trial *c) {
  de3_memory term = {c->kind, .user = c};
  if (c->kind == DE3_KERNEL_GENERAL) {
    term.pair = general;
    term.pair_jacobian = c->jacobians ? general_jacobian : NULL;
    return term;
  }
  term.lag = c->kind == DE3_KERNEL_LAG ? fading : NULL;
  term.pair = c->kind == DE3_KERNEL_PAIR ? pair : NULL;
  term.order = c->kind == DE3_KERNEL_POWER ? 0.5 : 0;
  term.g = c->power == 2 ? square : NULL;
  term.g_jacobian = term.g && c->jacobians ? square_jacobian : NULL;
  return term;
}

static void assert_solves_trial(const char *range, trial c) {
  char name[120];
  (void)snprintf(name, sizeof name, "%s, kind %d, u^%g, Jacobians %d, rule %d", range, (int)c.kind,
                 c.power, c.jacobians, (int)c.rule);
  const known_problem expected = {name, 1e-9, .exact = growth};
  const de3_memory term = term_of(&c);
  de3_system *system = de3_system_new(1, 0, END);
  de3_system_add_variable(system, 0, 0);
  de3_system_add_memory_between(system, 1, &term, c.limits);
  de3_system_set_history(system, history, NULL);
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, c.power == 1 && c.jacobians ? DE3_LINEAR : 0,
                           equation, c.jacobians ? equation_jacobian : NULL, &c);
  de3_options *options = options_with(expected.tolerance);
  de3_options_set_rule(options, c.rule);
  de3_solution *solution = NULL;
  de3_system_solve(system, options, &solution);
  assert_solved(&expected, solution);
  de3_solution_free(solution);
  de3_options_free(options);
  de3_system_free(system);
}

START_TEST(each_kernel_between_each_pair_of_limits) {
  const char *range = ranges[_i / COUNT_OF(kinds)].name;
  const de3_limits *limits = &ranges[_i / COUNT_OF(kinds)].limits;
  const de3_kernel_kind kind = kinds[_i % COUNT_OF(kinds)];
  if (kind == DE3_KERNEL_POWER && limits->flags) /* it has no values at negative lags */
    return;
  for (int power = 1; power <= 2; power++)
    for (int jacobians = 0; jacobians <= 1; jacobians++)
      assert_solves_trial(range, (trial){limits, kind, power, jacobians, DE3_RULE_AUTO});
  assert_solves_trial(range, (trial){limits, kind, 2, false, DE3_RULE_DE3});
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("limits");
  tcase_add_loop_test(tcase, each_kernel_between_each_pair_of_limits, 0,
                      COUNT_OF(ranges) * COUNT_OF(kinds));
  return run_tcase("solvers", tcase);
}
