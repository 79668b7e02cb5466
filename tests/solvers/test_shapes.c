/* Windows, mirrored and present values, auxiliary unknowns and backward systems, and the refusals
 * of the calls that state them. */
#include "tests/support/known.h"

#define LIMITS(...) .limits = (&(const de3_limits){__VA_ARGS__})
#define FROM(time) .lower = {DE3_ARGUMENT_FIXED, .value = (time)}
#define GENERAL(...) TERM(.kind = DE3_KERNEL_GENERAL, __VA_ARGS__)

FUNCTION(zero, OUT(0) = 0)
FUNCTION(one, OUT(0) = 1)
FUNCTION(sine, OUT(0) = sin(T))
FUNCTION(exponential, OUT(0) = exp(T))
EXACT(growth, exp(t))
EXACT(sine_exact, sin(t))

/* u = 1 + the integral over the last unit, after 0. So u' = u - u(t - 1). */
static double births(double t, size_t r) {
  (void)r;
  double sum = 0;
  for (int k = 0; k <= t; k++)
    sum += pow(k - t, k) * exp(t - k) / tgamma(k + 1);
  return sum;
}

/* y' = -(the integral of y over the last pi) / 2 holds for sin t. */
FUNCTION(minus_half, OUT(0) = -X(0) / 2)
FUNCTION(slope, OUT(0) = X(1))
FUNCTION(waves, OUT(0) = sin(T); OUT(1) = cos(T))
FUNCTION(cosine_less_twice_sine, OUT(0) = cos(T) - 2 * X(0))

/* The autoconvolution of exp(t) is t exp(t). */
FUNCTION(less_autoconvolution, OUT(0) = (1 - T) * exp(T))
PAIR_KERNEL(product, X(0) * X(1))
PAIR_KERNEL(product_jacobian, (out[count + i] = X(0), X(1)))

/* The integral of u(s) / (u(s) + u(t)) is log(2 exp(t) / (1 + exp(t))). */
FUNCTION(less_shares, OUT(0) = exp(T) - log(2 / (1 + exp(-T))))
PAIR_KERNEL(share, X(0) / (X(0) + X(1)))

/* From 1, u(s) u(1 + t - s) / u(t) is e. */
FUNCTION(less_line, OUT(0) = exp(T) - M_E * (T - 1))
PAIR_KERNEL(product_over_present, X(0) * X(1) / X(2))

/* The integral of sin s over [t - 1, t + 1], and that of exp(-(t - s)) sin s over all the past. */
EXACT(moving_sum, 2 * sin(1) * sin(t))
LAG_KERNEL(fading, exp(-LAG))
EXACT(filtered, (sin(t) - cos(t)) / 2)

FUNCTION(half_of_first, OUT(0) = exp(T) / 2 - expm1(T))
FUNCTION(window_of_growth, OUT(0) = -exp(T) * expm1(-1))
LAG_KERNEL(unit, 1 + 0 * LAG)

#define TOLERANCE 1e-9
static const known_problem known[] = {
    {"a window after a jump", TOLERANCE, births,
     LINEAR_VOLTERRA(.b = 4, .f = one, TERM(0), LIMITS(.lower.value = 1), .history = zero)},
    {"a window in a VIDE", TOLERANCE, sine_exact,
     VIDE(1, .b = 10, .initial = NUMBERS(0), .f = zero, TERM(.g = minus_half),
          LIMITS(.lower.value = M_PI), .history = sine)},
    {"a window of the derivative", TOLERANCE, sine_exact,
     VIDE(1, .b = 10, .initial = NUMBERS(0), .f = cosine_less_twice_sine, TERM(.g = slope),
          LIMITS(.lower.value = M_PI), .history = waves)},
    {"limits for one term of two", TOLERANCE, growth,
     LINEAR_VOLTERRA(.b = 2, .f = half_of_first, .terms = 2, .history = exponential,
                     .memory = (const de3_memory[]){{0}, {DE3_KERNEL_LAG, .lag = fading}},
                     .limits = (const de3_limits[]){{FROM(0)}, {FROM(-INFINITY)}})},
    {"mirrored", TOLERANCE, growth,
     VOLTERRA(1, .b = 2, .f = less_autoconvolution, GENERAL(.pair = product),
              LIMITS(.flags = DE3_LIMITS_MIRRORED, FROM(0)))},
    {"mirrored, with a Jacobian", TOLERANCE, growth,
     VOLTERRA(1, .b = 2, .f = less_autoconvolution,
              GENERAL(.pair = product, .pair_jacobian = product_jacobian),
              LIMITS(.flags = DE3_LIMITS_MIRRORED, FROM(0)))},
    {"present", TOLERANCE, growth,
     VOLTERRA(1, .b = 2, .f = less_shares, GENERAL(.pair = share),
              LIMITS(.flags = DE3_LIMITS_PRESENT, FROM(0)))},
    {"mirrored and present", TOLERANCE, growth,
     VOLTERRA(1, .a = 1, .b = 2, .f = less_line, GENERAL(.pair = product_over_present),
              LIMITS(.flags = DE3_LIMITS_MIRRORED | DE3_LIMITS_PRESENT, FROM(1), .mirror = 1))},
    {"a moving sum", TOLERANCE, moving_sum,
     CONVOLUTION(1, .b = 5, .memory.g = sine,
                 LIMITS(.lower.value = 1, .upper.value = -1, .flags = DE3_LIMITS_AHEAD))},
    {"a filter", TOLERANCE, filtered,
     CONVOLUTION(1, .b = 5, .memory = {DE3_KERNEL_LAG, .lag = fading, .g = sine},
                 LIMITS(FROM(-INFINITY)))}};

