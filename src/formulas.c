/* The six formulas for the integral of f from a to t. Each gets f at the nodes, and may overwrite
 * it. */
#include "src/operator.h"
#include <stdlib.h>

const char *de3_formula_name(de3_formula formula) {
  static const char *const names[] = {"SE1", "SE2", "SE3", "DE1", "DE2", "DE3"};
  return (unsigned)formula <= DE3_FORMULA_DE3 ? names[formula] : NULL;
}

/* The sum of f_j w_j (1/2 + Si(pi (u / h - j)) / pi). */
static de3_status first_formula(const de3_operator *op, double *f, size_t count, const double *t,
                                double *out) {
  de3_status status = DE3_OK;
  for (size_t i = 0; i < count; i++) {
    const double from_left = t[i] - op->nodes.left, to_right = op->nodes.right - t[i];
    double u = NAN, sum = 0;
    if (de3_map_inverse(op->grid.map, 1, &from_left, &to_right, &u) != DE3_OK)
      status = DE3_INVALID_ARGUMENT;
    for (size_t j = 0; j < op->unit.m; j++) {
      const double z = u / op->grid.h - ((double)j - op->grid.left);
      sum += f[j] * op->weights[j] * (0.5 + de3i_sinc_integral(z));
    }
    out[i] = sum;
  }
  return status;
}

/* With I the whole integral: I (t - a) / (b - a), plus the sinc series of A (f - I / (b - a)). */
static de3_status second_formula(const de3_operator *op, double *f, size_t count, const double *t,
                                 double *out) {
  const size_t m = op->unit.m;
  double whole = 0;
  for (size_t j = 0; j < m; j++)
    whole += op->weights[j] * f[j];
  for (size_t j = 0; j < m; j++)
    f[j] -= whole / (op->nodes.right - op->nodes.left);
  const de3_status status = de3_operator_apply(op, 1, 1, f, f);
  for (size_t j = 0; j < m; j++)
    f[j] += whole * op->unit.x[j];
  return status != DE3_OK ? status : de3i_operator_series(op, f, whole, count, t, out);
}

/* omega(t) A f */
static de3_status third_formula(const de3_operator *op, double *f, size_t count, const double *t,
                                double *out) {
  const de3_status status = de3_operator_apply(op, 1, 1, f, f);
  return status != DE3_OK ? status : de3_operator_eval(op, DE3_BASIS_FULL, 1, f, count, t, out);
}

static bool all_finite(size_t count, const double *v) {
  for (size_t i = 0; i < count; i++)
    if (!isfinite(v[i]))
      return false;
  return true;
}

static de3_status integrate(int number, const de3_operator *op, de3_function f, void *user,
                            double *values, size_t count, const double *t, double *out,
                            const char **message) {
  if (f(&op->nodes, NULL, values, user) != DE3_CALLBACK_OK)
    return de3i_report(DE3_CALLBACK_FAILED, "the integrand returned a failure", message);
  if (!all_finite(op->unit.m, values))
    return de3i_report(DE3_NOT_FINITE, "the integrand is not finite at a node", message);
  const de3_status status = number == 1   ? first_formula(op, values, count, t, out)
                            : number == 2 ? second_formula(op, values, count, t, out)
                                          : third_formula(op, values, count, t, out);
  if (status == DE3_OUT_OF_MEMORY)
    return de3i_report(status, "out of memory", message);
  if (status != DE3_OK)
    return de3i_report(status, "a time is outside [a, b]", message);
  if (!all_finite(count, out))
    return de3i_report(DE3_NOT_FINITE, "the integral overflows", message);
  return de3i_report(DE3_OK, NULL, message);
}

static const char *call_fault(de3_formula formula, const de3_grid *grid, de3_function f,
                              bool has_arrays) {
  if (!de3_formula_name(formula))
    return "the formula is not one of the six";
  if (grid && grid->map != de3i_formula_map(formula))
    return "the grid does not have the formula's map";
  if (!f)
    return "the integrand is NULL";
  return has_arrays ? NULL : "the times or the output array is NULL";
}

de3_status de3_formula_integrate(de3_formula formula, const de3_grid *grid, double a, double b,
                                 de3_function f, void *user, size_t count, const double *t,
                                 double *out, const char **message) {
  const char *fault = call_fault(formula, grid, f, count == 0 || (t && out));
  if (fault)
    return de3i_report(DE3_INVALID_ARGUMENT, fault, message);
  const int number = de3i_formula_number(formula);
  de3_operator *op = NULL;
  de3_status status = de3i_operator_new(grid, a, b, number > 1, &op, message);
  if (status != DE3_OK)
    return status;
  double *values = calloc(op->unit.m, sizeof *values);
  status = values ? integrate(number, op, f, user, values, count, t, out, message)
                  : de3i_report(DE3_OUT_OF_MEMORY, "out of memory", message);
  free(values);
  de3_operator_free(op);
  return status;
}
