/* Textbook problems of the four basic families, under both rules, against closed forms. */
#include "tests/support/known.h"
#include <gsl/gsl_sf_airy.h>

FUNCTION(one, OUT(0) = 1)
FUNCTION(root, OUT(0) = sqrt(FROM_LEFT))

/* Integrals over (-1, 1) */
FUNCTION(arcsine, OUT(0) = 1 / (M_PI * sqrt(FROM_LEFT * TO_RIGHT)))
EXACT(arcsine_exact, 0.5 + asin(t) / M_PI)
FUNCTION(log_ends, OUT(0) = log(FROM_LEFT / TO_RIGHT))
EXACT(log_ends_exact, log(pow(1 + t, 1 + t) * pow(1 - t, 1 - t) / 4))
FUNCTION(poles, OUT(0) = 1 / (1 + T * T))
EXACT(poles_exact, atan(t) + M_PI / 4)
FUNCTION(wild, const double angle = 2 * log(FROM_LEFT / TO_RIGHT), g = cos(angle) + cosh(M_PI);
         OUT(0) = -2 * (T * g + sin(angle)) / sqrt(g))
EXACT(wild_exact, fabs(t) == 1 ? 0 : (1 - t) * (1 + t) * sqrt(cos(4 * atanh(t)) + cosh(M_PI)))

/* Convolutions with sqrt(t) */
LAG_KERNEL(bessel, j0(2 * sqrt(LAG)))
EXACT(bessel_exact, (sin(2 * sqrt(t)) - 2 * sqrt(t) * cos(2 * sqrt(t))) / 4)
LAG_KERNEL(logarithm, log(LAG))
EXACT(logarithm_exact, t == 0 ? 0 : t * sqrt(t) * (log(4 * t) - 8.0 / 3) / 1.5)

/* Initial value problems */
FUNCTION(airy, OUT(0) = T * X(0))
EXACT(airy_exact, gsl_sf_airy_Ai(t, GSL_PREC_DOUBLE))
FUNCTION(logistic, OUT(0) = X(0) * (1 - X(0)))
EXACT(logistic_exact, 1 / (1 + 9 * exp(-t)))
FUNCTION(singular, OUT(0) = X(1) / (2 * sqrt(FROM_LEFT)) - X(0); OUT(1) = -X(0) / sqrt(FROM_LEFT))
EXACT(singular_exact, exp(-t) * (r == 0 ? sqrt(t) : 1))
FUNCTION(third, OUT(0) = 1 / sqrt(FROM_LEFT))
EXACT(third_exact, 8 * pow(t, 2.5) / 15)
FUNCTION(coupled, OUT(0) = X(3); OUT(1) = -X(2)) /* u'' = v', v'' = -u' */
EXACT(coupled_exact, r == 0 ? 2 + sin(t) : 3 + cos(t))

/* Integro-differential equations */
FUNCTION(gaussian, OUT(0) = 1 + 2 * T - X(0))
PAIR_KERNEL(gaussian_kernel, (1 + 2 * T) * T * exp(S * LAG))
EXACT(gaussian_exact, exp(pow(t, 2)))
FUNCTION(circuit, OUT(0) = 1 - 2 * X(0))
FUNCTION(charge, OUT(0) = -5 * X(0))
EXACT(circuit_exact, exp(-t) * sin(2 * t) / 2)

/* Volterra equations */
LAG_KERNEL(abel, -1 / sqrt(LAG))
EXACT(abel_exact, scaled_erfc(sqrt(t) * sqrt(M_PI)))
FUNCTION(cubic, OUT(0) = exp(T) - T * expm1(3 * T) / 3)
PAIR_KERNEL(just_t, T)
FUNCTION(cube, OUT(0) = X(0) * X(0) * X(0))
EXACT(exponential, exp(t))
LAG_KERNEL(fading, -exp(-200 * LAG))
EXACT(fading_exact, (200 + exp(-201 * t)) / 201)
FUNCTION(oscillatory, const double angle = 20 * FROM_LEFT;
         OUT(0) = exp(T) + (exp(T) - (cos(angle) - 20 * sin(angle)) / M_E) / 401)
LAG_KERNEL(oscillation, -cos(20 * LAG))
LAG_KERNEL(root_kernel, -sqrt(LAG))
EXACT(root_kernel_exact, (double)mittag_leffler(1.5, 1, -tgamma(1.5) * t * sqrt(t)))
FUNCTION(smooth, OUT(0) = exp(-T * T) - T / 2 * expm1(-T * T))
PAIR_KERNEL(smooth_kernel, -1 * T * S)
EXACT(smooth_exact, exp(-pow(t, 2)))
FUNCTION(steep, OUT(0) = 1 + sqrt(T) * (1 - 2 * T) - T * T)
PAIR_KERNEL(steep_kernel, 6 * (sqrt(T) - sqrt(S)))
EXACT(steep_exact, 1 + sqrt(t))
FUNCTION(pair, OUT(0) = 1; OUT(1) = T + 1 - cos(T))
FUNCTION(into_both, OUT(0) = OUT(1) = -X(1))
FUNCTION(into_second, OUT(0) = 0; OUT(1) = -X(1))
EXACT(pair_exact, r == 0 ? cos(t) : sin(t))
FUNCTION(urysohn, OUT(0) = T - 2 * cos(T + T * T / 2) * sin(T * T / 2) / T)
PAIR_KERNEL(urysohn_kernel, cos(T + T * X(0)))
EXACT(identity, t)