START_TEST(closed_forms) {
  assert_solves(&known[_i / 2], _i % 2 ? DE3_RULE_DE3 : DE3_RULE_AUTO);
}
END_TEST

START_TEST(a_window_of_the_first_kind) {
  const known_problem window = {"first kind", 1e-7, growth,
                                FIRST_KIND(.b = 2.5, .f = window_of_growth, LAG_TERM(.lag = unit),
                                           LIMITS(.lower.value = 1), .history = exponential)};
  assert_solves(&window, DE3_RULE_AUTO);
}
END_TEST

/* Frees the system and the options. */
static de3_solution *solved(de3_system *system, de3_options *options) {
  de3_solution *solution = NULL;
  const de3_status status = de3_system_solve(system, options, &solution);
  ck_assert_int_eq(status, de3_solution_status(solution));
  de3_system_free(system);
  de3_options_free(options);
  return solution;
}

/* u = 1 + the integral of v, and v = the integral of u. */
FUNCTION(nested, OUT(0) = 1 + X(3); OUT(1) = X(2))
EXACT(hyperbolic, cosh(t))

START_TEST(an_auxiliary_unknown_is_left_out) {
  de3_system *system = de3_system_new(2, 0, 2);
  de3_system_add_variable(system, 0, 0);
  de3_system_add_variable(system, 1, 0);
  de3_system_add_memory(system, 2, &(de3_memory){0});
  de3_system_set_auxiliary(system, 1);
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, DE3_LINEAR, nested, NULL, NULL);
  de3_options *options = options_with(TOLERANCE);
  de3_options_set_atols(options, 1, NUMBERS(TOLERANCE));
  de3_solution *solution = solved(system, options);
  ck_assert_uint_eq(de3_solution_size(solution), 1);
  assert_solved(&(known_problem){"nested", TOLERANCE, .exact = hyperbolic}, solution);
  de3_solution_free(solution);
}
END_TEST

FUNCTION(minus_first, OUT(0) = -X(0))

/* y' = -y on [-3, -1], which a backward solve reads as y' = y on [1, 3] with y(3) = exp(3). */
static de3_system *decay(void) {
  de3_system *system = de3_system_new(1, -3, -1);
  de3_system_set_unknown(system, 0, 1, NUMBERS(exp(3)));
  de3_system_add_variable(system, 0, 0);
  de3_system_set_equations(system, DE3_FORM_EXPLICIT, 0, minus_first, NULL, NULL);
  return system;
}

START_TEST(a_backward_solution_is_in_t_itself) {
  de3_system *system = decay();
  de3_system_set_backward(system);
  de3_options *options = options_with(TOLERANCE);
  de3_options_set_output_times(options, 2, NUMBERS(1, 2.5));
  de3_solution *solution = solved(system, options);
  ck_assert_msg(!de3_solution_status(solution), "%s", de3_solution_message(solution));
  assert_close(value_at(solution, 1, 0), exp(1), TOLERANCE);
  assert_close(value_at(solution, 2.5, 0), exp(2.5), TOLERANCE);
  de3_solution_free(solution);
}
END_TEST

/* The call refuses a NULL system, and these arguments on a good one, whose solve says why. */
#define REFUSED(words, call, ...)                                                                  \
  do {                                                                                             \
    de3_system *system = decay();                                                                  \
    ck_assert_int_eq(call(NULL, __VA_ARGS__), DE3_INVALID_ARGUMENT);                               \
    call(system, __VA_ARGS__);                                                                     \
    assert_failure(solved(system, NULL), DE3_INVALID_ARGUMENT, words);                             \
  } while (0)
