/* The tanh and DE maps, and the grids that the convergence theorems put on them. */
#include "src/constants.h"
#include "src/operator.h"
#include <math.h>

de3_status de3_map_forward(de3_map map, double a, double b, size_t count, const double *u,
                           double *t, double *from_left, double *to_right, double *derivative) {
  if (!de3i_map_is_known(map) || !(a < b) || !isfinite(b - a) || (count > 0 && !u))
    return DE3_INVALID_ARGUMENT;
  for (size_t i = 0; i < count; i++) {
    const double v = map == DE3_MAP_DE ? DE3_PI * sinh(u[i]) : u[i];
    const double slope = map == DE3_MAP_DE ? DE3_PI * cosh(u[i]) : 1;
    const double ratio = exp(-fabs(v)), far = (b - a) / (1 + ratio), near = ratio * far;
    if (t)
      t[i] = v < 0 ? a + near : b - near;
    if (from_left)
      from_left[i] = v < 0 ? near : far;
    if (to_right)
      to_right[i] = v < 0 ? far : near;
    if (derivative)
      derivative[i] = near == 0 ? 0 : slope * (near / (1 + ratio));
  }
  return DE3_OK;
}

/* log(from_left / to_right), also where the quotient is out of range. NaN for a point outside. */
static double log_ratio(double from_left, double to_right) {
  if (from_left < 0 || to_right < 0 || isinf(from_left) || isinf(to_right))
    return NAN;
  const double ratio = from_left / to_right;
  return isnormal(ratio) ? log(ratio) : log(from_left) - log(to_right);
}

de3_status de3_map_inverse(de3_map map, size_t count, const double *from_left,
                           const double *to_right, double *u) {
  if (!de3i_map_is_known(map) || (count > 0 && (!from_left || !to_right || !u)))
    return DE3_INVALID_ARGUMENT;
  de3_status status = DE3_OK;
  for (size_t i = 0; i < count; i++) {
    const double v = log_ratio(from_left[i], to_right[i]);
    u[i] = map == DE3_MAP_DE ? asinh(v / DE3_PI) : v;
    if (isnan(v))
      status = DE3_INVALID_ARGUMENT;
  }
  return status;
}

static const char *theorem_fault(de3_formula formula, int n, double d, double alpha, double beta) {
  if (!de3_formula_name(formula))
    return "the formula is not one of the six";
  if (n < 1)
    return "n must be at least 1";
  if (de3i_formula_map(formula) == DE3_MAP_DE && !(d > 0 && d <= DE3_PI / 2))
    return "for the DE map, d must be above 0 and at most pi/2";
  if (!(d > 0 && d <= DE3_PI))
    return "for the tanh map, d must be above 0 and at most pi";
  if (!(alpha > 0 && beta > 0 && isfinite(alpha) && isfinite(beta)))
    return "alpha and beta must be finite and above 0";
  return NULL;
}

/* The end with the smaller exponent gets n nodes, and the other end as many as make its tail as
 * small. */
static const char *choose_grid(de3_map map, int n, double d, double alpha, double beta,
                               de3_grid *grid) {
  const double mu = fmin(alpha, beta), larger = fmax(alpha, beta);
  const double h = map == DE3_MAP_DE ? log(2 * d * n / mu) / n : sqrt(DE3_PI * d / (mu * n));
  const double fewer = map == DE3_MAP_DE ? n - floor(log(larger / mu) / h) : ceil(mu / larger * n);
  if (!(h > 0 && isfinite(h) && fewer >= 1))
    return "n is too small for this d, alpha and beta";
  *grid = (de3_grid){map, h, alpha <= beta ? n : (int)fewer, alpha <= beta ? (int)fewer : n};
  return de3i_grid_fault(grid);
}

de3_status de3_formula_grid(de3_formula formula, int n, double d, double alpha, double beta,
                            de3_grid *grid, const char **message) {
  const char *fault = grid ? theorem_fault(formula, n, d, alpha, beta) : "the grid is NULL";
  if (fault)
    return de3i_report(DE3_INVALID_ARGUMENT, fault, message);
  if (de3i_formula_number(formula) > 1) {
    alpha = fmin(alpha, 1);
    beta = fmin(beta, 1);
  }
  if (de3i_formula_number(formula) == 2)
    alpha = beta = fmin(alpha, beta);
  fault = choose_grid(de3i_formula_map(formula), n, d, alpha, beta, grid);
  return de3i_report(fault ? DE3_INVALID_ARGUMENT : DE3_OK, fault, message);
}
