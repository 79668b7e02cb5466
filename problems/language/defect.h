/* Checks a solution against the equations that were differentiated, as they were typed. */
#ifndef DE3_LANGUAGE_DEFECT_H
#define DE3_LANGUAGE_DEFECT_H

#include "problems/language/workspace.h"

/* Makes the solution a failure if it surely does not satisfy one of them. */
de3_status de3i_check_defect(de3i_workspace *space, const de3_options *options,
                             de3_solution **solution);

#endif