#define BAD_DELAY(words, ...)                                                                      \
  REFUSED(words, de3_system_add_delay, &(de3_argument){__VA_ARGS__}, 1, &first)
#define BAD_LIMITS(words, term, ...)                                                               \
  REFUSED(words, de3_system_add_memory_between, 1, &(term), &(de3_limits){__VA_ARGS__})

START_TEST(bad_delays) {
  const size_t first = 0, second = 1;
  const de3_argument now = {0};
  BAD_DELAY("lag", .value = -1);
  BAD_DELAY("lag", .value = NAN);
  BAD_DELAY("lag", .value = INFINITY);
  BAD_DELAY("fixed", DE3_ARGUMENT_FIXED, .value = -INFINITY);
  BAD_DELAY("NULL", .kind = DE3_ARGUMENT_OF_TIME);
  BAD_DELAY("kind", .kind = (de3_argument_kind)4);
  REFUSED("argument", de3_system_add_delay, NULL, 1, &first);
  REFUSED("variables", de3_system_add_delay, &now, 1, NULL);
  REFUSED("width", de3_system_add_delay, &now, 0, &first);
  REFUSED("width", de3_system_add_delay, &now, SIZE_MAX, &first);
  REFUSED("not added", de3_system_add_delay, &now, 1, &second);
  REFUSED("auxiliary", de3_system_set_auxiliary, 1);
  ck_assert_int_eq(de3_system_set_history(NULL, one, NULL), DE3_INVALID_ARGUMENT);
  ck_assert_int_eq(de3_system_set_backward(NULL), DE3_INVALID_ARGUMENT);
}
END_TEST

START_TEST(bad_limits) {
  const de3_memory plain = {0}, fredholm = {.flags = DE3_MEMORY_FREDHOLM};
  const de3_memory transformed = {.kind = DE3_KERNEL_LAPLACE};
  BAD_LIMITS("lag", plain, .lower.value = INFINITY);
  BAD_LIMITS("fixed", plain, FROM(NAN));
  BAD_LIMITS("variables", plain, .upper = {DE3_ARGUMENT_OF_STATE, .f = one});
  BAD_LIMITS("flag", plain, .flags = 1024);
  BAD_LIMITS("reserved", plain, .reserved = {[3] = "x"});
  BAD_LIMITS("mirror", plain, .mirror = NAN);
  BAD_LIMITS("spacing", plain, .spacing = -1);
  BAD_LIMITS("GENERAL", plain, .flags = DE3_LIMITS_PRESENT);
  BAD_LIMITS("flags", fredholm, .flags = 0);
  BAD_LIMITS("LAPLACE", transformed, .flags = 0);
  REFUSED("NULL", de3_system_add_memory_between, 1, &plain, NULL);
  REFUSED("NULL", de3_system_add_memory_between, 1, NULL, &(de3_limits){.flags = 0});
}
END_TEST

START_TEST(an_infinite_past_that_diverges) {
  const known_problem problem = {
      LINEAR_VOLTERRA(.b = 1, .f = one, TERM(0), LIMITS(FROM(-INFINITY)), .history = one)};
  assert_failure(solve_known(&problem, de3_options_new()), DE3_DIVERGENT, "");
}
END_TEST

START_TEST(a_limit_before_the_start_needs_a_history) {
  const known_problem problem = {
      LINEAR_VOLTERRA(.b = 1, .f = one, TERM(0), LIMITS(.lower.value = 1))};
  assert_failure(solve_known(&problem, de3_options_new()), DE3_NO_SOLUTION, "no history");
}
END_TEST

START_TEST(a_limit_ahead_needs_its_flag) {
  const known_problem problem = {
      LINEAR_VOLTERRA(.b = 1, .f = one, TERM(0),
                      LIMITS(.upper = {DE3_ARGUMENT_FIXED, .value = 1}))};
  assert_failure(solve_known(&problem, de3_options_new()), DE3_NO_SOLUTION, "ahead");
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("shapes");
  const TTest *const tests[] = {a_window_of_the_first_kind,
                                an_auxiliary_unknown_is_left_out,
                                a_backward_solution_is_in_t_itself,
                                bad_delays,
                                bad_limits,
                                an_infinite_past_that_diverges,
                                a_limit_before_the_start_needs_a_history,
                                a_limit_ahead_needs_its_flag};
  tcase_add_loop_test(tcase, closed_forms, 0, 2 * COUNT_OF(known));
  for (size_t k = 0; k < COUNT_OF(tests); k++)
    tcase_add_test(tcase, tests[k]);
  return run_tcase("solvers", tcase);
}
