/* In the real Schur basis of A, every power of A is block triangular, so the Newton system falls
 * into one n x n system for each diagonal block, solved from the last block back. Other weights
 * nearly commute with A, and their block triangular part serves.
 *
 * A 2 x 2 block is alpha I + beta K with K = [0, kappa; -1/kappa, 0]. K acts on u1 + i kappa u2 as
 * -i does, which makes its two real systems one complex one. */
#include "solvers/engine/failure.h"
#include "solvers/engine/frozen.h"

#include <cblas.h>
#include <complex.h>
#include <lapacke.h>

typedef struct schur_system {
  frozen_matrix frozen;
  const double *source; /* the weights whose Schur form is held */
  double source_sum;    /* tells new weights at the same address */
  buffer form;          /* T, then U */
  buffer operators;     /* U' op U for each, then scratch */
  buffer factors, pivots, work;
  bool banded;
  size_t height; /* of a stored matrix */
} schur_system;

/* The weights that govern the system: the first stage's, or the first term's. */
static const double *leading_weights(const solver *s) {
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    if (!is_fredholm(t) && !is_general(t))
      return t->weights;
  return s->panel.rule->a;
}

static outcome decompose(solver *s, schur_system *b) {
  size_t m = s->panel.m;
  const double *weights = leading_weights(s);
  double sum = row_dot(m * m, weights, weights);
  if (weights == b->source && sum == b->source_sum)
    return FINE;
  b->source = NULL;
  double *t = reserve_doubles(&s->lasting, &b->form, 2 * m * m + 40 * m);
  if (!t)
    return de3i_fail_for_memory(s);
  double *u = t + m * m;
  double *work = u + m * m;
  row_copy(m * m, weights, t);
  lapack_int size = (lapack_int)m;
  lapack_int selected = 0;
  if (row_first_bad(m * m, t) < m * m ||
      LAPACKE_dgees_work(LAPACK_COL_MAJOR, 'V', 'N', NULL, size, t, size, &selected, work, work + m,
                         u, size, work + 2 * m, 38 * size, NULL))
    return DIVERGED;
  b->source = weights;
  b->source_sum = sum;
  return FINE;
}

static void transform_operators(const solver *s, const linear_system *system) {
  const schur_system *b = system->blocks;
  size_t m = s->panel.m;
  int size = (int)m;
  const double *u = (double *)b->form.data + m * m;
  double *scratch = (double *)b->operators.data + b->frozen.operator_count * m * m;
  for (size_t p = 0; p < b->frozen.operator_count; p++) {
    double *op = (double *)b->operators.data + p * m * m;
    de3i_frozen_operator(s, system, (frozen_operator *)b->frozen.operators.data + p, op);
    de3i_matrix_product(m, 1, op, u, scratch);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, size, size, size, 1, u, size, scratch,
                size, 0, op, size);
  }
}

/* The diagonal block of T that ends just before row `end`. */
typedef struct diagonal_block {
  size_t first, size;
  double kappa;
} diagonal_block;

static diagonal_block block_before(const schur_system *b, size_t m, size_t end) {
  const double *t = b->form.data;
  size_t last = end - 1;
  if (last == 0 || t[(last - 1) * m + last] == 0)
    return (diagonal_block){last, 1, 0};
  double upper = t[last * m + last - 1];
  return (diagonal_block){last - 1, 2,
                          upper / sqrt(fabs(upper)) / sqrt(fabs(t[(last - 1) * m + last]))};
}

static double complex eigenvalue(const double *op, size_t m, diagonal_block block) {
  const double *corner = op + block.first * (m + 1);
  if (block.size == 1)
    return corner[0];
  return (corner[0] + corner[m + 1]) / 2 -
         I * ((corner[m] / block.kappa - corner[1] * block.kappa) / 2);
}

static bool factor_block(const solver *s, const schur_system *b, diagonal_block block,
                         size_t index) {
  const frozen_matrix *f = &b->frozen;
  size_t m = s->panel.m;
  double complex *eigenvalues = b->work.data;
  for (size_t p = 0; p < f->operator_count; p++)
    eigenvalues[p] = eigenvalue((double *)b->operators.data + p * m * m, m, block);
  double complex *matrix = (double complex *)b->factors.data + index * b->height * s->n;
  memset(matrix, 0, b->height * s->n * sizeof *matrix);
  const frozen_entry *entries = f->entries.data;
  for (const frozen_entry *e = entries; e < entries + f->entry_count; e++) {
    size_t row = b->banded ? f->below + f->above + e->equation - e->unknown : e->equation;
    matrix[e->unknown * b->height + row] += e->value * eigenvalues[e->op];
  }
  lapack_int n = (lapack_int)s->n;
  lapack_int *pivots = (lapack_int *)b->pivots.data + index * s->n;
  if (!b->banded)
    return !(n < THREADED_LU_ROWS ? LAPACKE_zgetrf_work : LAPACKE_zgetrf2_work)(
        LAPACK_COL_MAJOR, n, n, matrix, n, pivots);
  return !LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, n, n, (lapack_int)f->below, (lapack_int)f->above,
                              matrix, (lapack_int)b->height, pivots);
}

