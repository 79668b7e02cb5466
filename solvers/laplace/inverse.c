/* The public face of a Laplace inversion, and the reading of its table. */
#include "solvers/laplace/inversion.h"
#include "src/simd.h"

#include <math.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LANES = 4, MANTISSA_BITS = 52, EXPONENT_BIAS = 1023 };

bool de3i_inverse_fail(de3_inverse *inverse, de3_status status, const char *format, ...) {
  if (inverse->status != DE3_OK)
    return false;
  inverse->status = status;
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(inverse->message, sizeof inverse->message, format, arguments);
  va_end(arguments);
  return false;
}

static bool check_arguments(de3_inverse *inverse, de3_complex_function transform, double abscissa,
                            double tolerance) {
  const char *fault = NULL;
  if (!transform)
    fault = "the Laplace transform is NULL";
  else if (!isfinite(abscissa))
    fault = "the abscissa of the Laplace transform is not finite";
  else if (!(inverse->length >= 1e-250 && inverse->length <= 1e250))
    fault = "the length of an inverse Laplace transform must lie between 1e-250 and 1e250";
  else if (!(tolerance > 0))
    fault = "the tolerance of an inverse Laplace transform must be above 0";
  return !fault || de3i_inverse_fail(inverse, DE3_INVALID_ARGUMENT, "%s", fault);
}

static void judge_error(const de3i_inversion *job, double tolerance) {
  const de3i_survey *survey = &job->survey;
  if (job->inverse->error <= fmin(tolerance, 1e-3))
    return;
  char cause[160] = "";
  const double horizon = ldexp(1 / job->span, survey->octaves);
  if (!survey->negligible && horizon < 1e100)
    (void)snprintf(
        cause, sizeof cause, ": its formula %s near |p| = %.1g; rewrite it for large p%s",
        survey->ending == DE3I_TRACED ? "cancels" : "is not finite", horizon,
        survey->ending == DE3I_TRACED ? "" : ", with tanh or exp(-x) in place of sinh and cosh");
  else if (job->inverse->decays_slowly)
    (void)snprintf(cause, sizeof cause,
                   ": it decays so slowly that it can only be the whole kernel of an integral");
  de3i_inverse_fail(job->inverse, DE3_INVERSION_FAILED,
                    "the Laplace transform can be inverted to a relative error of %.1e only, not "
                    "%.1e%s",
                    job->inverse->error, fmin(tolerance, 1e-3), cause);
}

de3_status de3_inverse_new(de3_complex_function transform, void *user, double abscissa,
                           double length, double tolerance, de3_inverse **inverse) {
  if (!inverse)
    return DE3_INVALID_ARGUMENT;
  de3_inverse *table = *inverse = calloc(1, sizeof *table);
  if (!table)
    return DE3_OUT_OF_MEMORY;
  table->length = length;
  table->error = INFINITY;
  if (!check_arguments(table, transform, abscissa, tolerance))
    return table->status;
  table->top = ilogb(nextafter(length, 0)) + 1;
  de3i_inversion *job = de3i_inversion_new(transform, user, table);
  if (!job)
    de3i_inverse_fail(table, DE3_OUT_OF_MEMORY, "out of memory");
  else if (de3i_find_abscissa(job, abscissa) && de3i_fit_asymptote(job) && de3i_tabulate(job))
    judge_error(job, tolerance);
  de3i_inversion_free(job);
  return table->status;
}

void de3_inverse_free(de3_inverse *inverse) {
  if (!inverse)
    return;
  for (int k = 0; k < inverse->count; k++)
    free(inverse->octaves[k].pieces);
  free(inverse->octaves);
  free(inverse);
}

const char *de3_inverse_message(const de3_inverse *inverse) {
  if (!inverse)
    return "out of memory";
  return inverse->status == DE3_OK ? "inverted" : inverse->message;
}

double de3_inverse_error(const de3_inverse *inverse) {
  return inverse ? inverse->error : INFINITY;
}

