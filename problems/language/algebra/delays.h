/* Laplace transforms with delay factors. No numerical inversion finds the jump that exp(-c p)
 * hides, but it only shifts the function: the inverse of exp(-c p) G(p) at x is that of G at x - c.
 */
#ifndef DE3_LANGUAGE_DELAYS_H
#define DE3_LANGUAGE_DELAYS_H

#include "problems/language/algebra/graph.h"

/* exp(-delay p) transform */
typedef struct de3i_delayed {
  double delay;
  de3i_expr transform;
} de3i_delayed;

typedef DE3I_LIST(de3i_delayed) de3i_delays;

/* The transform as a sum of terms with distinct delays, none negative, and bounded inverses. Where
 * it is no such sum, or a very long one, it is one term with no delay. */
de3i_delays de3i_split_delays(de3i_graph *graph, de3i_expr transform);

#endif
