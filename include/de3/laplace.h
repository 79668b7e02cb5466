/* The function on (0, length] whose Laplace transform is given, as a table that is cheap to read.
 */
#ifndef DE3_LAPLACE_H
#define DE3_LAPLACE_H

#include <de3/callbacks.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct de3_inverse de3_inverse;

/* Inverts the transform of a real function, and checks the result by a second method.
 * abscissa: no singularity is right of it; 0 if unknown, and the right half-plane is searched.
 * tolerance: the relative error that is enough. DE3_INVERSION_FAILED when it cannot be vouched for.
 * Free *inverse whatever the status; it is NULL only when memory ran out. */
DE3_API de3_status de3_inverse_new(de3_complex_function transform, void *user, double abscissa,
                                   double length, double tolerance, de3_inverse **inverse);
DE3_API void de3_inverse_free(de3_inverse *inverse);

/* After a failure, its cause and place. Never NULL. */
DE3_API const char *de3_inverse_message(const de3_inverse *inverse);

/* The estimated error of the values, relative to the size of the function. */
DE3_API double de3_inverse_error(const de3_inverse *inverse);

/* out[i] = the function at x[i], however small; 0 for x below 0, and NaN past the length. */
DE3_API de3_status de3_inverse_eval(const de3_inverse *inverse, size_t count, const double *x,
                                    double *out);

#ifdef __cplusplus
}
#endif
#endif