/* The piece that holds x, read from the bits of x, and the place in it on [-1, 1]. NULL outside. */
DE3_INLINE const de3i_piece *locate(const de3_inverse *inverse, double x, double *place,
                                    int *terms) {
  uint64_t bits = 0;
  memcpy(&bits, &x, sizeof bits);
  bits--; /* a piece holds its right end */
  const int k = inverse->top - 1 + EXPONENT_BIAS - (int)(bits >> MANTISSA_BITS);
  if (k < 0 || k >= inverse->count || x > inverse->length)
    return NULL;
  const de3i_octave *octave = &inverse->octaves[k];
  const uint64_t mantissa = (UINT64_C(1) << MANTISSA_BITS) - 1;
  *place =
      (double)(int64_t)(((bits & (mantissa >> octave->depth)) + 1) << octave->depth) * 0x1p-51 - 1;
  if (octave->terms > *terms)
    *terms = octave->terms;
  return &octave->pieces[(bits & mantissa) >> (MANTISSA_BITS - octave->depth)];
}

static double outside(const de3_inverse *inverse, double x) {
  if (x < 0)
    return 0;
  return x <= inverse->length ? de3i_asymptote_at(&inverse->asymptote, x) : NAN;
}

/* One point's share of Clenshaw's recurrence. */
typedef struct lane {
  const double *c;
  double twice, b1, b2; /* twice the place */
} lane;

static const double no_piece[DE3I_TERMS] = {0};

DE3_INLINE lane open_lane(const de3_inverse *inverse, double x, int *terms) {
  double place = 0;
  const de3i_piece *piece = locate(inverse, x, &place, terms);
  return (lane){piece ? piece->c : no_piece, 2 * place, 0, 0};
}

DE3_INLINE void step(lane *l, int n) {
  const double b = (l->c[n] - l->b2) + l->twice * l->b1;
  l->b2 = l->b1;
  l->b1 = b;
}

DE3_INLINE double close_lane(const de3_inverse *inverse, const lane *l, double x) {
  return l->c == no_piece ? outside(inverse, x) : (0.5 * l->twice * l->b1 - l->b2) + l->c[0];
}

/* Four points at once hide the recurrence's latency; vector gathers would be slower. */
DE3_CLONES static void eval_lanes(const de3_inverse *inverse, const double *x, double *out) {
  int terms = 1;
  lane a = open_lane(inverse, x[0], &terms);
  lane b = open_lane(inverse, x[1], &terms);
  lane c = open_lane(inverse, x[2], &terms);
  lane d = open_lane(inverse, x[3], &terms);
  for (int n = terms - 1; n > 0; n--) {
    step(&a, n);
    step(&b, n);
    step(&c, n);
    step(&d, n);
  }
  out[0] = close_lane(inverse, &a, x[0]);
  out[1] = close_lane(inverse, &b, x[1]);
  out[2] = close_lane(inverse, &c, x[2]);
  out[3] = close_lane(inverse, &d, x[3]);
}

void de3i_table_eval(const de3_inverse *inverse, size_t count, const double *x, double *out) {
  const size_t whole = count - count % LANES;
  for (size_t i = 0; i < whole; i += LANES)
    eval_lanes(inverse, x + i, out + i);
  if (whole == count)
    return;
  double rest[LANES] = {-1, -1, -1, -1};
  memcpy(rest, x + whole, (count - whole) * sizeof *x);
  eval_lanes(inverse, rest, rest);
  memcpy(out + whole, rest, (count - whole) * sizeof *out);
}

static void table_error(const de3_inverse *inverse, size_t count, const double *x, double *out) {
  for (size_t i = 0; i < count; i++) {
    double place = 0;
    int terms = 0;
    const de3i_piece *piece = locate(inverse, x[i], &place, &terms);
    out[i] = piece ? piece->error : inverse->asymptote_error * fabs(outside(inverse, x[i]));
  }
}

static de3_status read_table(void (*reader)(const de3_inverse *, size_t, const double *, double *),
                             const de3_inverse *inverse, size_t count, const double *x,
                             double *out) {
  if (!inverse || (count > 0 && (!x || !out)))
    return DE3_INVALID_ARGUMENT;
  if (inverse->status != DE3_OK) {
    for (size_t i = 0; i < count; i++)
      out[i] = NAN;
    return inverse->status;
  }
  bool inside = true;
  for (size_t i = 0; i < count; i++)
    inside &= x[i] <= inverse->length;
  reader(inverse, count, x, out);
  return inside ? DE3_OK : DE3_INVALID_ARGUMENT;
}

de3_status de3_inverse_eval(const de3_inverse *inverse, size_t count, const double *x,
                            double *out) {
  return read_table(de3i_table_eval, inverse, count, x, out);
}

de3_status de3_inverse_eval_error(const de3_inverse *inverse, size_t count, const double *x,
                                  double *error) {
  return read_table(table_error, inverse, count, x, error);
}
