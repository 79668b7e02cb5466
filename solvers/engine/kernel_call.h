/* Calling the caller's kernel on the batch, on several threads where that is allowed and pays. */
#ifndef DE3_ENGINE_KERNEL_CALL_H
#define DE3_ENGINE_KERNEL_CALL_H

#include "solvers/engine/solver.h"

/* For a term with a `lag` or a `pair` callback. */
outcome de3i_call_kernel(solver *s, const term *t);

#endif
