#include "tests/honesty/shapes/shapes.h"

void differential_around_memory(trial *t) {
  let(t, "cf", either_sign(t, 0.2, 1.5));
  let(t, "damping", chance(t, 0.5) ? 0 : log_uniform(t, 0.1, 30));
  say(t, "L*u'/S = Gd(t, 1) - damping*(u/S - G(t)) + cf*(M - KG(t))");
  say(t, "u(a) = S*G(a)\nexact u = S*G(t)");
  t->condition *= 8;
}

/* The feedback is weak enough for a contraction. */
static void algebraic_around_memory(trial *t) {
  let(t, "cf", either_sign(t, 0.1, 0.6));
  say(t, "u(t) = S*(G(t) + cf*(M - KG(t)))\nexact u = S*G(t)");
  t->condition *= 8;
}

void any_equation_around_memory(trial *t) {
  WRITE_ONE_OF(t, differential_around_memory, algebraic_around_memory);
}
