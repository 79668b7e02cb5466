/* Copies what a Python callable returned into the library's rows. */
#ifndef DE3_PYTHON_STORE_H
#define DE3_PYTHON_STORE_H

#include "python/core/core.h"

/* The shape of the value at one point: a number, a vector or a matrix. */
typedef struct value_shape {
  int rank;
  npy_intp length[2];
} value_shape;

/* Entry r of the value at point i goes to at[r * stride + i], for i below count. */
typedef struct destination {
  double *at;
  size_t stride, count;
} destination;

static inline size_t entries_of(value_shape shape) {
  return (size_t)((shape.rank > 0 ? shape.length[0] : 1) * (shape.rank > 1 ? shape.length[1] : 1));
}

/* The value is an array whose last axis runs over the points, an array without that axis, which
 * then holds at all of them, or a list of such values. Axes of length 1 do not matter.
 * False if it raised; `name` is the callable's, for the message. */
bool de3py_store(PyObject *value, value_shape shape, destination to, const char *name);

#endif
