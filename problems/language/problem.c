/* de3_problem: reading a text, and what can be asked of it without a solve. */
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/shapes.h"
#include "problems/language/text/reader.h"
#include "problems/language/workspace.h"

#include <math.h>
#include <stdlib.h>

typedef struct request {
  const char *text;
  size_t size, parameter_count;
  const de3_parameter *parameters;
} request;

/* Returns whether the equations are of the first kind. */
static bool read_draft(de3i_job *job, const request *asked, de3i_draft *draft) {
  de3i_read(job, asked->parameter_count, asked->parameters, draft);
  if (!draft->reading.backward && draft->extents.count && de3i_looks_only_ahead(draft)) {
    *draft = (de3i_draft){.reading = {.second = draft->reading.second, .backward = true}};
    de3i_read(job, asked->parameter_count, asked->parameters, draft);
  }
  if (!de3i_is_first_kind(draft))
    return false;
  const bool *substituted = draft->reading.substituted ? NULL : de3i_choose_substitutes(draft);
  if (substituted) {
    *draft = (de3i_draft){.reading = {.second = draft->reading.second, .substituted = substituted}};
    return read_draft(job, asked, draft);
  }
  de3i_use_definitions(draft);
  return de3i_is_first_kind(draft);
}

/* Returns whether a second reading would differ. */
static bool read_model(de3i_job *job, const request *asked, bool second, de3_problem *problem) {
  de3i_draft draft = {.reading.second = second};
  /* The first kind turns on how a kernel vanishes at s = t, which its separate terms hide. */
  bool first_kind = read_draft(job, asked, &draft);
  const de3i_walk *centres = draft.reading.opened ? de3i_find_centres(&draft) : NULL;
  if (first_kind || centres) {
    draft = (de3i_draft){.reading = draft.reading};
    draft.reading.whole_kernels = first_kind;
    draft.reading.centres = centres;
    read_draft(job, asked, &draft);
  }
  if (first_kind)
    de3i_differentiate_flat_equations(&draft);
  else
    de3i_move_unbounded_factors_in(&draft);
  de3i_build_model(&draft, problem);
  return draft.reading.doubtful;
}

static void translate(de3i_job *job, const request *asked, de3_problem *problem) {
  if ((!asked->text && asked->size) || (!asked->parameters && asked->parameter_count))
    de3i_reject(job, DE3I_NOWHERE, "the text or the array of parameters is NULL");
  de3i_decode(job, asked->text, asked->size);
  if (!read_model(job, asked, false, problem))
    return;
  de3_problem *second = de3i_keep(job, 1, sizeof *second);
  read_model(job, asked, true, second);
  problem->second = second;
}

/* The job belongs to the caller, so that it keeps its contents across the jump. */
static void attempt(de3i_job *job, const request *asked, de3_problem *problem) {
  if (!setjmp(job->escape))
    translate(job, asked, problem);
}

de3_status de3_problem_parse(const char *text, size_t size, const char *source,
                             size_t parameter_count, const de3_parameter *parameters,
                             de3_problem **problem) {
  if (!problem)
    return DE3_INVALID_ARGUMENT;
  *problem = calloc(1, sizeof **problem);
  if (!*problem)
    return DE3_OUT_OF_MEMORY;
  de3i_job job = {.kept = &(*problem)->pool,
                  .source = source ? source : "<text>",
                  .message = (*problem)->message};
  attempt(&job, &(request){text, size, parameter_count, parameters}, *problem);
  de3i_pool_free(&job.scratch);
  (*problem)->status = job.status;
  if (job.status != DE3_OK)
    de3i_pool_free(job.kept);
  return job.status;
}

void de3_problem_free(de3_problem *problem) {
  if (problem)
    de3i_pool_free(&problem->pool);
  free(problem);
}

static bool is_read(const de3_problem *problem) {
  return problem && problem->status == DE3_OK;
}

const char *de3_problem_message(const de3_problem *problem) {
  return problem ? problem->message : "out of memory";
}

const char *de3_problem_class(const de3_problem *problem) {
  return is_read(problem) ? problem->class_name : "";
}

const char *de3_problem_time_name(const de3_problem *problem) {
  return is_read(problem) ? problem->time_name : "";
}

double de3_problem_start(const de3_problem *problem) {
  return !is_read(problem) ? NAN : problem->backward ? 0 - problem->end : problem->start;
}

double de3_problem_end(const de3_problem *problem) {
  return !is_read(problem) ? NAN : problem->backward ? 0 - problem->start : problem->end;
}

size_t de3_problem_size(const de3_problem *problem) {
  return is_read(problem) ? (size_t)(problem->n - problem->auxiliary) : 0;
}

const char *de3_problem_name(const de3_problem *problem, size_t unknown) {
  return unknown < de3_problem_size(problem) ? problem->unknowns[unknown].name : "";
}

int de3_problem_has_exact(const de3_problem *problem, size_t unknown) {
  return unknown < de3_problem_size(problem) && problem->unknowns[unknown].exact;
}

static de3_status evaluate(const de3_problem *problem, de3i_use use, const de3i_program *program,
                           const de3_times *at, double *out) {
  const double inversion_tolerance = 1e-12;
  de3i_workspace space;
  de3_status status = de3i_workspace_open(&space, problem, use, inversion_tolerance);
  de3i_runner call = {.program = program, .machine = &space.machine};
  if (status == DE3_OK)
    de3i_run(&call, &(de3i_batch){.count = at->count, .t = at, .s = at}, out);
  de3i_workspace_close(&space);
  return status;
}

de3_status de3_problem_eval_exact(const de3_problem *problem, size_t unknown, size_t count,
                                  const double *t, double *y) {
  if (!de3_problem_has_exact(problem, unknown) || (count && (!t || !y)))
    return DE3_INVALID_ARGUMENT;
  double *times = calloc(count ? count : 1, sizeof *times);
  if (!times)
    return DE3_OUT_OF_MEMORY;
  for (size_t i = 0; i < count; i++)
    times[i] = de3i_direction(problem) * t[i];
  de3_status status = evaluate(problem, USE_EXACT, problem->unknowns[unknown].exact,
                               &(de3_times){.count = count, .t = times}, y);
  free(times);
  return status;
}

de3_status de3_problem_eval_integrand(const de3_problem *problem, size_t count,
                                      const double *from_left, const double *to_right, double *g) {
  if (!is_read(problem) || isnan(problem->integrand_factor) ||
      (count && (!from_left || !to_right || !g)))
    return DE3_INVALID_ARGUMENT;
  double a = problem->start, b = problem->end, *t = calloc(count ? count : 1, sizeof *t);
  if (!t)
    return DE3_OUT_OF_MEMORY;
  for (size_t i = 0; i < count; i++)
    t[i] = from_left[i] < to_right[i] ? fmax(a + from_left[i], nextafter(a, b))
                                      : fmin(b - to_right[i], nextafter(b, a));
  de3_status status = evaluate(problem, USE_EQUATIONS, problem->memories[0].value,
                               &(de3_times){count, t, from_left, to_right, a, b}, g);
  for (size_t i = 0; status == DE3_OK && i < count; i++)
    g[i] *= problem->integrand_factor;
  free(t);
  return status;
}
