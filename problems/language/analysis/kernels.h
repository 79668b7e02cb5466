/* From a typed integral to the engine's memory terms.
 *
 * An OP_MEMORY node is one component of one term. `index` holds its de3_kernel_kind and whether it
 * is a Fredholm term, `value` the order of a power kernel or the number of a transform, `a` any
 * other kernel and `b` the function g. A general kernel is all in `b`. */
#ifndef DE3_LANGUAGE_KERNELS_H
#define DE3_LANGUAGE_KERNELS_H

#include "problems/language/analysis/reading.h"

#include <de3/system.h>

/* Two more kinds are shaped (see shapes.h): `value` is the number of their extent, `a` holds its
 * arguments, and `b` is the delayed unknown or the whole integrand. */
enum { DE3I_DELAY = 6, DE3I_BETWEEN = 7, DE3I_FREDHOLM_BIT = 8 };

static inline bool de3i_is_shaped(const de3i_node *memory) {
  return memory->index == DE3I_DELAY || memory->index == DE3I_BETWEEN;
}

static inline de3_kernel_kind de3i_kind_of(const de3i_node *memory) {
  return (de3_kernel_kind)(memory->index & ~DE3I_FREDHOLM_BIT);
}

static inline bool de3i_is_fredholm(const de3i_node *memory) {
  return memory->index & DE3I_FREDHOLM_BIT;
}

typedef struct de3i_integral {
  int place;
  bool fredholm;
  de3i_reading *reading;
} de3i_integral;

/* The integral as an expression in t, unknowns at t and OP_MEMORY nodes of the cheapest kinds. Its
 * unknowns are at s and at t. */
de3i_expr de3i_integrate(de3i_graph *graph, de3i_expr integrand, const de3i_integral *integral);

/* The kernel of an OP_MEMORY node of any kind, and that times its g. */
de3i_expr de3i_kernel_of(de3i_graph *graph, const de3i_node *memory);
de3i_expr de3i_integrand_of(de3i_graph *graph, const de3i_node *memory);

/* Whether a function of t or of s grows like a power towards the start. */
bool de3i_is_unbounded_at_start(de3i_graph *graph, de3i_expr x);

/* The expression with 0 for each integral. */
de3i_expr de3i_without_integrals(de3i_graph *graph, de3i_expr x);

#endif
