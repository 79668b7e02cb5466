/* Identities between solves, on seeded random problems. None needs a known solution. */
#include "tests/support/known.h"

enum { TRIALS = 8, POINTS = 9 };
static const double tolerance = 1e-11, agreement = 1e-10;

/* The parameters that all callbacks read. */
enum { RATE, EXPONENT, FREQUENCY, CONSTANT, WAVE, START, STRETCH, LENGTH, PARAMETERS };

static void draw(int trial, double *p) {
  uint64_t seed = 1000 + 77 * (uint64_t)trial;
  p[RATE] = random_uniform(&seed, 0.2, 2);
  p[EXPONENT] = random_uniform(&seed, -0.7, 0.5);
  p[FREQUENCY] = random_uniform(&seed, 0.5, 4);
  p[CONSTANT] = random_uniform(&seed, -2, 2);
  p[WAVE] = random_uniform(&seed, -2, 2);
  p[LENGTH] = random_uniform(&seed, 1, 8);
  p[START] = 0;
  p[STRETCH] = 1;
}

static de3_solution *solved(known_problem problem) {
  de3_solution *solution = solve_known(&problem, options_with(tolerance));
  ck_assert_msg(de3_solution_status(solution) == DE3_OK, "%s", de3_solution_message(solution));
  return solution;
}

/* The first unknown, k eighths of the way through the interval. */
static double sample(const de3_solution *solution, int k) {
  const double a = de3_solution_start(solution), b = de3_solution_end(solution);
  return value_at(solution, fmin(b, a + (b - a) * k / (POINTS - 1)), 0);
}

static void assert_alike_and_free(de3_solution *first, de3_solution *second) {
  for (int k = 0; k < POINTS; k++)
    assert_close(sample(first, k), sample(second, k), agreement);
  de3_solution_free(first);
  de3_solution_free(second);
}

static double forcing_at(const double *p, double time) {
  return p[CONSTANT] + p[WAVE] * sin(p[FREQUENCY] * time / p[STRETCH]);
}

static double kernel_at(const double *p, double lag) {
  const double x = lag / p[STRETCH];
  return -pow(x, p[EXPONENT]) * exp(-p[RATE] * x) / p[STRETCH];
}

FUNCTION(forcing, OUT(0) = forcing_at(user, FROM_LEFT + (at->left - PARAMETER(START))))
LAG_KERNEL(kernel, kernel_at(user, LAG))
FUNCTION(saturating, OUT(0) = tanh(X(0)))

static de3_solution *solve_volterra(double *p, de3_function g) {
  return solved(
      (known_problem){VOLTERRA(.n = 1, .a = p[START], .b = p[START] + p[STRETCH] * p[LENGTH],
                               .f = forcing, .user = p, LAG_TERM(.lag = kernel, .g = g))});
}

START_TEST(linearity) {
  double p[PARAMETERS];
  draw(_i, p);
  const double constant = p[CONSTANT], wave = p[WAVE];
  de3_solution *parts[3];
  for (int k = 0; k < 3; k++) {
    p[CONSTANT] = k == 2 ? constant : k == 0;
    p[WAVE] = k == 2 ? wave : k == 1;
    parts[k] = solve_volterra(p, NULL);
  }
  for (int k = 0; k < POINTS; k++)
    assert_close(sample(parts[2], k), constant * sample(parts[0], k) + wave * sample(parts[1], k),
                 agreement);
  for (int k = 0; k < 3; k++)
    de3_solution_free(parts[k]);
}
END_TEST

START_TEST(shifting_and_scaling) {
  double p[PARAMETERS];
  draw(_i, p);
  de3_solution *plain = solve_volterra(p, saturating);
  p[STRETCH] = pow(10, 5 * _i - 17);
  p[START] = 300 * p[WAVE] * p[STRETCH];
  assert_alike_and_free(plain, solve_volterra(p, saturating));
}
END_TEST

FUNCTION(driven, OUT(0) = forcing_at(user, T) - PARAMETER(RATE) * X(0) * X(0) * X(0))

