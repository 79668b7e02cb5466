#include "tests/honesty/reference.h"

#include "tests/honesty/special.h"
#include "tests/support/support.h"

#include <ctype.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ARGUMENTS = 4 };

/* A place in an expression, with the arguments of the helper that it belongs to. */
typedef struct cursor {
  const reference *reference;
  const char *at;
  size_t count;
  const char *name[MOST_ARGUMENTS];
  long double value[MOST_ARGUMENTS];
} cursor;

static long double step(long double x) {
  return x >= 0;
}

static const struct {
  const char *name;
  long double (*of_one)(long double);
  long double (*of_two)(long double, long double);
} functions[] = {
    {"sin", sinl, NULL},        {"cos", cosl, NULL},
    {"tan", tanl, NULL},        {"atan", atanl, NULL},
    {"asinh", asinhl, NULL},    {"tanh", tanhl, NULL},
    {"exp", expl, NULL},        {"expm1", expm1l, NULL},
    {"log", logl, NULL},        {"log1p", log1pl, NULL},
    {"sqrt", sqrtl, NULL},      {"cbrt", cbrtl, NULL},
    {"abs", fabsl, NULL},       {"gamma", tgammal, NULL},
    {"erf", erfl, NULL},        {"erfc", erfcl, NULL},
    {"j0", j0l, NULL},          {"step", step, NULL},
    {"min", NULL, fminl},       {"triangle", triangle, NULL},
    {"anomaly", NULL, anomaly}, {"max", NULL, fmaxl},
    {"mittag", NULL, mittag},   {"sinh", sinhl, NULL},
    {"cosh", coshl, NULL},      {"acos", acosl, NULL},
    {"stay", NULL, stay},       {"crest", NULL, crest},
    {"bumps", NULL, bumps},     {"delayed", NULL, delayed},
    {"coulomb", NULL, coulomb},
};

static _Noreturn void give_up(const char *at) {
  fprintf(stderr, "honesty: the reference cannot read \"%.40s\"\n", at);
  exit(2);
}

static size_t name_length(const char *name) {
  size_t length = 0;
  while (isalnum((unsigned char)name[length]))
    length++;
  return length;
}

static bool same_name(const char *one, const char *other) {
  if (*one != *other)
    return false;
  size_t length = name_length(one);
  return length == name_length(other) && strncmp(one, other, length) == 0;
}

static bool take(cursor *c, char symbol) {
  while (*c->at == ' ')
    c->at++;
  if (*c->at != symbol)
    return false;
  c->at++;
  return true;
}

static long double sum(cursor *c);

/* `call` holds the arguments; `definition` is "name(parameters) = body" or "name = body". */
static long double expand(const char *definition, cursor *call) {
  const char *parameter = definition;
  for (size_t i = 0; i < call->count; i++) {
    parameter += name_length(parameter);
    parameter += strspn(parameter, "(, ");
    call->name[i] = parameter;
  }
  call->at = strchr(definition, '=') + 1;
  long double value = sum(call);
  if (!take(call, '\n'))
    give_up(call->at);
  return value;
}

static long double named(cursor *c) {
  const char *name = c->at;
  c->at += name_length(name);
  cursor call = {.reference = c->reference};
  if (take(c, '(')) {
    do
      call.value[call.count++] = sum(c);
    while (call.count < MOST_ARGUMENTS && take(c, ','));
    take(c, ')');
  }
  for (size_t i = 0; i < c->count; i++)
    if (same_name(name, c->name[i]))
      return c->value[i];
  for (size_t i = 0; i < c->reference->definitions; i++)
    if (same_name(name, c->reference->definition[i]))
      return expand(c->reference->definition[i], &call);
  for (size_t i = 0; i < COUNT_OF(functions); i++)
    if (same_name(name, functions[i].name))
      return functions[i].of_one ? functions[i].of_one(call.value[0])
                                 : functions[i].of_two(call.value[0], call.value[1]);
  if (!same_name(name, "pi"))
    give_up(name);
  return LONG_PI;
}

static long double atom(cursor *c) {
  if (take(c, '(')) {
    long double value = sum(c);
    take(c, ')');
    return value;
  }
  if (!isdigit((unsigned char)*c->at))
    return named(c);
  char *end;
  double number = strtod(c->at, &end);
  c->at = end;
  return number;
}

static long double power(cursor *c) {
  if (take(c, '-'))
    return -power(c);
  long double base = atom(c);
  return take(c, '^') ? powl(base, power(c)) : base;
}

/* 0 times infinity is 0: the limit of x^q log x at the start. */
static long double product(cursor *c) {
  long double value = power(c);
  for (;;) {
    if (take(c, '*')) {
      long double factor = power(c);
      value = value == 0 || factor == 0 ? 0 : value * factor;
    } else if (take(c, '/')) {
      value /= power(c);
    } else {
      return value;
    }
  }
}

static long double sum(cursor *c) {
  long double value = product(c);
  for (;;) {
    if (take(c, '+'))
      value += product(c);
    else if (take(c, '-'))
      value -= product(c);
    else
      return value;
  }
}

void reference_read(const char *text, reference *r) {
  *r = (reference){.text = text};
  for (const char *line = text; *line; line = strchr(line, '\n') + 1) {
    line += strspn(line, "# ");
    if (strncmp(line, "let ", 4) != 0)
      continue;
    if (r->definitions == MOST_DEFINITIONS)
      give_up(line);
    r->definition[r->definitions++] = line + 4;
  }
}

long double reference_value(const reference *r, const char *unknown, double t) {
  char start[32];
  snprintf(start, sizeof start, "exact %s =", unknown);
  const char *statement = strstr(r->text, start);
  if (!statement)
    give_up(start);
  cursor c = {.reference = r, .at = statement + strlen(start), .count = 1, {"t"}, {t}};
  long double value = sum(&c);
  if (!take(&c, '\n'))
    give_up(c.at);
  return value;
}
