/* Ending a pass with a status and a message. */
#ifndef DE3_ENGINE_FAILURE_H
#define DE3_ENGINE_FAILURE_H

#include "solvers/engine/solver.h"

typedef struct phrase {
  char text[TIME_NAME_BYTES + 40];
} phrase;

/* A number to that many digits, with a decimal point in any locale. */
phrase de3i_number(double x, int digits);

/* "t = 1.5" */
phrase de3i_place(const solver *s, double t);

/* Each returns FATAL. */
#if defined(__GNUC__)
__attribute__((format(printf, 3, 4)))
#endif
outcome
de3i_fail(solver *s, de3_status status, const char *format, ...);
outcome de3i_fail_for_memory(solver *s);

/* Fails with the reason why even the shortest panel at t ended as `last`. */
outcome de3i_fail_at(solver *s, outcome last, double t);

/* The outcome of a callback that returned `code` near t. */
outcome de3i_callback_outcome(solver *s, int code, double t);

#endif
