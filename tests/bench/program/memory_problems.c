/* The equations with memory, with callbacks that vectorise. */
#include "src/simd.h"
#include "src/vector_math.h"
#include "tests/bench/program/bench.h"

#include <math.h>

#define FUNCTION(name)                                                                             \
  DE3_CLONES static int name(const de3_times *at, const double *x, double *out, void *user)
#define PAIR_KERNEL(name, formula)                                                                 \
  DE3_CLONES static int name(const de3_times *t, const de3_times *s, const double *lag,            \
                             const double *x, double *out, void *user) {                           \
    (void)lag, (void)x, (void)user;                                                                \
    _Pragma("omp simd") for (size_t i = 0; i < t->count; i++) out[i] = formula(t->t[i], s->t[i]);  \
    return DE3_CALLBACK_OK;                                                                        \
  }

/* out = exp(-x) */
static void decay(size_t count, const double *x, double *out) {
  for (size_t i = 0; i < count; i++)
    out[i] = -x[i];
  de3i_vector_exp(count, out, out);
}

static de3_status solve_linear(const problem *p, de3_function f, de3_memory memory,
                               const de3_options *options, de3_solution **solution) {
  de3_volterra equation = {.n = 1, .flags = DE3_LINEAR, .b = p->end, .f = f, .memory = &memory};
  return de3_solve_volterra(&equation, options, solution);
}

/* core/volterra-smooth: u = exp(-t^2). */
DE3_INLINE double smooth_from_bell(double t, double bell) {
  return bell + t / 2 * (1 - bell);
}

static double smooth_f(double t) {
  return smooth_from_bell(t, exp(-t * t));
}

static double smooth_kernel(double t, double s) {
  return -t * s;
}

FUNCTION(smooth_batch) {
  (void)x, (void)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = at->t[i] * at->t[i];
  decay(at->count, out, out);
  for (size_t i = 0; i < at->count; i++)
    out[i] = smooth_from_bell(at->t[i], out[i]);
  return DE3_CALLBACK_OK;
}

PAIR_KERNEL(smooth_pairs, smooth_kernel)

static de3_status solve_smooth(const problem *p, const de3_options *options, de3_solution **out) {
  de3_memory memory = {.kind = DE3_KERNEL_PAIR, .flags = DE3_MEMORY_TAME, .pair = smooth_pairs};
  return solve_linear(p, smooth_batch, memory, options, out);
}

/* core/volterra-sqrt: u = 1 + sqrt(t). */
DE3_INLINE double root_f(double t) {
  return 1 + sqrt(t) * (1 - 2 * t) - t * t;
}

DE3_INLINE double root_kernel(double t, double s) {
  return 6 * (sqrt(t) - sqrt(s));
}

FUNCTION(root_batch) {
  (void)x, (void)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = root_f(at->t[i]);
  return DE3_CALLBACK_OK;
}

PAIR_KERNEL(root_pairs, root_kernel)

static de3_status solve_root(const problem *p, const de3_options *options, de3_solution **out) {
  de3_memory memory = {.kind = DE3_KERNEL_PAIR, .flags = DE3_MEMORY_TAME, .pair = root_pairs};
  return solve_linear(p, root_batch, memory, options, out);
}

/* Callbacks whose user pointer is a constant c: out = c, and out = c x. */
FUNCTION(constant) {
  (void)x;
  const double c = *(const double *)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = c;
  return DE3_CALLBACK_OK;
}

FUNCTION(multiple) {
  const double c = *(const double *)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = c * x[i];
  return DE3_CALLBACK_OK;
}

/* core/abel: u = 1 - the integral of u(s) / sqrt(t - s), and Gamma(1/2) = sqrt(pi). */
static de3_status solve_abel(const problem *p, const de3_options *options, de3_solution **out) {
  double one = 1, factor = -sqrt(M_PI);
  de3_memory memory = {.kind = DE3_KERNEL_POWER, .order = 0.5, .g = multiple, .user = &factor};
  de3_volterra equation = {
      .n = 1, .flags = DE3_LINEAR, .b = p->end, .f = constant, .memory = &memory, .user = &one};
  return de3_solve_volterra(&equation, options, out);
}

/* The half derivative of y is -y, and y(0) = 1. */
static de3_status solve_caputo(const problem *p, const de3_options *options, de3_solution **out) {
  double order = 0.5, initial = 1, rate = -1;
  de3_fractional equation = {.n = 1,
                             .flags = DE3_LINEAR,
                             .b = p->end,
                             .orders = &order,
                             .initial = &initial,
                             .f = multiple,
                             .jacobian = constant,
                             .user = &rate};
  return de3_solve_fractional(&equation, options, out);
}

/* memory/brusselator */
FUNCTION(brusselator) {
  (void)user;
  const size_t m = at->count;
#pragma omp simd
  for (size_t i = 0; i < m; i++) {
    double reaction = x[i] * x[i] * x[m + i] - 3 * x[i];
    out[i] = 1 - x[i] + reaction;
    out[m + i] = -reaction;
  }
  return DE3_CALLBACK_OK;
}

