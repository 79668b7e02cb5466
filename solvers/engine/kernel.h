/* Evaluating the kernel of a term, of whatever kind, at a batch of pairs (t, s). */
#ifndef DE3_ENGINE_KERNEL_H
#define DE3_ENGINE_KERNEL_H

#include "solvers/engine/solver.h"

typedef struct kernel_batch {
  size_t count;
  double *lag;
  time_batch t, s; /* only where the kernel reads them */
  double *x;       /* the variables at s, for a general kernel */
  double *values;  /* one row, or the term's width for a general kernel */
  buffer storage, slices;
} kernel_batch;

static inline bool reads_times(const term *t) {
  return t->memory.kind == DE3_KERNEL_PAIR || is_general(t);
}

static inline size_t kernel_variables(const term *t) {
  return is_general(t) ? t->g_width : 0;
}

static inline size_t kernel_rows(const term *t) {
  return is_general(t) ? t->width : 1;
}

/* Inverts transforms, once for each solve; and frees what that took. */
outcome de3i_kernels_init(solver *s);
void de3i_kernels_free(solver *s);

/* The relative error of a kernel's values. */
double de3i_kernel_error(const solver *s, const term *t);

/* The batch, for `count` pairs with t on the current panel and s in that segment; or NULL. */
kernel_batch *de3i_kernel_batch(solver *s, const term *t, size_t count, size_t segment);

/* Sets t to the panel's node, for `count` pairs from `first` on. */
void de3i_kernel_set_target(const solver *s, size_t node, size_t first, size_t count);

outcome de3i_kernel_evaluate(solver *s, const term *t);

/* NOT_FINITE, in the kernel at that node of the panel. */
outcome de3i_kernel_not_finite(solver *s, size_t node);

#endif
