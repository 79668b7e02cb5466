#include "cli/spelling.h"

#include "cli/report.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_WORD = 32 };

static size_t least(size_t a, size_t b) {
  return a < b ? a : b;
}

/* Insertions, deletions, replacements and swaps of neighbours; case does not count. */
static size_t edit_distance(const char *a, size_t m, const char *b, size_t n) {
  size_t d[LONGEST_WORD + 1][LONGEST_WORD + 1];
  for (size_t i = 0; i <= m; i++)
    for (size_t j = 0; j <= n; j++) {
      if (i == 0 || j == 0) {
        d[i][j] = i + j;
        continue;
      }
      size_t differ = tolower((unsigned char)a[i - 1]) != b[j - 1];
      d[i][j] = least(d[i - 1][j - 1] + differ, least(d[i - 1][j], d[i][j - 1]) + 1);
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
        d[i][j] = least(d[i][j], d[i - 2][j - 2] + 1);
    }
  return d[m][n];
}

guess new_guess(const char *word) {
  word += strspn(word, "-");
  size_t length = least(strcspn(word, "="), LONGEST_WORD);
  return (guess){.typed = word, .length = length, .distance = length > 4 ? 3 : 2};
}

void offer(guess *g, const char *choice) {
  const char *bare = choice + strspn(choice, "-");
  size_t length = strlen(bare), shared = least(length, g->length);
  size_t distance = edit_distance(g->typed, g->length, bare, length);
  if (shared >= 3 && strncmp(g->typed, bare, shared) == 0) /* --tolerance, --out */
    distance = least(distance, 1);
  if (g->length > 4 && length > g->length) /* mistyped and cut short */
    distance = least(distance, edit_distance(g->typed, g->length, bare, g->length));
  if (distance < g->distance) {
    g->distance = distance;
    g->best = choice;
  }
}

int choose(const char *what, const char *word, const char *const *choices) {
  guess g = new_guess(word);
  for (int i = 0; choices[i]; i++) {
    if (strcmp(word, choices[i]) == 0)
      return i;
    offer(&g, choices[i]);
  }
  if (g.best)
    return FAIL(-1, "unknown %s '%s'; did you mean '%s'?", what, word, g.best);
  fprintf(stderr, "de3: unknown %s '%s'; choose from", what, word);
  for (int i = 0; choices[i]; i++)
    fprintf(stderr, " %s%c", choices[i], choices[i + 1] ? ',' : '\n');
  return -1;
}
