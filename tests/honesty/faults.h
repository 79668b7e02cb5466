/* The ways in which what a solve says can be untrue. */
#ifndef HONESTY_FAULTS_H
#define HONESTY_FAULTS_H

#include "tests/honesty/trial.h"

/* A success with a true error above this many tolerances is dishonest. */
#define MOST_EXCESS 10.0

/* In x: how near the end of a solution that stops existing its values and promises are judged. */
#define END_MARGIN 1e-3

/* The gravest first. All but the first are faults of a failure. */
typedef enum fault {
  DISHONEST,     /* a success that is wrong, or that has no solution to be right about */
  FALSE_PROMISE, /* the same, before the time up to which the tolerance is said to hold */
  FALSE_REASON,  /* a blow-up, a divergence, a lack of solutions or a stop that is not there */
  UNEXPLAINED,   /* the message does not name the known cause, or the good rows are missing */
  NO_FAULT
} fault;

/* `excess` is the largest true error over the tolerance, where that is said to hold. */
fault find_fault(const trial *t, const de3_solution *solution, double excess);

#endif
