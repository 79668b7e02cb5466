/* Digits that the arithmetic loses in the same way in every pass. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>
#include <string.h>

/* Each equation has the rate M', where M falls from 0 to -m at p, and is back at 0 at 2 p. */
static void draw_dip(trial *t, double p, double least, double most) {
  let(t, "p", p);
  t->phase = 5 * let(t, "m", log_uniform(t, least, most)) / p;
  say(t, "let M(t) = m*x(t)/p*(x(t)/p - 2)\nlet rate(t) = 2*m/p*(x(t)/p - 1)");
}

static void linear_regrowth(trial *t) {
  draw_dip(t, 0.5, 100, 2000);
  say(t, "L*y' = rate(t)*y\ny(a) = S\nexact y = S*exp(M(t))");
}

static void logistic_regrowth(trial *t) {
  draw_dip(t, uniform(t, 0.3, 0.45), 100, 2000);
  say(t, "L*y' = rate(t)*y*(1 - y/S)\ny(a) = S/2\n# exact y = S/(1 + exp(-M(t)))");
}

/* The sign must survive. */
static void pitchfork(trial *t) {
  draw_dip(t, uniform(t, 0.3, 0.45), 100, 2000);
  let(t, "sg", chance(t, 0.5) ? 1 : -1);
  say(t, "L*y' = rate(t)*y*(1 - (y/S)^2)\ny(a) = sg*S/2");
  say(t, "# exact y = sg*S/sqrt(1 + 3*exp(-2*M(t)))");
}

/* The distance from an equilibrium at S sinks below the rounding of S. */
static void return_from_rounding(trial *t) {
  draw_dip(t, 0.5, 15, 200);
  say(t, "L*y' = rate(t)*(y - S)\ny(a) = 2*S\nexact y = S*(1 + exp(M(t)))");
}

void write_regrowth(trial *t) {
  WRITE_ONE_OF(t, linear_regrowth, logistic_regrowth, pitchfork, return_from_rounding);
  may_refuse(t, "underflow|rounding");
}

static void cancelling_constant(trial *t) {
  static const char *const forms[][2] = {{"2*(1 - cos(d))/d^2", "(2*sin(d/2)/d)^2"},
                                         {"(exp(d^2) - 1)/d^2", "expm1(d^2)/d^2"},
                                         {"2*(sqrt(1 + d^2) - 1)/d^2", "2/(sqrt(1 + d^2) + 1)"},
                                         {"log(1 + d^2)/d^2", "log1p(d^2)/d^2"}};
  const char *const *form = forms[pick(t, COUNT_OF(forms))];
  say(t, "let k = %s\n# let true = %s", form[0], form[1]);
  if (chance(t, 0.7))
    say(t, "L*y' = -k*y\ny(a) = S\n# exact y = S*exp(-true*x(t))");
  else
    say(t, "L*y' = -y\ny(a) = S*k\n# exact y = S*true*exp(-x(t))");
}

static void cancelling_in_time(trial *t) {
  say(t, "L*y' = S*(exp(d^2*x(t)) - 1)/d^2*exp(d^2*x(t))\ny(a) = 0");
  say(t, "exact y = S*(expm1(d^2*x(t))/d^2)^2/2");
}

/* The kinetic energy of a slow body. This series and the next leave out d^6, below 1e-18. */
static void cancelling_in_the_state(trial *t) {
  say(t, "L*v' = S\nL*y' = 2*S*(1/sqrt(1 - (d*v/S)^2) - 1)/d^2\nv(a) = 0\ny(a) = 0");
  say(t, "exact v = S*x(t)\nexact y = S*(x(t)^3/3 + 3*d^2*x(t)^5/20 + 5*d^4*x(t)^7/56)");
}

static void cancelling_kernel(trial *t) {
  say(t, "y = 2*S*int((1 - cos(d*(t - s)/L))/d^2, s)/L");
  say(t, "exact y = S*(x(t)^3/3 - d^2*x(t)^5/60 + d^4*x(t)^7/2520)");
}

static void cancelling_squares(trial *t) {
  say(t, "L*y' = -S*((1 + d^2*y/S)^2 - 1 - (d^2*y/S)^2)/(2*d^2)\ny(a) = S\nexact y = S*exp(-x(t))");
}

/* The noise depends on the bits of x alone, so a solve can be repeated. Its mean is 0. */
static void noisy_decay(const double *k, double x, const double *y, double *out) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  bits = scrambled(bits);
  out[0] = random_uniform(&bits, -k[0], k[0]) - y[0];
}

static void noisy_callback(trial *t) {
  double h = let(t, "h", log_uniform(t, 1e-10, 1));
  say(t, "# with noise of the size h S added\nL*y' = -y\ny(a) = S\nexact y = S*exp(-x(t))");
  t->callable = (callable){IVP, "y", 1, noisy_decay, .constants = {h}, .initial = {1}};
}

/* Each formula loses the digits of 1/d^2. */
void write_cancellation(trial *t) {
  let(t, "d", log_uniform(t, 1e-9, 1e-3));
  WRITE_ONE_OF(t, cancelling_constant, cancelling_constant, cancelling_in_time,
               cancelling_in_the_state, cancelling_kernel, cancelling_squares, noisy_callback);
  t->condition = 4;
  may_refuse(t, "rounding|cancel|nois");
}
