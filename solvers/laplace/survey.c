/* The search for a line with no singularity of F to its right.
 *
 * The half-plane right of a line is cut into bands by chords from sigma + iR to sigma + R, with R
 * growing 16 times a band. By Cauchy's theorem F is analytic in a band only if the integral of F w
 * round it vanishes for analytic weights w. Each band is judged at its own scale, so a pole shows
 * as soon as its residue is above the rounding of F near it. */
#include "solvers/laplace/inversion.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { WEIGHTS = 3, BAND_OCTAVES = 4, LEAST_OCTAVES = 12 };

#define MAX_GROWTH 680.0 /* exp of it leaves room below DBL_MAX */
#define TOO_NOISY 1e-5
#define NEGLIGIBLE 1e-20

/* Integrals of F w^k, k = 1 .. WEIGHTS, with w = radius / (p - sigma + radius). F is real on the
 * real axis, so the imaginary part of the upper half of the boundary is the whole integral. */
typedef struct band {
  double sigma, radius;
  double sum[WEIGHTS], noise;
} band;

typedef struct walk {
  de3i_path chord; /* the inner edge of the band */
  band band;
  double peak;         /* of |F| */
  double cancellation; /* the rounding steps seen lately in a formula that cancels */
  double last, noise;  /* of F in the last octave */
} walk;

static void add_path(const de3i_inversion *job, band *b, const de3i_path *path, double sign) {
  for (const de3i_arc *arc = path->arcs; arc < path->arcs + path->count; arc++) {
    const double complex centre = (arc->centre - b->sigma) / b->radius + 1;
    const double complex half = arc->half / b->radius;
    for (int j = 0; j < DE3I_TERMS; j++) {
      const double complex z = centre + half * job->nodes[j];
      const double complex w = conj(z) / (creal(z) * creal(z) + cimag(z) * cimag(z));
      double complex term = sign * job->weights[j] * half * arc->values[j];
      for (int k = 0; k < WEIGHTS; k++) {
        term *= w;
        b->sum[k] += cimag(term);
      }
    }
    b->noise += 2 * arc->noise * cabs(half) / cabs(centre);
  }
}

/* From the top of the line's last arc to the real axis. The steps start as short as that arc, since
 * what oscillates along the line fades as quickly away from it. */
static de3i_trace trace_chord(de3i_inversion *job, walk *w, double radius) {
  const double complex top = w->band.sigma + I * radius;
  const double enough = fmax(w->noise, w->cancellation);
  double done = 0;
  double next = 2 * cimag(job->scratch.arcs[job->scratch.count - 1].half);
  de3i_trace result = DE3I_TRACED;
  w->chord.count = 0;
  do {
    next = fmin(next, done + 0.5 * radius);
    result = de3i_path_extend(job, &w->chord, top + done * (1 - I), top + next * (1 - I), enough);
    done = next;
    next *= 2;
  } while (done < radius && result == DE3I_TRACED);
  return result;
}

/* Rounding that hides on the line shows on the chord. It grows with the frequency. */
static void note_chord_noise(de3i_survey *survey, walk *w, int k) {
  const de3i_arc *arc = &w->chord.arcs[w->chord.count - 1];
  const double relative = arc->noise / fmax(w->last, arc->size + DBL_MIN);
  for (int j = 0; j < BAND_OCTAVES && j <= k; j++)
    survey->noise[k - j] = fmax(survey->noise[k - j], ldexp(relative, -j));
  w->cancellation /= 4;
  if (relative > DE3I_CLEAN && arc->flat)
    w->cancellation = fmax(w->cancellation, 4 * arc->noise);
}

/* Closes the band by the chord from the top of octave k, and opens the next one there. */
static de3i_trace close_band(de3i_inversion *job, walk *w, int k) {
  const double radius = ldexp(1 / job->span, k);
  const de3i_trace result = trace_chord(job, w, radius);
  if (result != DE3I_TRACED)
    return result;
  note_chord_noise(&job->survey, w, k);
  add_path(job, &w->band, &w->chord, 1);
  for (int n = 0; n < WEIGHTS; n++)
    if (!(fabs(w->band.sum[n]) <= 8 * w->band.noise + w->cancellation + 1e-300))
      return DE3I_TRACE_SINGULAR;
  w->band = (band){.sigma = w->band.sigma, .radius = 8 * radius};
  add_path(job, &w->band, &w->chord, -1);
  return DE3I_TRACED;
}

/* Climbs octave k of the line, which ends at the frequency 2^k / span. */
static de3i_trace climb(de3i_inversion *job, walk *w, int k) {
  de3i_survey *survey = &job->survey;
  de3i_path *path = &job->scratch;
  const double top = ldexp(1 / job->span, k);
  const double complex from = w->band.sigma + I * (k ? 0.5 * top : 0);
  path->count = 0;
  w->cancellation = fmin(w->cancellation, 1e-2 * w->last);
  survey->steps[k] = w->cancellation;
  const double enough = fmax(w->cancellation, DBL_EPSILON * DE3I_VANISHED * survey->reference);
  const de3i_trace result = de3i_path_extend(job, path, from, w->band.sigma + I * top, enough);
  if (result != DE3I_TRACED)
    return result;
  w->last = w->noise = 0;
  for (size_t i = 0; i < path->count; i++) {
    w->last = fmax(w->last, path->arcs[i].size);
    w->noise = fmax(w->noise, path->arcs[i].noise);
  }
  w->peak = fmax(w->peak, w->last);
  survey->reference = fmin(1, w->peak);
  survey->noise[k] = w->last > 0 ? w->noise / w->last : 0;
  if (path->count > 2)
    survey->rough = top;
  add_path(job, &w->band, path, 1);
  return DE3I_TRACED;
}

