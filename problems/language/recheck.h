/* Checks on a finished solve that the solver cannot make itself. Each leaves the solution as it is
 * and returns DE3_OK, or replaces it by a failure. */
#ifndef DE3_LANGUAGE_RECHECK_H
#define DE3_LANGUAGE_RECHECK_H

#include "problems/language/model.h"

/* Against the initial values that the text gives without need. */
de3_status de3i_recheck_start(const de3_problem *problem, const de3_options *options,
                              de3_solution **solution);

/* Against `raised`, which was solved with each inverse transform raised by its error. */
de3_status de3i_recheck_inverses(const de3_problem *problem, const de3_options *options,
                                 const de3_solution *raised, de3_solution **solution);

/* Against `moved`, which was solved with the breaks rounded the other way. */
de3_status de3i_recheck_breaks(const de3_problem *problem, const de3_options *options,
                               const de3_solution *moved, de3_solution **solution);

/* Against `moved`, which was solved with each formula moved by the rounding seen in it. */
de3_status de3i_recheck_seam(const de3_problem *problem, const de3_options *options,
                             const de3_solution *moved, de3_solution **solution);

typedef de3_status (*de3i_recheck)(const de3_problem *, const de3_options *, const de3_solution *,
                                   de3_solution **);

#endif
