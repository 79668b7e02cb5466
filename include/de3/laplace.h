/* Kernels known by their Laplace transform: as a table in time, and in Stenger's form F(A) g. */
#ifndef DE3_LAPLACE_H
#define DE3_LAPLACE_H

#include <de3/callbacks.h>
#include <de3/operator.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The function on (0, length] whose Laplace transform is given, as a table that is cheap to read.
 * It never changes and does not refer to the callback, so threads may share it. */
typedef struct de3_inverse de3_inverse;

/* Inverts the transform of a real function, and checks the result on a second Bromwich line.
 * abscissa: no singularity is right of it; 0 if unknown. The transform is called only right of it
 * and of 0, where it is searched for singularities in any case. A retry counts as an overflow.
 * tolerance: the relative error that is enough. DE3_INVERSION_FAILED when it cannot be vouched for.
 * Free *inverse whatever the status; it is NULL only when memory ran out. */
DE3_API de3_status de3_inverse_new(de3_complex_function transform, void *user, double abscissa,
                                   double length, double tolerance, de3_inverse **inverse);

/* The same for a kernel that is only to be convolved, whose transform may then decay as slowly as
 * 1 / log p. Such a table keeps the kernel's integral, but not its values below 1e-28 lengths. */
DE3_API de3_status de3_inverse_new_kernel(de3_complex_function transform, void *user,
                                          double abscissa, double length, double tolerance,
                                          de3_inverse **inverse);
DE3_API void de3_inverse_free(de3_inverse *inverse);

/* After a failure, its cause and place. Never NULL. */
DE3_API const char *de3_inverse_message(const de3_inverse *inverse);

/* The estimated error of the values, relative to the size of the function, as a convolution feels
 * it: the largest ratio of the integrals of |error| and |f| over (0, T). The second counts as at
 * least 1, or as its value at the length if that is less. */
DE3_API double de3_inverse_error(const de3_inverse *inverse);

/* out[i] = the function at x[i], however small; 0 for x below 0. Past the length, or at NaN, it is
 * NaN and the status is DE3_INVALID_ARGUMENT. A failed inverse gives NaN and its own status.
 * out may be x. */
DE3_API de3_status de3_inverse_eval(const de3_inverse *inverse, size_t count, const double *x,
                                    double *out);

/* The estimate of |error| at each x, with the same rules. Where the function is far smaller than at
 * other x, its relative error is far above de3_inverse_error. */
DE3_API de3_status de3_inverse_eval_error(const de3_inverse *inverse, size_t count, const double *x,
                                          double *error);

/* out = F(A) values, for `rows` functions g of m values each: at the nodes, the convolution of g
 * with the kernel whose Laplace transform is F(1/p). F(s) = s gives A g. abscissa is that of the
 * transform, as above. out must not overlap values.
 *
 * *error estimates the distance from the convolution of g's interpolant, relative to the largest
 * value of the row. Above the tolerance the status is DE3_TOLERANCE_NOT_REACHED, and out is still
 * filled. error and message may be NULL. */
DE3_API de3_status de3_operator_function(const de3_operator *op, de3_complex_function f, void *user,
                                         double abscissa, double tolerance, size_t rows,
                                         const double *values, double *out, double *error,
                                         const char **message);

#ifdef __cplusplus
}
#endif
#endif
