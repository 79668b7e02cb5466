/* A sinc grid on (0, 1), its integration matrix A and its basis omega. Any interval is a scaling.
 *
 * A point is given by its distances to both ends, x and rest = 1 - x, each at full relative
 * precision. Matrices are column-major. Nothing here allocates. */
#ifndef DE3_GRID_H
#define DE3_GRID_H

#include <stdbool.h>
#include <stddef.h>

typedef struct sinc_grid {
  bool double_exponential; /* x = 1 / (1 + exp(-pi sinh u)); otherwise 1 / (1 + exp(-u)) */
  double h;
  int left, right;  /* the paper's M and N: node j is at u = (j - left) h */
  size_t m;         /* left + right + 1 */
  double *x, *rest; /* the nodes */
  double *weight;   /* h dx/du at the nodes */
} sinc_grid;

/* `storage` holds 3 m numbers, and lives as long as the grid. The basis needs m >= 2. */
void de3i_grid_init(sinc_grid *grid, bool double_exponential, double h, int left, int right,
                    double *storage);

/* The inverse map: u[i] for points inside (0, 1), and 0 for any other point. */
void de3i_grid_inverse_map(bool double_exponential, size_t count, const double *x,
                           const double *rest, double *u);

/* Si(pi z) / pi, the integral of sinc from 0 to z: the paper's sigma at whole z. */
double de3i_sinc_integral(double z);

/* a[i + j m] = (1/2 + Si(pi (i - j)) / pi) weight[j] */
void de3i_grid_matrix(const sinc_grid *grid, double *a);

/* out[r * out_stride + i] = sum over j of values[r * m + j] omega_j(x[i]), for `rows` functions.
 * Points may be nodes, and may be 0 or 1. */
void de3i_grid_interpolate(const sinc_grid *grid, size_t rows, const double *values, size_t count,
                           const double *x, const double *rest, double *out, size_t out_stride);

/* One function, with the line through the ends given: out[i] = at_left rest[i] + at_right x[i],
 * plus the sinc series of what that line leaves of `values`. */
void de3i_grid_series(const sinc_grid *grid, const double *values, double at_left, double at_right,
                      size_t count, const double *x, const double *rest, double *out);

/* The transpose of de3i_grid_interpolate, for a quadrature of the basis:
 * sums[j] = sum over i of weight[i] omega_j(x[i]). */
void de3i_grid_integrate_basis(const sinc_grid *grid, size_t count, const double *x,
                               const double *rest, const double *weight, double *sums);

/* The same with plain sinc functions at the two ends as well. */
void de3i_grid_integrate_sincs(const sinc_grid *grid, size_t count, const double *x,
                               const double *rest, const double *weight, double *sums);

#endif
