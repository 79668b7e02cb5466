/* The results y of the plain integrals are the state: y' = P y + Q w, and 0 = R y + S w. So the
 * modes are those of P - Q S^-1 R. */
#include "solvers/engine/growth.h"

#include "solvers/engine/jacobian.h"

#include <cblas.h>
#include <lapacke.h>

enum { MOST_STATES = 40 };

/* Column-major, with the rows w (the equations) and then y (the rates), and the same columns. */
typedef struct linearised {
  size_t n, states, size;
  double *matrix;
} linearised;

static size_t index_of(const solver *s, size_t row) {
  if (row < s->input_row)
    return row;
  return row < s->memory_row ? s->variable_rows[row - s->input_row]
                             : row - s->system->variable_count;
}

static void add_slope(const solver *s, const linearised *l, size_t row, size_t column,
                      const double *slope) {
  if (slope)
    l->matrix[index_of(s, column) * l->size + index_of(s, row)] += slope[s->jacobian->count - 1];
}

static void linearise(const solver *s, const linearised *l) {
  memset(l->matrix, 0, l->size * l->size * sizeof *l->matrix);
  for (size_t i = 0; i < s->n; i++) {
    l->matrix[i * l->size + i] = s->system->form == DE3_FORM_EXPLICIT ? -1 : 0;
    for (size_t row = s->input_row; row < s->rows; row++)
      add_slope(s, l, i, row, de3i_equation_slope(s, i, row));
  }
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    for (size_t r = 0; r < t->width; r++) {
      if (t->sources)
        l->matrix[t->sources[r] * l->size + index_of(s, t->row + r)] = 1;
      for (size_t v = 0; !t->sources && v < s->system->variable_count; v++)
        add_slope(s, l, t->row + r, s->input_row + v, de3i_integrand_slope(s, t, r, v));
    }
}

/* Leaves P - Q S^-1 R in the place of P, which is returned; NULL when S is singular. */
static double *eliminate(const linearised *l) {
  int n = (int)l->n;
  int states = (int)l->states;
  int size = (int)l->size;
  double *r = l->matrix + l->n * l->size;
  lapack_int pivots[MOST_STATES];
  if (LAPACKE_dgetrf_work(LAPACK_COL_MAJOR, n, n, l->matrix, size, pivots))
    return NULL;
  for (size_t k = 0; k < l->states; k++) /* OpenBLAS would start threads for several at once */
    LAPACKE_dgetrs_work(LAPACK_COL_MAJOR, 'N', n, 1, l->matrix, size, pivots, r + k * l->size,
                        size);
  cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, states, states, n, -1, l->matrix + n, size,
              r, size, 1, r + n, size);
  return r + n;
}

static bool is_examined(const solver *s, size_t states) {
  return !s->has_kernel && states > 0 && states <= MOST_STATES && s->n <= MOST_STATES;
}

double de3i_fastest_growth(solver *s) {
  size_t size = s->rows - s->system->variable_count;
  linearised l = {s->n, size - s->n, size, NULL};
  if (is_examined(s, l.states))
    l.matrix = reserve_doubles(&s->lasting, &s->jacobian->scratch, size * size);
  if (!l.matrix)
    return 0;
  linearise(s, &l);
  double *modes = eliminate(&l);
  if (!modes || row_first_bad(size * size, l.matrix) < size * size)
    return 0;
  double re[MOST_STATES];
  double im[MOST_STATES];
  double work[4 * MOST_STATES];
  if (LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', (int)l.states, modes, (int)size, re, im, NULL,
                         1, NULL, 1, work, 4 * MOST_STATES))
    return 0;
  /* The Jacobian's own errors move the eigenvalues by a share of the largest. */
  double doubt =
      (s->system->jacobian ? 1e-9 : 1e-5) * larger(row_size(l.states, re), row_size(l.states, im));
  double fastest = 0;
  for (size_t k = 0; k < l.states; k++)
    if (re[k] > doubt && re[k] * s->panel.span.length > 0.1)
      fastest = larger(fastest, hypot(re[k], im[k]));
  return fastest;
}
