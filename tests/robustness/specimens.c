#include "tests/robustness/specimens.h"
#include <complex.h>
#include <string.h>

_Thread_local sabotage planned;

static int interfere(double *out) {
  planned.calls++;
  if (planned.calls < planned.first || planned.calls > planned.last)
    return DE3_CALLBACK_OK;
  *out = planned.code ? 1e6 : planned.value; /* what a failed call wrote must not be used */
  return planned.code;
}

#undef CALLBACK_RESULT
#define CALLBACK_RESULT interfere((double *)(out + count / 2))

#define SOLVER(name, call, type, ...)                                                              \
  static de3_status name(const de3_options *options, de3_solution **solution) {                    \
    return call(&(type){__VA_ARGS__}, options, solution);                                          \
  }
#define VOLTERRA_SOLVER(name, ...)                                                                 \
  SOLVER(name, de3_solve_volterra, de3_volterra, .n = 1, __VA_ARGS__)

int ramp_transform(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  AT_EACH_POINT(double complex k = 1 / (p[i].re + I * p[i].im); k *= k;
                out[i] = (de3_complex){creal(k), cimag(k)});
}

FUNCTION(zero, OUT(0) = 0)
FUNCTION(one, OUT(0) = 1)
FUNCTION(minus_x, OUT(0) = -X(0))
EXACT(unit, 1 + 0 * t)
EXACT(ramp, t)
EXACT(cosine, cos(t))
EXACT(relaxed, scaled_erfc(sqrt(t)))

FUNCTION(growth, OUT(0) = X(0) * (1 - X(0)))
FUNCTION(growth_jacobian, OUT(0) = 1 - 2 * X(0))
EXACT(logistic_exact, 1 / (1 + exp(-t)))
SOLVER(logistic, de3_solve_ivp, de3_ivp, .n = 1, .b = 10, .initial = NUMBERS(0.5), .f = growth,
       .jacobian = growth_jacobian)

FUNCTION(jump, OUT(0) = (T >= 0.7) - X(0))
EXACT(switched_exact, exp(-t) - (t > 0.7 ? expm1(0.7 - t) : 0))
SOLVER(switched, de3_solve_ivp, de3_ivp, .n = 1, .b = 2, .initial = NUMBERS(1), .f = jump)

/* y_r = sin t, each drawn hard towards its neighbour. */
FUNCTION(chain, for (size_t r = 0; r < WIDEST_SPECIMEN; r++)
                    OUT(r) = cos(T) + 1e4 * ((r ? X(r - 1) : sin(T)) + sin(T) - 2 * X(r)))
EXACT(sine, sin(t))
static const double rest[WIDEST_SPECIMEN];
SOLVER(stiff, de3_solve_ivp, de3_ivp, .n = WIDEST_SPECIMEN, .b = 1, .initial = rest, .f = chain)

LAG_KERNEL(minus_lag, -LAG)
VOLTERRA_SOLVER(lagged, .flags = DE3_LINEAR, .b = 15, .f = one, LAG_TERM(.lag = minus_lag))
VOLTERRA_SOLVER(transformed, .flags = DE3_LINEAR, .b = 2, .f = one,
                TERM(.kind = DE3_KERNEL_LAPLACE, .transform = ramp_transform, .g = minus_x))

/* t = t + t^5/4 - the integral of t s u^2 */
FUNCTION(quintic, OUT(0) = T + pow(T, 5) / 4)
FUNCTION(minus_square, OUT(0) = -X(0) * X(0))
FUNCTION(minus_square_jacobian, OUT(0) = -2 * X(0))
PAIR_KERNEL(product, (T)*S)
PAIR_KERNEL(whole, -T *S *X(0) * X(0))
PAIR_KERNEL(whole_jacobian, -2 * T * S * X(0))
VOLTERRA_SOLVER(hammerstein, .b = 1, .f = quintic,
                PAIR_TERM(.pair = product, .g = minus_square, .g_jacobian = minus_square_jacobian))
VOLTERRA_SOLVER(urysohn, .b = 1, .f = quintic,
                TERM(.kind = DE3_KERNEL_GENERAL, .pair = whole, .pair_jacobian = whole_jacobian))

