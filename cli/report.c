#include "cli/report.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void complain(const char *format, ...) {
  va_list values;
  va_start(values, format);
  fputs("de3: ", stderr);
  vfprintf(stderr, format, values);
  fputc('\n', stderr);
  va_end(values);
}

_Noreturn void exit_out_of_memory(void) {
  exit(FAIL(OUTCOME_NOT_SOLVED, "out of memory"));
}

void *resize(void *memory, size_t count, size_t size) {
  void *resized = count < SIZE_MAX / size ? realloc(memory, (count ? count : 1) * size) : NULL;
  if (!resized)
    exit_out_of_memory();
  return resized;
}

void *allocate(size_t count, size_t size) {
  return memset(resize(NULL, count, size), 0, count * size);
}

char *new_text(const char *format, ...) {
  va_list values;
  va_start(values, format);
  size_t size = (size_t)vsnprintf(NULL, 0, format, values) + 1;
  va_end(values);
  char *text = allocate(size, 1);
  va_start(values, format);
  vsnprintf(text, size, format, values);
  va_end(values);
  return text;
}
