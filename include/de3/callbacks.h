/* How the library calls your functions: in batches, with a user pointer.
 *
 * A batch of `count` points is stored by rows: component r at point i is v[r * count + i].
 * A Jacobian is stored likewise: d out_r / d x_c at point i is j[(r * columns + c) * count + i].
 * Jacobian arrays arrive filled with zeros. */
#ifndef DE3_CALLBACKS_H
#define DE3_CALLBACKS_H

#include <de3/status.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* What a callback returns: any positive value is a retry, any negative one a stop. */
enum {
  DE3_CALLBACK_OK = 0,
  DE3_CALLBACK_RETRY = 1, /* not at these values: try a shorter panel */
  DE3_CALLBACK_STOP = -1  /* end the solve with DE3_CALLBACK_FAILED */
};

/* A batch of times, all strictly between two neighbouring breaks or ends.
 *
 * Nodes come far closer to an end than t can show. Compute a factor that is singular there from
 * from_left or to_right, which keep their full relative precision, never from t - left. */
typedef struct de3_times {
  size_t count;
  const double *t;         /* rounded, and kept inside the open interval (left, right) */
  const double *from_left; /* t - left, above 0 */
  const double *to_right;  /* right - t, above 0 */
  double left;             /* the start of the interval, or the last break before the batch */
  double right;            /* the end of the interval, or the next break */
} de3_times;

/* out = f(t, x), or its Jacobian in x. For a function of time alone, x is NULL. */
typedef int (*de3_function)(const de3_times *at, const double *x, double *out, void *user);

/* out[i] = k(lag[i]), where lag = t - s is above 0. */
typedef int (*de3_lag_function)(size_t count, const double *lag, double *out, void *user);

/* out = K(t, s, x(s)) at the pairs (t->t[i], s->t[i]), or its Jacobian in x. For a kernel k(t, s),
 * x is NULL. lag[i] = t - s at full relative precision: compute a singular factor from it. It is
 * above 0, except in Fredholm terms and DE3_MEMORY_TAME ones. */
typedef int (*de3_pair_function)(const de3_times *t, const de3_times *s, const double *lag,
                                 const double *x, double *out, void *user);

/* A complex number, with the layout of double _Complex and std::complex<double>. */
typedef struct de3_complex {
  double re, im;
} de3_complex;

/* out[i] = F(p[i]). */
typedef int (*de3_complex_function)(size_t count, const de3_complex *p, de3_complex *out,
                                    void *user);

#ifdef __cplusplus
}
#endif
#endif
