/* The basis omega, from one sine a point: sinc(z - k) = (-1)^k (sin(pi z) / pi) / (z - k).
 *
 * With L = v_first / rest_first and R = v_last / x_last, the sum of v_j omega_j(x) is
 *   L (1 - x) + R x + the sum of c_j sinc(z - k_j),  c_j = v_j - L rest_j - R x_j,
 * where z = u(x) / h and k_j = j - left. */
#include "src/constants.h"
#include "src/grid.h"
#include "src/simd.h"
#include "src/vector_math.h"
#include <float.h>
#include <math.h>
#include <string.h>

enum {
  BLOCK = 128, /* points, or nodes, in the stack arrays */
  GROUP = 8    /* terms that share one division */
};

/* Up to BLOCK points, padded to whole vectors with points whose sine is 0. */
typedef struct point_block {
  size_t count;
  _Alignas(64) double x[BLOCK];
  double rest[BLOCK];
  double z[BLOCK];    /* never a whole number */
  double sine[BLOCK]; /* sin(pi z) / pi; 0 at the ends, where every sinc vanishes */
} point_block;

static size_t at_most(size_t count, size_t limit) {
  return count < limit ? count : limit;
}

DE3_INLINE double nearest_whole(double z) {
  const double shifted = z + 0x1.8p52;
  return shifted - 0x1.8p52;
}

/* From u to z, and to an angle within pi/2 that has the sine of pi z. The reduction is exact, so
 * the sine keeps its relative precision next to a node. A z on a node moves by its last bit. */
DE3_CLONES static void reduce_angles(double h, point_block *block) {
  const size_t count = de3i_whole_lanes(block->count);
  const double nodes_per_unit = 1 / h;
#pragma omp simd
  for (size_t i = 0; i < count; i++) {
    const double exact = block->z[i] * nodes_per_unit;
    const double nudge = exact == nearest_whole(exact) ? DBL_EPSILON : 0;
    const double z = exact + nudge * (fabs(exact) + 0x1p-10);
    const double turn = z - 2 * nearest_whole(z / 2);
    const double size = fabs(turn), mirrored = 1 - size;
    block->z[i] = z;
    block->sine[i] = DE3_PI * copysign(size < mirrored ? size : mirrored, turn);
  }
}

DE3_CLONES static void scale_sines(point_block *block) {
  const size_t count = de3i_whole_lanes(block->count);
#pragma omp simd
  for (size_t i = 0; i < count; i++) {
    const double near = block->x[i] < block->rest[i] ? block->x[i] : block->rest[i];
    block->sine[i] *= (1 / DE3_PI) * (near > 0);
  }
}

static void copy_padded(size_t count, const double *from, double padding, double *to) {
  const size_t whole = de3i_whole_lanes(count);
  for (size_t i = 0; i < DE3_LANES; i++)
    to[whole - DE3_LANES + i] = padding;
  memcpy(to, from, count * sizeof *to);
}

static void locate(const sinc_grid *grid, size_t count, const double *x, const double *rest,
                   point_block *block) {
  const size_t whole = de3i_whole_lanes(count);
  block->count = count;
  copy_padded(count, x, 0, block->x);
  copy_padded(count, rest, 1, block->rest);
  de3i_grid_inverse_map(grid->double_exponential, whole, block->x, block->rest, block->z);
  reduce_angles(grid->h, block);
  de3i_vector_sin(whole, block->sine, block->sine);
  scale_sines(block);
}

/* The sum of n[i] / (z - p[i]) over a GROUP, on a common denominator: a vector division costs as
 * much as 30 multiplications. Each difference lies between 1e-19 and 1e16, and the callers scale n,
 * so the products stay in range. */
