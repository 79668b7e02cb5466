/* f as t -> 0, from G = p F(p) as p -> infinity along the real axis:
 *   G = (p u)^-b   gives   f = (t / u)^b / Gamma(1 + b),
 *   G = -log(p u)  gives   f = log(t / u) + Euler's constant. */
#include "solvers/laplace/inversion.h"

#include <float.h>
#include <gsl/gsl_math.h>
#include <math.h>

#define LEAST_EXPONENT (-0.999)
#define SLOW 0.1 /* below this power of 1 / p; but above this power of 1 / log p, it does decay */
#define HARMLESS 1e-30 /* a misfit of F, beside the survey's reference */

static double point(const de3i_inversion *job, int k) {
  return job->inverse->abscissa + ldexp(1 / job->span, k);
}

/* |F - the transform of the asymptote| at point k. */
static double misfit(const de3i_inversion *job, const de3i_asymptote *a, int k) {
  const double p = point(job, k);
  const double g = a->slope != 0
                       ? a->scale - a->slope * (log(p) + log(a->unit) + M_EULER)
                       : a->scale * tgamma(1 + a->exponent) * pow(p * a->unit, -a->exponent);
  const double difference = fabs(job->real_values[k] - g / p);
  return isnan(difference) ? INFINITY : difference;
}

/* The power law through the points k - gap and k. An exponent within `doubt` of a multiple of
 * 1/12 is taken as that, so that a bounded kernel stays bounded. */
static de3i_asymptote power_law(const de3i_inversion *job, int k, int gap, double doubt) {
  const double p = point(job, k);
  const double ratio = p / point(job, k - gap);
  double exponent = log(job->real_values[k - gap] / job->real_values[k] / ratio) / log(ratio);
  const double simple = round(12 * exponent) / 12;
  if (fabs(exponent - simple) <= doubt)
    exponent = simple;
  if (!(exponent < 100))
    return (de3i_asymptote){.unit = 1};
  const double scale = exponent > -1 ? p * job->real_values[k] / tgamma(1 + exponent) : 0;
  return (de3i_asymptote){.unit = 1 / p, .exponent = exponent, .scale = scale};
}

static de3i_asymptote logarithm(const de3i_inversion *job, int k, int gap) {
  const double p = point(job, k);
  const double q = point(job, k - gap);
  const double slope = (q * job->real_values[k - gap] - p * job->real_values[k]) / log(p / q);
  const double scale = p * job->real_values[k] + slope * M_EULER;
  return (de3i_asymptote){.unit = 1 / p, .scale = scale, .slope = slope};
}

/* The better of the two laws at point k, and its relative misfit at a third point. */
static de3i_asymptote fit(const de3i_inversion *job, int k, double *relative) {
  const bool clean = job->survey.noise[k] <= DE3I_CLEAN;
  const int gap = clean && k >= 8 ? k / 8 : 1;
  const int third = k - 2 * gap;
  const double size = fabs(job->real_values[third]) + DBL_MIN;
  de3i_asymptote best = power_law(job, k, gap, 0);
  *relative = 1e-3;
  if (best.exponent < LEAST_EXPONENT)
    return best;
  *relative = misfit(job, &best, third) / size;
  const de3i_asymptote other = logarithm(job, k, gap);
  if (*relative > DE3I_CLEAN && misfit(job, &other, third) < 1e-3 * *relative * size) {
    *relative = misfit(job, &other, third) / size;
    return other;
  }
  const double doubt = 4 * (job->survey.noise[k] + *relative) / gap;
  return power_law(job, k, gap, fmin(doubt, 1e-4));
}

/* What the misfit at point k has beyond rounding: that of F, and that of the exponent. */
static double excess(const de3i_inversion *job, int k) {
  const double noise =
      (16 * job->survey.noise[k] + (32 + 0.5 * (job->survey.octaves - k)) * DBL_EPSILON) *
      fabs(job->real_values[k]);
  return fmax(0, misfit(job, &job->inverse->asymptote, k) - noise);
}

double de3i_asymptote_error(const de3i_inversion *job, double lag) {
  double error = job->series.error;
  for (int k = job->survey.octaves; k >= 0 && ldexp(lag / job->span, k) >= 1; k--)
    error = fmax(error, excess(job, k));
  return error;
}

/* A formula like (p - 1) / log p is 0 / 0 at a point where F is analytic, as the survey has shown.
 * F is then its mean on a circle, which the rule gives to (radius / distance to the line)^24. */
