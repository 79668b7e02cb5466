/* States that reach a switch and stay on it. The solutions are Filippov's. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>

static void braking(const double *k, double x, const double *y, double *out) {
  (void)x;
  out[0] = (k[1] - ((y[0] > 0) - (y[0] < 0))) / (k[0] * (1 - k[1]));
}

/* It stops at p, where the push g is too weak for the friction. */
static void coming_to_rest(trial *t) {
  double p = t->good_until = let(t, "p", uniform(t, 0.2, 0.8));
  double g = let(t, "g", chance(t, 0.3) ? 0 : uniform(t, -0.8, 0.8));
  say(t, "L*y' = S*(g - sign(y))/(p*(1 - g))\ny(a) = S\nexact y = S*max(1 - x(t)/p, 0)");
  t->phase = 1 / p;
  if (chance(t, 0.4))
    t->callable = (callable){IVP, "y", 1, braking, .constants = {p, g}, .initial = {1}};
}

/* It stops before p, where a rising push frees it again. */
static void stick_and_slip(trial *t) {
  double p = let(t, "p", uniform(t, 0.4, 0.8));
  double h = let(t, "h", p * uniform(t, 0.1, 0.4));
  say(t, "L*y' = S*(x(t)/p - sign(y))\ny(a) = S*h\nlet r(t) = min(x(t), p)");
  say(t, "exact y = S*(max(h - r(t) + r(t)^2/(2*p), 0) + (x(t) - r(t))^2/(2*p))");
  t->good_until = p - sqrt(p * p - 2 * p * h);
}

/* Each half swing loses 2 m of the amplitude, and the last ends within m of the middle. */
static void coulomb_oscillator(trial *t) {
  int swings = 1 + pick(t, 8);
  let(t, "m", 1 / (2 * swings + uniform(t, -0.7, 0.7)));
  t->good_until = uniform(t, 0.3, 0.9);
  t->phase = let(t, "w", swings * M_PI / t->good_until);
  say(t, "L^2*y'' = -w^2*(y + S*m*sign(y'))\ny(a) = S\ny'(a) = 0");
  say(t, "# exact y = S*coulomb(m, w*x(t))");
}

void write_sticking(trial *t) {
  WRITE_ONE_OF(t, coming_to_rest, stick_and_slip, coulomb_oscillator);
  t->condition = 4;
  may_refuse(t, "stick|slid|switch|chatter");
}
