/* From a seed to a trial. */
#ifndef HONESTY_GENERATE_H
#define HONESTY_GENERATE_H

#include "tests/honesty/trial.h"

size_t family_count(void);
const char *family_name(size_t family);
size_t family_of(unsigned long seed);

void generate(unsigned long seed, trial *t);

#endif
