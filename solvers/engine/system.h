#ifndef DE3_ENGINE_SYSTEM_H
#define DE3_ENGINE_SYSTEM_H

#include "solvers/engine/refusal.h"
#include <de3/system.h>

enum { TIME_NAME_BYTES = 48 };

typedef struct system_unknown {
  double order;
  double initial[DE3_MAX_ORDER];
} system_unknown;

typedef struct system_variable {
  size_t unknown;
  double order;
} system_variable;

typedef struct system_memory {
  size_t width;
  de3_memory memory;
} system_memory;

struct de3_system {
  size_t n, variable_count, memory_count;
  double a, b;
  system_unknown *unknowns;
  system_variable *variables;
  system_memory *memory;
  de3_form form;
  unsigned flags;
  de3_function f, jacobian;
  void *user;
  char time_name[TIME_NAME_BYTES];
  refusal refused;
};

/* Why the system as a whole cannot be solved with these options, if it cannot. */
refusal de3i_system_check(const de3_system *system, const de3_options *options);

#endif
