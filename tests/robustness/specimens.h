/* Small problems with known solutions, which between them take every route through the library.
 * Their callbacks can be made to misbehave. Nothing here asserts, so any thread may use it. */
#ifndef DE3_TEST_SPECIMENS_H
#define DE3_TEST_SPECIMENS_H

#include "tests/support/known.h"
#include <stdbool.h>

#define SPECIMEN_TOLERANCE 1e-7

enum { CALLBACK_SPECIMENS = 18, SPECIMENS = 26, WIDEST_SPECIMEN = 24 };

/* Each is on [0, b] with b >= 1. The first CALLBACK_SPECIMENS have `solve`, the others `text`. */
typedef struct specimen {
  const char *name;
  exact_solution exact;
  de3_status (*solve)(const de3_options *options, de3_solution **solution);
  const char *text;
} specimen;

extern const specimen specimens[SPECIMENS];

de3_status solve_specimen(const specimen *problem, const de3_options *options,
                          de3_solution **solution);

/* The largest |error| / (1 + |y|) where the solution says that the tolerance holds. */
double error_where_valid(const de3_solution *solution, exact_solution exact);

/* The calls numbered first to last, from 1, return `code`; if that is 0 they write `value`. */
typedef struct sabotage {
  size_t first, last;
  int code;
  double value;
  size_t calls; /* so far */
} sabotage;

/* For the callbacks that this thread calls. */
extern _Thread_local sabotage planned;

/* 1 / p^2, the transform of t. */
int ramp_transform(size_t count, const de3_complex *p, de3_complex *out, void *user);

#endif