DE3_INLINE double sum_of_poles(double z, const double *p, const double *n) {
  const double d0 = z - p[0], d1 = z - p[1], d2 = z - p[2], d3 = z - p[3];
  const double d4 = z - p[4], d5 = z - p[5], d6 = z - p[6], d7 = z - p[7];
  const double d01 = d0 * d1, d23 = d2 * d3, d45 = d4 * d5, d67 = d6 * d7;
  const double n01 = n[0] * d1 + n[1] * d0, n23 = n[2] * d3 + n[3] * d2;
  const double n45 = n[4] * d5 + n[5] * d4, n67 = n[6] * d7 + n[7] * d6;
  const double d03 = d01 * d23, n03 = n01 * d23 + n23 * d01;
  const double d47 = d45 * d67, n47 = n45 * d67 + n67 * d45;
  return (n03 * d47 + n47 * d03) / (d03 * d47);
}

/* A power of two that brings the sum of the |v[i]| within 2^500 of 1. */
DE3_INLINE double scale_of(size_t count, const double *v) {
  double size = 0;
#pragma omp simd reduction(+ : size)
  for (size_t i = 0; i < count; i++)
    size += fabs(v[i]);
  if (size > 0x1p-200 && size < 0x1p200)
    return 1;
  return size > 1 ? 0x1p600 : 0x1p-600;
}

/* sums[i] += the sum over j of residue[j] / (z[i] - pole[j]). All arrays are padded. */
DE3_CLONES static void add_poles(size_t poles, const double *restrict pole,
                                 const double *restrict residue, size_t count,
                                 const double *restrict z, double *restrict sums) {
  const size_t whole = de3i_whole_lanes(count);
  for (size_t j = 0; j < poles; j += GROUP) {
#pragma omp simd
    for (size_t i = 0; i < whole; i++)
      sums[i] += sum_of_poles(z[i], pole + j, residue + j);
  }
}

/* k[j] and (-1)^k[j] for the nodes from `first` on, padded with the whole numbers that follow. */
typedef struct node_block {
  size_t count;
  _Alignas(64) double k[BLOCK];
  double sign[BLOCK];
} node_block;

DE3_CLONES static void number_nodes(const sinc_grid *grid, size_t first, node_block *nodes) {
  nodes->count = at_most(grid->m - first, BLOCK);
  const int whole = (int)de3i_whole_lanes(nodes->count), start = (int)first - grid->left;
#pragma omp simd
  for (int j = 0; j < whole; j++) {
    nodes->k[j] = start + j;
    nodes->sign[j] = (start + j) % 2 ? -1 : 1;
  }
}

/* One function at a block of points. `nodes` holds the first block of nodes, before and after. */
DE3_CLONES static void sum_series(const sinc_grid *grid, const double *values, double at_left,
                                  double at_right, node_block *nodes, const point_block *points,
                                  double *out) {
  const size_t whole = de3i_whole_lanes(points->count);
  const double scale = scale_of(grid->m, values), inverse = 1 / scale;
  _Alignas(64) double sums[BLOCK], c[BLOCK];
  memset(sums, 0, whole * sizeof *sums);
  for (size_t first = 0; first < grid->m; first += BLOCK) {
    const double *v = values + first, *x = grid->x + first, *rest = grid->rest + first;
    const size_t count = nodes->count;
    memset(c + de3i_whole_lanes(count) - GROUP, 0, GROUP * sizeof *c);
#pragma omp simd
    for (size_t j = 0; j < count; j++)
      c[j] = nodes->sign[j] * inverse * (v[j] - at_left * rest[j] - at_right * x[j]);
    add_poles(count, nodes->k, c, whole, points->z, sums);
    if (grid->m > BLOCK)
      number_nodes(grid, first + BLOCK < grid->m ? first + BLOCK : 0, nodes);
  }
#pragma omp simd
  for (size_t i = 0; i < whole; i++)
    sums[i] =
        sums[i] * points->sine[i] * scale + (at_left * points->rest[i] + at_right * points->x[i]);
  memcpy(out, sums, points->count * sizeof *out);
}

