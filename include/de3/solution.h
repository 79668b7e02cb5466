/* The result of a solve: a function on the interval, with its error and the work that it took.
 *
 * A solve returns one even when it fails, for the message and the part that was solved; it is NULL
 * only when memory ran out. Every function here takes NULL, and only reads: threads may share a
 * solution. It does not refer to the problem or to the callbacks. */
#ifndef DE3_SOLUTION_H
#define DE3_SOLUTION_H

#include <de3/status.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct de3_solution de3_solution;

typedef enum de3_counter {
  /* Of the answer that is returned: */
  DE3_COUNT_DE3_PANELS = 0,
  DE3_COUNT_RADAU_PANELS = 1,
  DE3_COUNT_NODES = 2,
  DE3_COUNT_BREAKS = 3, /* declared and located */
  /* Over all passes: */
  DE3_COUNT_PASSES = 4,
  DE3_COUNT_PANELS_TRIED = 5,
  DE3_COUNT_ITERATIONS = 6,
  DE3_COUNT_FACTORISATIONS = 7,
  DE3_COUNT_FUNCTION_POINTS = 8, /* points at which the equations were evaluated */
  DE3_COUNT_JACOBIAN_POINTS = 9,
  DE3_COUNT_KERNEL_POINTS = 10,
  DE3_COUNT_PEAK_BYTES = 11
} de3_counter;

DE3_API void de3_solution_free(de3_solution *solution);

/* For front ends: a solution with nothing solved, which carries a failure found before the solve.
 * Returns `status`, or DE3_OUT_OF_MEMORY. */
DE3_API de3_status de3_solution_new_failure(de3_status status, const char *message,
                                            de3_solution **solution);

/* For front ends: gives a solution another failure and message. It keeps what was solved, but
 * calls it valid no further than `until`, in the direction of the solve. NaN means nowhere, and
 * INFINITY sets no new limit in either direction. */
DE3_API de3_status de3_solution_set_failure(de3_solution *solution, de3_status status,
                                            const char *message, double until);

DE3_API de3_status de3_solution_status(const de3_solution *solution);

/* One sentence on the outcome: for a failure its cause, its place and what to try. Never NULL. */
DE3_API const char *de3_solution_message(const de3_solution *solution);

/* The number of unknowns, without the auxiliary ones. */
DE3_API size_t de3_solution_size(const de3_solution *solution);

/* 1 when the solve ran from b down to a, or else 0. Either way, all times here are t itself. */
DE3_API int de3_solution_backward(const de3_solution *solution);

/* The solution exists between start and end. They are a and b, or b and a for a backward solve,
 * except that end is the last time reached if the solve stopped early. With nothing solved, end is
 * NaN. */
DE3_API double de3_solution_start(const de3_solution *solution);
DE3_API double de3_solution_end(const de3_solution *solution);

/* The tolerance holds from start to this time, which for a backward solve is the lower one. It is
 * end after a success, and NaN when the tolerance holds nowhere. */
DE3_API double de3_solution_valid_until(const de3_solution *solution);

/* The estimate of the largest |error| / (1 + |y|) where the error is judged. */
DE3_API double de3_solution_error(const de3_solution *solution);

/* 1 when that estimate compares two independent solves; 0 when it is local, and unverified. */
DE3_API int de3_solution_verified(const de3_solution *solution);

/* y[r * count + i] = unknown r at t[i]; the times may come in any order. A time that is not
 * between start and end gives NaN and DE3_INVALID_ARGUMENT, and the others are still filled. At a
 * break the value is the limit from the right, or from the left where rounding hides that in an
 * equation of the first kind; a backward solve swaps these sides. Where the solution is unbounded
 * the value is an infinity.
 * A time far nearer to a singular end than the error is judged may give NaN. */
DE3_API de3_status de3_solution_eval(const de3_solution *solution, size_t count, const double *t,
                                     double *y);

/* The estimate of |error|, laid out like y. NaN where the solution is unverified. */
DE3_API de3_status de3_solution_eval_error(const de3_solution *solution, size_t count,
                                           const double *t, double *error);

DE3_API size_t de3_solution_count(const de3_solution *solution, de3_counter counter);

/* Each returns how many there are, and writes at most `capacity` of them in rising order, after a
 * backward solve too: the ends of the panels, with start and end, and the breaks. */
DE3_API size_t de3_solution_mesh(const de3_solution *solution, size_t capacity, double *t);
DE3_API size_t de3_solution_breaks(const de3_solution *solution, size_t capacity, double *t);

/* Bytes that this release and later ones open on any machine: docs/packed-format.md specifies them.
 * Packing returns the size, and writes only if it is within `capacity`. */
DE3_API size_t de3_solution_pack(const de3_solution *solution, size_t capacity, void *bytes);

/* DE3_OK when the bytes were read, even if the solve that they hold had failed. Bytes that are
 * damaged, cut short or of a newer format give DE3_INVALID_ARGUMENT, and a solution whose message
 * says which. Free *solution whatever the status. */
DE3_API de3_status de3_solution_unpack(size_t size, const void *bytes, de3_solution **solution);

#ifdef __cplusplus
}
#endif
#endif
