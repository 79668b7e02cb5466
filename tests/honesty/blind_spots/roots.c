/* Algebraic unknowns with several roots, of which the initial value chooses one. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>

/* The solution is S Y, which stays within `reach` of S `middle`. */
static void wander(trial *t, double middle, double reach) {
  let(t, "g0", middle);
  let(t, "g1", either_sign(t, 0.3 * reach, reach));
  t->phase = let(t, "w", log_uniform(t, 1, 30));
  say(t, "let Y(t) = g0 + g1*sin(w*x(t))\nexact y = S*Y(t)");
  t->condition = 30;
}

/* y^3/3 - y has three branches, which meet at -1 and 1. */
static void branch_of_a_cubic(trial *t) {
  int branch = pick(t, 3) - 1;
  wander(t, 1.55 * branch, branch ? 0.4 : 0.85);
  say(t, "let C(r) = r^3/3 - r\ny(a) = S*g0");
  if (chance(t, 0.5)) {
    say(t, "C(y/S) = C(Y(t))");
    return;
  }
  let(t, "cf", (branch ? -1 : 1) * uniform(t, 0, 1)); /* the sign that makes it stable */
  say(t, "C(y/S) = u/S\nL*u'/S = (Y(t)^2 - 1)*g1*w*cos(w*x(t)) + cf*(y/S - Y(t))");
  say(t, "u(a) = S*C(g0)\nexact u = S*C(Y(t))");
}

static void branch_of_a_sine(trial *t) {
  wander(t, (pick(t, 9) - 4) * M_PI, 1.4);
  say(t, "sin(y/S) = sin(Y(t))\ny(a) = S*g0");
}

/* There is one real root, beyond a hump, and no initial value. */
static void only_root(trial *t) {
  wander(t, either_sign(t, 2.6, 5), 0.4);
  say(t, "(y/S)^3 - 3*y/S = Y(t)^3 - 3*Y(t)");
}

/* Two roots come within 2 d of each other at p, where each turns sharply. */
static void near_crossing(trial *t) {
  let(t, "p", uniform(t, 0.2, 0.8));
  let(t, "d", log_uniform(t, 1e-7, 0.1));
  let(t, "sg", chance(t, 0.5) ? 1 : -1);
  if (chance(t, 0.5))
    say(t, "let Y(t) = sg*sqrt((x(t) - p)^2 + d^2)\n(y/S)^2 = (x(t) - p)^2 + d^2");
  else
    say(t, "let Y(t) = sg*d*exp(asinh(sg*(p - x(t))/(2*d)))\ny/S - d^2*S/y = p - x(t)");
  say(t, "y(a) = S*Y(a)\nexact y = S*Y(t)");
  t->condition = 30;
}

void write_root(trial *t) {
  WRITE_ONE_OF(t, branch_of_a_cubic, branch_of_a_cubic, branch_of_a_sine, only_root, near_crossing,
               near_crossing);
}

/* Past the fold, the far branch is still there to jump to. */
static void fold_of_a_cubic(trial *t) {
  let(t, "k", uniform(t, 0.3, 2));
  say(t, "let Y(t) = 2*sg*cos(acos(k*(p - x(t)) - 1)/3)");
  if (chance(t, 0.5))
    say(t, "(y/S)^3 - 3*y/S = 2*sg*(k*(p - x(t)) - 1)");
  else
    say(t, "(y/S)^3 - 3*y/S = 2*u/S\nL*u' = -S*sg*k\nu(a) = S*sg*(k*p - 1)\n"
           "exact u = S*sg*(k*(p - x(t)) - 1)");
}

static void fold_of_a_square(trial *t) {
  say(t, "let Y(t) = sg*sqrt(p - x(t))\n(y/S)^2 = p - x(t)");
}

/* The roots vanish at p, and are back after a gap of d. */
static void short_gap(trial *t) {
  let(t, "d", log_uniform(t, 3e-3, 0.1));
  say(t, "let Y(t) = sg*sqrt((p - x(t))*(p + d - x(t)))\n(y/S)^2 = (p - x(t))*(p + d - x(t))");
}

void write_fold(trial *t) {
  double p = let(t, "p", uniform(t, 0.2, 0.8));
  let(t, "sg", chance(t, 0.5) ? 1 : -1);
  WRITE_ONE_OF(t, fold_of_a_cubic, fold_of_a_cubic, fold_of_a_square, short_gap);
  say(t, "y(a) = S*Y(a)\nexact y = S*Y(t)");
  ends_at(t, p, "fold");
  t->unbounded_slope = true;
  t->condition = 100;
}
