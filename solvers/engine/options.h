#ifndef DE3_ENGINE_OPTIONS_H
#define DE3_ENGINE_OPTIONS_H

#include "solvers/engine/refusal.h"
#include <de3/options.h>

#include <stdbool.h>

enum { MAX_GRID_NODES = 2001, MAX_THREADS = 1024 };

typedef struct number_list {
  size_t count;
  double *at;
} number_list;

struct de3_options {
  double rtol, atol;
  number_list atols;
  number_list outputs; /* sorted */
  number_list breaks;  /* sorted */
  de3_rule rule;
  bool global_check, dear_calls;
  double max_panel_length, feature_width, kernel_error;
  size_t max_panels, max_memory, threads;
  de3_progress_function progress;
  void *progress_user;
  double grid_h; /* 0: the grid adapts */
  int grid_left, grid_right;
  refusal refused;
};

const de3_options *de3i_options_or_defaults(const de3_options *options);

/* How many of the sorted numbers are below `value`. */
size_t de3i_count_below(size_t count, const double *sorted, double value);

#endif
