/* Sinc indefinite integration on one interval: the maps, the six formulas, and the operator.
 *
 * This is the layer under the solvers. You choose the grid; nothing adapts, and no error is
 * estimated. Where a function takes `message`, it may be NULL; otherwise it receives a fixed
 * sentence on the outcome. Several functions or points are stored by rows, as in callbacks.h. */
#ifndef DE3_OPERATOR_H
#define DE3_OPERATOR_H

#include <de3/callbacks.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The most nodes in a grid. */
#define DE3_MAX_NODES 5000

/* t = phi(u) = a + (b - a) / (1 + exp(-v)) takes the real line to (a, b). */
typedef enum de3_map {
  DE3_MAP_DE = 0,  /* v = pi sinh u */
  DE3_MAP_TANH = 1 /* v = u */
} de3_map;

/* phi(u), its distances to both ends at full relative precision, and phi'(u). Any of the four may
 * be NULL. */
DE3_API de3_status de3_map_forward(de3_map map, double a, double b, size_t count, const double *u,
                                   double *t, double *from_left, double *to_right,
                                   double *derivative);

/* The u of the points with these distances to the ends; an infinity at an end. */
DE3_API de3_status de3_map_inverse(de3_map map, size_t count, const double *from_left,
                                   const double *to_right, double *u);

/* The nodes phi(jh), j = -left .. right. The paper calls left M and right N. */
typedef struct de3_grid {
  de3_map map;
  double h;
  int left, right;
} de3_grid;

typedef enum de3_formula {
  DE3_FORMULA_SE1 = 0, /* a sum of sine integrals */
  DE3_FORMULA_SE2 = 1, /* a sinc series and a linear term */
  DE3_FORMULA_SE3 = 2, /* omega(t) A f */
  DE3_FORMULA_DE1 = 3, /* the same three with the DE map */
  DE3_FORMULA_DE2 = 4,
  DE3_FORMULA_DE3 = 5
} de3_formula;

/* "SE1" to "DE3", and NULL for any other value. */
DE3_API const char *de3_formula_name(de3_formula formula);

/* The grid of the formula's convergence theorem, for an integrand that is analytic on the image of
 * the strip |Im u| < d and at most K |t - a|^(alpha - 1) |b - t|^(beta - 1) there. d is at most pi
 * for SE and pi/2 for DE. Formulas 2 and 3 count an exponent above 1 as 1. */
DE3_API de3_status de3_formula_grid(de3_formula formula, int n, double d, double alpha, double beta,
                                    de3_grid *grid, const char **message);

/* out[i] = the integral of f from a to t[i], for t in [a, b]. The grid has the formula's map. f is
 * called once, with all the nodes. */
DE3_API de3_status de3_formula_integrate(de3_formula formula, const de3_grid *grid, double a,
                                         double b, de3_function f, void *user, size_t count,
                                         const double *t, double *out, const char **message);

/* The m nodes of a grid on [a, b], the matrix A that integrates values at them, and the basis omega
 * that interpolates them. It never changes, so threads may share it. */
typedef struct de3_operator de3_operator;

/* After a failure *op is NULL. */
DE3_API de3_status de3_operator_new(const de3_grid *grid, double a, double b, de3_operator **op,
                                    const char **message);
DE3_API void de3_operator_free(de3_operator *op);

/* These five give 0 or NULL for NULL. What they point to lives as long as the operator. */
DE3_API size_t de3_operator_size(const de3_operator *op);
DE3_API const de3_grid *de3_operator_grid(const de3_operator *op);

/* The nodes, ready to be passed to a de3_function. A distance is never below DBL_MIN. */
DE3_API const de3_times *de3_operator_nodes(const de3_operator *op);

/* h phi'(jh): the weights of the integral over [a, b]. They may underflow to 0. */
DE3_API const double *de3_operator_weights(const de3_operator *op);

/* Column-major: A[i + j m] = (1/2 + Si(pi (i - j)) / pi) weights[j]. */
DE3_API const double *de3_operator_matrix(const de3_operator *op);

/* out = A^power values, for `rows` functions of m values each and power >= 0. out may be values. */
DE3_API de3_status de3_operator_apply(const de3_operator *op, int power, size_t rows,
                                      const double *values, double *out);

typedef enum de3_basis {
  DE3_BASIS_FULL = 0,     /* for any function with limits at both ends */
  DE3_BASIS_SINC_LEFT = 1 /* the first function is a plain sinc: for one that is 0 at a */
} de3_basis;

/* out[r * count + i] = the sum over j of values[r * m + j] omega_j(t[i]). A time outside [a, b]
 * gives NaN and DE3_INVALID_ARGUMENT, and the others are still filled. */
DE3_API de3_status de3_operator_eval(const de3_operator *op, de3_basis basis, size_t rows,
                                     const double *values, size_t count, const double *t,
                                     double *out);

/* The same at points given by t - a and b - t, which may be nearer an end than t can show. */
DE3_API de3_status de3_operator_eval_distances(const de3_operator *op, de3_basis basis, size_t rows,
                                               const double *values, size_t count,
                                               const double *from_left, const double *to_right,
                                               double *out);

/* omega[j * count + i] = omega_j(t[i]). Times outside [a, b] are treated as above. */
DE3_API de3_status de3_operator_basis(const de3_operator *op, de3_basis basis, size_t count,
                                      const double *t, double *omega);

#ifdef __cplusplus
}
#endif
#endif
