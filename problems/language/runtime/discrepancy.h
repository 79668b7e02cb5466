/* A formula of time can be computed plainly, or from either end of its segment, and each way rounds
 * differently. All passes of a solve share one way, so their difference misses its bias. The
 * difference between two ways, the rounding discrepancy, shows it. */
#ifndef DE3_LANGUAGE_DISCREPANCY_H
#define DE3_LANGUAGE_DISCREPANCY_H

#include "problems/language/runtime/machine.h"

typedef struct de3i_discrepancy {
  const de3i_guard *guard;
  const de3i_machine *machine;
  const de3_times *at;
  const de3i_reach *reach; /* from the left and from the right */
} de3i_discrepancy;

/* Relative to the formula, from a few probes of the segment. */
double de3i_discrepancy_size(const de3i_discrepancy *ways);

/* 16 x^2 (1 - x)^2, which spares the ends, where only the nearer one can be believed. */
double de3i_discrepancy_weight(const de3_times *at, size_t i);

/* Adds the discrepancy, with that weight, to the guard's registers. */
void de3i_add_discrepancy(const de3i_discrepancy *ways, const de3i_chunk *chunk);

#endif
