/* Families aimed at what two passes can both miss, and at the reasons that a failure gives. Each
 * writes one random problem into a trial. */
#ifndef HONESTY_BLIND_SPOTS_H
#define HONESTY_BLIND_SPOTS_H

#include "tests/honesty/trial.h"

void write_sharp_pulses(trial *t);
void write_smooth_pulses(trial *t);
void write_wall(trial *t);
void write_barrier(trial *t);
void write_threshold(trial *t);
void write_sticking(trial *t);
void write_flat_kernel(trial *t);
void write_rough_right_side(trial *t);
void write_caputo_start(trial *t);
void write_regrowth(trial *t);
void write_cancellation(trial *t);
void write_root(trial *t);
void write_fold(trial *t);
void write_tail(trial *t);
void write_bounded(trial *t);
void write_convergent(trial *t);

#endif
