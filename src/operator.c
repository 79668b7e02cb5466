/* The operator on [a, b]: its nodes, its matrix A and the powers of A. */
#include "src/operator.h"
#include "src/constants.h"
#include "src/simd.h"
#include <float.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Of m numbers each: three for the unit grid, then t, from_left, to_right and the weights. */
enum { NODE_ARRAYS = 7 };

const char *de3i_grid_fault(const de3_grid *grid) {
  if (!grid)
    return "the grid is NULL";
  if (!de3i_map_is_known(grid->map))
    return "the map is neither DE3_MAP_DE nor DE3_MAP_TANH";
  if (!(grid->h >= 1e-6 && grid->h <= 1e6))
    return "h must be between 1e-6 and 1e6";
  if (grid->left < 0 || grid->right < 0 || (grid->left == 0 && grid->right == 0))
    return "left and right must be at least 0, and not both 0";
  if (grid->left >= DE3_MAX_NODES - grid->right)
    return "the grid has more than " DE3_TEXT_OF(DE3_MAX_NODES) " nodes";
  return NULL;
}

static const char *interval_fault(double a, double b) {
  if (!isfinite(b - a))
    return "a, b and b - a must be finite";
  if (!(a < b))
    return "a must be below b";
  if (nextafter(a, b) == b || b - a < DBL_MIN / DBL_EPSILON)
    return "the interval is too short for double precision";
  return NULL;
}

/* Each time comes from its nearer end, and is kept off it. */
static void place_nodes(de3_operator *op, double a, double b) {
  const size_t m = op->unit.m;
  const double length = b - a, first = nextafter(a, b), last = nextafter(b, a);
  double *t = op->storage + 3 * m, *from_left = t + m, *to_right = from_left + m;
  op->weights = to_right + m;
  for (size_t j = 0; j < m; j++) {
    from_left[j] = fmax(length * op->unit.x[j], DBL_MIN);
    to_right[j] = fmax(length * op->unit.rest[j], DBL_MIN);
    t[j] = from_left[j] < to_right[j] ? fmax(a + from_left[j], first) : fmin(b - to_right[j], last);
    op->weights[j] = length * op->unit.weight[j];
  }
  op->nodes = (de3_times){m, t, from_left, to_right, a, b};
}

de3_status de3i_operator_new(const de3_grid *grid, double a, double b, bool with_matrix,
                             de3_operator **op, const char **message) {
  if (!op)
    return de3i_report(DE3_INVALID_ARGUMENT, "the place for the operator is NULL", message);
  *op = NULL;
  const char *fault = de3i_grid_fault(grid);
  fault = fault ? fault : interval_fault(a, b);
  if (fault)
    return de3i_report(DE3_INVALID_ARGUMENT, fault, message);
  const size_t m = (size_t)grid->left + (size_t)grid->right + 1;
  de3_operator *made =
      malloc(sizeof *made + (NODE_ARRAYS + (with_matrix ? m : 0)) * m * sizeof(double));
  if (!made)
    return de3i_report(DE3_OUT_OF_MEMORY, "out of memory", message);
  made->grid = *grid;
  de3i_grid_init(&made->unit, grid->map == DE3_MAP_DE, grid->h, grid->left, grid->right,
                 made->storage);
  place_nodes(made, a, b);
  made->matrix = with_matrix ? made->storage + NODE_ARRAYS * m : NULL;
  if (with_matrix) {
    sinc_grid scaled = made->unit;
    scaled.weight = made->weights;
    de3i_grid_matrix(&scaled, made->matrix);
  }
  *op = made;
  return de3i_report(DE3_OK, NULL, message);
}

de3_status de3_operator_new(const de3_grid *grid, double a, double b, de3_operator **op,
                            const char **message) {
  return de3i_operator_new(grid, a, b, true, op, message);
}

void de3_operator_free(de3_operator *op) {
  free(op);
}

size_t de3_operator_size(const de3_operator *op) {
  return op ? op->unit.m : 0;
}

const de3_grid *de3_operator_grid(const de3_operator *op) {
  return op ? &op->grid : NULL;
}

const de3_times *de3_operator_nodes(const de3_operator *op) {
  return op ? &op->nodes : NULL;
}

const double *de3_operator_weights(const de3_operator *op) {
  return op ? op->weights : NULL;
}

const double *de3_operator_matrix(const de3_operator *op) {
  return op ? op->matrix : NULL;
}

/* y = A x. OpenBLAS would wake its threads for this from 96 nodes on. */
DE3_CLONES static void multiply(size_t m, const double *a, const double *x, double *y) {
  memset(y, 0, m * sizeof *y);
  for (size_t j = 0; j < m; j++) {
#pragma omp simd
    for (size_t i = 0; i < m; i++)
      y[i] += a[i + j * m] * x[j];
  }
}

de3_status de3_operator_apply(const de3_operator *op, int power, size_t rows, const double *values,
                              double *out) {
  if (!op || power < 0 || rows > SIZE_MAX / sizeof *out / op->unit.m)
    return DE3_INVALID_ARGUMENT;
  if (rows == 0)
    return DE3_OK;
  if (!values || !out)
    return DE3_INVALID_ARGUMENT;
  const size_t m = op->unit.m;
  double *before = malloc(m * sizeof *before);
  if (!before)
    return DE3_OUT_OF_MEMORY;
  memmove(out, values, rows * m * sizeof *out);
  for (double *row = out; row < out + rows * m; row += m) {
    for (int k = 0; k < power; k++) {
      memcpy(before, row, m * sizeof *row);
      multiply(m, op->matrix, before, row);
    }
  }
  free(before);
  return DE3_OK;
}
