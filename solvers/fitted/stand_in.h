/* A memory sum in which fits stand in for the caller's f or kernels.
 *
 * The checking passes add each fit's doubt, so that it enters the error. The caller's functions are
 * still called wherever the solver asks, and a fit that differs from them there voids the solve. */
#ifndef DE3_FITTED_STAND_IN_H
#define DE3_FITTED_STAND_IN_H

#include "solvers/fitted/fit.h"
#include "solvers/memory_sum.h"

typedef struct stand_in stand_in;

typedef struct fitted_term {
  stand_in *owner;
  de3_memory given; /* a POWER kernel's order falls as it is differentiated */
  fit kernel;       /* if it exists */
} fitted_term;

struct stand_in {
  const memory_sum *sum;
  first_look *look;
  fitted_term *terms;
  fit *f; /* NULL, or one for each component, which blends into f at the end of its length */
  int deflations; /* f is its fit times (1 + x)^deflations */
  bool perturbed, missed;
};

/* Nothing is fitted yet. False when memory ran out; close it in any case. */
bool de3i_stand_in_open(stand_in *in, const memory_sum *sum, first_look *look);
void de3i_stand_in_close(stand_in *in);

/* False unless the term's kernel is a callback that can be sampled on its whole domain. */
bool de3i_kernel_surface(const memory_sum *sum, size_t term, first_look *look, surface *out);

/* A component of f, from a to a + length. */
surface de3i_data_surface(const memory_sum *sum, size_t component, double length, first_look *look);

/* False if that term's kernel has no fit. */
bool de3i_fit_kernel(stand_in *in, size_t term);

/* False unless every component has a fit. */
bool de3i_fit_data(stand_in *in, double length);

/* NULL if a fit proved wrong, or memory ran out. */
de3_solution *de3i_stand_in_solve(stand_in *in, const de3_options *options);

#endif
