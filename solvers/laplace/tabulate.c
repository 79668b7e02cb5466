/* The table: Chebyshev pieces on each octave of t, from the length down to where the asymptote
 * takes over. One line gives the values; a second, with no sample of F in common, checks them. */
#include "solvers/laplace/inversion.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { N = DE3I_TERMS, MAX_DEPTH = 13, MAX_LINE_OCTAVES = 6 };

typedef struct builder {
  de3i_inversion *job;
  de3i_line line, check;
  double nodes[N];
  double to_chebyshev[N][N]; /* [node][degree] */
} builder;

static void set_nodes(builder *b) {
  double cosines[4 * N];
  for (int k = 0; k < 4 * N; k++)
    cosines[k] = (double)cosl(3.14159265358979323846264338L * k / (2 * N));
  for (int j = 0; j < N; j++) {
    b->nodes[j] = cosines[2 * j + 1];
    for (int n = 0; n < N; n++)
      b->to_chebyshev[j][n] = (n ? 2.0 : 1.0) / N * cosines[n * (2 * j + 1) % (4 * N)];
  }
}

/* Fits one piece and adds it to the octave. False if its series has not converged. */
static bool fit_piece(const builder *b, de3i_octave *octave, double start, double noise,
                      size_t piece) {
  const double width = ldexp(start, -octave->depth);
  const double centre = start + ((double)piece + 0.5) * width;
  double *c = octave->pieces[piece].c;
  double t[N];
  double f[N];
  for (int j = 0; j < N; j++) {
    t[j] = centre + 0.5 * width * b->nodes[j];
    c[j] = 0;
  }
  de3i_line_invert(&b->line, start, t, f);
  double mean = 0;
  for (int j = 0; j < N; j++) {
    for (int n = 0; n < N; n++)
      c[n] += b->to_chebyshev[j][n] * (f[j] - f[N / 2]);
    mean += fabs(f[j]) / N;
  }
  c[0] += f[N / 2];
  double slope = 0; /* rounding t to a double moves f by eps t |f'| */
  for (int n = 1; n < N; n++)
    slope += n * fabs(c[n]);
  noise = noise * exp(b->line.sigma * centre) + DBL_EPSILON * (mean + slope * (centre / width));
  const double tail = fmax(fabs(c[N - 1]), fmax(fabs(c[N - 2]), fabs(c[N - 3])));
  int terms = N;
  while (terms > 0 && fabs(c[terms - 1]) <= 0.25 * noise)
    c[--terms] = 0;
  if (terms > octave->terms)
    octave->terms = terms;
  const double within = fmin(width, b->job->inverse->length - (centre - 0.5 * width));
  octave->pieces[piece].error = (noise + tail) / 8;
  octave->error += within * octave->pieces[piece].error;
  return tail <= noise + 1e-305;
}

/* Pieces short enough that none hides a pulse between its nodes, or grows much. */
static int least_depth(const builder *b, double start) {
  const double pieces = start * fmax(de3i_line_bandwidth(&b->line, start) / 256, b->line.sigma / 2);
  return pieces > 1 ? ilogb(pieces) + 1 : 0;
}

static bool fit_octave(const builder *b, de3i_octave *octave, double start) {
  de3_inverse *inverse = b->job->inverse;
  const double noise = de3i_line_noise(&b->line, start);
  for (int depth = least_depth(b, start); depth <= MAX_DEPTH; depth++) {
    const double within = ceil(ldexp(inverse->length / start - 1, depth));
    const size_t pieces = (size_t)fmin(within, ldexp(1, depth));
    free(octave->pieces);
    *octave = (de3i_octave){
        .pieces = malloc(pieces * sizeof(de3i_piece)), .count = pieces, .depth = depth};
    if (!octave->pieces)
      return de3i_inverse_fail(inverse, DE3_OUT_OF_MEMORY, "out of memory");
    size_t piece = 0;
    while (piece < pieces && fit_piece(b, octave, start, noise, piece))
      piece++;
    if (piece == pieces)
      return true;
  }
  return de3i_inverse_fail(
      inverse, DE3_INVERSION_FAILED,
      "the inverse Laplace transform oscillates too fast to tabulate near the "
      "lag %.3g, or has too sharp a pulse there; shorten the interval, or give the kernel in time",
      start);
}

/* Compares the table with the second line, at points of the golden-ratio sequence. The pieces
 * share what it finds in proportion to their rounding. */
static void check_octave(const builder *b, de3i_octave *octave, double start) {
  const de3_inverse *inverse = b->job->inverse;
  const double width = fmin(start, inverse->length - start);
  double t[N];
  double table[N];
  double f[N];
  for (int j = 0; j < N; j++)
    t[j] = start + width * fmod(0.97 + 0.6180339887498949 * j, 1);
  de3i_table_eval(inverse, N, t, table);
  de3i_line_invert(&b->check, start, t, f);
  double difference = 0;
  for (int j = 0; j < N; j++) {
    difference += fabs(table[j] - f[j]) / N;
    octave->mass += width * fabs(table[j]) / N;
  }
  const double measured = 2 * width * difference + 2 * DBL_EPSILON * octave->mass;
  for (size_t i = 0; i < octave->count && octave->error > 0; i++)
    octave->pieces[i].error *= 1 + measured / octave->error;
  octave->error += measured;
}

