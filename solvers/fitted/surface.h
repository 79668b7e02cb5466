/* A caller's function of time, or kernel, seen as a function on the square [-1, 1]^2.
 *
 * x runs over the times from a to a + length, or over the lags from 0 to length. For a kernel
 * k(t, s), y runs over the places s that have that lag. So x = -1 is the diagonal, the side x = 1
 * is the one point (b, a), and a kernel of the lag alone does not depend on y. */
#ifndef DE3_FITTED_SURFACE_H
#define DE3_FITTED_SURFACE_H

#include <de3/system.h>
#include <stdbool.h>

typedef struct surface {
  const de3_memory *kernel; /* LAG or PAIR; or NULL, for one of the n components of f */
  de3_function f;
  size_t n, component;
  void *user;
  double a, length;
  double right; /* the first break, or b */
  int *stop;    /* receives the code of a callback that stops */
} surface;

static inline bool reads_y(const surface *s) {
  return s->kernel && s->kernel->kind == DE3_KERNEL_PAIR;
}

/* False unless every value is finite. */
bool de3i_surface_sample(const surface *s, size_t count, const double *x, const double *y,
                         double *out);

/* Point i of a sequence that fills the square evenly, for every count. */
void de3i_scattered_point(size_t i, double *x, double *y);

/* What a surface does between points that are almost the same. */
typedef struct noise {
  double level; /* of its jumps; at least the rounding of its largest value */
  double size;  /* the largest value that was seen */
  bool loud;    /* it jumps nearly everywhere, by far more than one rounding */
} noise;

/* False if the surface has no value somewhere. */
bool de3i_measure_noise(const surface *s, noise *found);

/* One small batch. True if the noise is worth measuring. */
bool de3i_may_be_noisy(const surface *s);

#endif
