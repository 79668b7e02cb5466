/* Delays, a moving window and an autoconvolution. */
#include "tests/bench/program/formula.h"

#include <math.h>

static de3_status solve_lagged(const problem *p, double lag, double history, de3_dde equation,
                               const de3_options *options, de3_solution **out) {
  const de3_delay delay = {.at.value = lag};
  equation.n = 1;
  equation.b = p->end;
  equation.delays = &delay;
  equation.constant_history = &history;
  return de3_solve_dde(&equation, options, out);
}

#define BATCH(name, value)                                                                         \
  DE3_CLONES static int name(const de3_times *at, const double *x, double *out, void *user) {      \
    (void)x, (void)user;                                                                           \
    const size_t m = at->count;                                                                    \
    for (size_t i = 0; i < m; i++)                                                                 \
      OUT(0) = (value);                                                                            \
    return DE3_CALLBACK_OK;                                                                        \
  }

/* y' = -y(t - 1) */
BATCH(minus_delayed, -X(1))

static de3_status solve_delay(const problem *p, const de3_options *options, de3_solution **out) {
  return solve_lagged(p, 1, 1, (de3_dde){.flags = DE3_LINEAR, .f = minus_delayed}, options, out);
}

DE3_INLINE double tenth_power(double x) {
  const double fifth = x * x * x * x * x;
  return fifth * fifth;
}

BATCH(blood_cells, 0.2 * X(1) / (1 + tenth_power(X(1))) - 0.1 * X(0))

static de3_status solve_mackey_glass(const problem *p, const de3_options *options,
                                     de3_solution **out) {
  return solve_lagged(p, 17, 1.2, (de3_dde){.f = blood_cells}, options, out);
}

/* Hutchinson's equation. It has a limit cycle, so that a longer interval is no easier. */
BATCH(delayed_logistic, 1.8 * X(0) * (1 - X(1)))

static de3_status solve_hutchinson(const problem *p, const de3_options *options,
                                   de3_solution **out) {
  return solve_lagged(p, 1, 0.5, (de3_dde){.f = delayed_logistic}, options, out);
}

/* y' = cos t - y - the integral of y^3 from t - 1 to t, after a history of 1. */
BATCH(driven, cos(at->t[i]) - X(0))
BATCH(minus_cube, -X(0) * X(0) * X(0))
BATCH(one, 1)

static de3_status solve_window(const problem *p, const de3_options *options, de3_solution **out) {
  const de3_vide equation = {.n = 1,
                             .b = p->end,
                             .initial = (const double[]){1},
                             .f = driven,
                             .memory = &(const de3_memory){.g = minus_cube},
                             .limits = &(const de3_limits){.lower.value = 1},
                             .history = one};
  return de3_solve_vide(&equation, options, out);
}

/* The F1 model of mode-coupling theory near its transition:
 * F' = -F - 0.99 times the integral of F(t - s) F'(s). The kernel reads F and F' at each time. */
BATCH(minus_present, -X(0))

static int coupling(const de3_times *t, const de3_times *s, const double *lag, const double *x,
                    double *out, void *user) {
  (void)s, (void)lag, (void)user;
  const size_t m = t->count;
  for (size_t i = 0; i < m; i++)
    OUT(0) = -0.99 * X(2) * X(1);
  return DE3_CALLBACK_OK;
}

static de3_status solve_mode_coupling(const problem *p, const de3_options *options,
                                      de3_solution **out) {
  const de3_memory memory = {.kind = DE3_KERNEL_GENERAL, .pair = coupling};
  const de3_limits limits = {.lower.kind = DE3_ARGUMENT_FIXED, .flags = DE3_LIMITS_MIRRORED};
  const de3_vide equation = {.n = 1,
                             .b = p->end,
                             .initial = (const double[]){1},
                             .f = minus_present,
                             .memory = &memory,
                             .limits = &limits};
  return de3_solve_vide(&equation, options, out);
}

static const double decades[] = {1e-3, 1, 1e2, 1e4, 1e5, 1e6};

const problem delay_problems[] = {
    {"delay", 1, 10, 10, NULL, solve_delay, NULL, NULL},
    {"mackey-glass", 1, 300, 10, NULL, solve_mackey_glass, NULL, NULL},
    {"hutchinson-100", 1, 100, 10, NULL, solve_hutchinson, NULL, NULL},
    {"hutchinson-1000", 1, 1000, 10, NULL, solve_hutchinson, NULL, NULL},
    {"window-100", 1, 100, 10, NULL, solve_window, NULL, NULL},
    {"window-1000", 1, 1000, 10, NULL, solve_window, NULL, NULL},
    {"mode-coupling-decades", 1, 1e6, 6, decades, solve_mode_coupling, NULL, NULL},
    {0}};
