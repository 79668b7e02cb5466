#include "tests/honesty/trial.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

uint64_t scrambled(uint64_t seed) {
  for (int round = 0; round < 3; round++) {
    random_uniform(&seed, 0, 1);
    seed ^= seed >> 29;
  }
  return seed;
}

static double three_digits(double value) {
  char digits[32];
  snprintf(digits, sizeof digits, "%.3g", value);
  return strtod(digits, NULL);
}

double uniform(trial *t, double low, double high) {
  return three_digits(random_uniform(&t->random, low, high));
}

double log_uniform(trial *t, double low, double high) {
  return three_digits(exp(random_uniform(&t->random, log(low), log(high))));
}

double either_sign(trial *t, double low, double high) {
  double size = uniform(t, low, high);
  return chance(t, 0.5) ? size : -size;
}

bool chance(trial *t, double probability) {
  return random_uniform(&t->random, 0, 1) < probability;
}

int pick(trial *t, size_t count) {
  return (int)random_uniform(&t->random, 0, (double)count);
}

void say(trial *t, const char *format, ...) {
  size_t used = strlen(t->text);
  va_list arguments;
  va_start(arguments, format);
  used += (size_t)vsnprintf(t->text + used, MOST_TEXT - used, format, arguments);
  va_end(arguments);
  if (used + 2 > MOST_TEXT) {
    fprintf(stderr, "honesty: the text of seed %lu is too long\n", t->seed);
    exit(2);
  }
  t->text[used] = '\n';
  t->text[used + 1] = '\0';
}

double let(trial *t, const char *name, double value) {
  char digits[32];
  snprintf(digits, sizeof digits, "%.15g", value);
  if (strtod(digits, NULL) != value)
    snprintf(digits, sizeof digits, "%.17g", value);
  say(t, "let %s = %s", name, digits);
  return value;
}

const char *primes(int order) {
  static const char most[] = "''''''''";
  return most + strlen(most) - order;
}

void add_mark(trial *t, double fraction) {
  t->mark[t->marks++] = fraction;
}

void may_refuse(trial *t, const char *cause) {
  t->refusable = true;
  t->cause = cause;
}

void ends_at(trial *t, double x, const char *cause) {
  may_refuse(t, cause);
  t->ends = true;
  t->good_until = x;
}
