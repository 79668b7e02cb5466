/* Exit statuses, and messages on standard error. */
#ifndef DE3_CLI_REPORT_H
#define DE3_CLI_REPORT_H

#include <stddef.h>

typedef enum outcome {
  OUTCOME_OK = 0,
  OUTCOME_NOT_SOLVED = 1,
  OUTCOME_BAD_INPUT = 2,
  OUTCOME_NOT_WRITTEN = 3
} outcome;

/* Prints "de3: " and the message, as one line. */
void complain(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Complains, and has the value `status`. */
#define FAIL(status, ...) (complain(__VA_ARGS__), (status))

/* As realloc and calloc, but the program ends with a message when memory runs out. */
void *resize(void *memory, size_t count, size_t size);
void *allocate(size_t count, size_t size);
_Noreturn void exit_out_of_memory(void);

/* As sprintf, into new memory. */
char *new_text(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
