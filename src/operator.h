/* What the files behind de3/operator.h share. */
#ifndef DE3_SRC_OPERATOR_H
#define DE3_SRC_OPERATOR_H

#include "src/grid.h"
#include <de3/operator.h>
#include <math.h>

struct de3_operator {
  de3_grid grid;
  sinc_grid unit; /* the same grid on (0, 1) */
  de3_times nodes;
  double *weights;
  double *matrix; /* NULL if it was not asked for */
  double storage[];
};

/* de3_operator_new, where formula 1 can do without the matrix. */
de3_status de3i_operator_new(const de3_grid *grid, double a, double b, bool with_matrix,
                             de3_operator **op, const char **message);

/* What is wrong with a grid, or NULL. */
const char *de3i_grid_fault(const de3_grid *grid);

/* At times t, as de3_operator_eval: the line from 0 at a to `at_right` at b, plus the sinc series
 * of what that line leaves of `values`. */
de3_status de3i_operator_series(const de3_operator *op, const double *values, double at_right,
                                size_t count, const double *t, double *out);

/* Hands `fault` to a caller who wants a message; NULL stands for success. */
static inline de3_status de3i_report(de3_status status, const char *fault, const char **message) {
  if (message)
    *message = fault ? fault : "success";
  return status;
}

static inline bool de3i_map_is_known(de3_map map) {
  return map == DE3_MAP_DE || map == DE3_MAP_TANH;
}

static inline de3_map de3i_formula_map(de3_formula formula) {
  return formula >= DE3_FORMULA_DE1 ? DE3_MAP_DE : DE3_MAP_TANH;
}

/* 1, 2 or 3 */
static inline int de3i_formula_number(de3_formula formula) {
  return (int)formula % 3 + 1;
}

#endif
