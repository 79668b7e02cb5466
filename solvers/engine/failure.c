#include "solvers/engine/failure.h"

#include <stdarg.h>
#include <stdio.h>

phrase de3i_number(double x, int digits) {
  char local[32];
  (void)snprintf(local, sizeof local, "%.*g", digits, x);
  phrase result = {""};
  size_t length = 0;
  for (const char *c = local; *c; c++) {
    if (!isfinite(x) || strchr("0123456789+-e", *c))
      result.text[length++] = *c;
    else if (length && result.text[length - 1] != '.')
      result.text[length++] = '.';
  }
  return result;
}

phrase de3i_place(const solver *s, double t) {
  /* Seven digits within the interval, however far that is from the origin. */
  double offset = fabs(t) / (s->system->b - s->system->a);
  int digits = (int)clamp(7 + log10(1 + offset), 7, 17);
  phrase result;
  (void)snprintf(result.text, sizeof result.text, "%s = %.31s", s->system->time_name,
                 de3i_number(t, digits).text);
  return result;
}

outcome de3i_fail(solver *s, de3_status status, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(s->message, sizeof s->message, format, arguments);
  va_end(arguments);
  s->status = status;
  return FATAL;
}

outcome de3i_fail_for_memory(solver *s) {
  if (s->lasting.budget->failure != DE3_WORK_LIMIT)
    return de3i_fail(s, DE3_OUT_OF_MEMORY, "out of memory");
  return de3i_fail(s, DE3_WORK_LIMIT,
                   "the memory limit of %s MiB was reached; loosen the tolerance, solve a smaller "
                   "problem or raise the limit",
                   de3i_number(ldexp((double)s->options->max_memory, -20), 4).text);
}

outcome de3i_fail_at(solver *s, outcome last, double t) {
  switch (last) {
  case FATAL:
    return FATAL;
  case NOT_FINITE:
    return de3i_fail(s, DE3_NOT_FINITE,
                     "a value of %s is not finite (NaN or infinity) at %s; check the domain of its "
                     "functions there, or end the interval before it",
                     s->trouble_in_kernel ? "a kernel" : "the equation",
                     de3i_place(s, s->trouble).text);
  case REFUSED:
    return de3i_fail(s, DE3_CALLBACK_FAILED,
                     "a callback still asked for a retry on the shortest panel at %s",
                     de3i_place(s, t).text);
  case DIVERGED:
    if (s->system->flags & DE3_LINEAR)
      return de3i_fail(s, DE3_NO_CONVERGENCE,
                       "the equations are singular at %s: they do not determine the unknowns%s",
                       de3i_place(s, t).text,
                       s->has_fredholm ? " (a Fredholm equation of the first kind is ill-posed)"
                                       : "");
    return de3i_fail(s, DE3_NO_CONVERGENCE,
                     "Newton's method does not converge at %s, however short the panel; the "
                     "equations may have no solution there, or no unique one",
                     de3i_place(s, t).text);
  case UNRESOLVED:
    return de3i_fail(s, DE3_NO_CONVERGENCE,
                     "a kernel cannot be integrated at %s, however short the panel; check that it "
                     "is integrable and computed without cancellation",
                     de3i_place(s, t).text);
  case FINE:
    break;
  }
  return de3i_fail(s, DE3_NO_CONVERGENCE,
                   "the solution cannot be resolved at %s, however short the panel; if the data "
                   "are singular there, declare a break",
                   de3i_place(s, t).text);
}

outcome de3i_callback_outcome(solver *s, int code, double t) {
  if (code == DE3_CALLBACK_OK)
    return FINE;
  s->trouble = t;
  if (code > 0)
    return REFUSED;
  return de3i_fail(s, DE3_CALLBACK_FAILED, "a callback stopped the solve with code %d near %s",
                   code, de3i_place(s, t).text);
}
