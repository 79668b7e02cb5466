/* One panel: setting it up, evaluating the equations on it, and adding it to the past. */
#ifndef DE3_ENGINE_PANEL_H
#define DE3_ENGINE_PANEL_H

#include "solvers/engine/solver.h"

/* Readies the terms for a pass from the start of the interval. False when memory ran out. */
bool de3i_begin_terms(solver *s);

/* Places the nodes, and computes all that does not depend on w. */
outcome de3i_panel_open(solver *s, span where, basis_shape shape, double margin);

/* From w to the stages and the variables. */
void de3i_update_variables(solver *s);

/* From the variables to the integrands of the memory terms. */
outcome de3i_update_integrands(solver *s);

/* From the variables to the memory terms and the residual, which is F - w in the explicit form. */
outcome de3i_update_residual(solver *s);

/* Calls a function of the caller's that writes `rows` rows, and checks that they are finite. */
outcome de3i_call(solver *s, de3_function f, void *user, const de3_times *at, const double *x,
                  size_t rows, double *out);

/* Adds the solved panel to the terms' past and to the trajectory. NULL when memory ran out. */
stored_panel *de3i_panel_commit(solver *s);

#endif