static de3i_trace value_at_point(de3i_inversion *job, int k, double complex *value) {
  const double complex centre = point(job, k);
  de3i_trace result = de3i_transform_at(job, 1, &centre, value);
  if (result != DE3I_TRACE_NOT_FINITE)
    return result;
  double complex p[DE3I_TERMS];
  double complex values[DE3I_TERMS];
  for (int j = 0; j < DE3I_TERMS; j++)
    p[j] = centre + ldexp(1 / job->span, k - 4) * cexp(2 * DE3_PI * I * (j + 0.5) / DE3I_TERMS);
  result = de3i_transform_at(job, DE3I_TERMS, p, values);
  for (int j = 0; j < DE3I_TERMS && result == DE3I_TRACED; j++)
    *value += values[j] / DE3I_TERMS;
  return result;
}

/* Where F overflows on the real axis before it does on the line, the survey is cut short. */
static bool sample_real_axis(de3i_inversion *job) {
  de3i_survey *survey = &job->survey;
  for (int k = 0; k <= survey->octaves; k++) {
    double complex value = 0;
    const de3i_trace result = value_at_point(job, k, &value);
    if (result == DE3I_TRACE_ABORTED)
      return false;
    if (result != DE3I_TRACED && !survey->negligible)
      survey->octaves = k - 1;
    job->real_values[k] = creal(value);
  }
  return survey->octaves >= 4 ||
         de3i_inverse_fail(
             job->inverse, DE3_INVERSION_FAILED,
             "the Laplace transform is not finite, or is lost in rounding, at p = %.3g",
             point(job, survey->octaves + 1));
}

/* Takes a power law's scale from point k, so that the rounding of its exponent has less reach. */
static void move_anchor(de3i_inversion *job, int k) {
  de3i_asymptote *a = &job->inverse->asymptote;
  if (k > job->survey.octaves || a->slope != 0 || job->survey.noise[k] > DE3I_CLEAN ||
      !(misfit(job, a, k) < DE3I_CLEAN * fabs(job->real_values[k])))
    return;
  a->unit = 1 / point(job, k);
  a->scale = point(job, k) * job->real_values[k] / tgamma(1 + a->exponent);
}

static bool refuse_slow_decay(de3i_inversion *job, int k) {
  if (job->inverse->decays_slowly)
    return de3i_inverse_fail(job->inverse, DE3_INVERSION_FAILED,
                             "the Laplace transform decays too slowly to be inverted by itself (it "
                             "is %.3g at p = %.3g); it can be the whole kernel of an integral",
                             job->real_values[k], point(job, k));
  return de3i_inverse_fail(job->inverse, DE3_INVERSION_FAILED,
                           "the Laplace transform does not decay as p grows (it is %.3g at "
                           "p = %.3g), so the kernel holds a delta function or is not integrable; "
                           "subtract its limit, and write that term outside the integral",
                           job->real_values[k], point(job, k));
}

bool de3i_fit_asymptote(de3i_inversion *job) {
  if (!sample_real_axis(job) || !de3i_continue_by_series(job))
    return false;
  int k = job->survey.octaves;
  /* A formula that cancels gets noisier with p: fit it where the noise is still below the misfit.
   */
  de3i_asymptote *asymptote = &job->inverse->asymptote;
  double relative = 0;
  for (;; k--) {
    *asymptote = fit(job, k, &relative);
    if (k == 2 || job->survey.noise[k] <= fmax(DE3I_CLEAN, relative / 100))
      break;
  }
  const double power = 1 + asymptote->exponent;
  job->inverse->decays_slowly = power < SLOW && power * k * M_LN2 > SLOW;
  if (asymptote->exponent < LEAST_EXPONENT && !job->survey.negligible)
    return refuse_slow_decay(job, k);
  if (asymptote->exponent < LEAST_EXPONENT || (job->survey.negligible && relative > 0.5))
    *asymptote = (de3i_asymptote){.unit = 1}; /* F falls faster than any power */
  while (k > 0 && excess(job, k - 1) <= HARMLESS * job->survey.reference)
    k--;
  move_anchor(job, k + 8);
  job->asymptotic_lag = fmin(ldexp(job->span, -k - 1), 1 / (job->survey.rough + 1 / job->span));
  return true;
}

double de3i_asymptote_at(const de3i_asymptote *asymptote, double t) {
  if (asymptote->slope != 0)
    return asymptote->scale + asymptote->slope * (log(t) - log(asymptote->unit));
  if (asymptote->exponent == 0 || asymptote->scale == 0)
    return asymptote->scale;
  const double ratio = t / asymptote->unit;
  if (isnormal(ratio) || t == 0)
    return asymptote->scale * pow(ratio, asymptote->exponent);
  return asymptote->scale * exp(asymptote->exponent * (log(t) - log(asymptote->unit)));
}