FUNCTION(brusselator_jacobian) {
  (void)user;
  const size_t m = at->count;
#pragma omp simd
  for (size_t i = 0; i < m; i++) {
    double by_x = 2 * x[i] * x[m + i] - 3, by_y = x[i] * x[i];
    out[i] = by_x - 1, out[m + i] = by_y;
    out[2 * m + i] = -by_x, out[3 * m + i] = -by_y;
  }
  return DE3_CALLBACK_OK;
}

static de3_status solve_brusselator(const problem *p, const de3_options *options,
                                    de3_solution **out) {
  const double orders[] = {0.7, 0.7}, initial[] = {1.2, 2.8};
  de3_fractional equation = {.n = 2,
                             .b = p->end,
                             .orders = orders,
                             .initial = initial,
                             .f = brusselator,
                             .jacobian = brusselator_jacobian};
  return de3_solve_fractional(&equation, options, out);
}

/* long/renewal: m = 1 - (1 + t) exp(-t) + the convolution of m with t exp(-t). */
FUNCTION(renewal_f) {
  (void)x, (void)user;
  decay(at->count, at->t, out);
  for (size_t i = 0; i < at->count; i++)
    out[i] = 1 - (1 + at->t[i]) * out[i];
  return DE3_CALLBACK_OK;
}

DE3_CLONES static int renewal_kernel(size_t count, const double *lag, double *out, void *user) {
  (void)user;
  decay(count, lag, out);
  for (size_t i = 0; i < count; i++)
    out[i] *= lag[i];
  return DE3_CALLBACK_OK;
}

static de3_status solve_renewal(const problem *p, const de3_options *options, de3_solution **out) {
  de3_memory memory = {.kind = DE3_KERNEL_LAG, .lag = renewal_kernel};
  return solve_linear(p, renewal_f, memory, options, out);
}

/* y' = -(the convolution of y with exp(-t)), and y(0) = 1. */
DE3_CLONES static int fading_kernel(size_t count, const double *lag, double *out, void *user) {
  (void)user;
  decay(count, lag, out);
  for (size_t i = 0; i < count; i++)
    out[i] = -out[i];
  return DE3_CALLBACK_OK;
}

static de3_status solve_fading(const problem *p, const de3_options *options, de3_solution **out) {
  double initial = 1, zero = 0;
  de3_memory memory = {.kind = DE3_KERNEL_LAG, .lag = fading_kernel};
  de3_vide equation = {.n = 1,
                       .flags = DE3_LINEAR,
                       .b = p->end,
                       .initial = &initial,
                       .f = constant,
                       .jacobian = constant,
                       .memory = &memory,
                       .user = &zero};
  return de3_solve_vide(&equation, options, out);
}

/* u = J0(t) + sin(t) - the convolution of u with J0, so u = J0. The kernel is dear. */
static int bessel_f(const de3_times *at, const double *x, double *out, void *user) {
  (void)x, (void)user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = j0(at->t[i]) + sin(at->t[i]);
  return DE3_CALLBACK_OK;
}

static int bessel_kernel(size_t count, const double *lag, double *out, void *user) {
  (void)user;
  for (size_t i = 0; i < count; i++)
    out[i] = -j0(lag[i]);
  return DE3_CALLBACK_OK;
}

static de3_status solve_bessel(const problem *p, const de3_options *options, de3_solution **out) {
  de3_memory memory = {.kind = DE3_KERNEL_LAG, .lag = bessel_kernel};
  return solve_linear(p, bessel_f, memory, options, out);
}

static const plain_volterra plain_smooth = {smooth_f, smooth_kernel};
static const plain_volterra plain_root = {root_f, root_kernel};

const problem memory_problems[] = {
    {"volterra-smooth", 1, 1, 2047, NULL, solve_smooth, NULL, &plain_smooth},
    {"volterra-sqrt", 1, 1, 2047, NULL, solve_root, NULL, &plain_root},
    {"abel", 1, 1, 10, NULL, solve_abel, NULL, NULL},
    {"caputo", 1, 1, 10, NULL, solve_caputo, NULL, NULL},
    {"brusselator", 2, 50, 10, NULL, solve_brusselator, NULL, NULL},
    {"brusselator-500", 2, 500, 10, NULL, solve_brusselator, NULL, NULL},
    {"brusselator-5000", 2, 5000, 10, NULL, solve_brusselator, NULL, NULL},
    {"renewal-10", 1, 10, 10, NULL, solve_renewal, NULL, NULL},
    {"renewal-300", 1, 300, 10, NULL, solve_renewal, NULL, NULL},
    {"vide-fading", 1, 10, 10, NULL, solve_fading, NULL, NULL},
    {"bessel", 1, 200, 10, NULL, solve_bessel, NULL, NULL},
    {0}};
