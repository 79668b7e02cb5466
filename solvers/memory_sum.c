/* Equations that add memory terms to f: Volterra, integro-differential and convolution. */
#include "solvers/front_end.h"
#include <string.h>

static int sum_values(const de3_times *at, const double *x, double *out, void *user) {
  const memory_sum *sum = user;
  const size_t size = sum->n * at->count;
  if (sum->f) {
    const int result = sum->f(at, sum->read_by_f > 0 ? x : NULL, out, sum->user);
    if (result != DE3_CALLBACK_OK)
      return result;
  } else {
    memset(out, 0, size * sizeof *out);
  }
  if (sum->form == DE3_FORM_FIRST_KIND)
    for (size_t i = 0; i < size; i++)
      out[i] = -out[i];
  const double *z = x + sum->variables * at->count;
  for (size_t term = 0; term < sum->terms; term++, z += size)
    for (size_t i = 0; i < size; i++)
      out[i] += z[i];
  return DE3_CALLBACK_OK;
}

/* Spreads rows of `narrow` numbers, in place, into rows of `wide` numbers that end in zeros. */
static void widen_rows(size_t rows, size_t narrow, size_t wide, double *matrix) {
  for (size_t r = rows; r-- > 0;) {
    memmove(matrix + r * wide, matrix + r * narrow, narrow * sizeof *matrix);
    memset(matrix + r * wide + narrow, 0, (wide - narrow) * sizeof *matrix);
  }
}

/* [df/dx, I, I, ...] */
static int sum_jacobian(const de3_times *at, const double *x, double *out, void *user) {
  const memory_sum *sum = user;
  const size_t count = at->count, columns = sum->variables + sum->terms * sum->n;
  if (sum->read_by_f > 0) {
    const int result = sum->jacobian(at, x, out, sum->user);
    if (result != DE3_CALLBACK_OK)
      return result;
    widen_rows(sum->n, sum->read_by_f * count, columns * count, out);
  }
  for (size_t r = 0; r < sum->n; r++)
    for (size_t c = sum->variables + r; c < columns; c += sum->n)
      for (size_t i = 0; i < count; i++)
        out[(r * columns + c) * count + i] = 1;
  return DE3_CALLBACK_OK;
}

de3_status de3i_solve_memory_sum(de3_system *system, memory_sum sum, const de3_options *options,
                                 de3_solution **solution) {
  sum.terms = sum.terms > 0 ? sum.terms : 1;
  for (size_t k = 0; k < sum.terms; k++) {
    de3_memory term = sum.memory[k];
    term.user = term.user ? term.user : sum.user;
    de3_system_add_memory(system, sum.n, &term);
  }
  const bool exact = sum.read_by_f == 0 || sum.jacobian;
  de3_system_set_equations(system, sum.form, sum.flags, sum_values, exact ? sum_jacobian : NULL,
                           &sum);
  return de3i_solve_and_free(system, options, solution);
}