void de3i_grid_series(const sinc_grid *grid, const double *values, double at_left, double at_right,
                      size_t count, const double *x, const double *rest, double *out) {
  point_block points;
  node_block nodes;
  number_nodes(grid, 0, &nodes);
  for (size_t i = 0; i < count; i += BLOCK) {
    locate(grid, at_most(count - i, BLOCK), x + i, rest + i, &points);
    sum_series(grid, values, at_left, at_right, &nodes, &points, out + i);
  }
}

void de3i_grid_interpolate(const sinc_grid *grid, size_t rows, const double *values, size_t count,
                           const double *x, const double *rest, double *out, size_t out_stride) {
  const size_t last = grid->m - 1;
  point_block points;
  node_block nodes;
  number_nodes(grid, 0, &nodes);
  for (size_t i = 0; i < count; i += BLOCK) {
    locate(grid, at_most(count - i, BLOCK), x + i, rest + i, &points);
    for (size_t r = 0; r < rows; r++) {
      const double *v = values + r * grid->m;
      sum_series(grid, v, v[0] / grid->rest[0], v[last] / grid->x[last], &nodes, &points,
                 out + r * out_stride + i);
    }
  }
}

/* sums[j] += the sum over the points of weight[i] sinc(z[i] - k_j). Now the points are the poles,
 * and the vectors run along the nodes. */
DE3_CLONES static void add_sinc_sums(const sinc_grid *grid, point_block *points,
                                     const double *weight, double *sums) {
  const size_t count = points->count;
  const double scale = scale_of(count, weight), inverse = 1 / scale;
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    points->sine[i] *= inverse * weight[i];
  for (size_t first = 0; first < grid->m; first += BLOCK) {
    _Alignas(64) double part[BLOCK];
    node_block nodes;
    number_nodes(grid, first, &nodes);
    memset(part, 0, de3i_whole_lanes(nodes.count) * sizeof *part);
    add_poles(count, points->z, points->sine, nodes.count, nodes.k, part);
#pragma omp simd
    for (size_t j = 0; j < nodes.count; j++)
      sums[first + j] -= nodes.sign[j] * scale * part[j];
  }
}

void de3i_grid_integrate_sincs(const sinc_grid *grid, size_t count, const double *x,
                               const double *rest, const double *weight, double *sums) {
  point_block points;
  memset(sums, 0, grid->m * sizeof *sums);
  for (size_t i = 0; i < count; i += BLOCK) {
    locate(grid, at_most(count - i, BLOCK), x + i, rest + i, &points);
    add_sinc_sums(grid, &points, weight + i, sums);
  }
}

DE3_CLONES static double inner_product(size_t count, const double *a, const double *b) {
  const size_t whole = count - count % DE3_LANES;
  double lanes[DE3_LANES] = {0}, sum = 0;
  for (size_t i = 0; i < whole; i += DE3_LANES) {
#pragma omp simd
    for (size_t l = 0; l < DE3_LANES; l++)
      lanes[l] += a[i + l] * b[i + l];
  }
  for (size_t i = whole; i < count; i++)
    sum += a[i] * b[i];
  return sum + (((lanes[0] + lanes[4]) + (lanes[1] + lanes[5])) +
                ((lanes[2] + lanes[6]) + (lanes[3] + lanes[7])));
}

void de3i_grid_integrate_basis(const sinc_grid *grid, size_t count, const double *x,
                               const double *rest, const double *weight, double *sums) {
  const size_t last = grid->m - 1;
  de3i_grid_integrate_sincs(grid, count, x, rest, weight, sums);
  /* The two end functions are 1 - x and x, less their sinc series over the other nodes. */
  const double left =
      inner_product(count, weight, rest) - inner_product(last, grid->rest + 1, sums + 1);
  const double right = inner_product(count, weight, x) - inner_product(last, grid->x, sums);
  sums[0] = left / grid->rest[0];
  sums[last] = right / grid->x[last];
}
