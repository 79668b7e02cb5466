/* Ratios of sinh and cosh of sqrt(p), the transforms of diffusion, overflow near p = 5e5. Long
 * before that they are power series in z = 1 / sqrt(p), and such a series continues them. */
#include "solvers/laplace/inversion.h"

#include <float.h>
#include <math.h>

enum { N = DE3I_TERMS, MAX_POWER = 12 };

#define USABLE 1e-9 /* relative error of a series */

/* The sum of c[n] P_n(x). */
static double complex legendre_sum(const double *c, int terms, double complex x) {
  double complex b1 = 0;
  double complex b2 = 0;
  for (int n = terms - 1; n >= 0; n--) {
    const double complex b = c[n] + (2.0 * n + 1) / (n + 1) * x * b1 - (n + 1.0) / (n + 2) * b2;
    b2 = b1;
    b1 = b;
  }
  return b1;
}

double complex de3i_series_at(const de3i_series *series, double complex p) {
  const double complex z = 1 / csqrt(p);
  double complex value =
      legendre_sum(series->c, series->terms, (z - series->centre) / series->half);
  for (int k = 0; k < series->power; k++)
    value *= z;
  return value;
}

/* Fits F / z^power on the real axis, from series->from down by a factor of `range` in z. The error
 * is the last coefficients, as extrapolation towards z = 0 magnifies them. */
static void fit(de3i_inversion *job, de3i_series *series, double range) {
  const double least = 1 / sqrt(series->from);
  series->centre = 0.5 * (range + 1) * least;
  series->half = 0.5 * (range - 1) * least;
  series->error = INFINITY;
  double complex p[N];
  double complex values[N];
  for (int j = 0; j < N; j++)
    p[j] = pow(series->centre + series->half * job->nodes[j], -2);
  if (creal(p[N - 1]) <= job->inverse->abscissa + 1 / job->span ||
      de3i_transform_at(job, N, p, values) != DE3I_TRACED)
    return;
  for (int n = 0; n < N; n++) {
    series->c[n] = 0;
    for (int j = 0; j < N; j++)
      series->c[n] +=
          job->to_legendre[j][n] * creal(values[j]) * pow(creal(p[j]), 0.5 * series->power);
  }
  const double *c = series->c;
  const double noise = fmax(8 * DBL_EPSILON * fabs(c[0]), 2 * fmax(fabs(c[N - 1]), fabs(c[N - 2])));
  for (series->terms = N; series->terms > 1 && fabs(c[series->terms - 1]) <= noise;)
    series->terms--;
  series->error = 0;
  for (int k = 1; k <= 8; k++) {
    const double z = least * k / 8;
    const double growth = cosh(series->terms * acosh(fmax(1, (series->centre - z) / series->half)));
    series->error = fmax(series->error, noise * growth * pow(z, series->power));
  }
}

/* The fit saw the real axis only: it must also give F next to the imaginary one. */
static void check(de3i_inversion *job, de3i_series *series) {
  const double complex p = job->inverse->abscissa + 1 / job->span + I * series->from;
  double complex value = 0;
  if (isfinite(series->error) && de3i_transform_at(job, 1, &p, &value) == DE3I_TRACED)
    series->error += 2 * cabs(value - de3i_series_at(series, p));
  else
    series->error = INFINITY;
}

/* From octave k on, the survey is that of the series. */
static void adopt(de3i_inversion *job, const de3i_series *series, int k) {
  de3i_survey *survey = &job->survey;
  job->series = *series;
  do {
    k++;
    const double p = job->inverse->abscissa + ldexp(1 / job->span, k);
    job->real_values[k] = creal(de3i_series_at(series, p));
    survey->noise[k] = DBL_EPSILON;
    survey->steps[k] = 0;
  } while (fabs(job->real_values[k]) > DE3I_VANISHED * survey->reference &&
           k < DE3I_MAX_OCTAVES - 1);
  survey->octaves = k;
  survey->negligible = true;
}

bool de3i_continue_by_series(de3i_inversion *job) {
  const de3i_survey *survey = &job->survey;
  const int k = survey->octaves - 1;
  de3i_series best = {.from = ldexp(1 / job->span, k), .error = INFINITY};
  const double power = round(2 * log2(job->real_values[k - 1] / job->real_values[k]));
  if (survey->ending != DE3I_TRACE_NOT_FINITE || survey->negligible || survey->rough > best.from ||
      !(power >= 1 && power <= MAX_POWER))
    return true;
  best.power = (int)power;
  for (int range = 4; range <= 32 && job->inverse->status == DE3_OK; range *= 2) {
    de3i_series series = best;
    fit(job, &series, range);
    check(job, &series);
    if (series.error < best.error)
      best = series;
  }
  if (best.error <= USABLE * fabs(job->real_values[k]))
    adopt(job, &best, k);
  return job->inverse->status == DE3_OK;
}
