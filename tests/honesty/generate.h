/* From a seed to a trial. */
#ifndef HONESTY_GENERATE_H
#define HONESTY_GENERATE_H

#include "tests/honesty/trial.h"

/* The first seeds of the later sets. Those below belong to the general set. */
#define FIRST_BLIND_SPOT 1000000UL
#define FIRST_SHAPE 2000000UL

size_t family_count(void);
const char *family_name(size_t family);
size_t family_of(unsigned long seed);

void generate(unsigned long seed, trial *t);

#endif
