/* The maps, the nodes and the matrix A. The basis is in basis.c. */
#include "src/grid.h"
#include "src/constants.h"
#include "src/simd.h"
#include "src/vector_math.h"
#include <gsl/gsl_sf_expint.h>
#include <math.h>

/* With v = pi sinh u or v = u: x = 1 / (1 + exp(-v)), and dx/du = x (1 - x) dv/du. */
void de3i_grid_init(sinc_grid *grid, bool double_exponential, double h, int left, int right,
                    double *storage) {
  const size_t m = (size_t)left + (size_t)right + 1;
  double *x = storage, *rest = storage + m, *weight = storage + 2 * m;
  *grid = (sinc_grid){double_exponential, h, left, right, m, x, rest, weight};
  for (size_t j = 0; j < m; j++)
    x[j] = fabs((double)j - left) * h;
  if (double_exponential)
    de3i_vector_exp(m, x, x);
  for (size_t j = 0; j < m; j++) {
    const double grown = x[j], shrunk = double_exponential ? 1 / grown : 0;
    weight[j] = double_exponential ? h * (DE3_PI / 2) * (grown + shrunk) : h;
    x[j] = double_exponential ? (DE3_PI / 2) * (shrunk - grown) : -grown;
  }
  de3i_vector_exp(m, x, x);
  for (size_t j = 0; j < m; j++) {
    const double far = 1 / (1 + x[j]), near = x[j] * far;
    x[j] = j < (size_t)left ? near : far;
    rest[j] = j < (size_t)left ? far : near;
    weight[j] = near > 0 ? weight[j] * near * far : 0;
  }
}

/* exp(-|v|): the nearer distance over the farther one, which cannot overflow. */
DE3_CLONES static void distance_ratios(size_t count, const double *x, const double *rest,
                                       double *ratio) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) {
    const double near = x[i] < rest[i] ? x[i] : rest[i], far = x[i] < rest[i] ? rest[i] : x[i];
    const double quotient = near / far;
    ratio[i] = quotient > 0 ? quotient : 1;
  }
}

/* From -|v| to exp |u| = |w| + sqrt(1 + w^2), where w = v / pi. */
DE3_CLONES static void exp_of_asinh(size_t count, double *v) {
#pragma omp simd
  for (size_t i = 0; i < count; i++) {
    const double w = v[i] * (1 / DE3_PI);
    v[i] = sqrt(1 + w * w) - w;
  }
}

DE3_CLONES static void restore_signs(size_t count, const double *x, const double *rest, double *u) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    u[i] = copysign(u[i], x[i] - rest[i]);
}

void de3i_grid_inverse_map(bool double_exponential, size_t count, const double *x,
                           const double *rest, double *u) {
  distance_ratios(count, x, rest, u);
  de3i_vector_log(count, u, u);
  if (double_exponential) {
    exp_of_asinh(count, u);
    de3i_vector_log(count, u, u);
  }
  restore_signs(count, x, rest, u);
}

/* GSL's error handler aborts, so GSL sees only arguments for which it has no error to raise.
 * Beyond 2^53 the integral is within rounding of its limit. */
double de3i_sinc_integral(double z) {
  if (fabs(z) < 0x1p53)
    return gsl_sf_Si(DE3_PI * z) / DE3_PI;
  return isnan(z) ? z : copysign(0.5, z);
}

/* 1/2 - sigma_k = (-1)^k f(pi k) / pi, where f(x) ~ (1 - 2!/x^2 + 4!/x^4 - ...) / x. From k = 12
 * on, 16 terms are exact to rounding, at a small part of the cost of Si. */
static double sigma_tail(size_t k) {
  if (k < 12)
    return 0.5 - de3i_sinc_integral((double)k);
  const double inverse = 1 / (DE3_PI * (double)k), square = inverse * inverse;
  double sum = 1;
  for (int n = k < 32 ? 30 : 12; n > 0; n -= 2)
    sum = 1 - n * (n - 1) * square * sum;
  return (k % 2 ? -inverse : inverse) * sum * (1 / DE3_PI);
}

DE3_CLONES static void scaled_copy(size_t count, double factor, const double *from, double *to) {
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    to[i] = factor * from[i];
}

/* Before their weights, the first and last columns hold every entry of the Toeplitz factor. */
void de3i_grid_matrix(const sinc_grid *grid, double *a) {
  const size_t m = grid->m;
  double *first = a, *last = a + (m - 1) * m;
  for (size_t k = 0; k < m; k++) {
    last[m - 1 - k] = sigma_tail(k);
    first[k] = 1 - last[m - 1 - k];
  }
  for (size_t j = 1; j + 1 < m; j++) {
    scaled_copy(j, grid->weight[j], last + (m - 1 - j), a + j * m);
    scaled_copy(m - j, grid->weight[j], first, a + j * m + j);
  }
  scaled_copy(m, grid->weight[0], first, first);
  if (m > 1)
    scaled_copy(m, grid->weight[m - 1], last, last);
}
