/* Each writes one random problem with memory of another shape than an integral from a to t. */
#ifndef HONESTY_SHAPES_H
#define HONESTY_SHAPES_H

#include "tests/honesty/trial.h"

/* delays.c: smooth manufactured solutions. */
void write_constant_delays(trial *t);
void write_tiny_delay(trial *t);
void write_proportional_delay(trial *t);
void write_vanishing_delay(trial *t);
void write_state_dependent_delay(trial *t);

/* echoes.c: solutions by the method of steps, which have a break at each sum of the lags. */
void write_jump_at_start(trial *t);
void write_incommensurate_delays(trial *t);
void write_caputo_delay(trial *t);
void write_neutral_delay(trial *t);
void write_stiff_delay(trial *t);
void write_algebraic_delay(trial *t);

/* ranges.c */
void write_smooth_window(trial *t);
void write_singular_window(trial *t);
void write_infinite_past(trial *t);
void write_limits_ahead(trial *t);
void write_backward(trial *t);

/* integrands.c */
void write_autoconvolution(trial *t);
void write_nested(trial *t);
void write_present_value(trial *t);
void write_variable_order(trial *t);

/* Equations whose solution is u = S G(t), for a profile of profiles.h. The text must define the
 * memory term M, whose slope in u/S is at most about 1, and its true value KG(t). */
void differential_around_memory(trial *t);
void any_equation_around_memory(trial *t);

#endif