static bool reserve(solver *s, schur_system *b) {
  size_t m = s->panel.m;
  size_t operators = b->frozen.operator_count;
  size_t blocks = 0;
  for (size_t end = m; end > 0; end = block_before(b, m, end).first)
    blocks++;
  size_t band = 2 * b->frozen.below + b->frozen.above + 1;
  b->banded = 3 * band < s->n;
  b->height = b->banded ? band : s->n;
  s->work += blocks * s->n * b->height * b->height / 50;
  reserve_doubles(&s->lasting, &b->operators, (operators + 1) * m * m);
  reserve_doubles(&s->lasting, &b->work, 2 * (operators + s->n) + (m + operators) * s->n);
  de3i_buffer_reserve(&s->lasting, &b->pivots, blocks * s->n, sizeof(lapack_int));
  return de3i_buffer_reserve(&s->lasting, &b->factors, blocks * b->height * s->n,
                             sizeof(double complex));
}

outcome de3i_schur_factor(solver *s, linear_system *system) {
  if (!system->blocks)
    system->blocks = de3i_arena_zeros(&s->lasting, 1, sizeof *system->blocks);
  schur_system *b = system->blocks;
  if (!b)
    return de3i_fail_for_memory(s);
  outcome result = de3i_freeze(s, &b->frozen);
  if (result == FINE)
    result = decompose(s, b);
  if (result != FINE)
    return result;
  if (!reserve(s, b))
    return de3i_fail_for_memory(s);
  transform_operators(s, system);
  for (size_t end = s->panel.m, index = 0; end > 0; index++) {
    diagonal_block block = block_before(b, s->panel.m, end);
    if (!factor_block(s, b, block, index))
      return DIVERGED;
    end = block.first;
  }
  return FINE;
}

/* Takes what the solved columns, from `end` on, contribute out of column j. */
static void eliminate(const solver *s, const schur_system *b, size_t j, size_t end, double *columns,
                      double *sums) {
  const frozen_matrix *f = &b->frozen;
  size_t m = s->panel.m;
  int n = (int)s->n;
  for (size_t p = 0; p < f->operator_count; p++)
    cblas_dgemv(CblasColMajor, CblasNoTrans, n, (int)(m - end), 1, columns + end * s->n, n,
                (double *)b->operators.data + (p * m + end) * m + j, (int)m, 0, sums + p * s->n, 1);
  const frozen_entry *entries = f->entries.data;
  for (const frozen_entry *e = entries; e < entries + f->entry_count; e++)
    columns[j * s->n + e->equation] -= e->value * sums[e->op * s->n + e->unknown];
}

static void solve_block(const solver *s, const schur_system *b, diagonal_block block, size_t index,
                        double *columns) {
  double complex *z = b->work.data;
  double *first = columns + block.first * s->n;
  double *second = first + (block.size - 1) * s->n;
  for (size_t i = 0; i < s->n; i++)
    z[i] = first[i] + I * (block.kappa * second[i]);
  lapack_int n = (lapack_int)s->n;
  const double complex *matrix = (double complex *)b->factors.data + index * b->height * s->n;
  const lapack_int *pivots = (lapack_int *)b->pivots.data + index * s->n;
  if (b->banded)
    LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, 'N', n, (lapack_int)b->frozen.below,
                        (lapack_int)b->frozen.above, 1, matrix, (lapack_int)b->height, pivots, z,
                        n);
  else
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, matrix, n, pivots, z, n);
  for (size_t i = 0; i < s->n; i++) {
    if (block.size == 2)
      second[i] = cimag(z[i]) / block.kappa;
    first[i] = creal(z[i]);
  }
}

void de3i_schur_solve(const solver *s, const linear_system *system, double *x) {
  const schur_system *b = system->blocks;
  size_t m = s->panel.m;
  int size = (int)m;
  int n = (int)s->n;
  const double *u = (double *)b->form.data + m * m;
  double *columns = (double *)b->work.data + 2 * s->n;
  cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, n, size, size, 1, x, size, u, size, 0,
              columns, n);
  for (size_t end = m, index = 0; end > 0; index++) {
    diagonal_block block = block_before(b, m, end);
    for (size_t j = block.first; j < end && end < m; j++)
      eliminate(s, b, j, end, columns, columns + m * s->n);
    solve_block(s, b, block, index, columns);
    end = block.first;
  }
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, size, n, size, 1, u, size, columns, n, 0, x,
              size);
}
