/* Fractional orders, the first kind, Laplace kernels and Fredholm terms, against closed forms. */
#include "tests/support/known.h"
#include <complex.h>

FUNCTION(one, OUT(0) = 1)
FUNCTION(root, OUT(0) = sqrt(FROM_LEFT))
FUNCTION(decay, OUT(0) = -X(0))

EXACT(half_exact, scaled_erfc(sqrt(t)))
EXACT(tenth_exact, (double)mittag_leffler(0.1, 1, -pow(t, 0.1)))
EXACT(oscillator_exact, (double)mittag_leffler(1.5, 1, -sqrt(t) * t))
FUNCTION(stiff, OUT(0) = 1e4 * (1 - X(0)))
EXACT(stiff_exact, 1 - scaled_erfc(1e4 * sqrt(t)))

/* Orders 0.7, 1.4 and 1, made to have the solution below. */
EXACT(mixed_exact, r == 0 ? 1 + t : r == 1 ? 2 + 3 * t + t * t : 4 * exp(-t))
FUNCTION(mixed, OUT(0) = pow(T, 0.3) / tgamma(1.3) + X(1) - X(0) * (X(0) + 1);
         OUT(1) = 2 * pow(T, 0.6) / tgamma(1.6) + sin(X(0) - 1 - T); OUT(2) = -X(2))

EXACT(root_integral, tgamma(1.5) / tgamma(1.8) * pow(t, 0.8))

/* y' = 1 - the half integral of y' */
FUNCTION(minus_slope, OUT(0) = -X(1))
EXACT(history_exact, scaled_erfc(sqrt(t)) + 2 * sqrt(t / M_PI) - 1)

LAG_KERNEL(abel, 1 / sqrt(LAG))
FUNCTION(abel_data, OUT(0) = sqrt(T) + T)
EXACT(abel_exact, 0.5 + 2 * sqrt(t) / M_PI)
LAG_KERNEL(modulus, 1 + exp(-LAG))
FUNCTION(elapsed, OUT(0) = T)
EXACT(creep_exact, 1 - exp(-t / 2) / 2)

#define TRANSFORM(name, formula)                                                                   \
  static int name(size_t count, const de3_complex *at, de3_complex *out, void *user) {             \
    AT_EACH_POINT(const double complex p = at[i].re + I * at[i].im, value = (formula);             \
                  out[i] = (de3_complex){creal(value), cimag(value)});                             \
  }
TRANSFORM(growth, 1 / (p - 1))
EXACT(growth_exact, exp(t) * tgamma(1.5) * erf(sqrt(t)) - sqrt(t))
TRANSFORM(half_integral, -1 / csqrt(p))

FUNCTION(fredholm_data, OUT(0) = sqrt(T) - 0.4 * pow(T, 3.5) - 0.4 * T)
PAIR_KERNEL(product, (T * S))
EXACT(root_exact, sqrt(t))

#define RELAXATION(order, end, ...)                                                                \
  FRACTIONAL(.n = 1, .b = (end), .orders = NUMBERS(order), .f = decay,                             \
             .initial = NUMBERS(__VA_ARGS__))

static const known_problem problems[] = {
    {"order 1/2", 1e-13, half_exact, RELAXATION(0.5, 10, 1)},
    {"order 1/10", 1e-12, tenth_exact, RELAXATION(0.1, 1, 1)},
    {"order 3/2", 1e-12, oscillator_exact, RELAXATION(1.5, 8, 1, 0)},
    {"stiff", 1e-11, stiff_exact,
     FRACTIONAL(.n = 1, .flags = DE3_LINEAR, .b = 100, .orders = NUMBERS(0.5), .f = stiff,
                .initial = NUMBERS(0))},
    {"mixed orders", 1e-11, mixed_exact,
     FRACTIONAL(.n = 3, .b = 2, .orders = NUMBERS(0.7, 1.4, 1), .f = mixed,
                .initial = NUMBERS(1, 2, 4, NAN, 3, NAN))},
    {"fractional integral", 1e-13, root_integral,
     CONVOLUTION(.n = 1, .b = 2, .memory = {.kind = DE3_KERNEL_POWER, .order = 0.3, .g = root})},
    {"highest derivative in the memory", 1e-12, history_exact,
     VIDE(.n = 1, .b = 3, .f = one, .initial = NUMBERS(0),
          TERM(.kind = DE3_KERNEL_POWER, .order = 0.5, .g = minus_slope))},
    {"first kind, Abel", 1e-10, abel_exact,
     FIRST_KIND(.b = 2, .f = abel_data, LAG_TERM(.lag = abel))},
    {"first kind, creep", 1e-10, creep_exact,
     FIRST_KIND(.b = 5, .f = elapsed, LAG_TERM(.lag = modulus))},
    {"growing transform", 1e-11, growth_exact,
     CONVOLUTION(.n = 1, .b = 2,
                 .memory = {.kind = DE3_KERNEL_LAPLACE, .transform = growth, .g = root})},
    {"transform in an equation", 1e-10, half_exact,
     LINEAR_VOLTERRA(.b = 10, .f = one,
                     TERM(.kind = DE3_KERNEL_LAPLACE, .transform = half_integral))},
    {"Fredholm", 1e-12, root_exact,
     LINEAR_VOLTERRA(.b = 1, .f = fredholm_data, .terms = 2,
                     .memory = (const de3_memory[]){{.kind = DE3_KERNEL_PAIR, .pair = product},
                                                    {.kind = DE3_KERNEL_PAIR,
                                                     .pair = product,
                                                     .flags = DE3_MEMORY_FREDHOLM}})}};

START_TEST(solved) {
  assert_solves(&problems[_i], DE3_RULE_AUTO);
}
END_TEST

START_TEST(first_kind_with_no_solution) {
  const known_problem problem = {FIRST_KIND(.b = 1, .f = one, LAG_TERM(.lag = modulus))};
  assert_failure(solve_known(&problem, NULL), DE3_NO_SOLUTION, "no solution");
}
END_TEST

/* Bagley and Torvik's y'' + D^1.5 y + y = f, where x = (y, D^1.5 y, y''). */
FUNCTION(plate, OUT(0) = X(2) + X(1) + X(0) - (2 + 4 * sqrt(T / M_PI) + T * T))
EXACT(plate_exact, pow(t, 2))

START_TEST(several_orders_in_a_reused_system) {
  de3_system *system = de3_system_new(1, 0, 5);
  de3_system_set_unknown(system, 0, 2, NUMBERS(0, 0));
  de3_system_add_variable(system, 0, 0);
  de3_system_add_variable(system, 0, 1.5);
  de3_system_add_variable(system, 0, 2);
  de3_system_set_equations(system, DE3_FORM_IMPLICIT, DE3_LINEAR, plate, NULL, NULL);
  for (int digits = 6; digits <= 12; digits += 6) {
    const known_problem problem = {
        .name = "plate", .tolerance = pow(10, -digits), .exact = plate_exact};
    de3_options *options = options_with(problem.tolerance);
    de3_solution *solution = NULL;
    de3_system_solve(system, options, &solution);
    assert_solved(&problem, solution);
    de3_solution_free(solution);
    de3_options_free(options);
  }
  de3_system_free(system);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("memory");
  tcase_add_loop_test(tcase, solved, 0, COUNT_OF(problems));
  tcase_add_test(tcase, first_kind_with_no_solution);
  tcase_add_test(tcase, several_orders_in_a_reused_system);
  return run_tcase("solvers", tcase);
}
