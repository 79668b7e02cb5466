/* The six formulas on one integral: what is asked, what is measured, and the ways to show it. */
#ifndef DE3_CLI_COMPARE_COMPARISON_H
#define DE3_CLI_COMPARE_COMPARISON_H

#include "cli/numbers.h"
#include "cli/report.h"

#include <de3/operator.h>
#include <de3/text.h>
#include <stdio.h>

enum { FORMULAS = DE3_FORMULA_DE3 + 1 };

typedef struct measurement {
  de3_grid grid;
  double error; /* the largest |error| over the points */
  double seconds;
} measurement;

typedef struct comparison {
  de3_problem *problem;
  number_list n;
  size_t points;
  double alpha, beta; /* 0: to be estimated */
  double d_se, d_de;
  bool quiet;

  double reference_tolerance; /* of the solve that stands in for `exact`, or 0 */
  measurement *measured;      /* formula f at the i-th n is measured[i * FORMULAS + f] */
} comparison;

outcome measure(comparison *c);

/* Each takes a comparison. */
void write_comparison_csv(FILE *stream, const void *content);
void write_comparison_json(FILE *stream, const void *content);
void write_comparison_summary(FILE *stream, const void *content);
void write_comparison_plot(FILE *script, const void *content);

#endif
