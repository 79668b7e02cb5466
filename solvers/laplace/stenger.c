/* Stenger's form of a convolution, F(A) g, where K(p) = F(1 / p) is the kernel's transform:
 *   F(A) g = 1 / pi Re of the integral of K(p) / p (I - p A)^-1 g over p = sigma + iw, w > 0.
 * The line runs between the singularities of K and the reciprocals of A's eigenvalues. */
#include "solvers/laplace/inversion.h"
#include "src/matrix_function.h"
#include "src/operator.h"

#include <float.h>
#include <stdlib.h>

/* Times the length: the Schur form holds no eigenvalue below the reciprocal of this. */
#define HIGHEST_FREQUENCY 1e15
#define CHECK_REACH 6.0 /* |u| at which the DE map is within 1e-275 of an end */

typedef struct matrix_function {
  de3_complex_function f;
  void *user;
} matrix_function;

static int transform(size_t count, const de3_complex *p, de3_complex *out, void *user) {
  const matrix_function *function = user;
  de3_complex s[DE3I_TERMS];
  for (size_t i = 0; i < count; i++) {
    const double complex reciprocal = 1 / (p[i].re + I * p[i].im);
    s[i] = (de3_complex){creal(reciprocal), cimag(reciprocal)};
  }
  return function->f(count, s, out, function->user);
}

static void add_path(const de3i_inversion *job, const de3i_path *path, de3i_resolvents *sum) {
  for (const de3i_arc *arc = path->arcs; arc < path->arcs + path->count; arc++)
    for (int j = 0; j < DE3I_TERMS; j++) {
      const double complex p = arc->centre + arc->half * job->nodes[j];
      const double weight = job->weights[j] * cimag(arc->half) / DE3_PI;
      de3i_resolvents_add(sum, p, weight * arc->values[j] / p);
    }
}

/* Climbs the line in steps that stay short beside the distance to the resolvent's poles. Where K
 * gives out, so does the sum, and the check shows what that costs. */
static de3_status integrate(matrix_function *function, de3_inverse *kernel, de3i_resolvents *sum) {
  de3i_inversion *job = de3i_inversion_new(transform, function, kernel);
  if (!job)
    return DE3_OUT_OF_MEMORY;
  const double unit = 1 / kernel->length;
  const double sigma = kernel->abscissa + unit;
  double size = 0;
  for (double low = 0; low < HIGHEST_FREQUENCY * unit;) {
    const double longest = fmax(low, unit);
    const double clear = 0.7 * de3i_resolvents_distance(sum, sigma + I * low);
    const double high = low + fmin(longest, fmax(clear, longest / 64));
    job->scratch.count = 0;
    if (de3i_path_extend(job, &job->scratch, sigma + I * low, sigma + I * high,
                         DBL_EPSILON * size) != DE3I_TRACED)
      break;
    add_path(job, &job->scratch, sum);
    size = fmax(size, job->scratch.arcs[0].size / 16);
    low = high;
  }
  de3i_inversion_free(job);
  return kernel->status;
}

/* The other route, at node i: the tabulated kernel against the interpolant of g, by the DE rule
 * with 2 reach + 1 points. `work` has room for four times as many numbers. */
static double product_form(const de3_operator *op, const de3_inverse *kernel, const double *g,
                           size_t i, size_t reach, double *work) {
  const size_t count = 2 * reach + 1;
  const double h = CHECK_REACH / (double)reach;
  double *at = work;
  double *from_left = at + count;
  double *lag = from_left + count;
  double *weight = lag + count;
  for (size_t j = 0; j < count; j++)
    at[j] = h * ((double)j - (double)reach);
  de3_map_forward(DE3_MAP_DE, 0, 1, count, at, NULL, from_left, lag, weight);
  const double length = fmin(op->nodes.from_left[i], kernel->length);
  for (size_t j = 0; j < count; j++) {
    from_left[j] *= length;
    lag[j] = fmax(lag[j] * length, DBL_MIN);
  }
  de3_inverse_eval(kernel, count, lag, at);
  for (size_t j = 0; j < count; j++) {
    weight[j] *= h * length * at[j];
    lag[j] += op->nodes.to_right[i];
  }
  de3_operator_eval_distances(op, DE3_BASIS_FULL, 1, g, count, from_left, lag, at);
  double value = 0;
  for (size_t j = 0; j < count; j++)
    value += weight[j] * at[j];
  return value;
}

