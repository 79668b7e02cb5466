/* Cuts the tokens into statements, and sorts those by their first words. */
#include "problems/language/text/reader.h"

#include <string.h>

static bool is_word(const de3i_token *token, const char *word) {
  return token->kind == TOKEN_NAME && !strcmp(token->name->name, word);
}

/* The token after this argument's comma; NULL after the last argument. */
const de3i_token *de3i_next_argument(const de3i_token *argument) {
  for (; argument->kind != ')' && argument->kind != ']'; argument++) {
    if (argument->kind == ',')
      return argument + 1;
    if (de3i_opens(argument))
      argument += argument->span;
  }
  return NULL;
}

int de3i_count_arguments(const de3i_token *open) {
  int count = 0;
  for (const de3i_token *at = open->span > 1 ? open + 1 : NULL; at; at = de3i_next_argument(at))
    count++;
  return count;
}

/* A comma outside brackets ends a statement too, as in y(0) = 1, y'(0) = 0. */
static de3i_statement delimit(const de3i_reader *r, de3i_token *first) {
  de3i_statement statement = {STATEMENT_EQUATION, first, NULL, first};
  for (; statement.end->kind != TOKEN_END && statement.end->kind != ','; statement.end++) {
    if (statement.end->kind == '=' && statement.equals)
      de3i_reject(r->job, statement.end->place,
                  "a second '=': an equation takes a single one, and a line of its own");
    if (statement.end->kind == '=')
      statement.equals = statement.end;
    if (de3i_opens(statement.end))
      statement.end += statement.end->span;
  }
  if (statement.end->kind == ',' && statement.end > first)
    de3i_check_decimal_comma(r, statement.end);
  return statement;
}

/* These would otherwise be read as the names of unknowns. */
static void check_keyword(const de3i_reader *r, const de3i_token *first) {
  static const char *const words[] = {"Let", "LET", "Exact", "EXACT", "const", "var", "for"};
  bool wrong = first[1].kind == '=' && (is_word(first, "let") || is_word(first, "exact"));
  for (size_t i = 0; first[1].kind == TOKEN_NAME && i < DE3I_COUNT(words); i++)
    wrong |= is_word(first, words[i]);
  if (wrong)
    de3i_reject(r->job, first->place,
                "'%s' does not start a statement like this: write let c = 1, exact y = ... or "
                "t in [0, 1]",
                first->name->name);
}

static void classify(const de3i_reader *r, de3i_statement *statement) {
  const de3i_token *first = statement->first;
  if (first->kind != TOKEN_NAME)
    return;
  if (is_word(first + 1, "in") && (de3i_opens(first + 2) || !statement->equals))
    statement->kind = STATEMENT_INTERVAL;
  else if (is_word(first, "let") && first[1].kind == TOKEN_NAME)
    statement->kind = STATEMENT_LET;
  else if (is_word(first, "exact") && first[1].kind == TOKEN_NAME)
    statement->kind = STATEMENT_EXACT;
  else if (is_word(first, "history") && first[1].kind == TOKEN_NAME)
    statement->kind = STATEMENT_HISTORY;
  else if (is_word(first, "breaks") && (!statement->equals || statement->equals == first + 1))
    statement->kind = STATEMENT_BREAKS;
  else
    check_keyword(r, first);
  if (statement->kind != STATEMENT_EQUATION && statement->kind != STATEMENT_INTERVAL)
    statement->first++;
}

static void define(de3i_reader *r, const de3i_statement *statement, de3i_role role) {
  de3i_name name = statement->first->name;
  if (name->role != ROLE_NONE)
    de3i_reject(r->job, statement->first->place, "'%s' is defined twice: rename or remove one",
                name->name);
  name->role = role;
  name->definition = statement;
}

/* Marks the uses of a bound name, which say nothing about the unknowns. */
static void bind(const de3i_reader *r, const de3i_token *name, de3i_token *from,
                 const de3i_token *to) {
  de3i_spend(r->job, (size_t)(to - from));
  for (; name->kind == TOKEN_NAME && from < to; from++)
    from->bound |= from->kind == TOKEN_NAME && from->name == name->name;
}

static void declare_parameters(const de3i_reader *r, const de3i_statement *let) {
  const de3i_token *open = let->first + 1;
  for (const de3i_token *at = open + 1; at < open + open->span; at += 2) {
    if (at->kind != TOKEN_NAME || (at[1].kind != ',' && at[1].kind != ')') ||
        (at[1].kind == ',' && at[2].kind == ')'))
      de3i_reject(r->job, at->place, "parameters are plain names, as in let f(x, y) = x*y");
    if (at->bound)
      de3i_reject(r->job, at->place, "the parameter '%s' is named twice", at->name->name);
    bind(r, at, let->first + 1, let->end);
  }
}

static void declare_let(de3i_reader *r, const de3i_statement *let) {
  const de3i_token *after = let->first + 1;
  bool helper = after->kind == '(';
  if (helper) {
    declare_parameters(r, let);
    after += after->span + 1;
  }
  if (after != let->equals)
    de3i_reject(r->job, after->place, "expected '=': write let %s = 1, or let %s(x) = x^2",
                let->first->name->name, let->first->name->name);
  define(r, let, helper ? ROLE_HELPER : ROLE_LET);
}

static void bind_variables(const de3i_reader *r, const de3i_statement *statement) {
  for (de3i_token *at = statement->first; at < statement->end; at++) {
    if (at->kind != TOKEN_NAME || at[1].kind != '(' ||
        (at->name->builtin != BUILTIN_INT && at->name->builtin != BUILTIN_INVLAPLACE))
      continue;
    const de3i_token *variable = de3i_next_argument(at + 2);
    if (variable)
      bind(r, variable, at + 2, variable + 1);
  }
}

static void declare(de3i_reader *r, const de3i_statement *statement) {
  r->job->place = statement->first->place;
  bind_variables(r, statement);
  if (statement->kind == STATEMENT_LET)
    declare_let(r, statement);
  if (statement->kind != STATEMENT_INTERVAL)
    return;
  if (r->interval)
    de3i_reject(r->job, statement->first->place,
                "a second interval: a problem has one independent variable");
  define(r, statement, ROLE_TIME);
  r->interval = statement;
}

void de3i_find_statements(de3i_reader *r, de3i_tokens tokens) {
  r->first_token = tokens.at;
  bool after_let = false; /* let a = 1, b = 2 */
  for (de3i_token *at = tokens.at; at < tokens.at + tokens.count;) {
    de3i_statement statement = delimit(r, at);
    at = statement.end + 1;
    if (statement.first == statement.end)
      continue;
    classify(r, &statement);
    if (after_let && statement.kind == STATEMENT_EQUATION && statement.first->kind == TOKEN_NAME &&
        statement.first[1].kind == '=')
      statement.kind = STATEMENT_LET;
    after_let = statement.kind == STATEMENT_LET && statement.end->kind == ',';
    DE3I_PUSH(r->job, r->statements, statement);
  }
  for (int i = 0; i < r->statements.count; i++)
    declare(r, &r->statements.at[i]);
  if (!r->interval)
    de3i_reject(r->job, r->statements.count ? r->statements.at[0].first->place : 0,
                r->statements.count ? "the interval is missing: add a line such as t in [0, 1]"
                                    : "the text is empty: a problem is an interval, as in "
                                      "t in [0, 1], with equations and initial values");
}
