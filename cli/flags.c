#include "cli/flags.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_WORD = 32, HELP_COLUMN = 28 };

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

/* The best guess at a mistyped word, among those offered so far. */
typedef struct guess {
  const char *typed; /* without its dashes, and up to any "=" */
  size_t length, distance;
  const char *best;
} guess;

static guess new_guess(const char *word) {
  word += strspn(word, "-");
  size_t length = least(strcspn(word, "="), LONGEST_WORD);
  return (guess){.typed = word, .length = length, .distance = length > 4 ? 3 : 2};
}

static void offer(guess *g, const char *choice) {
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

static outcome refuse_flag(const command *c, const char *word) {
  guess g = new_guess(word);
  for (const flag *f = c->flags; f->name; f++)
    offer(&g, f->name);
  offer(&g, "--help");
  if (g.best)
    return FAIL(OUTCOME_BAD_INPUT, "unknown option '%s'; did you mean '%s'?", word, g.best);
  return FAIL(OUTCOME_BAD_INPUT, "unknown option '%s'; see 'de3 %s --help'", word, c->name);
}

static bool spells(const char *word, const char *name) {
  return name && strcspn(word, "=") == strlen(name) && strncmp(word, name, strlen(name)) == 0;
}

/* Reads "--flag", "--flag=value" or "--flag value", and leaves *words on the last word used. */
static outcome read_flag(const command *c, char ***words, argument *read) {
  const char *word = **words, *equals = strchr(word, '=');
  const flag *f = c->flags;
  while (f->name && !spells(word, f->name) && !spells(word, f->alias))
    f++;
  if (!f->name)
    return refuse_flag(c, word);
  if (equals && !f->value)
    return FAIL(OUTCOME_BAD_INPUT, "%s takes no value", f->name);
  *read = (argument){(int)(f - c->flags), ""};
  if (!f->value)
    return OUTCOME_OK;
  read->value = equals ? equals + 1 : *++*words;
  if (!read->value || !*read->value || (!equals && strncmp(read->value, "--", 2) == 0))
    return FAIL(OUTCOME_BAD_INPUT, "%s needs a value: %s %s", f->name, f->name, f->value);
  return OUTCOME_OK;
}

static void print_help(const command *c) {
  printf("%s\n", c->introduction);
  for (const flag *f = c->flags; f->name; f++) {
    int used = printf("  %s%s%s %s", f->alias ? f->alias : "", f->alias ? ", " : "", f->name,
                      f->value ? f->value : "");
    printf("%*s%s\n", HELP_COLUMN - used, "", f->help);
  }
}

static outcome read_arguments(const command *c, char **words, argument *arguments) {
  bool operands_only = false;
  outcome status = OUTCOME_OK;
  for (; !status && *words; words++) {
    const char *word = *words;
    if (operands_only || word[0] != '-' || !word[1])
      *arguments++ = (argument){OPERAND, word};
    else if (strcmp(word, "--") == 0)
      operands_only = true;
    else
      status = read_flag(c, &words, arguments++);
  }
  return status;
}

outcome run_command(const command *chosen, char **words) {
  size_t count = 0;
  for (; words[count]; count++)
    if (strcmp(words[count], "--help") == 0 || strcmp(words[count], "-h") == 0) {
      print_help(chosen);
      return OUTCOME_OK;
    }
  argument *arguments = allocate(count + 1, sizeof *arguments);
  outcome status = read_arguments(chosen, words, arguments);
  if (!status)
    status = chosen->run(arguments);
  free(arguments);
  return status;
}

const char *last_value(const argument *arguments, int row) {
  const char *value = NULL;
  for (; arguments->value; arguments++)
    if (arguments->flag == row)
      value = arguments->value;
  return value;
}
