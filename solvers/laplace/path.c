/* F along a straight path as Legendre series, halved until they converge or only noise is left. */
#include "solvers/laplace/inversion.h"
#include "src/simd.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { N = DE3I_TERMS, MAX_ARCS = 3000, MAX_DEPTH = 44 };

/* P_0 .. P_N at x. */
static void legendre(long double x, long double *p) {
  p[0] = 1;
  p[1] = x;
  for (int n = 1; n < N; n++)
    p[n + 1] = ((2 * n + 1) * x * p[n] - n * p[n - 1]) / (n + 1);
}

/* Gauss's rule, by Newton's method in extended precision: its rounding bounds the table's. */
static void set_rule(de3i_inversion *job) {
  for (int j = 0; j < N; j++) {
    long double x = -cos(DE3_PI * (j + 0.75) / (N + 0.5));
    long double p[N + 1];
    long double slope = 1;
    for (int step = 0; step < 6; step++) {
      legendre(x, p);
      slope = N * (x * p[N] - p[N - 1]) / (x * x - 1);
      x -= p[N] / slope;
    }
    const long double weight = 2 / ((1 - x * x) * slope * slope);
    job->nodes[j] = (double)x;
    job->weights[j] = (double)weight;
    for (int n = 0; n < N; n++)
      job->to_legendre[j][n] = (double)((n + 0.5L) * weight * p[n]);
  }
}

de3i_inversion *de3i_inversion_new(de3_complex_function transform, void *user,
                                   de3_inverse *inverse) {
  de3i_inversion *job = calloc(1, sizeof *job);
  if (!job)
    return NULL;
  job->transform = transform;
  job->user = user;
  job->inverse = inverse;
  job->span = ldexp(1, inverse->top);
  set_rule(job);
  return job;
}

void de3i_inversion_free(de3i_inversion *job) {
  if (job)
    free(job->scratch.arcs);
  free(job);
}

de3i_trace de3i_transform_at(de3i_inversion *job, int count, const double complex *p,
                             double complex *values) {
  const de3i_series *series = &job->series;
  if (series->terms > 0 && fmax(creal(p[0]), cimag(p[0])) > series->from) {
    for (int j = 0; j < count; j++)
      values[j] = de3i_series_at(series, p[j]);
    return DE3I_TRACED;
  }
  de3_complex in[N] = {{0, 0}};
  de3_complex out[N];
  for (int j = 0; j < count; j++) {
    in[j] = (de3_complex){creal(p[j]), cimag(p[j])};
    out[j] = (de3_complex){NAN, NAN};
  }
  const int result = job->transform((size_t)count, in, out, job->user);
  if (result < 0) {
    de3i_inverse_fail(job->inverse, DE3_CALLBACK_FAILED,
                      "the Laplace transform's callback failed near p = %.6g%+.6gi", in[0].re,
                      in[0].im);
    return DE3I_TRACE_ABORTED;
  }
  for (int j = 0; j < count; j++) {
    if (result > 0 || !(fabs(out[j].re) + fabs(out[j].im) < 1e305))
      return DE3I_TRACE_NOT_FINITE;
    values[j] = out[j].re + I * out[j].im;
  }
  return DE3I_TRACED;
}

DE3_INLINE double magnitude(double complex z) {
  const double re = fabs(creal(z));
  const double im = fabs(cimag(z));
  return re > im ? re : im;
}

/* The middle value is taken out first, so that rounding scales with the variation of F. */
DE3_CLONES static de3i_trace sample(de3i_inversion *job, de3i_arc *arc) {
  double complex p[N];
  for (int j = 0; j < N; j++)
    p[j] = arc->centre + arc->half * job->nodes[j];
  const de3i_trace result = de3i_transform_at(job, N, p, arc->values);
  if (result != DE3I_TRACED)
    return result;
  const double complex middle = arc->values[N / 2];
  double re[N] = {0};
  double im[N] = {0};
  arc->size = 0;
  for (int j = 0; j < N; j++) {
    const double complex change = arc->values[j] - middle;
    for (int n = 0; n < N; n++) {
      re[n] += job->to_legendre[j][n] * creal(change);
      im[n] += job->to_legendre[j][n] * cimag(change);
    }
    if (magnitude(arc->values[j]) > arc->size)
      arc->size = magnitude(arc->values[j]);
  }
  for (int n = 0; n < N; n++)
    arc->c[n] = re[n] + I * im[n];
  arc->c[0] += middle;
  return DE3I_TRACED;
}

/* The largest of three coefficients: at the end of the series, about the noise of the values. */
static double level(const de3i_arc *arc, int first) {
  return fmax(magnitude(arc->c[first]),
              fmax(magnitude(arc->c[first + 1]), magnitude(arc->c[first + 2])));
}