/* A line's rounding is in proportion to p F(p) where it crosses the real axis, so it serves the
 * octaves from k on until that has fallen fourfold. */
static int octaves_served(const de3i_inversion *job, int k) {
  int count = 1;
  while (count < MAX_LINE_OCTAVES && k + count + 12 <= job->survey.octaves &&
         job->survey.noise[k + count + 12] < DE3I_CLEAN &&
         ldexp(fabs(job->real_values[k + count]), count + 2) >= fabs(job->real_values[k]))
    count++;
  return count;
}

/* Where F falls steeply, the line for octave k moves right by some doublings, towards the saddle
 * point of F(p) exp(pt), unless its rounding is already tiny beside the last octave's integral. */
static int doublings_to_saddle(const de3i_inversion *job, int k) {
  const double enough = k > 0 ? 1e-8 * fmin(1, job->inverse->octaves[0].mass) : 0;
  const double room = 700 - job->inverse->abscissa * ldexp(job->span, -k);
  int best = 0;
  double least = INFINITY;
  for (int j = 0; ldexp(1.5, j) < room && k + j < job->survey.octaves && least > enough; j++) {
    const double size = fmax(fabs(job->real_values[k + j]), fabs(job->real_values[k + j + 1]));
    const double rounding = ldexp(size + DBL_MIN, j) * exp(ldexp(1, j));
    if (rounding < 0.5 * least) {
      least = rounding;
      best = j;
    }
  }
  return best;
}

/* Traces the two lines for octave k and those below it that they can serve. */
static de3i_trace trace_lines(builder *b, int k, int *served) {
  const int doublings = doublings_to_saddle(b->job, k);
  *served = doublings > 0 ? 1 : octaves_served(b->job, k);
  const double longest = ldexp(b->job->span, -k);
  const double shortest = ldexp(longest, -*served);
  const double offset = (ldexp(1, doublings) + 0.5) / longest;
  const de3i_trace result = de3i_line_trace(b->job, &b->line, offset, shortest);
  if (result != DE3I_TRACED)
    return result;
  return de3i_line_trace(b->job, &b->check, offset - 0.4 / longest, shortest);
}

/* Stops early, with no failure, where the lines would need F beyond the survey. */
static bool fill(builder *b) {
  de3i_inversion *job = b->job;
  de3_inverse *inverse = job->inverse;
  for (int k = 0, served = 0;; k++, served--) {
    const double end = ldexp(job->span, -k);
    if (k > 0 && (end <= job->asymptotic_lag || end < 1e-300))
      return true;
    if (served == 0) {
      const de3i_trace result = trace_lines(b, k, &served);
      if (result != DE3I_TRACED)
        return (k > 0 && result != DE3I_TRACE_ABORTED) ||
               de3i_inverse_fail(inverse, DE3_INVERSION_FAILED,
                                 "the Laplace transform overflows, oscillates or is lost in "
                                 "rounding at |p| = %.3g, too soon to invert it",
                                 ldexp(1 / job->span, job->survey.octaves));
    }
    inverse->count++;
    if (!fit_octave(b, &inverse->octaves[k], 0.5 * end))
      return false;
    check_octave(b, &inverse->octaves[k], 0.5 * end);
  }
}

/* The largest ratio, over T, of the integrals of |error| and of |f| up to T. Where the second is
 * still below 1 and below its final value, the lesser of those two stands in for it. */
static double relative_error(de3i_inversion *job) {
  de3_inverse *inverse = job->inverse;
  const double lag = ldexp(job->span, -inverse->count);
  const double width = lag / (1 + inverse->asymptote.exponent);
  const double asymptote = de3i_asymptote_at(&inverse->asymptote, lag);
  const double above = nextafter(lag, INFINITY);
  double table = 0;
  de3i_table_eval(inverse, 1, &above, &table);
  double error = width * fabs(table - asymptote) + 2 * de3i_asymptote_error(job, lag);
  double mass = width * fabs(table);
  inverse->asymptote_error = mass > error ? error / mass + 4 * DBL_EPSILON : 1;
  double total = mass;
  for (int k = 0; k < inverse->count; k++)
    total += inverse->octaves[k].mass;
  double worst = DBL_EPSILON;
  for (int k = inverse->count - 1; k >= 0; k--) {
    mass += inverse->octaves[k].mass;
    error += inverse->octaves[k].error;
    if (!isfinite(error + mass))
      return INFINITY;
    if (error > 0)
      worst = fmax(worst, error / fmax(mass, fmin(1, total)));
  }
  return worst;
}

bool de3i_tabulate(de3i_inversion *job) {
  de3_inverse *inverse = job->inverse;
  inverse->octaves = calloc((size_t)job->survey.octaves + 4, sizeof *inverse->octaves);
  if (!inverse->octaves)
    return de3i_inverse_fail(inverse, DE3_OUT_OF_MEMORY, "out of memory");
  builder b = {.job = job};
  set_nodes(&b);
  const bool filled = fill(&b);
  free(b.line.path.arcs);
  free(b.check.path.arcs);
  if (filled)
    inverse->error = relative_error(job);
  return filled;
}
