/* A manufactured problem that is solved through C callbacks. With x as in trial.h,
 *
 *   G = g0 + wave cos(w x + 1) + power x^p + kink (x - mark)^r past the mark.
 *
 * Differential equations have the solution S G. In the others the integrand is G: the solution is
 * S G, or S asinh(G) if the equation is nonlinear, or for a convolution S times the integral. */
#ifndef HONESTY_MODEL_H
#define HONESTY_MODEL_H

#include <de3/de3.h>
#include <stdbool.h>

typedef enum entry { IVP, FRACTIONAL, VIDE, VOLTERRA, FIRST_KIND, CONVOLUTION } entry;

typedef struct model {
  entry entry;
  double order; /* of the derivative */
  double feedback;
  bool nonlinear, jacobians;
  de3_kernel_kind kind;
  double fading; /* the kernel is m exp(-m lag) with this m, or for 0: */
  double q;      /* lag^(q - 1)/Gamma(q) */
  double g0, wave, w, power, p, kink, r;
  double a, b, length, scale, mark;
} model;

/* A time, as its distances in x from the start and from the mark. */
typedef struct instant {
  long double x, past;
} instant;

/* Caputo's derivative of G in x, or for a negative order its integral. A wave needs whole orders.
 */
long double model_profile(const model *m, instant at, long double order);

/* The integral of G against the kernel. */
long double model_memory(const model *m, instant at);

long double model_solution(const model *m, double t);

de3_status model_solve(model *m, const de3_options *options, de3_solution **solution);

#endif
