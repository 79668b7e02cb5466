/* The message for a mistake: SOURCE:LINE:COLUMN, the words, the line and a caret. */
#include "problems/language/job.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum { CONTEXT = 70 /* characters shown on either side of the place */ };

static bool continues_character(char byte) {
  return ((unsigned char)byte & 0xC0) == 0x80;
}

static int count_characters(const char *from, const char *to) {
  int count = 0;
  for (; from < to; from++)
    count += !continues_character(*from);
  return count;
}

/* Copies the text, with a space for each control character, which a terminal might obey. */
static void copy_printable(const char *from, const char *to, char *out) {
  for (; from < to; from++) {
    unsigned char byte = (unsigned char)*from;
    bool high_control = byte == 0xC2 && (unsigned char)from[1] < 0xA0;
    from += high_control;
    *out++ = (char)(byte < ' ' || byte == 0x7F || high_control ? ' ' : byte);
  }
  *out = '\0';
}

static void show_place(const de3i_job *job, int place, const char *words) {
  const char *at = job->text + place, *start = job->text, *end = job->text + job->size;
  int line = 1;
  for (const char *c = job->text; c < at; c++)
    if (*c == '\n') {
      line++;
      start = c + 1;
    }
  const char *from = at, *to = at;
  for (int n = 0; from > start && n < CONTEXT;)
    n += !continues_character(*--from);
  for (int n = 0; to < end && *to != '\n' && (n < CONTEXT || continues_character(*to));)
    n += !continues_character(*to++);
  char excerpt[8 * CONTEXT + 8];
  copy_printable(from, to, excerpt);
  const char *before = from > start ? "..." : "", *after = to < end && *to != '\n' ? "..." : "";
  (void)snprintf(job->message, DE3I_MESSAGE_BYTES, "%.500s:%d:%d: %s\n  %s%s%s\n  %*s^",
                 job->source, line, count_characters(start, at) + 1, words, before, excerpt, after,
                 count_characters(from, at) + (int)strlen(before), "");
}

void de3i_reject(de3i_job *job, int place, const char *format, ...) {
  char words[800];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(words, sizeof words, format, arguments);
  va_end(arguments);
  if (place == DE3I_NOWHERE)
    (void)snprintf(job->message, DE3I_MESSAGE_BYTES, "%.500s: %s", job->source, words);
  else
    show_place(job, place, words);
  job->status = place == DE3I_NOWHERE ? DE3_INVALID_ARGUMENT : DE3_INVALID_TEXT;
  longjmp(job->escape, 1);
}
