/* The families of equations, stated with Python callables. */
#include "python/core/callback.h"

/* The fields of a de3._families.Statement, in the library's terms. */
typedef struct statement {
  const char *family;
  size_t n;
  double a, b;
  numbers orders, initial;
  unsigned flags;
  callback_pair equations;
  de3_function jacobian;
  size_t terms;
  de3_memory *memory;
  callback_pair *term_callbacks;
} statement;

static bool read_term(PyObject *term, library_call *call, callback_pair *pair, de3_memory *memory) {
  int kind, fredholm;
  double parameter;
  PyObject *kernel, *g;
  if (!PyArg_ParseTuple(term, "iOOdp", &kind, &kernel, &g, &parameter, &fredholm) ||
      !de3py_callback_init(&pair->function, g, call) ||
      !de3py_callback_init(&pair->companion, kernel, call))
    return false;
  *memory = (de3_memory){
      .kind = (de3_kernel_kind)kind,
      .flags = fredholm ? DE3_MEMORY_FREDHOLM : 0,
      .lag = kind == DE3_KERNEL_LAG ? de3py_call_lag : NULL,
      .pair = kind == DE3_KERNEL_PAIR || kind == DE3_KERNEL_GENERAL ? de3py_call_pair : NULL,
      .transform = kind == DE3_KERNEL_LAPLACE ? de3py_call_transform : NULL,
      .abscissa = kind == DE3_KERNEL_LAPLACE ? parameter : 0,
      .order = kind == DE3_KERNEL_POWER ? parameter : 0,
      .g = g == Py_None ? NULL : de3py_call_function,
      .user = pair};
  return true;
}

static bool read_terms(PyObject *terms, library_call *call, statement *s) {
  s->terms = (size_t)PyTuple_GET_SIZE(terms);
  s->memory = PyMem_Calloc(s->terms + 1, sizeof *s->memory);
  s->term_callbacks = PyMem_Calloc(s->terms + 1, sizeof *s->term_callbacks);
  if (!s->memory || !s->term_callbacks) {
    PyErr_NoMemory();
    return false;
  }
  for (size_t k = 0; k < s->terms; k++)
    if (!read_term(PyTuple_GET_ITEM(terms, k), call, &s->term_callbacks[k], &s->memory[k]))
      return false;
  return true;
}

static bool read_statement(PyObject *fields, library_call *call, statement *s) {
  Py_ssize_t n;
  int linear;
  PyObject *f, *jacobian, *terms;
  if (!PyArg_ParseTuple(fields, "sn(dd)OOO!O&O&p", &s->family, &n, &s->a, &s->b, &f, &jacobian,
                        &PyTuple_Type, &terms, de3py_as_numbers, &s->orders, de3py_as_numbers,
                        &s->initial, &linear))
    return false;
  s->n = (size_t)n;
  s->flags = linear ? DE3_LINEAR : 0;
  s->jacobian = jacobian == Py_None ? NULL : de3py_call_jacobian;
  return de3py_callback_init(&s->equations.function, f, call) &&
         de3py_callback_init(&s->equations.companion, jacobian, call) && read_terms(terms, call, s);
}

static bool is(const statement *s, const char *family) {
  return strcmp(s->family, family) == 0;
}

/* The fields that every problem with a function f has. */
#define HEAD_OF(s)                                                                                 \
  .n = (s)->n, .flags = (s)->flags, .a = (s)->a, .b = (s)->b, .f = de3py_call_function,            \
  .user = &(s)->equations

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
    const de3_vide problem = {HEAD_OF(s),
                              .initial = s->initial.at,
                              .jacobian = s->jacobian,
                              .order = (int)s->orders.at[0],
                              .memory = s->memory,
                              .terms = s->terms};
    de3_solve_vide(&problem, options, &solution);
  } else if (is(s, "convolution")) {
    const de3_convolution problem = {.n = s->n, .a = s->a, .b = s->b, .memory = s->memory[0]};
    de3_convolve(&problem, options, &solution);
  } else {
    const de3_volterra problem = {HEAD_OF(s), .memory = s->memory, .terms = s->terms};
    (is(s, "first kind") ? de3_solve_first_kind : de3_solve_volterra)(&problem, options, &solution);
  }
  return solution;
}

static PyObject *solve(PyObject *module, PyObject *arguments) {
  (void)module;
  PyObject *fields, *settings, *result = NULL;
  library_call call = {0};
  statement s = {0};
  if (PyArg_ParseTuple(arguments, "OO", &fields, &settings) && read_statement(fields, &call, &s) &&
      de3py_begin_solve(&call, settings))
    result = de3py_end_solve(&call, solve_statement(&s, call.options));
  PyMem_Free(s.memory);
  PyMem_Free(s.term_callbacks);
  return result;
}

PyMethodDef de3py_solve_methods[] = {{"solve", solve, METH_VARARGS, NULL}, {0}};
