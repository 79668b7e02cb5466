/* What rounding leaves unknown in a text's data, for the solver's checking passes. */
#ifndef DE3_LANGUAGE_DATA_ERRORS_H
#define DE3_LANGUAGE_DATA_ERRORS_H

#include "problems/language/workspace.h"

/* The workspace must outlive the solve. */
de3_data_errors de3i_data_errors(de3i_workspace *space);

/* A clause that names the expression. It lives in the workspace. */
const char *de3i_describe_loss(de3i_workspace *space, de3i_loss loss);

#endif
