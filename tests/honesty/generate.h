/* From a seed to a trial. */
#ifndef HONESTY_GENERATE_H
#define HONESTY_GENERATE_H

#include "tests/honesty/trial.h"

/* Seeds from here on belong to the set of blind spots, and those below to the general set. */
#define FIRST_BLIND_SPOT 1000000UL

size_t family_count(void);
const char *family_name(size_t family);
size_t family_of(unsigned long seed);

void generate(unsigned long seed, trial *t);

#endif
