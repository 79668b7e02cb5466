/* U takes the matrix's place, and L and the reciprocals of U's diagonal follow it. Each factor
 * is zero outside its triangle, so every update runs over whole aligned vectors. Rows are swapped
 * only in the columns still to come, and the solve swaps as it goes. */
#include "solvers/engine/small_lu.h"

#include "solvers/engine/rows.h"
#include "src/simd.h"

enum { LANES = SMALL_LU_LANES };

static inline void subtract_multiple(size_t from, size_t to, double factor,
                                     const double *restrict column, double *restrict x) {
  for (size_t i = from; i < to; i += LANES)
#pragma omp simd
    for (size_t k = 0; k < LANES; k++)
      x[i + k] -= factor * column[i + k];
}

static inline double swap_into_place(double *x, size_t k, size_t pivot) {
  double value = x[pivot];
  if (pivot != k) {
    x[pivot] = x[k];
    x[k] = value;
  }
  return value;
}

DE3_CLONES static bool factor(size_t size, double *restrict u, double *restrict l, int *pivots) {
  size_t stride = small_lu_stride(size);
  for (size_t k = 0; k < size; k++) {
    double *column = u + k * stride;
    double *multipliers = l + k * stride;
    /* The diagonal serves unless it is much the smaller, which saves most swaps. */
    size_t pivot = k;
    double largest = row_size(size - k, column + k);
    if (fabs(column[k]) < 0.25 * largest)
      while (fabs(column[pivot]) < largest)
        pivot++;
    double reciprocal = 1 / swap_into_place(column, k, pivot);
    if (!isfinite(reciprocal))
      return false;
    pivots[k] = (int)pivot;
    size_t from = k / LANES * LANES;
    for (size_t i = from; i < stride; i += LANES)
#pragma omp simd
      for (size_t j = 0; j < LANES; j++) {
        double entry = column[i + j];
        multipliers[i + j] = i + j > k ? entry * reciprocal : 0;
        column[i + j] = i + j >= k ? 0 : entry;
      }
    for (double *later = column + stride; later < u + size * stride; later += stride) {
      double head = swap_into_place(later, k, pivot);
      if (head != 0)
        subtract_multiple(from, stride, head, multipliers, later);
    }
    l[size * stride + k] = reciprocal;
  }
  return true;
}

bool de3i_small_lu_factor(size_t size, double *a, int *pivots) {
  return factor(size, a, a + size * small_lu_stride(size), pivots);
}

DE3_CLONES static void solve(size_t size, const double *u, const double *l, const int *pivots,
                             double *x) {
  size_t stride = small_lu_stride(size);
  _Alignas(64) double y[SMALL_LU_ROWS];
  row_fill(LANES, 0, y + stride - LANES);
  row_copy(size, x, y);
  for (size_t k = 0; k < size; k++)
    subtract_multiple(k / LANES * LANES, stride, swap_into_place(y, k, (size_t)pivots[k]),
                      l + k * stride, y);
  for (size_t k = size; k-- > 0;) {
    x[k] = y[k] * l[size * stride + k];
    subtract_multiple(0, k, x[k], u + k * stride, y);
  }
}

void de3i_small_lu_solve(size_t size, const double *a, const int *pivots, double *x) {
  solve(size, a, a + size * small_lu_stride(size), pivots, x);
}
