/* The module, and its helpers for arrays and errors. */
#define DE3PY_IMPORTS_NUMPY
#include "python/core/core.h"

int de3py_as_numbers(PyObject *array, void *view) {
  PyArrayObject *a = (PyArrayObject *)array;
  if (!PyArray_Check(array) || PyArray_TYPE(a) != NPY_DOUBLE || !PyArray_ISCARRAY_RO(a)) {
    PyErr_SetString(PyExc_TypeError, "expected a C-contiguous array of float64");
    return 0;
  }
  *(numbers *)view = (numbers){(size_t)PyArray_SIZE(a), data_of(array)};
  return 1;
}

PyObject *de3py_new_matrix(size_t rows, size_t columns) {
  npy_intp shape[] = {(npy_intp)rows, (npy_intp)columns};
  return PyArray_SimpleNew(2, shape, NPY_DOUBLE);
}

PyObject *de3py_new_vector(size_t count) {
  npy_intp length = (npy_intp)count;
  return PyArray_SimpleNew(1, &length, NPY_DOUBLE);
}

PyObject *de3py_copy_vector(size_t count, const double *values) {
  PyObject *array = de3py_new_vector(count);
  if (array)
    memcpy(data_of(array), values, count * sizeof *values);
  return array;
}

PyObject *de3py_raise(de3_status status, const char *message) {
  PyErr_SetString(status == DE3_OUT_OF_MEMORY ? PyExc_MemoryError : PyExc_ValueError, message);
  return NULL;
}

static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "de3._core", .m_size = -1};

PyMODINIT_FUNC PyInit__core(void) {
  import_array();
  PyMethodDef *const tables[] = {de3py_callback_methods, de3py_operator_methods,
                                 de3py_solution_methods, de3py_solve_methods,
                                 de3py_text_methods,     NULL};
  PyObject *module = PyModule_Create(&definition);
  bool made = module && PyModule_AddStringConstant(module, "version", de3_version()) == 0 &&
              PyModule_AddIntConstant(module, "MAX_ORDER", DE3_MAX_ORDER) == 0 &&
              PyModule_AddIntConstant(module, "MAX_TEXT_BYTES", DE3_MAX_TEXT_BYTES) == 0;
  for (size_t k = 0; made && tables[k]; k++)
    made = PyModule_AddFunctions(module, tables[k]) == 0;
  if (!made)
    Py_CLEAR(module);
  return module;
}
