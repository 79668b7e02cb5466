/* A check on a finished solve that the solver cannot make itself. It leaves the solution as it is
 * and returns DE3_OK, or replaces it by a failure. */
#ifndef DE3_LANGUAGE_RECHECK_H
#define DE3_LANGUAGE_RECHECK_H

#include "problems/language/model.h"

/* Against the initial values that the text gives without need. */
de3_status de3i_recheck_start(const de3_problem *problem, const de3_options *options,
                              de3_solution **solution);

#endif
