/* Equations with a manufactured solution, around a kernel of kernels.h that is already written. */
#ifndef HONESTY_EQUATIONS_H
#define HONESTY_EQUATIONS_H

#include "tests/honesty/families/kernels.h"

void convolution_of(trial *t);
void linear_equation(trial *t, const kernel *k);
void first_kind_equation(trial *t, const kernel *k);

/* For a `positive` trial. */
void hammerstein_equation(trial *t, const kernel *k);

/* Of this order, with the derivative `inner`, 0 or 1, under the integral. */
void differential_equation(trial *t, const kernel *k, int order, int inner);

#endif
