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

/* (-1)^k for node j */
static double node_sign(const sinc_grid *grid, size_t j) {
  return (j + (size_t)grid->left) % 2 ? -1 : 1;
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

typedef struct group {
  double v0, v1, v2, v3, v4, v5, v6, v7;
} group;

/* numerator / d for eight d, by one division and products: a vector division costs as much as 30
 * multiplications. The d lie between 1e-19 and 1e16, so their product stays in range. */
DE3_INLINE group divide(double numerator, group d) {
  const double d01 = d.v0 * d.v1, d23 = d.v2 * d.v3, d45 = d.v4 * d.v5, d67 = d.v6 * d.v7;
  const double low = d01 * d23, high = d45 * d67;
  const double all = numerator / (low * high);
  const double over_low = all * high, over_high = all * low;
  const double q01 = over_low * d23, q23 = over_low * d01;
  const double q45 = over_high * d67, q67 = over_high * d45;
  return (group){q01 * d.v1, q01 * d.v0, q23 * d.v3, q23 * d.v2,
                 q45 * d.v5, q45 * d.v4, q67 * d.v7, q67 * d.v6};
}

DE3_INLINE group load(const double *v) {
  return (group){v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]};
}

DE3_INLINE group differences(double z, group k) {
  return (group){z - k.v0, z - k.v1, z - k.v2, z - k.v3, z - k.v4, z - k.v5, z - k.v6, z - k.v7};
}

DE3_INLINE double dot(group a, group b) {
  return (a.v0 * b.v0 + a.v1 * b.v1 + a.v2 * b.v2 + a.v3 * b.v3) +
         (a.v4 * b.v4 + a.v5 * b.v5 + a.v6 * b.v6 + a.v7 * b.v7);
}

DE3_INLINE group nodes_from(double k) {
  return (group){k, k + 1, k + 2, k + 3, k + 4, k + 5, k + 6, k + 7};
}

/* sums[i] += the sum over eight nodes from k on of c[j] sine[i] / (z[i] - k - j) */
DE3_CLONES static void add_group(const point_block *block, double k, const double *c,
                                 double *sums) {
  const size_t count = de3i_whole_lanes(block->count);
  const group nodes = nodes_from(k), coefficients = load(c);
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    sums[i] += dot(coefficients, divide(block->sine[i], differences(block->z[i], nodes)));
}

/* The signed coefficients (-1)^k c_j of the eight nodes from `first` on; 0 past the last node. */
static void coefficients_of(const sinc_grid *grid, const double *values, double at_left,
                            double at_right, size_t first, double *c) {
  double sign = node_sign(grid, first);
  for (size_t i = 0, j = first; i < GROUP; i++, j++, sign = -sign)
    c[i] = j < grid->m ? sign * (values[j] - at_left * grid->rest[j] - at_right * grid->x[j]) : 0;
}

DE3_CLONES static void add_line(const point_block *block, double at_left, double at_right,
                                double *sums) {
  const size_t count = de3i_whole_lanes(block->count);
#pragma omp simd
  for (size_t i = 0; i < count; i++)
    sums[i] += at_left * block->rest[i] + at_right * block->x[i];
}

static void interpolate_block(const sinc_grid *grid, const point_block *block, const double *values,
                              double *out) {
  const size_t last = grid->m - 1;
  const double at_left = values[0] / grid->rest[0], at_right = values[last] / grid->x[last];
  _Alignas(64) double sums[BLOCK];
  memset(sums, 0, de3i_whole_lanes(block->count) * sizeof *sums);
  for (size_t j = 0; j <= last; j += GROUP) {
    double c[GROUP];
    coefficients_of(grid, values, at_left, at_right, j, c);
    add_group(block, (double)j - grid->left, c, sums);
  }
  add_line(block, at_left, at_right, sums);
  memcpy(out, sums, block->count * sizeof *out);
}

void de3i_grid_interpolate(const sinc_grid *grid, size_t rows, const double *values, size_t count,
                           const double *x, const double *rest, double *out, size_t out_stride) {
  point_block block;
  for (size_t i = 0; i < count; i += BLOCK) {
    locate(grid, at_most(count - i, BLOCK), x + i, rest + i, &block);
    for (size_t r = 0; r < rows; r++)
      interpolate_block(grid, &block, values + r * grid->m, out + r * out_stride + i);
  }
}

/* sums[j] = the sum over the points of sine[i] / (k + j - z[i]). Here the vectors run along the
 * nodes, and eight points share a division. */
DE3_CLONES static void sum_over_points(const point_block *block, double k, size_t nodes,
                                       double *sums) {
  const int count = (int)de3i_whole_lanes(nodes);
  _Alignas(64) double node[BLOCK];
#pragma omp simd
  for (int j = 0; j < count; j++) {
    node[j] = k + j;
    sums[j] = 0;
  }
  for (size_t i = 0; i < block->count; i += GROUP) {
    const group z = load(block->z + i), sine = load(block->sine + i);
#pragma omp simd
    for (int j = 0; j < count; j++)
      sums[j] += dot(sine, divide(1, differences(node[j], z)));
  }
}

/* sums[j] += the sum over the points of weight[i] sinc(z[i] - k_j) */
static void add_sinc_sums(const sinc_grid *grid, point_block *block, const double *weight,
                          double *sums) {
  for (size_t i = 0; i < block->count; i++)
    block->sine[i] *= weight[i];
  for (size_t first = 0; first < grid->m; first += BLOCK) {
    _Alignas(64) double part[BLOCK];
    const size_t nodes = at_most(grid->m - first, BLOCK);
    sum_over_points(block, (double)first - grid->left, nodes, part);
    for (size_t j = 0; j < nodes; j++)
      sums[first + j] -= node_sign(grid, first + j) * part[j];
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
  point_block block;
  memset(sums, 0, grid->m * sizeof *sums);
  for (size_t i = 0; i < count; i += BLOCK) {
    locate(grid, at_most(count - i, BLOCK), x + i, rest + i, &block);
    add_sinc_sums(grid, &block, weight + i, sums);
  }
  /* The two end functions are 1 - x and x, less their sinc series over the other nodes. */
  const double left =
      inner_product(count, weight, rest) - inner_product(last, grid->rest + 1, sums + 1);
  const double right = inner_product(count, weight, x) - inner_product(last, grid->x, sums);
  sums[0] = left / grid->rest[0];
  sums[last] = right / grid->x[last];
}
