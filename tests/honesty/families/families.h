/* Each writes one random problem of its family into a trial. */
#ifndef HONESTY_FAMILIES_H
#define HONESTY_FAMILIES_H

#include "tests/honesty/trial.h"

void write_ode(trial *t);
void write_ode_system(trial *t);
void write_ode_oscillatory(trial *t);
void write_ode_stiff(trial *t);
void write_ode_growing(trial *t);
void write_ode_singular(trial *t);
void write_ode_rough(trial *t);
void write_volterra_linear(trial *t);
void write_volterra_nonlinear(trial *t);
void write_volterra_resolvent(trial *t);
void write_volterra_rough(trial *t);
void write_integro_differential(trial *t);
void write_fredholm(trial *t);
void write_integral(trial *t);
void write_convolution(trial *t);
void write_first_kind(trial *t);
void write_laplace(trial *t);
void write_caputo(trial *t);
void write_caputo_multi(trial *t);
void write_callbacks_differential(trial *t);
void write_callbacks_memory(trial *t);
void write_ill_conditioned(trial *t);

/* Problems that the ill-conditioned family takes past their fair range. Each sets the condition. */
void write_unstable_ode(trial *t, double least_rate, double most_rate);
void write_near_pole(trial *t, double least_gap, double most_gap);
void write_kepler(trial *t, double most_eccentricity, double most_angle);
void write_inner_singularity(trial *t);

#endif
