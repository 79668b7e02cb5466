/* The linear system of a Newton step, d(residual)/dw, in two forms. */
#ifndef DE3_ENGINE_LINEAR_H
#define DE3_ENGINE_LINEAR_H

#include "solvers/engine/solver.h"

typedef struct linear_system {
  bool dense;
  buffer chains;
  struct dense_system *whole;
  struct schur_system *blocks;
} linear_system;

/* Differentiates at the current w, where the residual is up to date, and factorises. DIVERGED when
 * the matrix is singular. */
outcome de3i_linear_factor(solver *s, linear_system *system);

/* Replaces the residual by the step that removes it. */
void de3i_linear_solve(solver *s, const linear_system *system);

/* d(row)/d(its unknown's w), an m x m matrix; NULL for the identity. */
const double *de3i_chain(const solver *s, const linear_system *system, size_t row);

/* out = scale * left * right, all m x m. */
void de3i_matrix_product(size_t m, double scale, const double *left, const double *right,
                         double *out);

/* From this size on, OpenBLAS's getrf starts threads and needs megabytes of stack; LAPACK's
 * recursive getrf2 does not. */
enum { THREADED_LU_ROWS = 100 };

/* The exact nm x nm matrix. */
outcome de3i_dense_factor(solver *s, linear_system *system);
void de3i_dense_solve(const solver *s, const linear_system *system, double *x);

/* About m/2 complex matrices of size n, from a Jacobian frozen at one node. */
outcome de3i_schur_factor(solver *s, linear_system *system);
void de3i_schur_solve(const solver *s, const linear_system *system, double *x);

#endif
