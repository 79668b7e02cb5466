/* The part of each integral that lies on the panel itself. */
#ifndef DE3_ENGINE_WEIGHTS_H
#define DE3_ENGINE_WEIGHTS_H

#include "solvers/engine/solver.h"

/* Sets the term's weights and scale: W_ij is the integral of k(t_i, s) omega_j(s) up to t_i. */
outcome de3i_set_weights(solver *s, term *t);

/* A general term has no weights. This sets its result to its base plus its integral on the panel.
 */
outcome de3i_integrate_general(solver *s, const term *t);

/* The derivative of that integral at one node: component l with respect to variable v at node j is
 * out[(l * variables + v) * m + j]. */
outcome de3i_differentiate_general(solver *s, const term *t, size_t node, double *out);

/* What the term's kernel, as evaluated, must still be multiplied by. */
double de3i_kernel_factor(const term *t);

#endif
