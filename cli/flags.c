#include "cli/flags.h"

#include "cli/spelling.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HELP_COLUMN = 28 };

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
