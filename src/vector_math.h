/* Elementary functions on arrays, through the C library's vector routines where it has them.
 * The output may be the input. */
#ifndef DE3_VECTOR_MATH_H
#define DE3_VECTOR_MATH_H

#include <stddef.h>

void de3i_vector_exp(size_t count, const double *x, double *y);
void de3i_vector_log(size_t count, const double *x, double *y);
void de3i_vector_sin(size_t count, const double *x, double *y);
void de3i_vector_cos(size_t count, const double *x, double *y);
void de3i_vector_sqrt(size_t count, const double *x, double *y);
void de3i_vector_pow(size_t count, const double *x, double exponent, double *y);

#endif
