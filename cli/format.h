/* Numbers and text as CSV, JSON and messages show them. */
#ifndef DE3_CLI_FORMAT_H
#define DE3_CLI_FORMAT_H

#include <stdio.h>

typedef struct short_text {
  char text[32];
} short_text;

/* The fewest of 15, 16 and 17 digits that read back to x; or inf, -inf or nan. */
short_text show_number(double x);

/* In milliseconds or seconds. */
short_text show_duration(double seconds);

/* JSON has no infinities and no NaN: they become null. */
void write_json_number(FILE *stream, double x);
void write_json_numbers(FILE *stream, size_t count, const double *x);

/* Of UTF-8 text. A byte that is not part of a character becomes U+FFFD. */
void write_json_string(FILE *stream, const char *text);

#endif