/* The lesser noise on two short arcs, since one may land on a singularity. */
static double probe(de3i_inversion *job, double complex first, double complex second,
                    double complex half) {
  double noise = INFINITY;
  for (int k = 0; k < 2; k++) {
    de3i_arc arc;
    arc.centre = k ? second : first;
    arc.half = half;
    if (job->inverse->status != DE3_OK || sample(job, &arc) != DE3I_TRACED)
      return 0;
    noise = fmin(noise, fmax(level(&arc, N - 3), level(&arc, N - 6)));
  }
  return noise;
}

/* Rounding is still there on a tiny part of the arc; a weak pole or a faint oscillation is not. */
static double noise_within(de3i_inversion *job, const de3i_arc *arc) {
  const double shrink = fmax(0x1p-16, 0x1p-44 * magnitude(arc->centre) / magnitude(arc->half));
  return probe(job, arc->centre - 0.5772156649 * arc->half, arc->centre + 0.7390851332 * arc->half,
               fmin(shrink, 0.125) * arc->half);
}

/* Parallel to an axis, a formula that cancels rounds in rare steps, which a tiny arc misses. A
 * slanting arc further right shows their size. */
static double noise_beside(de3i_inversion *job, double complex p) {
  const double size = magnitude(p);
  return probe(job, p + 0.13 * size, p + (0.29 + 0.21 * I) * size, (0.0071 + 0.0043 * I) * size);
}

/* Sets the arc's noise and terms; no terms means that it must be halved. *beside is the result of
 * noise_beside, or negative until that is needed. */
static void judge(de3i_inversion *job, de3i_arc *arc, double enough, double *beside) {
  const double tail = level(arc, N - 3);
  const bool flat = level(arc, N - 7) < 10 * tail;
  double allowed = fmax((flat ? 64 : 8) * DBL_EPSILON * arc->size, fmax(enough, 1e-305));
  arc->flat = flat;
  arc->terms = 0;
  if (tail > allowed && flat && tail < 1e-2 * arc->size) {
    if (*beside < 0)
      *beside = noise_beside(job, arc->centre);
    allowed = 6 * (tail <= 6 * *beside ? *beside : noise_within(job, arc));
  }
  if (tail > allowed)
    return;
  arc->noise = fmax(tail, DBL_EPSILON * arc->size);
  const double chop = flat ? 1.5 * tail : 0.25 * DBL_EPSILON * arc->size;
  arc->terms = N;
  while (arc->terms > 2 && magnitude(arc->c[arc->terms - 1]) <= chop)
    arc->terms--;
}

/* A jump to exactly 0 is an overflow in a denominator. */
static de3i_trace kind_of_jump(const de3i_arc *arc) {
  return arc->values[0] == 0 || arc->values[N - 1] == 0 ? DE3I_TRACE_NOT_FINITE
                                                        : DE3I_TRACE_SINGULAR;
}

static bool make_room(de3i_inversion *job, de3i_path *path) {
  if (path->count < path->capacity)
    return true;
  const size_t capacity = path->capacity ? 2 * path->capacity : 32;
  de3i_arc *arcs = realloc(path->arcs, capacity * sizeof *arcs);
  if (!arcs)
    return de3i_inverse_fail(job->inverse, DE3_OUT_OF_MEMORY, "out of memory");
  path->arcs = arcs;
  path->capacity = capacity;
  return true;
}

de3i_trace de3i_path_extend(de3i_inversion *job, de3i_path *path, double complex from,
                            double complex to, double enough) {
  double complex ends[MAX_DEPTH] = {to}; /* of the parts that are still to do */
  double beside = -1;
  for (int pending = 1; pending > 0;) {
    if (path->count >= MAX_ARCS)
      return DE3I_TRACE_TOO_LONG;
    if (!make_room(job, path))
      return DE3I_TRACE_ABORTED;
    de3i_arc *arc = &path->arcs[path->count];
    arc->half = 0.5 * (ends[pending - 1] - from);
    arc->centre = from + arc->half;
    const de3i_trace result = sample(job, arc);
    if (result != DE3I_TRACED)
      return result;
    judge(job, arc, enough, &beside);
    if (job->inverse->status != DE3_OK)
      return DE3I_TRACE_ABORTED;
    if (arc->terms > 0) {
      path->count++;
      from = ends[--pending];
    } else if (pending == MAX_DEPTH || magnitude(arc->half) < 0x1p-42 * magnitude(arc->centre)) {
      return kind_of_jump(arc);
    } else {
      ends[pending++] = arc->centre;
    }
  }
  return DE3I_TRACED;
}
