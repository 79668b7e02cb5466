#include "python/core/store.h"

static void spread(size_t entries, const double *values, destination to) {
  for (size_t r = 0; r < entries; r++)
    for (size_t i = 0; i < to.count; i++)
      to.at[r * to.stride + i] = values[r];
}

/* Whether the array has the value's axes and then one of length `points`. */
static bool has_axes(PyArrayObject *array, value_shape shape, size_t points) {
  npy_intp wanted[3];
  int rank = 0;
  for (int k = 0; k <= shape.rank; k++) {
    wanted[rank] = k < shape.rank ? shape.length[k] : (npy_intp)points;
    rank += wanted[rank] != 1;
  }
  int found = 0;
  for (int k = 0; k < PyArray_NDIM(array); k++)
    if (PyArray_DIM(array, k) != 1 && (found == rank || PyArray_DIM(array, k) != wanted[found++]))
      return false;
  return found == rank;
}

static void refuse_shape(PyArrayObject *array, value_shape shape, const char *name) {
  PyObject *found = PyArray_IntTupleFromIntp(PyArray_NDIM(array), PyArray_DIMS(array));
  PyObject *wanted = found ? PyArray_IntTupleFromIntp(shape.rank, shape.length) : NULL;
  if (wanted)
    PyErr_Format(PyExc_ValueError,
                 "%s returned shape %R, where the value at each point has shape %R", name, found,
                 wanted);
  Py_XDECREF(found);
  Py_XDECREF(wanted);
}

static bool store_array(PyArrayObject *array, value_shape shape, destination to, const char *name) {
  const double *values = PyArray_DATA(array);
  if (has_axes(array, shape, 1)) {
    spread(entries_of(shape), values, to);
  } else if (has_axes(array, shape, to.count)) {
    for (size_t r = 0; r < entries_of(shape); r++)
      memcpy(to.at + r * to.stride, values + r * to.count, to.count * sizeof *values);
  } else {
    refuse_shape(array, shape, name);
    return false;
  }
  return true;
}

static bool holds_complex(PyArrayObject *array) {
  if (PyArray_TYPE(array) != NPY_OBJECT)
    return PyArray_ISCOMPLEX(array);
  PyObject **items = PyArray_DATA(array);
  for (npy_intp i = 0; i < PyArray_SIZE(array); i++)
    if (items[i] && (PyComplex_Check(items[i]) || PyArray_IsScalar(items[i], ComplexFloating) ||
                     (PyArray_Check(items[i]) && PyArray_ISCOMPLEX((PyArrayObject *)items[i]))))
      return true;
  return false;
}

/* NumPy alone would read None as NaN, and drop imaginary parts. */
static PyArrayObject *real_array(PyObject *value, const char *name) {
  PyArrayObject *any = (PyArrayObject *)PyArray_FROM_OF(value, NPY_ARRAY_IN_ARRAY);
  if (!any)
    return NULL;
  PyObject *real = NULL;
  if (value == Py_None || holds_complex(any) || PyArray_ISFLEXIBLE(any))
    PyErr_Format(PyExc_TypeError, "%s must return real numbers, not %.60R", name, value);
  else
    real = PyArray_FROM_OTF((PyObject *)any, NPY_DOUBLE, NPY_ARRAY_IN_ARRAY | NPY_ARRAY_FORCECAST);
  Py_DECREF(any);
  return (PyArrayObject *)real;
}

static bool store_list(PyObject *list, value_shape shape, destination to, const char *name) {
  const value_shape inner = {shape.rank - 1, {shape.length[1]}};
  bool stored = true;
  for (Py_ssize_t k = 0; stored && k < shape.length[0]; k++) {
    PyObject *item = PySequence_GetItem(list, k);
    stored = item && de3py_store(item, inner, to, name);
    Py_XDECREF(item);
    to.at += entries_of(inner) * to.stride;
  }
  return stored;
}

bool de3py_store(PyObject *value, value_shape shape, destination to, const char *name) {
  PyArrayObject *array = (PyArrayObject *)value;
  if (PyArray_CheckExact(value) && PyArray_TYPE(array) == NPY_DOUBLE && PyArray_ISCARRAY_RO(array))
    return store_array(array, shape, to, name);
  if (shape.rank > 0 && (PyList_Check(value) || PyTuple_Check(value)) &&
      PySequence_Fast_GET_SIZE(value) == shape.length[0])
    return store_list(value, shape, to, name);
  if (entries_of(shape) == 1 && (PyFloat_Check(value) || PyLong_Check(value))) {
    const double number = PyFloat_AsDouble(value);
    spread(1, &number, to);
    return number != -1 || !PyErr_Occurred();
  }
  array = real_array(value, name);
  const bool stored = array && store_array(array, shape, to, name);
  Py_XDECREF(array);
  return stored;
}
