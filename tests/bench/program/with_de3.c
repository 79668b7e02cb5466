/* A whole use of de3: options, solve, evaluation and clean-up. */
#include "tests/bench/program/bench.h"

#include <math.h>

/* Takes over the options. */
static bool run(job *work, de3_options *options, bool global_check) {
  const problem *p = work->problem;
  de3_options_set_global_check(options, global_check);
  /* A dense output is judged over the interval, a sparse one at its times. */
  if (p->count < 100)
    de3_options_set_output_times(options, p->count, work->t);
  de3_solution *solution = NULL;
  de3_status status = options ? p->solve(p, options, &solution) : DE3_OUT_OF_MEMORY;
  de3_solution_eval(solution, p->count, work->t, work->y);
  work->failure = status == DE3_OK ? NULL : de3_status_string(status);
  work->estimate = de3_solution_error(solution);
  for (int k = 0; k < COUNTERS; k++)
    work->counters[k] = de3_solution_count(solution, (de3_counter)k);
  de3_solution_free(solution);
  de3_options_free(options);
  return true;
}

static de3_options *with_tolerance(double tolerance) {
  de3_options *options = de3_options_new();
  de3_options_set_tolerance(options, tolerance, tolerance);
  return options;
}

bool run_checked(job *work) {
  return run(work, with_tolerance(work->setting[0]), true);
}

bool run_local(job *work) {
  return run(work, with_tolerance(work->setting[0]), false);
}

bool run_on_threads(job *work) {
  de3_options *options = with_tolerance(work->setting[0]);
  de3_options_set_threads(options, (size_t)fmin(work->setting[1], 1e6));
  return run(work, options, true);
}

bool run_fixed(job *work) {
  de3_options *options = de3_options_new();
  de3_options_set_grid(options, work->setting[0], (int)fmin(work->setting[1], DE3_MAX_NODES),
                       (int)fmin(work->setting[2], DE3_MAX_NODES));
  return run(work, options, false);
}
