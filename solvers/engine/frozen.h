/* The Newton matrix with its slopes frozen at one node: a sum over a few m x m operators, each
 * times a sparse n x n matrix. */
#ifndef DE3_ENGINE_FROZEN_H
#define DE3_ENGINE_FROZEN_H

#include "solvers/engine/linear.h"

typedef struct frozen_entry {
  size_t equation, unknown, op;
  double value;
} frozen_entry;

/* A term's weights, or none, times a stage's chain, or none. */
typedef struct frozen_operator {
  const term *outer, *stage;
  size_t row; /* a row that the stage produces */
} frozen_operator;

typedef struct frozen_matrix {
  buffer entries, operators, general;
  size_t entry_count, operator_count;
  size_t below, above; /* the bandwidths */
} frozen_matrix;

outcome de3i_freeze(solver *s, frozen_matrix *frozen);

/* out = the operator's matrix. */
void de3i_frozen_operator(const solver *s, const linear_system *system, const frozen_operator *op,
                          double *out);

#endif