EXACT(fredholm_exact, 1 + 0.75 * t)
VOLTERRA_SOLVER(fredholm, .flags = DE3_LINEAR, .b = 1, .f = one,
                PAIR_TERM(.pair = product, .flags = DE3_MEMORY_FREDHOLM))

FUNCTION(half_integral_of_one, OUT(0) = 2 * sqrt(FROM_LEFT / M_PI))
SOLVER(abel, de3_solve_first_kind, de3_volterra, .n = 1, .flags = DE3_LINEAR, .b = 1,
       .f = half_integral_of_one, TERM(.kind = DE3_KERNEL_POWER, .order = 0.5))

SOLVER(spring, de3_solve_vide, de3_vide, .n = 1, .b = 5, .initial = NUMBERS(1), .f = zero,
       .jacobian = zero, TERM(.g = minus_x))
SOLVER(relaxation, de3_solve_fractional, de3_fractional, .n = 1, .b = 20, .orders = NUMBERS(0.5),
       .initial = NUMBERS(1), .f = minus_x)

EXACT(parabola, -t *t / 2)
SOLVER(convolution, de3_convolve, de3_convolution, .n = 1, .b = 3,
       .memory = {.kind = DE3_KERNEL_LAG, .lag = minus_lag, .g = one})

/* y' + y'^3 = 2 */
FUNCTION(cubic, OUT(0) = X(0) + pow(X(0), 3) - 2)
static de3_status implicit(const de3_options *options, de3_solution **solution) {
  de3_system *system = de3_system_new(1, 0, 1);
  if (!system)
    return de3_solution_new_failure(DE3_OUT_OF_MEMORY, NULL, solution);
  de3_system_set_unknown(system, 0, 1, NUMBERS(0));
  de3_system_add_variable(system, 0, 1);
  de3_system_set_equations(system, DE3_FORM_IMPLICIT, 0, cubic, NULL, NULL);
  const de3_status status = de3_system_solve(system, options, solution);
  de3_system_free(system);
  return status;
}

/* y' = -(y'(t - pi) + y(t - pi/2)) / 2 */
FUNCTION(minus_mean, OUT(0) = -(X(1) + X(2)) / 2)
FUNCTION(minus_mean_jacobian, OUT(1) = OUT(2) = -0.5)
FUNCTION(waves, OUT(0) = sin(T); OUT(1) = cos(T))
SOLVER(neutral, de3_solve_dde, de3_dde, .n = 1, .b = 4, .f = minus_mean,
       .jacobian = minus_mean_jacobian,
       .delays = (de3_delay[]){{{.value = M_PI}, 1}, {{.value = M_PI / 2}, 0}}, .delay_count = 2,
       .history = waves)

/* y' = 1 + y(y - 1) - (t - 1) */
FUNCTION(less_one, OUT(0) = X(0) - 1)
FUNCTION(identity, OUT(0) = T)
FUNCTION(follower, OUT(0) = 2 - T + X(1))
SOLVER(state_dependent, de3_solve_dde, de3_dde, .n = 1, .b = 1.5, .f = follower,
       .delays = &(de3_delay){.at = {DE3_ARGUMENT_OF_STATE, .f = less_one}}, .history = identity)

/* 1 = 3/2 - the integral over the last unit of (t - s) */
FUNCTION(three_halves, OUT(0) = 1.5)
FUNCTION(unit_earlier, OUT(0) = T - 1)
VOLTERRA_SOLVER(window, .b = 1.5, .f = three_halves, LAG_TERM(.lag = minus_lag), .history = one,
                .limits = &(de3_limits){.lower = {DE3_ARGUMENT_OF_TIME, .f = unit_earlier}})

/* 1 = 2 - t - the integral from t to 1 */
FUNCTION(two_less_t, OUT(0) = 2 - T)
VOLTERRA_SOLVER(ahead, .b = 1, .f = two_less_t, TERM(.g = minus_x),
                .limits = &(de3_limits){.upper = {DE3_ARGUMENT_FIXED, .value = 1},
                                        .flags = DE3_LIMITS_AHEAD})

