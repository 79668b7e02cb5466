#ifndef DE3_LANGUAGE_CANCELLING_H
#define DE3_LANGUAGE_CANCELLING_H

#include "problems/language/algebra/graph.h"

/* For each step of an integrand, whether it is a sum whose terms nearly cancel at every point that
 * was tried, as in cos(1e-7 t) - cos(1e-7 s). Such terms must not be integrated one by one. */
const bool *de3i_find_cancelling_sums(de3i_graph *graph, de3i_walk walk);

#endif
