/* What the honesty test prints. */
#ifndef HONESTY_REPORT_H
#define HONESTY_REPORT_H

#include "tests/honesty/judge.h"

/* The text of a trial, under a comment with the flags that make `de3 solve` repeat it. */
void print_trial(const trial *t);

/* One line, unless the trial was solved honestly and quickly and `always` is false. */
void print_outcome(const trial *t, const outcome *o, bool always);

/* Prints the tables in Markdown, and returns whether the test has passed. */
bool print_verdict(size_t count, const outcome *outcomes);

#endif
