/* The entry to the engine: sets up a solver, runs it, and writes the report. */
#include "solvers/engine/control.h"
#include "solvers/engine/failure.h"
#include "solvers/engine/iteration.h"
#include "solvers/engine/jacobian.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/kernel_scan.h"
#include "solvers/engine/layout.h"
#include "solvers/engine/sampler.h"
#include "solvers/engine/segments.h"
#include "solvers/engine/sweep.h"

static outcome set_up(solver *s) {
  if (s->system->form == DE3_FORM_FIRST_KIND && s->options->rule == DE3_RULE_DE3)
    return de3i_fail(s, DE3_NO_CONVERGENCE,
                     "an equation of the first kind amplifies rounding too much on the crowded "
                     "nodes of DE3 panels; use the rule auto");
  if (!de3i_lay_out(s) || !de3i_segments_init(s))
    return de3i_fail_for_memory(s);
  if (s->has_fredholm)
    s->sweep = de3i_arena_zeros(&s->lasting, 1, sizeof *s->sweep);
  s->sampler = de3i_arena_zeros(&s->lasting, 1, sizeof *s->sampler);
  s->iteration = de3i_arena_zeros(&s->lasting, 1, sizeof *s->iteration);
  s->jacobian = de3i_arena_zeros(&s->lasting, 1, sizeof *s->jacobian);
  if (!s->jacobian)
    return de3i_fail_for_memory(s);
  for (size_t row = 0; row < s->rows; row++)
    s->facts[row].edge = s->facts[row].initial;
  return de3i_kernels_init(s) == FINE && de3i_scan_kernels(s) == FINE ? de3i_scan_data(s) : FATAL;
}

static void count_panels(const trajectory *path, size_t *counts) {
  for (size_t k = 0; k < path->count; k++) {
    const basis *nodes = trajectory_panel(path, k)->nodes;
    counts[is_sinc(nodes) ? DE3_COUNT_DE3_PANELS : DE3_COUNT_RADAU_PANELS]++;
    counts[DE3_COUNT_NODES] += nodes->m - !is_sinc(nodes);
  }
}

static void write_report(solver *s, de3_solution *solution) {
  report *r = &solution->report;
  count_panels(&solution->answer, r->counts);
  r->counts[DE3_COUNT_PEAK_BYTES] = solution->budget.peak;
  if (s->segments > 1) {
    solution->breaks = take_doubles(&solution->answer.memory, s->segments - 1);
    if (solution->breaks) {
      r->counts[DE3_COUNT_BREAKS] = s->segments - 1;
      row_copy(s->segments - 1, (const double *)s->bounds.data + 1, solution->breaks);
    } else {
      de3i_fail_for_memory(s);
    }
  }
  r->unseen = s->unseen;
  r->status = s->status;
  memcpy(r->message, s->message, sizeof r->message);
}

de3_status de3_system_solve(const de3_system *system, const de3_options *options,
                            de3_solution **solution) {
  options = de3i_options_or_defaults(options);
  if (!solution)
    return DE3_INVALID_ARGUMENT;
  refusal fault = de3i_system_check(system, options);
  if (fault.status != DE3_OK)
    return de3_solution_new_failure(fault.status, fault.reason, solution);
  de3_solution *result = *solution = de3i_solution_new(system->n, system->a);
  if (!result)
    return DE3_OUT_OF_MEMORY;
  result->budget.limit = options->max_memory;
  solver s = {.system = system,
              .options = options,
              .lasting = {.budget = &result->budget, .block_bytes = LARGE_BLOCK_BYTES},
              .passing.budget = &result->budget,
              .rules.memory = &s.lasting,
              .n = system->n,
              .panel.span.start.hi = system->a,
              .counts = result->report.counts};
  if (set_up(&s) == FINE)
    de3i_solve_to_tolerance(&s, result);
  write_report(&s, result);
  de3i_kernels_free(&s);
  de3i_arena_free(&s.lasting);
  de3i_arena_free(&s.passing);
  return s.status;
}
