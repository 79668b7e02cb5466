/* What rounding leaves unknown in a text's data, for the solver's checking passes. */
#ifndef DE3_LANGUAGE_DATA_ERRORS_H
#define DE3_LANGUAGE_DATA_ERRORS_H

#include "problems/language/workspace.h"

/* The workspace must outlive the solve. */
de3_data_errors de3i_data_errors(de3i_workspace *space);

/* A clause on the largest error so far, which lives in the workspace; NULL if none stands out. */
const char *de3i_describe_data_errors(de3i_workspace *space);

#endif
