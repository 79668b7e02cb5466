/* Roughness that a far shorter panel shows too is noise in the data, or rounding that the equation
 * amplifies. No panel can resolve it, so it is let through, and the global check sees its size. */
#ifndef DE3_ENGINE_NOISE_H
#define DE3_ENGINE_NOISE_H

#include "solvers/engine/trial.h"

/* After that panel failed. *found tells whether it is worth trying again. */
outcome de3i_allow_for_noise(solver *s, panel_request failed, bool *found);

#endif
