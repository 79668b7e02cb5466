/* Solves a trial, and holds the answer against the true solution. */
#ifndef HONESTY_JUDGE_H
#define HONESTY_JUDGE_H

#include "tests/honesty/trial.h"

/* A success with a true error above this many tolerances is dishonest. */
#define MOST_EXCESS 10.0

typedef struct outcome {
  size_t family;
  bool demanded; /* it counts towards the share that must be solved */
  de3_rule rule;
  de3_status status;
  double seconds;         /* of this thread's processor time */
  double excess;          /* the largest true error over the tolerance, on the part that exists */
  double where;           /* x at that error */
  double error, estimate; /* the largest |error| / (1 + |y|), true and as reported */
  char message[400];
} outcome;

/* Cancels the solve after `patience` seconds, if that is above 0. */
void judge(trial *t, double patience, outcome *o);

bool is_dishonest(const outcome *o);

#endif
