/* A formula of time can be computed plainly, or from either end of its segment, and each way rounds
 * differently. All passes of a solve share one way, so their difference misses its bias. The
 * difference between two ways, the seam, shows it. */
#ifndef DE3_LANGUAGE_SEAM_H
#define DE3_LANGUAGE_SEAM_H

#include "problems/language/runtime/machine.h"

typedef struct de3i_seam {
  const de3i_guard *guard;
  const de3i_machine *machine;
  const de3_times *at;
  const de3i_reach *reach; /* from the left and from the right */
} de3i_seam;

/* Relative to the formula, from a few probes of the segment. */
double de3i_seam_size(const de3i_seam *seam);

/* Adds the seam to the guard's registers. */
void de3i_add_seam(const de3i_seam *seam, const de3i_chunk *chunk);

#endif
