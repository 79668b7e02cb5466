/* The families of equations, stated with Python callables. */
#include "python/core/statement.h"

static bool is(const statement *s, const char *family) {
  return strcmp(s->family, family) == 0;
}

/* The fields that every problem with a function f has. */
#define HEAD_OF(s)                                                                                 \
  .n = (s)->n, .flags = (s)->flags, .a = (s)->a, .b = (s)->b, .f = de3py_call_function, .user = (s)

/* Those of a problem with memory terms. */
#define TERMS_OF(s)                                                                                \
  .memory = (s)->memory, .terms = (s)->terms, .limits = limits_of(s), .history = (s)->history

static const de3_limits *limits_of(const statement *s) {
  return s->has_limits ? s->limits : NULL;
}

static de3_solution *solve_statement(statement *s, const de3_options *options) {
  de3_solution *solution = NULL;
  if (is(s, "ivp")) {
    const de3_ivp problem = {HEAD_OF(s), .initial = s->initial.at, .jacobian = s->jacobian};
    de3_solve_ivp(&problem, options, &solution);
  } else if (is(s, "fractional")) {
    const de3_fractional problem = {HEAD_OF(s), .initial = s->initial.at, .jacobian = s->jacobian,
                                    .orders = s->orders.at};
    de3_solve_fractional(&problem, options, &solution);
  } else if (is(s, "vide")) {
    const de3_vide problem = {HEAD_OF(s), .initial = s->initial.at, .jacobian = s->jacobian,
                              .order = (int)s->orders.at[0], TERMS_OF(s)};
    de3_solve_vide(&problem, options, &solution);
  } else if (is(s, "dde")) {
    const de3_dde problem = {HEAD_OF(s),
                             .initial = s->initial.at,
                             .jacobian = s->jacobian,
                             .order = s->orders.at[0],
                             .delays = s->delays,
                             .delay_count = s->delay_count,
                             .history = s->history};
    de3_solve_dde(&problem, options, &solution);
  } else if (is(s, "convolution")) {
    de3_convolution problem = {
        .n = s->n, .a = s->a, .b = s->b, .memory = s->memory[0], .limits = limits_of(s)};
    if (s->history)
      problem.memory.g = de3py_call_g_or_history;
    de3_convolve(&problem, options, &solution);
  } else {
    const de3_volterra problem = {HEAD_OF(s), TERMS_OF(s)};
    (is(s, "first kind") ? de3_solve_first_kind : de3_solve_volterra)(&problem, options, &solution);
  }
  return solution;
}

static PyObject *solve(PyObject *module, PyObject *arguments) {
  (void)module;
  PyObject *fields, *settings, *result = NULL;
  library_call call = {0};
  statement s = {0};
  if (PyArg_ParseTuple(arguments, "OO", &fields, &settings) &&
      de3py_read_statement(fields, &call, &s) && de3py_begin_solve(&call, settings))
    result = de3py_end_solve(&call, solve_statement(&s, call.options));
  de3py_free_statement(&s);
  return result;
}

PyMethodDef de3py_solve_methods[] = {{"solve", solve, METH_VARARGS, NULL}, {0}};
