/* The Chebyshev series of a smooth surface, down to its noise, with the error that is left. */
#ifndef DE3_FITTED_FIT_H
#define DE3_FITTED_FIT_H

#include "solvers/fitted/series.h"
#include "solvers/fitted/surface.h"

/* All zeros is a fit that does not exist. */
typedef struct fit {
  series original; /* to compare with the caller's function */
  series value;    /* the same, as differentiated and deflated since */
  series doubt;    /* an error as large as it may have, treated alike */
  double *scratch;
  double allowed; /* between the original and the caller's function */
  double length;
} fit;

/* False if the surface is not smooth enough, or memory ran out. */
bool de3i_fit(const surface *s, fit *out);
void de3i_fit_free(fit *p);

static inline bool exists(const fit *p) {
  return p->original.c != NULL;
}

/* Whether it is 0 at x = -1, as far as can be told. */
bool de3i_fit_starts_at_zero(const fit *p);

/* In t, at a fixed s. */
void de3i_fit_differentiate(fit *p);

/* Drops the value at x = -1, and divides by 1 + x. */
void de3i_fit_deflate(fit *p);

/* Replaces up to SERIES_BLOCK values of the caller's function by those of the fit, with its doubt
 * added if `perturbed`. False if they show that the fit has missed something. */
bool de3i_fit_replace(const fit *p, bool perturbed, size_t count, const double *x, const double *y,
                      double *values);

#endif
