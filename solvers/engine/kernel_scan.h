/* A first look at each kernel, for narrow features that quadrature nodes could step over. */
#ifndef DE3_ENGINE_KERNEL_SCAN_H
#define DE3_ENGINE_KERNEL_SCAN_H

#include "solvers/engine/solver.h"

/* Sets the terms' features, and whether they are smooth. */
outcome de3i_scan_kernels(solver *s);

#endif
