/* Bromwich's integral, f(t) = exp(sigma t) / pi Re of the integral of F(sigma + iw) exp(iwt) over
 * w > 0, by Filon's method: each arc's polynomial is integrated exactly,
 *   integral of P_n(x) exp(ikx) over [-1, 1] = 2 i^n j_n(k) = i^n (h1_n(k) + h2_n(k)),
 * with the spherical Bessel and Hankel functions. h1 comes from the upper end and h2 from the
 * lower. An arc that spans many periods is idle: its end terms cancel those of an idle neighbour,
 * so only an end next to an active arc counts, and the line may stop at an idle arc. */
#include "solvers/laplace/inversion.h"
#include "src/simd.h"
#include "src/vector_math.h"

#include <float.h>
#include <math.h>

enum { N = DE3I_TERMS };

/* The sum of c[n] i^n y_n(k) for one solution y of Bessel's recurrence, at each time. */
typedef struct sums {
  double re[N], im[N];
} sums;

/* An end term of degree n magnifies rounding by about exp(n^2 / 2k). */
static bool is_active(const de3i_arc *arc, double start) {
  return cimag(arc->half) * start < fmax(12, 0.2 * arc->terms * arc->terms);
}

de3i_trace de3i_line_trace(de3i_inversion *job, de3i_line *line, double offset, double shortest) {
  const de3i_survey *survey = &job->survey;
  const double horizon = ldexp(1 / job->span, survey->octaves);
  de3i_path *path = &line->path;
  line->sigma = job->inverse->abscissa + offset;
  path->count = 0;
  double weight = 0; /* the largest |F| times frequency so far: the scale of f */
  double low = 0;
  for (int octave = ilogb(offset);; octave++) {
    const double high = ldexp(1, octave);
    if (high > (survey->negligible ? 1e305 : horizon))
      return DE3I_TRACE_NOT_FINITE;
    const size_t first = path->count;
    const double steps = high > horizon ? 0 : survey->steps[octave + job->inverse->top];
    const de3i_trace result =
        de3i_path_extend(job, path, line->sigma + I * low, line->sigma + I * high,
                         fmax(steps, DBL_EPSILON * weight / high));
    if (result != DE3I_TRACED && result != DE3I_TRACE_ABORTED && high > horizon) {
      path->count = first; /* F is negligible here */
      return DE3I_TRACED;
    }
    if (result != DE3I_TRACED)
      return result;
    weight = fmax(weight, 0.25 * path->arcs[first].size * offset);
    if (high >= survey->rough && !is_active(&path->arcs[path->count - 1], shortest))
      return DE3I_TRACED;
    low = high;
  }
}

/* c[n] i^n */
DE3_INLINE de3_complex rotated(const de3i_arc *arc, int n) {
  const double re = n & 2 ? -creal(arc->c[n]) : creal(arc->c[n]);
  const double im = n & 2 ? -cimag(arc->c[n]) : cimag(arc->c[n]);
  return n & 1 ? (de3_complex){-im, re} : (de3_complex){re, im};
}

/* Upward from y_0 and y_1, which is stable while n < k. */
DE3_INLINE sums sum_upward(const de3i_arc *arc, const double *inverse_k, double *y0, double *y1) {
  sums sum = {{0}, {0}};
  for (int n = 0; n < arc->terms; n++) {
    const de3_complex c = rotated(arc, n);
    for (int j = 0; j < N; j++) {
      const double y = y0[j];
      sum.re[j] += c.re * y;
      sum.im[j] += c.im * y;
      y0[j] = y1[j];
      y1[j] = (2 * n + 3) * inverse_k[j] * y1[j] - y;
    }
  }
  return sum;
}

