/* The coefficients are differentiated later, so their sums are taken in long double. */
#include "solvers/fitted/series.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define PI_LONG 3.14159265358979323846264338327950288L

double de3i_series_node(size_t i, size_t m) {
  return (double)cosl(PI_LONG * (long double)(2 * i + 1) / (long double)(2 * m));
}

/* For each of the lines of m values, c_k = (2 / m) sum of v_i cos(k (2 i + 1) pi / 2 m), with c_0
 * halved. The result is transposed: out[k * lines + line]. */
static bool transform(size_t lines, size_t m, const double *values, size_t kept, double *out) {
  const size_t period = 4 * m;
  long double *cosine = calloc(period, sizeof *cosine);
  if (!cosine)
    return false;
  for (size_t i = 0; i < period; i++)
    cosine[i] = cosl(PI_LONG * (long double)i / (long double)(2 * m));
  for (size_t line = 0; line < lines; line++)
    for (size_t k = 0; k < kept; k++) {
      long double sum = 0;
      for (size_t i = 0, angle = k; i < m; i++) {
        sum += values[line * m + i] * cosine[angle];
        angle += 2 * k;
        angle -= angle >= period ? period : 0;
      }
      out[k * lines + line] = (double)(sum * (k ? 2 : 1) / (long double)m);
    }
  free(cosine);
  return true;
}

bool de3i_series_through(size_t ny, size_t nx, const double *values, series out) {
  double *half = calloc(ny * out.columns, sizeof *half);
  const bool done = half && transform(ny, nx, values, out.columns, half) &&
                    transform(out.columns, ny, half, out.rows, out.c);
  free(half);
  return done;
}

/* Clenshaw's recurrence, b_k = c_k + 2 x b_(k+1) - b_(k+2); the last step has x for 2 x. */
static void sum_row(size_t n, const double *c, size_t count, const double *x, double *sum) {
  double before[SERIES_BLOCK] = {0};
  memset(sum, 0, count * sizeof *sum);
  for (size_t k = n; k-- > 0;)
    for (size_t i = 0; i < count; i++) {
      const double next = c[k] + (k ? 2 : 1) * x[i] * sum[i] - before[i];
      before[i] = sum[i];
      sum[i] = next;
    }
}

void de3i_series_add(series p, size_t count, const double *x, const double *y, double *out) {
  double row[SERIES_BLOCK], sum[SERIES_BLOCK] = {0}, before[SERIES_BLOCK] = {0};
  for (size_t j = p.rows; j-- > 0;) {
    sum_row(p.columns, p.c + j * p.columns, count, x, row);
    for (size_t i = 0; i < count; i++) {
      const double next = row[i] + (j ? 2 : 1) * y[i] * sum[i] - before[i];
      before[i] = sum[i];
      sum[i] = next;
    }
  }
  for (size_t i = 0; i < count; i++)
    out[i] += sum[i];
}

double de3i_series_at_start(series p) {
  long double bound = 0;
  for (size_t j = 0; j < p.rows; j++) {
    long double sum = 0;
    for (size_t k = 0; k < p.columns; k++)
      sum += (k % 2 ? -1 : 1) * p.c[j * p.columns + k];
    bound += fabsl(sum);
  }
  return (double)bound;
}

/* With Clenshaw's b_k at the end, the quotient has the coefficients b_1, 2 b_2, 2 b_3, ... */
void de3i_series_deflate(series p, double end) {
  for (double *c = p.c; c < p.c + p.rows * p.columns; c += p.columns) {
    long double b = 0, before = 0;
    for (size_t k = p.columns; k-- > 0;) {
      const long double next = c[k] + 2 * end * b - before;
      c[k] = (double)((k ? 2 : 1) * b);
      before = b;
      b = next;
    }
  }
}

/* d_(k-1) = d_(k+1) + 2 k c_k, with d_0 halved. */
static void differentiate_line(size_t n, size_t stride, double *c) {
  long double d = 0, before = 0;
  for (size_t k = n; k-- > 0;) {
    const long double next = before + 2 * (long double)k * c[k * stride];
    c[k * stride] = (double)(k ? d : d / 2);
    before = d;
    d = next;
  }
}

void de3i_series_differentiate(series p, double factor, double *scratch) {
  const size_t n = p.columns, size = p.rows * n;
  memcpy(scratch, p.c, size * sizeof *scratch);
  for (size_t k = 0; k < n; k++)
    differentiate_line(p.rows, n, scratch + k);
  de3i_series_deflate((series){p.rows, n, scratch}, 1);
  for (size_t j = 0; j < p.rows; j++)
    differentiate_line(n, 1, p.c + j * n);
  /* (1 + y) T_j = T_j + (T_(j+1) + T_|j-1|) / 2. The last row of p_y is 0. */
  for (size_t i = 0; i + n < size; i++) {
    p.c[i] -= scratch[i];
    p.c[i + n] -= scratch[i] / 2;
    p.c[i < n ? i + n : i - n] -= scratch[i] / 2;
  }
  for (size_t i = 0; i < size; i++)
    p.c[i] *= factor;
}
