/* A formula is written once, for a batch of m points, and compiled twice: with m = 1 for the peers
 * and as a de3 callback. Both get the widest instructions that the processor has. */
#ifndef DE3_BENCH_FORMULA_H
#define DE3_BENCH_FORMULA_H

#include "src/simd.h"
#include "tests/bench/program/bench.h"

#define EACH_POINT _Pragma("omp simd") for (size_t i = 0; i < m; i++)
#define X(row) x[(size_t)(row)*m + i]
#define OUT(row) out[(size_t)(row)*m + i]

/* Opens the definition of a formula, whose two forms are BOTH_FORMS(name). */
#define FORMULA(name)                                                                              \
  DE3_INLINE void name(size_t m, const double *restrict x, double *restrict out);                  \
  DE3_CLONES static void name##_point(const double *x, double *out) {                              \
    name(1, x, out);                                                                               \
  }                                                                                                \
  DE3_CLONES static int name##_batch(const de3_times *at, const double *x, double *out,            \
                                     void *user) {                                                 \
    (void)user;                                                                                    \
    name(at->count, x, out);                                                                       \
    return DE3_CALLBACK_OK;                                                                        \
  }                                                                                                \
  DE3_INLINE void name(size_t m, const double *restrict x, double *restrict out)

#define BOTH_FORMS(name)                                                                           \
  { name##_point, name##_batch }

#endif
