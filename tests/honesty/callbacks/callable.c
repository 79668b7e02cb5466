#include "tests/honesty/callbacks/callable.h"

#include <math.h>
#include <string.h>

static size_t state_count(const callable *c) {
  return strlen(c->names) * (c->entry == IVP ? (size_t)c->order : c->entry == FRACTIONAL);
}

/* Of a row of the state, or of the initial values. */
static double unit(const callable *c, size_t row) {
  size_t derivative = row / strlen(c->names);
  return c->scale / pow(c->length, (double)derivative);
}

static int function(const de3_times *at, const double *y, double *out, void *user) {
  const callable *c = user;
  for (size_t i = 0; i < at->count; i++) {
    double state[MOST_STATES], rate[MOST_STATES];
    for (size_t r = 0; r < state_count(c); r++)
      state[r] = y[r * at->count + i] / unit(c, r);
    c->function(c->constants, (at->left - c->a + at->from_left[i]) / c->length, state, rate);
    for (size_t r = 0; c->names[r]; r++)
      out[r * at->count + i] = rate[r] * c->scale / pow(c->length, c->order);
  }
  return DE3_CALLBACK_OK;
}

static int kernel(const de3_times *t, const de3_times *s, const double *lag, const double *y,
                  double *out, void *user) {
  (void)y;
  const callable *c = user;
  for (size_t i = 0; i < t->count; i++) {
    double distance = c->subtracts ? t->t[i] - s->t[i] : lag[i];
    out[i] = c->kernel(c->constants, distance / c->length) / c->length;
  }
  return DE3_CALLBACK_OK;
}

de3_status callable_solve(callable *c, de3_options *options, de3_solution **solution) {
  double initial[MOST_STATES];
  for (size_t r = 0; r < MOST_STATES; r++)
    initial[r] = c->initial[r] * unit(c, r);
  de3_options_set_feature_width(options, FEATURE_WIDTH * c->length);
  de3_memory term = {.kind = DE3_KERNEL_PAIR, .pair = kernel, .user = c};
#define INTERVAL .n = strlen(c->names), .a = c->a, .b = c->b
#define EQUATION INTERVAL, .f = function, .user = c
  switch (c->entry) {
  case IVP:
    return de3_solve_ivp(&(de3_ivp){EQUATION, .order = (int)c->order, .initial = initial}, options,
                         solution);
  case FRACTIONAL:
    return de3_solve_fractional(
        &(de3_fractional){EQUATION, .orders = &c->order, .initial = initial}, options, solution);
  case FIRST_KIND:
    return de3_solve_first_kind(&(de3_volterra){EQUATION, .flags = DE3_LINEAR, .memory = &term},
                                options, solution);
  default:
    term.g = function;
    return de3_convolve(&(de3_convolution){INTERVAL, .memory = term}, options, solution);
  }
}
