/* The first argument that a handle refused, kept so that the solve can report it. */
#ifndef DE3_ENGINE_REFUSAL_H
#define DE3_ENGINE_REFUSAL_H

#include <de3/status.h>

typedef struct refusal {
  de3_status status;
  const char *reason; /* a literal */
} refusal;

static inline de3_status refuse_with(refusal *first, de3_status status, const char *reason) {
  if (first->status == DE3_OK)
    *first = (refusal){status, reason};
  return status;
}

static inline de3_status refuse(refusal *first, const char *reason) {
  return refuse_with(first, DE3_INVALID_ARGUMENT, reason);
}

static inline de3_status refuse_for_memory(refusal *first) {
  return refuse_with(first, DE3_OUT_OF_MEMORY, "out of memory while the problem was set up");
}

#endif
