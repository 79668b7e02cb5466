/* Manufactured functions G(t) of size 1. Each has the constant term g0. Where it says so, it also
 * defines Gd(t, n): the derivative of G - g0 of order n in x, or for n = -1 an antiderivative.
 * If the trial is `positive`, G stays between 0.2 and 3. */
#ifndef HONESTY_PROFILES_H
#define HONESTY_PROFILES_H

#include "tests/honesty/trial.h"

/* g0 + g1 cos(w x + f), with Gd for whole n. Returns w. */
double wave_profile(trial *t, double most_frequency);

/* g0 + g1 x^p1 + g2 x^p2, with Gd for n < p1 + 1, in Caputo's sense. */
void power_profile(trial *t, double p1, double p2);

/* The same with random powers, the lower of them a little above `least`. */
void random_power_profile(trial *t, double least);

/* g0 + g1 R(t, c1) + g2 R(t, c2), where R is 0 before its mark and the power p1 of the distance
 * after it: jumps or a pulse for p1 = 0, corners for p1 = 1. Defines past(t, c), that distance. */
void rough_profile(trial *t, double p1);

#endif