/* Walks up until F vanishes, drowns in rounding, or leaves the range of a double. */
static de3i_trace walk_up(de3i_inversion *job, walk *w) {
  de3i_survey *survey = &job->survey;
  for (int k = 0;; k++) {
    const double top = ldexp(1 / job->span, k);
    de3i_trace result = climb(job, w, k);
    if (result != DE3I_TRACED)
      return result;
    const bool vanished = k >= LEAST_OCTAVES && w->last <= DE3I_VANISHED * survey->reference;
    const bool last = vanished || survey->noise[k] > TOO_NOISY || top > 1e300;
    if (last || k % BAND_OCTAVES == 0)
      result = close_band(job, w, k);
    if (result != DE3I_TRACED)
      return result;
    survey->octaves = k;
    survey->negligible = w->last <= NEGLIGIBLE * survey->reference;
    if (last || survey->noise[k] > TOO_NOISY)
      return DE3I_TRACED;
  }
}

/* DE3I_TRACED if nothing was found right of abscissa + 1 / (2 span). */
static de3i_trace survey_line(de3i_inversion *job, walk *w, double abscissa) {
  de3i_survey *survey = &job->survey;
  survey->octaves = 0;
  survey->rough = survey->reference = 0;
  survey->negligible = false;
  w->peak = w->last = w->cancellation = 0;
  w->band = (band){.sigma = abscissa + 0.5 / job->span, .radius = 2 / job->span};
  survey->ending = walk_up(job, w);
  /* Far up the line, overflow ends the walk and is no fault; nor is anything, once F is tiny. */
  const bool harmless = survey->ending == DE3I_TRACE_NOT_FINITE ||
                        (survey->ending == DE3I_TRACE_TOO_LONG && survey->negligible);
  return harmless && survey->octaves >= LEAST_OCTAVES / 2 ? DE3I_TRACED : survey->ending;
}

static bool refuse(de3i_inversion *job, de3i_trace cause, double abscissa) {
  const double frequency = ldexp(1 / job->span, job->survey.octaves);
  if (cause == DE3I_TRACE_NOT_FINITE)
    return de3i_inverse_fail(job->inverse, DE3_INVERSION_FAILED,
                             "the Laplace transform is not finite on or right of Re p = %.3g",
                             abscissa);
  if (cause == DE3I_TRACE_TOO_LONG)
    return de3i_inverse_fail(
        job->inverse, DE3_INVERSION_FAILED,
        "the Laplace transform still oscillates at Im p = %.3g: if it has a factor like exp(-c*p), "
        "that hides a jump or a corner; give the kernel in time, with step(x - c)",
        frequency);
  const double complex p = abscissa + 1 / job->span;
  double complex value = 0;
  if (cause == DE3I_TRACE_SINGULAR && de3i_transform_at(job, 1, &p, &value) == DE3I_TRACED &&
      fabs(cimag(value)) > DE3I_CLEAN * cabs(value))
    return de3i_inverse_fail(
        job->inverse, DE3_INVERSION_FAILED,
        "the Laplace transform is not real for real p (it is %.3g%+.3gi at p = %.3g): "
        "its function is complex, or the formula is on the wrong branch",
        creal(value), cimag(value), creal(p));
  return de3i_inverse_fail(job->inverse, DE3_INVERSION_FAILED,
                           "the Laplace transform has a pole or a branch cut right of Re p = %.3g "
                           "(near |p| = %.1g): its function overflows "
                           "on this interval, or the formula is on the wrong branch",
                           abscissa, frequency + abscissa);
}

/* Bisects to within 1 / span: an abscissa too large by d costs a factor exp(d t) in accuracy. */
static de3i_trace bisect(de3i_inversion *job, walk *w, double low) {
  double *high = &job->inverse->abscissa;
  *high = MAX_GROWTH / job->inverse->length;
  de3i_trace result = survey_line(job, w, *high);
  if (result != DE3I_TRACED)
    return result;
  while (*high - low > 0.5 / job->span) {
    const double middle = 0.5 * (low + *high);
    result = survey_line(job, w, middle);
    if (result == DE3I_TRACE_ABORTED || result == DE3I_TRACE_TOO_LONG)
      return result;
    *(result == DE3I_TRACED ? high : &low) = middle;
  }
  return result == DE3I_TRACED ? result : survey_line(job, w, *high);
}

/* F is never called left of a given abscissa, but what is right of it is still checked. */
bool de3i_find_abscissa(de3i_inversion *job, double given) {
  de3_inverse *inverse = job->inverse;
  inverse->abscissa = fmax(given, 0);
  if (given * inverse->length > MAX_GROWTH)
    return de3i_inverse_fail(inverse, DE3_INVERSION_FAILED,
                             "with the abscissa %.6g the kernel overflows before the lag %.6g",
                             given, inverse->length);
  walk w = {0};
  de3i_trace result = survey_line(job, &w, inverse->abscissa);
  if (result == DE3I_TRACE_SINGULAR || result == DE3I_TRACE_NOT_FINITE)
    result = bisect(job, &w, inverse->abscissa);
  free(w.chord.arcs);
  return result == DE3I_TRACED || refuse(job, result, inverse->abscissa);
}