/* Miller's downward recurrence for j_n, scaled at the end by the larger of j_0 and j_1. */
DE3_INLINE sums sum_downward(const de3i_arc *arc, const double *inverse_k, double largest_k,
                             const double *j0, const double *j1) {
  double here[N];
  double above[N] = {0};
  for (int j = 0; j < N; j++)
    here[j] = 1e-250;
  sums sum = {{0}, {0}};
  const double unit = 1 / arc->size;
  const int top = (int)fmax(arc->terms + 2, largest_k + 8 + 9 * cbrt(largest_k));
  for (int n = top; n >= 0; n--) {
    const de3_complex c = n < arc->terms ? rotated(arc, n) : (de3_complex){0, 0};
    for (int j = 0; j < N; j++) {
      const double y = (2 * n + 3) * inverse_k[j] * here[j] - above[j];
      above[j] = here[j];
      here[j] = y;
      sum.re[j] += c.re * unit * y;
      sum.im[j] += c.im * unit * y;
    }
  }
  for (int j = 0; j < N; j++) {
    const bool first = fabs(here[j]) >= fabs(above[j]);
    const double scale = (first ? j0[j] : j1[j]) / (first ? here[j] : above[j]);
    sum.re[j] = sum.re[j] * scale * arc->size;
    sum.im[j] = sum.im[j] * scale * arc->size;
  }
  return sum;
}

/* Adds the terms of the arc's lower and upper ends, each taken 0 times or once. */
DE3_CLONES static void add_arc(const de3i_arc *arc, int lower, int upper, double start,
                               const double *t, double *f) {
  const double half = cimag(arc->half); /* a power of two, so k is exact */
  double angle[2 * N];                  /* k, then the phase at the arc's centre */
  double sine[2 * N];
  double cosine[2 * N];
  for (int j = 0; j < N; j++) {
    angle[j] = half * t[j];
    angle[N + j] = cimag(arc->centre) * t[j];
  }
  de3i_vector_sin(sizeof angle / sizeof *angle, angle, sine);
  de3i_vector_cos(sizeof angle / sizeof *angle, angle, cosine);
  double inverse_k[N];
  double j0[N];
  double j1[N];
  double y0[N];
  double y1[N];
  for (int j = 0; j < N; j++) {
    inverse_k[j] = 1 / angle[j];
    j0[j] = sine[j] * inverse_k[j];
    y0[j] = -cosine[j] * inverse_k[j];
    j1[j] = j0[j] * inverse_k[j] + y0[j];
    y1[j] = y0[j] * inverse_k[j] - j0[j];
  }
  const sums first = half * start >= arc->terms
                         ? sum_upward(arc, inverse_k, j0, j1)
                         : sum_downward(arc, inverse_k, 2 * half * start, j0, j1);
  const sums second = lower != upper ? sum_upward(arc, inverse_k, y0, y1) : (sums){{0}, {0}};
  for (int j = 0; j < N; j++) {
    const double re = (upper + lower) * first.re[j] - (upper - lower) * second.im[j];
    const double im = (upper + lower) * first.im[j] + (upper - lower) * second.re[j];
    const double lost = fma(cimag(arc->centre), t[j], -angle[N + j]);
    f[j] += half * ((re - lost * im) * cosine[N + j] - (im + lost * re) * sine[N + j]);
  }
}

void de3i_line_invert(const de3i_line *line, double start, const double *t, double *f) {
  const de3i_arc *arcs = line->path.arcs;
  for (int j = 0; j < N; j++)
    f[j] = 0;
  for (size_t i = line->path.count; i-- > 0;) {
    const bool active = is_active(&arcs[i], start);
    const bool lower = active || i == 0 || is_active(&arcs[i - 1], start);
    const bool upper = active || (i + 1 < line->path.count && is_active(&arcs[i + 1], start));
    if ((lower || upper) && arcs[i].size > 1e-305)
      add_arc(&arcs[i], lower, upper, start, t, f);
  }
  for (int j = 0; j < N; j++)
    f[j] *= exp(line->sigma * t[j]) / DE3_PI;
}

double de3i_line_noise(const de3i_line *line, double start) {
  double noise = 0;
  for (size_t i = 0; i < line->path.count; i++) {
    const de3i_arc *arc = &line->path.arcs[i];
    if (is_active(arc, start) || (i > 0 && is_active(arc - 1, start)))
      noise += arc->noise * fmin(cimag(arc->half), 4 / start);
  }
  return 2 * noise / DE3_PI;
}

/* j_n(k) peaks near k = n: an arc of few terms says nothing about later times. */
double de3i_line_bandwidth(const de3i_line *line, double start) {
  for (size_t i = line->path.count; i-- > 0;) {
    const de3i_arc *arc = &line->path.arcs[i];
    if (cimag(arc->half) * start < arc->terms)
      return cimag(arc->centre);
  }
  return 0;
}
