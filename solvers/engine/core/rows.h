/* Small operations on rows of numbers, inline because the rows are short. */
#ifndef DE3_ENGINE_ROWS_H
#define DE3_ENGINE_ROWS_H

#include <float.h>
#include <math.h>
#include <stddef.h>
#include <string.h>

/* No distance or divisor is smaller than this; it leaves room above underflow for products. */
#define TINY 1e-290

/* fmax and fmin without their rules for NaN, which make them library calls. */
static inline double larger(double x, double y) {
  return x > y ? x : y;
}

static inline double smaller(double x, double y) {
  return x < y ? x : y;
}

static inline double clamp(double x, double low, double high) {
  return smaller(larger(x, low), high);
}

static inline void row_copy(size_t count, const double *from, double *to) {
  memcpy(to, from, count * sizeof *to);
}

/* Rows of at least LANE_WIDTH numbers are worked in whole vectors: the last overlaps the one
 * before. That suits any operation that may be done twice. */
enum { LANE_WIDTH = 4 };
typedef double lanes
    __attribute__((vector_size(LANE_WIDTH * sizeof(double)), aligned(8), may_alias));

static inline size_t next_lanes(size_t first, size_t count) {
  size_t next = first + LANE_WIDTH;
  return next >= count ? count : next + LANE_WIDTH > count ? count - LANE_WIDTH : next;
}

static inline void row_fill(size_t count, double value, double *row) {
  for (size_t i = 0; i < count; i++)
    row[i] = value;
}

static inline double row_dot(size_t count, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t i = 0; i < count; i++)
    sum += x[i] * y[i];
  return sum;
}

/* The largest |x[i]|. */
static inline double row_size(size_t count, const double *x) {
  double size = 0;
#pragma omp simd reduction(max : size)
  for (size_t i = 0; i < count; i++)
    size = larger(size, fabs(x[i]));
  return size;
}

/* The index of the first NaN or infinity, or count. */
static inline size_t row_first_bad(size_t count, const double *x) {
  double zero = 0;
#pragma omp simd reduction(+ : zero)
  for (size_t i = 0; i < count; i++)
    zero += x[i] * 0;
  if (zero == 0)
    return count;
  size_t i = 0;
  while (isfinite(x[i]))
    i++;
  return i;
}

/* How many of the sorted numbers are below `value`. */
static inline size_t count_below(size_t count, const double *sorted, double value) {
  size_t low = 0;
  while (low < count) {
    size_t middle = low + (count - low) / 2;
    *(sorted[middle] < value ? &low : &count) = middle + (sorted[middle] < value);
  }
  return low;
}

#endif
