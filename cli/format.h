/* Numbers as rows and messages show them. */
#ifndef DE3_CLI_FORMAT_H
#define DE3_CLI_FORMAT_H

typedef struct short_text {
  char text[32];
} short_text;

/* The fewest of 15, 16 and 17 digits that read back to x; or inf, -inf or nan. */
short_text show_number(double x);

/* In milliseconds or seconds. */
short_text show_duration(double seconds);

#endif