static de3_solution *solve_driven(double *p, double a, double b, double initial) {
  return solved(
      (known_problem){IVP(.n = 1, .a = a, .b = b, .f = driven, .initial = &initial, .user = p)});
}

START_TEST(splitting_and_restarting) {
  double p[PARAMETERS];
  draw(_i, p);
  const double middle = p[LENGTH] * (_i + 1) / (TRIALS + 2);
  de3_solution *whole = solve_driven(p, 0, p[LENGTH], 1), *first = solve_driven(p, 0, middle, 1);
  de3_solution *second = solve_driven(p, middle, p[LENGTH], value_at(first, middle, 0));
  assert_close(value_at(second, p[LENGTH], 0), value_at(whole, p[LENGTH], 0), agreement);
  de3_solution_free(whole);
  de3_solution_free(first);
  de3_solution_free(second);
}
END_TEST

START_TEST(a_needless_break_changes_nothing) {
  double p[PARAMETERS];
  draw(_i, p);
  const known_problem split = {.declared_break = NUMBERS(p[LENGTH] * (_i + 1) / (TRIALS + 2)),
                               VOLTERRA(.n = 1, .b = p[LENGTH], .f = forcing, .user = p,
                                        LAG_TERM(.lag = kernel, .g = saturating))};
  assert_alike_and_free(solve_volterra(p, saturating), solved(split));
}
END_TEST

FUNCTION(kernel_as_data, OUT(0) = kernel_at(user, FROM_LEFT + at->left))
LAG_KERNEL(forcing_as_kernel, forcing_at(user, LAG))

static de3_solution *convolve(double *p, de3_lag_function lag, de3_function g) {
  return solved((known_problem){
      CONVOLUTION(.n = 1, .b = p[LENGTH],
                  .memory = {.kind = DE3_KERNEL_LAG, .lag = lag, .g = g, .user = p})});
}

START_TEST(convolution_commutes) {
  double p[PARAMETERS];
  draw(_i, p);
  assert_alike_and_free(convolve(p, kernel, forcing),
                        convolve(p, forcing_as_kernel, kernel_as_data));
}
END_TEST

FUNCTION(one, OUT(0) = 1)

START_TEST(differential_and_integral_forms_agree) {
  double p[PARAMETERS];
  draw(_i, p);
  const double order = _i % 2 ? 1 : p[EXPONENT] + 1, initial[] = {1, 0};
  const known_problem integral = {
      VOLTERRA(.n = 1, .b = p[LENGTH], .f = one, .user = p,
               TERM(.kind = DE3_KERNEL_POWER, .order = order, .g = driven))};
  const known_problem caputo = {FRACTIONAL(.n = 1, .b = p[LENGTH], .orders = &order,
                                           .initial = initial, .f = driven, .user = p)};
  assert_alike_and_free(solved(integral),
                        order == 1 ? solve_driven(p, 0, p[LENGTH], 1) : solved(caputo));
}
END_TEST

PAIR_KERNEL(whole_kernel, kernel_at(user, LAG) * tanh(X(0)))

START_TEST(factored_and_general_kernels_agree) {
  double p[PARAMETERS];
  draw(_i, p);
  p[LENGTH] /= 4; /* a general kernel is costly, and this keeps the test quick */
  const known_problem general = {VOLTERRA(.n = 1, .b = p[LENGTH], .f = forcing, .user = p,
                                          TERM(.kind = DE3_KERNEL_GENERAL, .pair = whole_kernel))};
  assert_alike_and_free(solve_volterra(p, saturating), solved(general));
}
END_TEST

int main(void) {
  const TTest *const tests[] = {linearity,
                                shifting_and_scaling,
                                splitting_and_restarting,
                                a_needless_break_changes_nothing,
                                convolution_commutes,
                                differential_and_integral_forms_agree,
                                factored_and_general_kernels_agree};
  TCase *tcase = new_tcase("properties");
  for (size_t i = 0; i < COUNT_OF(tests); i++)
    tcase_add_loop_test(tcase, tests[i], 0, TRIALS);
  return run_tcase("solvers", tcase);
}
