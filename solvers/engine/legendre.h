/* Legendre polynomials, and the Radau and Lobatto quadratures, on (0, 1). */
#ifndef DE3_ENGINE_LEGENDRE_H
#define DE3_ENGINE_LEGENDRE_H

#include <stddef.h>

enum { MAX_POLYNOMIAL_NODES = 32 };

/* p[k * count + i] = P_k(2 x[i] - 1) for k < degrees. */
void de3i_legendre_table(size_t degrees, size_t count, const double *x, double *p);

/* The m nodes that include 1, with rest = 1 - x. Exact to degree 2m - 2. */
void de3i_radau_nodes(size_t m, double *x, double *rest, double *weight);

/* The m nodes that include 0 and 1. Exact to degree 2m - 3. */
void de3i_lobatto_nodes(size_t m, double *x, double *rest, double *weight);

#endif
