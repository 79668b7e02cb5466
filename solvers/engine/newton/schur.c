/* In the real Schur basis of A, every power of A is block triangular, so the Newton system falls
 * into one n x n system for each diagonal block, solved from the last block back. Other weights
 * nearly commute with A, and their block triangular part serves.
 *
 * A 2 x 2 block is alpha I + beta K with K = [0, kappa; -1/kappa, 0]. K acts on u1 + i kappa u2 as
 * -i does, which makes its two real systems one complex one. */
#include "solvers/engine/newton/schur.h"

#include <cblas.h>
#include <complex.h>
#include <lapacke.h>

/* The first weights govern the system: those that give a lower derivative, if there are any. */
static outcome decompose(schur_system *b, const panel *p) {
  size_t m = b->m;
  const term *leader = p->terms.first;
  while (leader < p->terms.end && !leader->weights)
    leader++;
  const double *weights = leader < p->terms.end ? leader->weights : p->at.rule->a;
  double sum = row_dot(m * m, weights, weights);
  if (weights == b->source && sum == b->source_sum)
    return FINE;
  b->source = NULL;
  double *t = reserve_doubles(&p->books->memory, &b->form, 2 * m * m + 40 * m);
  if (!t)
    return FATAL;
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

static void transform_operators(const schur_system *b, const jacobian *j, const panel *on) {
  size_t m = b->m;
  int size = (int)m;
  const double *u = (double *)b->form.data + m * m;
  double *scratch = (double *)b->operators.data + b->frozen.operator_count * m * m;
  for (size_t p = 0; p < b->frozen.operator_count; p++) {
    double *op = (double *)b->operators.data + p * m * m;
    de3i_frozen_operator((frozen_operator *)b->frozen.operators.data + p, j, on, op);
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

static bool factor_block(const schur_system *b, diagonal_block block, size_t index) {
  const frozen_matrix *f = &b->frozen;
  size_t m = b->m;
  double complex *eigenvalues = b->work.data;
  for (size_t p = 0; p < f->operator_count; p++)
    eigenvalues[p] = eigenvalue((double *)b->operators.data + p * m * m, m, block);
  double complex *matrix = (double complex *)b->factors.data + index * b->height * b->n;
  memset(matrix, 0, b->height * b->n * sizeof *matrix);
  const frozen_entry *entries = f->entries.data;
  for (const frozen_entry *e = entries; e < entries + f->entry_count; e++) {
    size_t row = b->banded ? f->below + f->above + e->equation - e->unknown : e->equation;
    matrix[e->unknown * b->height + row] += e->value * eigenvalues[e->op];
  }
  lapack_int n = (lapack_int)b->n;
  lapack_int *pivots = (lapack_int *)b->pivots.data + index * b->n;
  if (!b->banded)
    return !(n < THREADED_LU_ROWS ? LAPACKE_zgetrf_work : LAPACKE_zgetrf2_work)(
        LAPACK_COL_MAJOR, n, n, matrix, n, pivots);
  return !LAPACKE_zgbtrf_work(LAPACK_COL_MAJOR, n, n, (lapack_int)f->below, (lapack_int)f->above,
                              matrix, (lapack_int)b->height, pivots);
}

static bool reserve(schur_system *b, ledger *books) {
  enum { BAND_COST = 3, FLOPS_PER_WORK = 50 }; /* of a banded LU over a full one, for each entry */
  size_t m = b->m;
  size_t operators = b->frozen.operator_count;
  size_t blocks = 0;
  for (size_t end = m; end > 0; end = block_before(b, m, end).first)
    blocks++;
  size_t band = 2 * b->frozen.below + b->frozen.above + 1;
  b->banded = BAND_COST * band < b->n;
  b->height = b->banded ? band : b->n;
  books->work += blocks * b->n * b->height * b->height / FLOPS_PER_WORK;
  reserve_doubles(&books->memory, &b->operators, (operators + 1) * m * m);
  reserve_doubles(&books->memory, &b->work, 2 * (operators + b->n) + (m + operators) * b->n);
  de3i_buffer_reserve(&books->memory, &b->pivots, blocks * b->n, sizeof(lapack_int));
  return de3i_buffer_reserve(&books->memory, &b->factors, blocks * b->height * b->n,
                             sizeof(double complex));
}

outcome de3i_schur_factor(schur_system *b, const jacobian *j, const panel *p) {
  b->n = p->plan->n;
  b->m = p->at.m;
  outcome result = de3i_freeze(&b->frozen, j, p) ? decompose(b, p) : FATAL;
  if (result != FINE)
    return result;
  if (!reserve(b, p->books))
    return FATAL;
  transform_operators(b, j, p);
  for (size_t end = b->m, index = 0; end > 0; index++) {
    diagonal_block block = block_before(b, b->m, end);
    if (!factor_block(b, block, index))
      return DIVERGED;
    end = block.first;
  }
  return FINE;
}

/* Takes what the solved columns, from `end` on, contribute out of column j. */
static void eliminate(const schur_system *b, size_t j, size_t end, double *columns, double *sums) {
  const frozen_matrix *f = &b->frozen;
  size_t m = b->m;
  int n = (int)b->n;
  for (size_t p = 0; p < f->operator_count; p++)
    cblas_dgemv(CblasColMajor, CblasNoTrans, n, (int)(m - end), 1, columns + end * b->n, n,
                (double *)b->operators.data + (p * m + end) * m + j, (int)m, 0, sums + p * b->n, 1);
  const frozen_entry *entries = f->entries.data;
  for (const frozen_entry *e = entries; e < entries + f->entry_count; e++)
    columns[j * b->n + e->equation] -= e->value * sums[e->op * b->n + e->unknown];
}

static void solve_block(const schur_system *b, diagonal_block block, size_t index,
                        double *columns) {
  double complex *z = b->work.data;
  double *first = columns + block.first * b->n;
  double *second = first + (block.size - 1) * b->n;
  for (size_t i = 0; i < b->n; i++)
    z[i] = first[i] + I * (block.kappa * second[i]);
  lapack_int n = (lapack_int)b->n;
  const double complex *matrix = (double complex *)b->factors.data + index * b->height * b->n;
  const lapack_int *pivots = (lapack_int *)b->pivots.data + index * b->n;
  if (b->banded)
    LAPACKE_zgbtrs_work(LAPACK_COL_MAJOR, 'N', n, (lapack_int)b->frozen.below,
                        (lapack_int)b->frozen.above, 1, matrix, (lapack_int)b->height, pivots, z,
                        n);
  else
    LAPACKE_zgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, matrix, n, pivots, z, n);
  for (size_t i = 0; i < b->n; i++) {
    if (block.size == 2)
      second[i] = cimag(z[i]) / block.kappa;
    first[i] = creal(z[i]);
  }
}

void de3i_schur_solve(const schur_system *b, double *x) {
  size_t m = b->m;
  int size = (int)m;
  int n = (int)b->n;
  const double *u = (double *)b->form.data + m * m;
  double *columns = (double *)b->work.data + 2 * b->n;
  cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, n, size, size, 1, x, size, u, size, 0,
              columns, n);
  for (size_t end = m, index = 0; end > 0; index++) {
    diagonal_block block = block_before(b, m, end);
    for (size_t j = block.first; j < end && end < m; j++)
      eliminate(b, j, end, columns, columns + m * b->n);
    solve_block(b, block, index, columns);
    end = block.first;
  }
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, size, n, size, 1, u, size, columns, n, 0, x,
              size);
}
