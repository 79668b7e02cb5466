#include <de3/status.h>

#include <stddef.h>

const char *de3_status_string(de3_status status) {
  static const char *const phrases[] = {
      [DE3_OK] = "solved",
      [DE3_TOLERANCE_NOT_REACHED] = "tolerance not reached",
      [DE3_BLOW_UP] = "blow-up",
      [DE3_DIVERGENT] = "an integral diverges",
      [DE3_NOT_FINITE] = "a value is not finite",
      [DE3_NO_CONVERGENCE] = "no convergence",
      [DE3_NO_SOLUTION] = "no solution",
      [DE3_INVERSION_FAILED] = "the Laplace transform cannot be inverted reliably",
      [DE3_WORK_LIMIT] = "work limit reached",
      [DE3_CANCELLED] = "cancelled",
      [DE3_CALLBACK_FAILED] = "a callback failed",
      [DE3_INVALID_ARGUMENT] = "invalid argument",
      [DE3_INVALID_TEXT] = "mistake in the problem text",
      [DE3_OUT_OF_MEMORY] = "out of memory",
  };
  return (size_t)status < sizeof phrases / sizeof *phrases ? phrases[status] : "unknown status";
}

const char *de3_version(void) {
  return DE3_VERSION;
}
