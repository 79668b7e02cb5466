/* One panel: setting it up, evaluating the equations on it, and adding it to the past. */
#ifndef DE3_ENGINE_PANEL_H
#define DE3_ENGINE_PANEL_H

#include "solvers/engine/solver.h"

/* Readies the terms for a pass from the start of the interval. False when memory ran out. */
bool de3i_begin_terms(solver *s);

/* Places the nodes, and computes all that does not depend on w. */
outcome de3i_panel_open(solver *s, span where, basis_shape shape, bool unchecked);

/* From w to the stages and the variables. */
void de3i_update_variables(solver *s);

/* From the variables to the integrands of the memory terms. */
outcome de3i_update_integrands(solver *s);

/* From the variables to the memory terms and the residual, which is F - w in the explicit form. */
outcome de3i_update_residual(solver *s);

/* Puts F in the residual's place, with the memory terms cut down to their past. */
outcome de3i_update_forcing(solver *s);

/* Of a solved panel that is not yet committed. */
double de3i_value_at_start(const solver *s, size_t unknown);

/* Adds the solved panel to the terms' past and to the trajectory. NULL when memory ran out. */
stored_panel *de3i_panel_commit(solver *s);

#endif
