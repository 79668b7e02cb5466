#include "solvers/engine/core/ledger.h"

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

phrase de3i_place(const ledger *books, double t) {
  enum { DIGITS = 7 }; /* within the interval, however far that is from the origin */
  int digits = (int)clamp(DIGITS + log10(1 + fabs(t) / books->length), DIGITS, DBL_DECIMAL_DIG);
  phrase result;
  (void)snprintf(result.text, sizeof result.text, "%s = %.31s", books->time_name,
                 de3i_number(t == 0 ? 0 : mirrored_if(books->backward, t), digits).text);
  return result;
}

outcome de3i_fail(ledger *books, de3_status status, const char *format, ...) {
  char message[MESSAGE_BYTES]; /* an argument may be the message so far */
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(message, sizeof message, format, arguments);
  va_end(arguments);
  (void)snprintf(books->message, sizeof books->message, "%s", message);
  books->status = status;
  return FATAL;
}

outcome de3i_callback_outcome(ledger *books, int code, double t) {
  if (code == 0)
    return FINE;
  books->trouble = t;
  if (code > 0)
    return REFUSED;
  return de3i_fail(books, DE3_CALLBACK_FAILED, "a callback stopped the solve with code %d near %s",
                   code, de3i_place(books, t).text);
}

void de3i_add_clause(ledger *books, const char *clause) {
  size_t length = strlen(books->message);
  (void)snprintf(books->message + length, sizeof books->message - length, "; %s", clause);
}

void de3i_explain_failure(ledger *books) {
  const budget *spent = books->memory.budget;
  if (books->status == DE3_OK && spent->failure != DE3_WORK_LIMIT)
    de3i_fail(books, DE3_OUT_OF_MEMORY, "out of memory");
  else if (books->status == DE3_OK)
    de3i_fail(books, DE3_WORK_LIMIT,
              "the memory limit of %s MiB was reached; loosen the tolerance, solve a smaller "
              "problem or raise the limit",
              de3i_number(ldexp((double)spent->limit, -20), 4).text);
}