/* Twice the largest gap between the two routes, beside the size of the result. */
static de3_status check(const de3_operator *op, const de3_inverse *kernel, size_t rows,
                        const double *values, const double *out, double *error) {
  const size_t m = op->nodes.count;
  const size_t reach = 192 + m;
  double *work = malloc(4 * (2 * reach + 1) * sizeof *work);
  if (!work)
    return DE3_OUT_OF_MEMORY;
  *error = 0;
  for (size_t r = 0; r < rows; r++) {
    double gap = 0;
    double size = DBL_MIN;
    for (size_t i = 0; i < m; i++) {
      const double value = product_form(op, kernel, values + r * m, i, reach, work);
      const double difference = fabs(out[r * m + i] - value);
      gap = isfinite(difference) ? fmax(gap, difference) : INFINITY;
      size = fmax(size, fabs(value));
    }
    *error = fmax(*error, 2 * gap / fmin(size, DBL_MAX) + kernel->error);
  }
  free(work);
  return DE3_OK;
}

static de3_status apply(const de3_operator *op, matrix_function *function, double abscissa,
                        size_t rows, const double *values, double *out, double *error) {
  de3_inverse *kernel = NULL;
  de3i_resolvents *sum = NULL;
  const double length = op->nodes.right - op->nodes.left;
  de3_status status = de3_inverse_new(transform, function, abscissa, length, 1, &kernel);
  if (status == DE3_OK)
    status = de3i_resolvents_new(op->nodes.count, op->matrix, rows, values, &sum);
  if (status == DE3_OK)
    status = integrate(function, kernel, sum);
  if (status == DE3_OK) {
    de3i_resolvents_get(sum, out);
    status = check(op, kernel, rows, values, out, error);
  }
  de3i_resolvents_free(sum);
  de3_inverse_free(kernel);
  return status;
}

static const char *explain(de3_status status) {
  switch (status) {
  case DE3_OK:
    return NULL;
  case DE3_TOLERANCE_NOT_REACHED:
    return "F(A) g is further from the convolution than the tolerance: take more nodes, or use "
           "de3_convolve";
  case DE3_INVERSION_FAILED:
    return "F(1/p) is not a Laplace transform that can be inverted; de3_inverse_new tells why";
  case DE3_INVALID_ARGUMENT:
    return "the abscissa is not finite, or the interval's length is outside 1e-250 to 1e250";
  case DE3_CALLBACK_FAILED:
    return "the callback for F failed";
  case DE3_NO_CONVERGENCE:
    return "the Schur form of A could not be computed";
  default:
    return "out of memory";
  }
}

static const char *argument_fault(const de3_operator *op, size_t rows, const double *values,
                                  const double *out, double tolerance) {
  if (!op || !values || !out || values == out)
    return "the operator, values and out must not be NULL, and out must not be values";
  if (rows == 0 || rows > 100000)
    return "the number of rows must lie between 1 and 100000";
  for (size_t i = 0; i < rows * op->nodes.count; i++)
    if (!isfinite(values[i]))
      return "a value of g is not finite";
  return tolerance > 0 ? NULL : "the tolerance must be above 0";
}

de3_status de3_operator_function(const de3_operator *op, de3_complex_function f, void *user,
                                 double abscissa, double tolerance, size_t rows,
                                 const double *values, double *out, double *error,
                                 const char **message) {
  double estimate = INFINITY;
  const char *fault = f ? argument_fault(op, rows, values, out, tolerance) : "F is NULL";
  de3_status status = DE3_INVALID_ARGUMENT;
  if (!fault) {
    matrix_function function = {f, user};
    status = apply(op, &function, abscissa, rows, values, out, &estimate);
    if (status == DE3_OK && !(estimate <= tolerance))
      status = DE3_TOLERANCE_NOT_REACHED;
    fault = explain(status);
  }
  if (error)
    *error = estimate;
  return de3i_report(status, fault, message);
}
