/* From a draft to the model that the solver is given. */
#ifndef DE3_LANGUAGE_ANALYSIS_H
#define DE3_LANGUAGE_ANALYSIS_H

#include "problems/language/analysis/draft.h"
#include "problems/language/model.h"

/* build.c: all of it. */
void de3i_build_model(de3i_draft *draft, de3_problem *problem);

/* form.c: sets each unknown's order and equation, and the n components of the engine's F. */
de3_form de3i_find_form(de3i_draft *draft, de3i_expr *f);
bool de3i_is_first_kind(de3i_draft *draft);

/* first_kind.c: until the kernels of such an equation no longer vanish at s = t. */
void de3i_differentiate_flat_equations(de3i_draft *draft);

/* initial.c: refuses values that are missing or contradictory. */
void de3i_set_initial_values(de3i_draft *draft, int u, de3i_model_unknown *out);

/* These three take a walk through F and into its integrals. */

/* breaks.c: gives the problem its breaks, those declared and those that the expressions show. */
void de3i_find_breaks(de3i_draft *draft, de3i_walk walk, de3_problem *problem);

/* features.c: whether the data could have a feature far narrower than the interval. */
bool de3i_may_hide_features(de3i_graph *graph, de3i_walk walk);

/* describe.c: names the class, from the rest of the model. */
void de3i_describe(de3i_walk walk, de3_problem *problem);

#endif
