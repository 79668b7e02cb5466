/* The operator's basis at the caller's points. */
#include "src/operator.h"
#include <stdint.h>
#include <stdlib.h>

enum { BLOCK = 256 };

/* The caller's points: times, or else distances to the ends. */
typedef struct points {
  size_t count;
  const double *t, *from_left, *to_right;
} points;

/* Some of them, on (0, 1). A point outside the interval is NaN, and so is every value at it. */
typedef struct unit_points {
  size_t count;
  bool any_outside; /* in this block or an earlier one */
  double x[BLOCK], rest[BLOCK];
} unit_points;

static void scale_points(const de3_operator *op, const points *all, size_t first,
                         unit_points *block) {
  block->count = all->count - first < BLOCK ? all->count - first : BLOCK;
  const double a = op->nodes.left, b = op->nodes.right, inverse = 1 / (b - a);
  for (size_t i = 0; i < block->count; i++) {
    const double x = (all->t ? all->t[first + i] - a : all->from_left[first + i]) * inverse;
    const double rest = (all->t ? b - all->t[first + i] : all->to_right[first + i]) * inverse;
    /* Distances that the caller got by subtraction add up to the length only roughly. */
    const bool inside = x >= 0 && rest >= 0 && fabs(x + rest - 1) < 1e-6;
    block->x[i] = inside ? x : (double)NAN;
    block->rest[i] = inside ? rest : (double)NAN;
    block->any_outside |= !inside;
  }
}

static bool can_evaluate(const de3_operator *op, de3_basis basis, size_t rows, size_t count) {
  const size_t most = SIZE_MAX / sizeof(double);
  return op && (basis == DE3_BASIS_FULL || basis == DE3_BASIS_SINC_LEFT) &&
         rows <= most / op->unit.m && (rows == 0 || count <= most / rows);
}

/* With a plain sinc on the left, the line that the basis takes out starts from 0. */
static void interpolate(const sinc_grid *unit, de3_basis basis, size_t rows, const double *values,
                        const unit_points *block, double *out, size_t stride) {
  if (basis == DE3_BASIS_FULL) {
    de3i_grid_interpolate(unit, rows, values, block->count, block->x, block->rest, out, stride);
    return;
  }
  const size_t last = unit->m - 1;
  for (size_t r = 0; r < rows; r++, values += unit->m)
    de3i_grid_series(unit, values, 0, values[last] / unit->x[last], block->count, block->x,
                     block->rest, out + r * stride);
}

static de3_status evaluate(const de3_operator *op, de3_basis basis, size_t rows,
                           const double *values, points all, double *out) {
  if (!can_evaluate(op, basis, rows, all.count))
    return DE3_INVALID_ARGUMENT;
  if (rows == 0 || all.count == 0)
    return DE3_OK;
  if (!values || !out || !(all.t || (all.from_left && all.to_right)))
    return DE3_INVALID_ARGUMENT;
  unit_points block;
  block.any_outside = false;
  for (size_t i = 0; i < all.count; i += BLOCK) {
    scale_points(op, &all, i, &block);
    interpolate(&op->unit, basis, rows, values, &block, out + i, all.count);
  }
  return block.any_outside ? DE3_INVALID_ARGUMENT : DE3_OK;
}

de3_status de3_operator_eval(const de3_operator *op, de3_basis basis, size_t rows,
                             const double *values, size_t count, const double *t, double *out) {
  return evaluate(op, basis, rows, values, (points){.count = count, .t = t}, out);
}

de3_status de3_operator_eval_distances(const de3_operator *op, de3_basis basis, size_t rows,
                                       const double *values, size_t count, const double *from_left,
                                       const double *to_right, double *out) {
  return evaluate(op, basis, rows, values, (points){count, NULL, from_left, to_right}, out);
}

de3_status de3i_operator_series(const de3_operator *op, const double *values, double at_right,
                                size_t count, const double *t, double *out) {
  if (count > 0 && !t)
    return DE3_INVALID_ARGUMENT;
  unit_points block;
  block.any_outside = false;
  for (size_t i = 0; i < count; i += BLOCK) {
    scale_points(op, &(points){.count = count, .t = t}, i, &block);
    de3i_grid_series(&op->unit, values, 0, at_right, block.count, block.x, block.rest, out + i);
  }
  return block.any_outside ? DE3_INVALID_ARGUMENT : DE3_OK;
}

/* The m values of the basis at one point: a quadrature with one node of weight 1. */
static void basis_at(const sinc_grid *unit, de3_basis basis, double x, double rest, double *omega) {
  const double one = 1;
  double first = 0;
  if (basis == DE3_BASIS_SINC_LEFT) {
    de3i_grid_integrate_sincs(unit, 1, &x, &rest, &one, omega);
    first = omega[0];
  }
  de3i_grid_integrate_basis(unit, 1, &x, &rest, &one, omega);
  if (basis == DE3_BASIS_SINC_LEFT)
    omega[0] = first;
}

de3_status de3_operator_basis(const de3_operator *op, de3_basis basis, size_t count,
                              const double *t, double *omega) {
  const size_t m = de3_operator_size(op);
  if (m == 0 || !can_evaluate(op, basis, m, count) || (count > 0 && (!t || !omega)))
    return DE3_INVALID_ARGUMENT;
  double *column = malloc(m * sizeof *column);
  if (!column)
    return DE3_OUT_OF_MEMORY;
  unit_points point;
  point.any_outside = false;
  for (size_t i = 0; i < count; i++) {
    scale_points(op, &(points){.count = 1, .t = t + i}, 0, &point);
    basis_at(&op->unit, basis, point.x[0], point.rest[0], column);
    for (size_t j = 0; j < m; j++)
      omega[j * count + i] = isnan(point.x[0]) ? (double)NAN : column[j];
  }
  free(column);
  return point.any_outside ? DE3_INVALID_ARGUMENT : DE3_OK;
}
