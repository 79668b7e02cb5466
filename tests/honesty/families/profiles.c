#include "tests/honesty/families/profiles.h"

#include <math.h>

/* Returns the largest size that the other coefficients may have. */
static double constant_term(trial *t) {
  let(t, "g0", t->positive ? uniform(t, 1.2, 2) : uniform(t, -1, 1));
  if (!t->positive)
    return 1;
  t->condition *= 4;
  return 0.5;
}

static void three_terms(trial *t) {
  double most = constant_term(t);
  let(t, "g1", either_sign(t, 0.1, most));
  let(t, "g2", either_sign(t, 0.1, most));
}

double wave_profile(trial *t, double most_frequency) {
  let(t, "g1", uniform(t, 0.1, constant_term(t)));
  double w = let(t, "w", log_uniform(t, 0.5, most_frequency));
  let(t, "f", uniform(t, 0, 6.28));
  say(t, "let G(t) = g0 + g1*cos(w*x(t) + f)");
  say(t, "let Gd(t, n) = g1*w^n*cos(w*x(t) + f + n*pi/2)");
  t->phase += w;
  return w;
}

void power_profile(trial *t, double p1, double p2) {
  three_terms(t);
  let(t, "p1", p1);
  let(t, "p2", p2);
  say(t, "let G(t) = g0 + g1*x(t)^p1 + g2*x(t)^p2");
  say(t, "let Pd(t, e, n) = gamma(e + 1)/gamma(e + 1 - n)*x(t)^(e - n)");
  say(t, "let Gd(t, n) = g1*Pd(t, p1, n) + g2*Pd(t, p2, n)");
  t->phase += p2;
}

void random_power_profile(trial *t, double least) {
  double p1 = uniform(t, least + 0.05, least + 1.5);
  power_profile(t, p1, uniform(t, p1, p1 + 3));
}

void rough_profile(trial *t, double p1) {
  double start = uniform(t, 0.02, 0.65);
  add_mark(t, start);
  add_mark(t, start + log_uniform(t, 1.2e-3, 0.3));
  t->declared = chance(t, 0.3);
  if (chance(t, 0.5)) {
    three_terms(t);
  } else {
    double height = either_sign(t, 0.1, constant_term(t));
    let(t, "g1", height);
    let(t, "g2", -height);
  }
  let(t, "p1", p1);
  say(t, "let past(t, c) = max(t - c, 0)/L");
  say(t, "let R(t, c) = %s", p1 == 0 ? "step(t - c)" : "past(t, c)^p1");
  say(t, "let G(t) = g0 + g1*R(t, c1) + g2*R(t, c2)");
}
