/* Problems typed in the problem language. */
#ifndef DE3_TEXT_H
#define DE3_TEXT_H

#include <de3/options.h>
#include <de3/solution.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The longest text that is read, in bytes. */
#define DE3_MAX_TEXT_BYTES 16777216

typedef struct de3_problem de3_problem;

/* A value that replaces that of a `let` constant. */
typedef struct de3_parameter {
  const char *name;
  double value;
} de3_parameter;

/* Reads `size` bytes of UTF-8, UTF-16 or Latin-1, and analyses them. `source` names the text in
 * messages. A mistake gives DE3_INVALID_TEXT. Free *problem whatever the status; it is NULL only
 * when memory ran out. */
DE3_API de3_status de3_problem_parse(const char *text, size_t size, const char *source,
                                     size_t parameter_count, const de3_parameter *parameters,
                                     de3_problem **problem);
DE3_API void de3_problem_free(de3_problem *problem);

/* After a mistake: "SOURCE:LINE:COLUMN: message", then the line and a caret. Never NULL. */
DE3_API const char *de3_problem_message(const de3_problem *problem);

/* The class of equation that was recognised, in words. */
DE3_API const char *de3_problem_class(const de3_problem *problem);

DE3_API const char *de3_problem_time_name(const de3_problem *problem);
DE3_API double de3_problem_start(const de3_problem *problem);
DE3_API double de3_problem_end(const de3_problem *problem);

/* The number of unknowns, and their names in UTF-8. */
DE3_API size_t de3_problem_size(const de3_problem *problem);
DE3_API const char *de3_problem_name(const de3_problem *problem, size_t unknown);

/* The `exact` statement of an unknown, if it has one, at `count` times. */
DE3_API int de3_problem_has_exact(const de3_problem *problem, size_t unknown);
DE3_API de3_status de3_problem_eval_exact(const de3_problem *problem, size_t unknown, size_t count,
                                          const double *t, double *y);

/* For a problem that is one plain integral, F(t) = int(g(s), s): g at the given distances from the
 * ends of the interval. Any other problem gives DE3_INVALID_ARGUMENT. */
DE3_API de3_status de3_problem_eval_integrand(const de3_problem *problem, size_t count,
                                              const double *from_left, const double *to_right,
                                              double *g);

/* Only reads the problem: threads may share it. Free *solution whatever the status. */
DE3_API de3_status de3_problem_solve(const de3_problem *problem, const de3_options *options,
                                     de3_solution **solution);

#ifdef __cplusplus
}
#endif
#endif
