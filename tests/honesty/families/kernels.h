/* Kernels, each with a profile whose integral against it has a closed form. Each defines k(t, s),
 * G(t) and KG(t) = int(k(t, s)*G(s), s)/L. The integral of |k|/L is at most about 1. */
#ifndef HONESTY_KERNELS_H
#define HONESTY_KERNELS_H

#include "tests/honesty/trial.h"

typedef struct kernel {
  /* Asked for: */
  bool by_transform;    /* type it as invlaplace */
  int derivatives;      /* of G, each integrable */
  bool may_be_infinite; /* G, at the start */
  double order;         /* of an Abel kernel; 0 to draw one below 1 */
  /* Reported: */
  bool dissipative;    /* positive definite, so that any negative feedback through it is stable */
  double inverse_gain; /* the amplification in a first-kind equation, beyond differentiation */
} kernel;

typedef void (*kernel_writer)(trial *t, kernel *k);
#define WRITE_KERNEL(t, k, ...)                                                                    \
  do {                                                                                             \
    static const kernel_writer kernels[] = {__VA_ARGS__};                                          \
    kernels[pick(t, COUNT_OF(kernels))](t, k);                                                     \
  } while (0)

/* With any number of derivatives of G. The first four have transforms. */
void abel_kernel(trial *t, kernel *k);
void fading_kernel(trial *t, kernel *k);
void oscillatory_kernel(trial *t, kernel *k);
void window_kernel(trial *t, kernel *k);
void radial_kernel(trial *t, kernel *k);
void product_kernel(trial *t, kernel *k);

/* With one derivative of G. The first three have transforms. */
void logarithmic_kernel(trial *t, kernel *k);
void diffusion_kernel(trial *t, kernel *k);
void delayed_kernel(trial *t, kernel *k);
void gaussian_kernel(trial *t, kernel *k);
void algebraic_kernel(trial *t, kernel *k);
void truncated_abel_kernel(trial *t, kernel *k);

/* With no derivatives of G, and with transforms. Bessel's G is never positive. */
void tempered_kernel(trial *t, kernel *k);
void bessel_kernel(trial *t, kernel *k);

/* With jumps or corners in G. */
void rough_abel_kernel(trial *t, kernel *k);
void rough_fading_kernel(trial *t, kernel *k);

/* Any kernel above that is not rough and has what is asked for. */
void any_kernel(trial *t, kernel *k);

/* Defines W(r, mu, nu, th), the integral of exp(-mu s) cos(th - nu s) from 0 to r. */
void define_damped_wave_integral(trial *t);

/* Defines the factor c of a memory term whose integrand has at most this slope in the unknown,
 * such that the equation is stable, and returns it. */
double draw_feedback(trial *t, const kernel *k, double slope);

#endif
