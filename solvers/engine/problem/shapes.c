/* The calls of a de3_system for memory that is not an integral from a to t. */
#include "solvers/engine/problem/problem.h"

#include <stdlib.h>

static const char *argument_fault(const de3_argument *at, bool is_limit) {
  switch (at->kind) {
  case DE3_ARGUMENT_LAG:
    return isfinite(at->value) && (is_limit || at->value >= 0)
               ? NULL
               : "a lag must be finite, and that of a delay at least 0";
  case DE3_ARGUMENT_FIXED:
    return (is_limit ? !isnan(at->value) : isfinite(at->value))
               ? NULL
               : "a fixed argument must be a number, and that of a delay finite";
  case DE3_ARGUMENT_OF_STATE:
    if (is_limit)
      return "a limit of an integral cannot depend on the variables";
    break;
  case DE3_ARGUMENT_OF_TIME:
    break;
  default:
    return "an argument is of no known kind";
  }
  return at->f ? NULL : "the function of an argument is NULL";
}

de3_status de3_system_add_delay(de3_system *system, const de3_argument *at, size_t count,
                                const size_t *variables) {
  if (!system)
    return DE3_INVALID_ARGUMENT;
  const char *fault =
      at && variables ? argument_fault(at, false) : "a delay needs its argument and its variables";
  de3_status status =
      fault ? refuse(&system->refused, fault)
            : de3_system_add_memory(system, count, &(de3_memory){.kind = DE3_KERNEL_ONE});
  if (fault || status != DE3_OK)
    return status;
  size_t *copy = malloc(count * sizeof *copy);
  if (!copy)
    return refuse_for_memory(&system->refused);
  system_memory *added = &system->memory[system->memory_count - 1];
  added->shape = DELAYED;
  added->limits.upper = *at;
  added->variables = memcpy(copy, variables, count * sizeof *copy);
  return DE3_OK;
}

static const char *limits_fault(const de3_memory *term, const de3_limits *limits) {
  const unsigned more_inputs = DE3_LIMITS_MIRRORED | DE3_LIMITS_PRESENT;
  if (!are_zero(limits->reserved, sizeof limits->reserved) ||
      (limits->flags & ~(more_inputs | DE3_LIMITS_AHEAD | DE3_LIMITS_NO_STATE)))
    return "the limits have an unknown flag, or a reserved field that is not zero";
  if (!isfinite(limits->mirror) || !(limits->spacing >= 0))
    return "the mirror of the limits must be finite, and their spacing at least 0";
  if (term->flags || term->kind == DE3_KERNEL_LAPLACE)
    return "a term with limits can have no flags, and no DE3_KERNEL_LAPLACE kernel";
  if ((limits->flags & more_inputs) && term->kind != DE3_KERNEL_GENERAL)
    return "only a DE3_KERNEL_GENERAL kernel can read the variables at t or at t - s";
  const char *fault = argument_fault(&limits->lower, true);
  return fault ? fault : argument_fault(&limits->upper, true);
}

de3_status de3_system_add_memory_between(de3_system *system, size_t width, const de3_memory *term,
                                         const de3_limits *limits) {
  if (!system)
    return DE3_INVALID_ARGUMENT;
  const char *fault =
      term && limits ? limits_fault(term, limits) : "a memory term or its limits are NULL";
  de3_status status =
      fault ? refuse(&system->refused, fault) : de3_system_add_memory(system, width, term);
  if (fault || status != DE3_OK)
    return status;
  system->memory[system->memory_count - 1].shape = BETWEEN_LIMITS;
  system->memory[system->memory_count - 1].limits = *limits;
  return DE3_OK;
}

de3_status de3_system_set_history(de3_system *system, de3_function history, void *user) {
  if (!system)
    return DE3_INVALID_ARGUMENT;
  system->history = history;
  system->history_user = user;
  return DE3_OK;
}

de3_status de3_system_set_auxiliary(de3_system *system, size_t count) {
  if (!system)
    return DE3_INVALID_ARGUMENT;
  if (count >= system->n)
    return refuse(&system->refused, "at least one unknown must not be auxiliary");
  system->auxiliary = count;
  return DE3_OK;
}

de3_status de3_system_set_backward(de3_system *system) {
  if (!system)
    return DE3_INVALID_ARGUMENT;
  system->backward = true;
  return DE3_OK;
}
