/* Chebyshev series on the square [-1, 1]^2: the sum of c[j * columns + k] T_j(y) T_k(x).
 * A function of x alone has one row. */
#ifndef DE3_FITTED_SERIES_H
#define DE3_FITTED_SERIES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct series {
  size_t rows, columns;
  double *c;
} series;

enum { SERIES_BLOCK = 32 }; /* points that are summed side by side */

/* Node i of m, the zeros of T_m. */
double de3i_series_node(size_t i, size_t m);

/* The first coefficients of the polynomial through values[j * nx + i] at the nodes (x_i, y_j).
 * False when memory ran out. */
bool de3i_series_through(size_t ny, size_t nx, const double *values, series out);

/* Adds the series at up to SERIES_BLOCK points to out. */
void de3i_series_add(series p, size_t count, const double *x, const double *y, double *out);

/* A bound on |p(-1, y)|. */
double de3i_series_at_start(series p);

/* Replaces p by (p(x, y) - p(end, y)) / (x - end), where end is -1 or 1. */
void de3i_series_deflate(series p, double end);

/* Replaces p by factor (p_x + (1 + y) / (1 - x) p_y). The scratch has room for p. */
void de3i_series_differentiate(series p, double factor, double *scratch);

#endif
