/* Finding a DE3 panel that stands: its length, its step h and how near it goes to each end. */
#ifndef DE3_ENGINE_SINC_STEP_H
#define DE3_ENGINE_SINC_STEP_H

#include "solvers/engine/trial.h"

/* The grid that the accuracy and the terms suggest, at that length. */
sinc_choice de3i_first_choice(const solver *s, double length, bool opens);

basis_shape de3i_choice_shape(const solver *s, sinc_choice choice);

/* Tries panels from *choice on, none shorter than `least`, and leaves in it the last one tried.
 * Returns that trial, and does not accept it. */
trial de3i_find_sinc_panel(solver *s, sinc_choice *choice, double least);

/* The factor on a DE3 panel's length that would bring that ratio a little below 1. */
double de3i_sinc_growth(const solver *s, double ratio);

#endif
