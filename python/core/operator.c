/* A de3_operator in a capsule. */
#include "python/core/callback.h"

static const char capsule_name[] = "de3_operator";

static void free_operator(PyObject *capsule) {
  de3_operator_free(PyCapsule_GetPointer(capsule, capsule_name));
}

static int as_operator(PyObject *capsule, void *op) {
  return (*(de3_operator **)op = PyCapsule_GetPointer(capsule, capsule_name)) != NULL;
}

static PyObject *unless_failed(PyObject *array, de3_status status, const char *message) {
  if (status == DE3_OK)
    return array;
  Py_DECREF(array);
  return de3py_raise(status, message);
}

static PyObject *formula_grid(PyObject *module, PyObject *arguments) {
  (void)module;
  int tanh_map, n;
  double d, alpha, beta;
  if (!PyArg_ParseTuple(arguments, "piddd", &tanh_map, &n, &d, &alpha, &beta))
    return NULL;
  de3_grid grid;
  const char *message;
  const de3_status status = de3_formula_grid(tanh_map ? DE3_FORMULA_SE3 : DE3_FORMULA_DE3, n, d,
                                             alpha, beta, &grid, &message);
  return status == DE3_OK ? Py_BuildValue("dii", grid.h, grid.left, grid.right)
                          : de3py_raise(status, message);
}

static PyObject *wrap_operator(de3_operator *op) {
  PyObject *capsule = PyCapsule_New(op, capsule_name, free_operator);
  if (!capsule) {
    de3_operator_free(op);
    return NULL;
  }
  const size_t m = de3_operator_size(op);
  const de3_times *nodes = de3_operator_nodes(op);
  return Py_BuildValue(
      "NNNNNN", capsule, de3py_copy_vector(m, nodes->t), de3py_copy_vector(m, nodes->from_left),
      de3py_copy_vector(m, nodes->to_right), de3py_copy_vector(m, de3_operator_weights(op)),
      de3py_copy_vector(m * m, de3_operator_matrix(op)));
}

static PyObject *new_operator(PyObject *module, PyObject *arguments) {
  (void)module;
  int tanh_map;
  de3_grid grid;
  double a, b;
  if (!PyArg_ParseTuple(arguments, "p(dii)(dd)", &tanh_map, &grid.h, &grid.left, &grid.right, &a,
                        &b))
    return NULL;
  grid.map = tanh_map ? DE3_MAP_TANH : DE3_MAP_DE;
  de3_operator *op;
  const char *message;
  library_call call;
  release_gil(&call);
  const de3_status status = de3_operator_new(&grid, a, b, &op, &message);
  take_gil(&call);
  return status == DE3_OK ? wrap_operator(op) : de3py_raise(status, message);
}

static PyObject *interpolate(PyObject *module, PyObject *arguments) {
  (void)module;
  de3_operator *op;
  numbers values, t;
  if (!PyArg_ParseTuple(arguments, "O&O&O&", as_operator, &op, de3py_as_numbers, &values,
                        de3py_as_numbers, &t))
    return NULL;
  const size_t rows = values.count / de3_operator_size(op);
  PyObject *out = de3py_new_matrix(rows, t.count);
  if (!out)
    return NULL;
  library_call call;
  release_gil(&call);
  const de3_status status =
      de3_operator_eval(op, DE3_BASIS_FULL, rows, values.at, t.count, t.at, data_of(out));
  take_gil(&call);
  return unless_failed(out, status, "a time lies outside the interval");
}

static PyObject *apply_function(PyObject *module, PyObject *arguments) {
  (void)module;
  de3_operator *op;
  PyObject *owner;
  numbers values;
  double abscissa, tolerance, error = NAN;
  library_call call = {0};
  callback_pair pair;
  if (!PyArg_ParseTuple(arguments, "O&OO&dd", as_operator, &op, &owner, de3py_as_numbers, &values,
                        &abscissa, &tolerance) ||
      !de3py_callback_init(&pair.companion, owner, &call))
    return NULL;
  const size_t rows = values.count / de3_operator_size(op);
  PyObject *out = de3py_new_vector(values.count);
  if (!out)
    return NULL;
  const char *message = "";
  release_gil(&call);
  const de3_status status =
      de3_operator_function(op, de3py_call_transform, &pair, abscissa, tolerance, rows, values.at,
                            data_of(out), &error, &message);
  take_gil(&call);
  if (call.raised) {
    Py_DECREF(out);
    return NULL;
  }
  if (status == DE3_TOLERANCE_NOT_REACHED)
    return Py_BuildValue("Nds", out, error, message);
  return Py_BuildValue("Nds", unless_failed(out, status, message), error, "");
}

PyMethodDef de3py_operator_methods[] = {{"formula_grid", formula_grid, METH_VARARGS, NULL},
                                        {"new_operator", new_operator, METH_VARARGS, NULL},
                                        {"interpolate", interpolate, METH_VARARGS, NULL},
                                        {"apply_function", apply_function, METH_VARARGS, NULL},
                                        {0}};
