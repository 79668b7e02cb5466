/* Problems typed in the problem language. */
#include "python/core/call.h"

static const char capsule_name[] = "de3_problem";

static void free_problem(PyObject *capsule) {
  de3_problem_free(PyCapsule_GetPointer(capsule, capsule_name));
}

static int as_problem(PyObject *capsule, void *problem) {
  return (*(de3_problem **)problem = PyCapsule_GetPointer(capsule, capsule_name)) != NULL;
}

/* The names are borrowed from the pairs. */
static de3_parameter *read_parameters(PyObject *pairs) {
  de3_parameter *parameters = PyMem_Calloc((size_t)PyTuple_GET_SIZE(pairs) + 1, sizeof *parameters);
  if (!parameters)
    PyErr_NoMemory();
  for (Py_ssize_t k = 0; parameters && k < PyTuple_GET_SIZE(pairs); k++)
    if (!PyArg_ParseTuple(PyTuple_GET_ITEM(pairs, k), "sd", &parameters[k].name,
                          &parameters[k].value)) {
      PyMem_Free(parameters);
      parameters = NULL;
    }
  return parameters;
}

static PyObject *wrap_problem(de3_problem *problem, de3_status status, PyObject *mistake_type) {
  PyObject *result = NULL;
  if (status == DE3_OK) {
    result = PyCapsule_New(problem, capsule_name, free_problem);
  } else if (status == DE3_OUT_OF_MEMORY) {
    PyErr_NoMemory();
  } else {
    PyErr_Format(mistake_type, "%s", de3_problem_message(problem));
  }
  if (!result)
    de3_problem_free(problem);
  return result;
}

static PyObject *parse(PyObject *module, PyObject *arguments) {
  (void)module;
  const char *text, *source;
  Py_ssize_t size;
  PyObject *pairs, *mistake_type;
  if (!PyArg_ParseTuple(arguments, "y#yO!O", &text, &size, &source, &PyTuple_Type, &pairs,
                        &mistake_type))
    return NULL;
  de3_parameter *parameters = read_parameters(pairs);
  if (!parameters)
    return NULL;
  const size_t count = (size_t)PyTuple_GET_SIZE(pairs);
  de3_problem *problem = NULL;
  library_call call;
  release_gil(&call);
  de3_status status = de3_problem_parse(text, (size_t)size, source, count, parameters, &problem);
  take_gil(&call);
  PyMem_Free(parameters);
  return wrap_problem(problem, status, mistake_type);
}

static PyObject *describe(PyObject *module, PyObject *capsule) {
  (void)module;
  de3_problem *problem;
  if (!as_problem(capsule, &problem))
    return NULL;
  const size_t n = de3_problem_size(problem);
  PyObject *names = PyTuple_New((Py_ssize_t)n);
  for (size_t k = 0; names && k < n; k++) {
    PyObject *name = PyUnicode_FromString(de3_problem_name(problem, k));
    if (name)
      PyTuple_SET_ITEM(names, k, name);
    else
      Py_CLEAR(names);
  }
  return Py_BuildValue("Ns(dd)", names, de3_problem_time_name(problem), de3_problem_start(problem),
                       de3_problem_end(problem));
}

static PyObject *solve_text(PyObject *module, PyObject *arguments) {
  (void)module;
  de3_problem *problem;
  PyObject *settings;
  library_call call = {0};
  if (!PyArg_ParseTuple(arguments, "O&O", as_problem, &problem, &settings) ||
      !de3py_begin_solve(&call, settings))
    return NULL;
  de3_solution *solution = NULL;
  de3_problem_solve(problem, call.options, &solution);
  return de3py_end_solve(&call, solution);
}

PyMethodDef de3py_text_methods[] = {{"parse", parse, METH_VARARGS, NULL},
                                    {"describe", describe, METH_O, NULL},
                                    {"solve_text", solve_text, METH_VARARGS, NULL},
                                    {0}};
