/* What a mistyped command, option or choice may have meant. */
#ifndef DE3_CLI_SPELLING_H
#define DE3_CLI_SPELLING_H

#include <stddef.h>

/* The best guess at a mistyped word, among those offered so far. */
typedef struct guess {
  const char *typed; /* without its dashes, and up to any "=" */
  size_t length, distance;
  const char *best;
} guess;

guess new_guess(const char *word);
void offer(guess *g, const char *choice);

/* Finds `word` among choices that end in NULL, or complains, with a suggestion, and gives -1. */
int choose(const char *what, const char *word, const char *const *choices);

#endif
