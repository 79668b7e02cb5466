/* The true solution of a typed trial: its `exact` statements, evaluated in long double from the
 * doubles that the text holds, with no code of the library.
 *
 * A solution that the language cannot write stands in a comment, `# exact y = ...`: it may use
 * the functions of special.h, helpers of its own after `# let`, and x log x at 0. */
#ifndef HONESTY_REFERENCE_H
#define HONESTY_REFERENCE_H

#include <stddef.h>

enum { MOST_DEFINITIONS = 64 };

typedef struct reference {
  const char *text;
  size_t definitions;
  const char *definition[MOST_DEFINITIONS]; /* what follows each `let ` */
} reference;

void reference_read(const char *text, reference *r);
long double reference_value(const reference *r, const char *unknown, double t);

#endif