/* 1 = 1 + t - the autoconvolution */
FUNCTION(one_and_t, OUT(0) = 1 + T)
PAIR_KERNEL(minus_product, -X(0) * X(1))
VOLTERRA_SOLVER(mirrored, .b = 1, .f = one_and_t,
                TERM(.kind = DE3_KERNEL_GENERAL, .pair = minus_product),
                .limits = &(de3_limits){.lower.kind = DE3_ARGUMENT_FIXED,
                                        .flags = DE3_LIMITS_MIRRORED})

EXACT(arc, 2 * asin(sqrt(t)))

const specimen specimens[SPECIMENS] = {
    {"logistic", logistic_exact, .solve = logistic},
    {"undeclared jump", switched_exact, .solve = switched},
    {"stiff system", sine, .solve = stiff},
    {"lag kernel", cosine, .solve = lagged},
    {"Laplace kernel", cosine, .solve = transformed},
    {"pair kernel", ramp, .solve = hammerstein},
    {"general kernel", ramp, .solve = urysohn},
    {"Fredholm", fredholm_exact, .solve = fredholm},
    {"first kind", unit, .solve = abel},
    {"integro-differential", cosine, .solve = spring},
    {"fractional", relaxed, .solve = relaxation},
    {"convolution", parabola, .solve = convolution},
    {"implicit", ramp, .solve = implicit},
    {"neutral delay", sine, .solve = neutral},
    {"delay of the state", ramp, .solve = state_dependent},
    {"window", unit, .solve = window},
    {"limit ahead", unit, .solve = ahead},
    {"autoconvolution", unit, .solve = mirrored},
    {"typed ODE", cosine,
     .text = "let f(x) = -x; t in [0, 9]; y'' = f(y); y(0) = 1; y'(0) = 0; exact y = cos(t)"},
    {"typed jump", switched_exact, .text = "t in [0, 2]; y' = step(t - 0.7) - y; y(0) = 1"},
    {"typed Abel", relaxed, .text = "t in [0, 1]; u = 1 - int(u(s)/sqrt(pi*(t - s)), s); u(0) = 1"},
    {"typed Caputo", relaxed, .text = "t in [0, 9]; caputo(y, 0.5) = -y; y(0) = 1; breaks [2]"},
    {"typed transform", cosine,
     .text = "t in [0, 2]; u = 1 - int(invlaplace(1/p^2, p, t - s)*u(s), s)"},
    {"typed first kind", unit, .text = "t in [0, 1]; int(exp(t - s)*u(s), s) = expm1(t)"},
    {"typed general kernel", unit, .text = "t in [0, 1]; u = 1 - t*sin(t) + int(sin(t*u(s)), s)"},
    {"typed integral", arc, .text = "t in [0, 1]; F = int(1/sqrt(s*(1 - s)), s)"}};

de3_status solve_specimen(const specimen *problem, const de3_options *options,
                          de3_solution **solution) {
  if (problem->solve)
    return problem->solve(options, solution);
  de3_problem *parsed = NULL;
  de3_status status =
      de3_problem_parse(problem->text, strlen(problem->text), NULL, 0, NULL, &parsed);
  status = parsed ? de3_problem_solve(parsed, options, solution)
                  : de3_solution_new_failure(status, NULL, solution);
  de3_problem_free(parsed);
  return status;
}

double error_where_valid(const de3_solution *solution, exact_solution exact) {
  const double end = de3_solution_valid_until(solution);
  double worst = 0, y[WIDEST_SPECIMEN];
  for (int i = 0; i <= 16 && !isnan(end); i++) {
    const double t = end * i / 16;
    if (de3_solution_eval(solution, 1, &t, y) != DE3_OK)
      return INFINITY;
    for (size_t r = 0; r < de3_solution_size(solution); r++) {
      const double error = fabs(y[r] - exact(t, r)) / (1 + fabs(exact(t, r)));
      worst = isnan(error) ? HUGE_VAL : fmax(worst, error);
    }
  }
  return worst;
}