#define INTEGRAL(integrand) CONVOLUTION(.n = 1, .a = -1, .b = 1, .memory = {.g = (integrand)})
#define WITH_ROOT(kernel)                                                                          \
  CONVOLUTION(.n = 1, .b = 2, .memory = {.kind = DE3_KERNEL_LAG, .lag = (kernel), .g = root})

static const known_problem problems[] = {
    {"arcsine", 1e-13, arcsine_exact, INTEGRAL(arcsine)},
    {"logarithmic ends", 1e-13, log_ends_exact, INTEGRAL(log_ends)},
    {"poles", 1e-13, poles_exact, INTEGRAL(poles)},
    {"wild ends", 1e-8, wild_exact, INTEGRAL(wild)},
    {"Bessel kernel", 1e-13, bessel_exact, WITH_ROOT(bessel)},
    {"logarithmic kernel", 1e-13, logarithm_exact, WITH_ROOT(logarithm)},
    {"Airy", 1e-13, airy_exact,
     IVP(.n = 1, .order = 2, .flags = DE3_LINEAR, .b = 2, .f = airy,
         .initial = NUMBERS(0.35502805388781724, -0.2588194037928068))},
    {"logistic", 1e-12, logistic_exact,
     IVP(.n = 1, .b = 10, .f = logistic, .initial = NUMBERS(0.1))},
    {"singular coefficients", 1e-13, singular_exact,
     IVP(.n = 2, .flags = DE3_LINEAR, .b = 2, .f = singular, .initial = NUMBERS(0, 1))},
    {"third order", 1e-13, third_exact,
     IVP(.n = 1, .order = 3, .b = 2, .f = third, .initial = NUMBERS(0, 0, 0))},
    {"second-order system", 1e-12, coupled_exact,
     IVP(.n = 2, .order = 2, .b = 4, .f = coupled, .initial = NUMBERS(2, 4, 1, 0))},
    {"Gaussian", 1e-13, gaussian_exact,
     VIDE(.n = 1, .flags = DE3_LINEAR, .b = 1, .f = gaussian, .initial = NUMBERS(1),
          PAIR_TERM(.pair = gaussian_kernel))},
    {"circuit", 1e-12, circuit_exact,
     VIDE(.n = 1, .b = 5, .f = circuit, .initial = NUMBERS(0), TERM(.g = charge))},
    {"Abel", 1e-13, abel_exact, LINEAR_VOLTERRA(.b = 1, .f = one, LAG_TERM(.lag = abel))},
    {"cubic", 1e-11, exponential,
     VOLTERRA(.n = 1, .b = 1, .f = cubic, PAIR_TERM(.pair = just_t, .g = cube))},
    {"fading", 1e-12, fading_exact, LINEAR_VOLTERRA(.b = 1, .f = one, LAG_TERM(.lag = fading))},
    {"oscillatory", 1e-12, exponential,
     LINEAR_VOLTERRA(.a = -1, .b = 1, .f = oscillatory, LAG_TERM(.lag = oscillation))},
    {"root kernel", 1e-13, root_kernel_exact,
     LINEAR_VOLTERRA(.b = 2, .f = one, LAG_TERM(.lag = root_kernel))},
    {"smooth", 1e-13, smooth_exact,
     LINEAR_VOLTERRA(.b = 1, .f = smooth, PAIR_TERM(.pair = smooth_kernel))},
    {"steep", 1e-13, steep_exact,
     LINEAR_VOLTERRA(.b = 1, .f = steep, PAIR_TERM(.pair = steep_kernel))},
    {"steep and tame", 1e-13, steep_exact,
     LINEAR_VOLTERRA(.b = 1, .f = steep,
                     PAIR_TERM(.pair = steep_kernel, .flags = DE3_MEMORY_TAME))},
    {"system", 1e-12, pair_exact,
     VOLTERRA(.n = 2, .flags = DE3_LINEAR, .b = 3, .f = pair, .terms = 2,
              .memory =
                  (const de3_memory[]){{.g = into_both},
                                       {.kind = DE3_KERNEL_POWER, .order = 2, .g = into_second}})},
    {"Urysohn", 1e-12, identity,
     VOLTERRA(.n = 1, .b = 2, .f = urysohn,
              TERM(.kind = DE3_KERNEL_GENERAL, .pair = urysohn_kernel))}};

START_TEST(under_both_rules) {
  assert_solves(&problems[_i / 2], _i % 2 ? DE3_RULE_DE3 : DE3_RULE_AUTO);
}
END_TEST

START_TEST(plain_integral_with_default_options) {
  de3_solution *solution = NULL;
  ck_assert_int_eq(de3_integrate(poles, NULL, -1, 1, NULL, &solution), DE3_OK);
  assert_close(true_error(solution, poles_exact, -1, 1), 0, 1e-10);
  de3_solution_free(solution);
}
END_TEST

int main(void) {
  TCase *tcase = new_tcase("core");
  tcase_add_loop_test(tcase, under_both_rules, 0, 2 * COUNT_OF(problems));
  tcase_add_test(tcase, plain_integral_with_default_options);
  return run_tcase("solvers", tcase);
}
