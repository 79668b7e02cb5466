/* The callbacks of a model, and the call to its entry point. */
#include "tests/honesty/callbacks/model.h"

#include <complex.h>
#include <math.h>

/* As the header asks: distances where there are any, else the rounded time. */
static instant instant_of(const model *m, const de3_times *at, size_t i) {
  long double x = ((long double)at->left - m->a + at->from_left[i]) / m->length;
  double past = at->left == m->mark ? at->from_left[i] : at->t[i] - m->mark;
  return (instant){x, past / m->length};
}

static double response(const model *m, double y) {
  return m->nonlinear ? m->scale * sinh(y / m->scale) : y;
}

static double response_slope(const model *m, double y) {
  return m->nonlinear ? cosh(y / m->scale) : 1;
}

/* The factor of the response in a differential equation. A VIDE's feedback is in its memory. */
static double local_feedback(const model *m) {
  return m->entry == VIDE ? -1 : m->feedback;
}

static int derivative(const de3_times *at, const double *y, double *out, void *user) {
  const model *m = user;
  for (size_t i = 0; i < at->count; i++) {
    instant now = instant_of(m, at, i);
    long double forcing = model_profile(m, now, m->order);
    if (m->entry == VIDE)
      forcing -= m->feedback * model_memory(m, now);
    double gap = response(m, y[i]) - response(m, m->scale * (double)model_profile(m, now, 0));
    out[i] = (m->scale * (double)forcing + local_feedback(m) * gap) / pow(m->length, m->order);
  }
  return DE3_CALLBACK_OK;
}

static int derivative_jacobian(const de3_times *at, const double *y, double *out, void *user) {
  const model *m = user;
  for (size_t i = 0; i < at->count; i++)
    out[i] = local_feedback(m) * response_slope(m, y[i]) / pow(m->length, m->order);
  return DE3_CALLBACK_OK;
}

static int forcing(const de3_times *at, const double *y, double *out, void *user) {
  (void)y;
  const model *m = user;
  for (size_t i = 0; i < at->count; i++) {
    instant now = instant_of(m, at, i);
    long double memory = m->feedback * model_memory(m, now);
    long double profile = model_profile(m, now, 0);
    long double solution = m->nonlinear ? asinhl(profile) : profile;
    out[i] = m->scale * (double)(m->entry == FIRST_KIND ? memory : solution - memory);
  }
  return DE3_CALLBACK_OK;
}

/* Kernels are in the units of t; all other factors of a memory term go into its g. */
static double kernel_at(const model *m, double lag) {
  double rate = m->fading / m->length;
  return m->fading > 0 ? rate * exp(-rate * lag) : pow(lag, m->q - 1) / tgamma(m->q);
}

static double memory_factor(const model *m) {
  return m->feedback / pow(m->length, m->order + (m->fading > 0 ? 0 : m->q));
}

static double integrand_at(const model *m, const de3_times *at, const double *y, size_t i) {
  if (m->entry == CONVOLUTION)
    return memory_factor(m) * m->scale * (double)model_profile(m, instant_of(m, at, i), 0);
  return memory_factor(m) * (m->entry == VIDE ? y[i] : response(m, y[i]));
}

static double integrand_slope_at(const model *m, double y) {
  return memory_factor(m) * (m->entry == VIDE ? 1 : response_slope(m, y));
}

static int integrand(const de3_times *at, const double *y, double *out, void *user) {
  for (size_t i = 0; i < at->count; i++)
    out[i] = integrand_at(user, at, y, i);
  return DE3_CALLBACK_OK;
}

static int integrand_jacobian(const de3_times *at, const double *y, double *out, void *user) {
  for (size_t i = 0; i < at->count; i++)
    out[i] = integrand_slope_at(user, y[i]);
  return DE3_CALLBACK_OK;
}

static int lag_kernel(size_t count, const double *lag, double *out, void *user) {
  for (size_t i = 0; i < count; i++)
    out[i] = kernel_at(user, lag[i]);
  return DE3_CALLBACK_OK;
}

static int pair_kernel(const de3_times *t, const de3_times *s, const double *lag, const double *y,
                       double *out, void *user) {
  const model *m = user;
  lag_kernel(t->count, lag, out, user);
  for (size_t i = 0; m->kind == DE3_KERNEL_GENERAL && i < t->count; i++)
    out[i] *= integrand_at(m, s, y, i);
  return DE3_CALLBACK_OK;
}

static int pair_jacobian(const de3_times *t, const de3_times *s, const double *lag, const double *y,
                         double *out, void *user) {
  (void)s;
  for (size_t i = 0; i < t->count; i++)
    out[i] = kernel_at(user, lag[i]) * integrand_slope_at(user, y[i]);
  return DE3_CALLBACK_OK;
}

static int transform(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  const model *m = user;
  double rate = m->fading / m->length;
  for (size_t i = 0; i < count; i++) {
    double complex z = p[i].re + p[i].im * I;
    double complex value = m->fading > 0 ? rate / (z + rate) : cpow(z, -m->q);
    out[i] = (de3_complex){creal(value), cimag(value)};
  }
  return DE3_CALLBACK_OK;
}

static de3_memory memory_term(model *m) {
  de3_memory term = {.kind = m->kind, .user = m};
  bool jacobians = m->jacobians && m->entry != CONVOLUTION;
  if (m->kind == DE3_KERNEL_GENERAL) {
    term.pair = pair_kernel;
    term.pair_jacobian = jacobians ? pair_jacobian : NULL;
    return term;
  }
  term.g = integrand;
  term.g_jacobian = jacobians ? integrand_jacobian : NULL;
  term.lag = m->kind == DE3_KERNEL_LAG ? lag_kernel : NULL;
  term.pair = m->kind == DE3_KERNEL_PAIR ? pair_kernel : NULL;
  term.transform = m->kind == DE3_KERNEL_LAPLACE ? transform : NULL;
  term.order = m->kind == DE3_KERNEL_POWER ? m->q : 0;
  return term;
}

de3_status model_solve(model *m, const de3_options *options, de3_solution **solution) {
  double initial[2] = {0};
  for (int j = 0; j < m->order; j++)
    initial[j] = m->scale * (double)model_profile(m, (instant){0, -1}, j) / pow(m->length, j);
  unsigned flags = m->nonlinear ? 0 : DE3_LINEAR;
  de3_function jacobian = m->jacobians ? derivative_jacobian : NULL;
  de3_memory term = memory_term(m);
#define COMMON .n = 1, .flags = flags, .a = m->a, .b = m->b, .user = m
#define DIFFERENTIAL COMMON, .initial = initial, .f = derivative, .jacobian = jacobian
  de3_volterra volterra = {COMMON, .f = forcing, .memory = &term};
  switch (m->entry) {
  case IVP:
    return de3_solve_ivp(&(de3_ivp){DIFFERENTIAL, .order = (int)m->order}, options, solution);
  case FRACTIONAL:
    return de3_solve_fractional(&(de3_fractional){DIFFERENTIAL, .orders = &m->order}, options,
                                solution);
  case VIDE:
    return de3_solve_vide(&(de3_vide){DIFFERENTIAL, .memory = &term}, options, solution);
  case VOLTERRA:
    return de3_solve_volterra(&volterra, options, solution);
  case FIRST_KIND:
    return de3_solve_first_kind(&volterra, options, solution);
  default:
    return de3_convolve(&(de3_convolution){.n = 1, .a = m->a, .b = m->b, .memory = term}, options,
                        solution);
  }
}
