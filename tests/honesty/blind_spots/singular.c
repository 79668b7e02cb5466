/* Singularities near the limit of what can be integrated, or of what an initial value survives. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>

static void singular_push(const double *k, double x, const double *y, double *out) {
  out[0] = k[0] * pow(x, -k[1]) - k[2] * y[0];
}

/* The forcing x^-r adds x^(q - r) to the solution. That keeps the initial values only if q - r is
 * above the order of the last of them. */
void write_caputo_start(trial *t) {
  bool second = chance(t, 0.25), solvable = chance(t, 0.35);
  double part = uniform(t, 0.15, 0.85), q = let(t, "q", second + part);
  double r = solvable                    ? uniform(t, 0.02, part - 0.1)
             : !second && chance(t, 0.3) ? q
                                         : uniform(t, part + 0.02, 0.95);
  double h = let(t, "h", either_sign(t, 0.05, 1));
  bool by_callbacks = chance(t, 0.3);
  double m = let(t, "m", (solvable && by_callbacks) || chance(t, 0.3) ? 0 : uniform(t, 0.1, 2));
  let(t, "r", r);
  say(t, "y(a) = S%s", second ? "\ny'(a) = 0" : "");
  t->condition = 20;
  if (solvable) {
    say(t, "let Y(t) = 1 + h*gamma(1 - r)/gamma(1 - r + q)*x(t)^(q - r)\nexact y = S*Y(t)");
    say(t, "L^q*caputo(y, q) = S*h*x(t)^-r - m*(y - S*Y(t))");
  } else {
    say(t, "L^q*caputo(y, q) = S*h*x(t)^-r - m*y");
    ends_at(t, 0, "initial value|no solution");
    t->unbounded_slope = r != q;
  }
  if (by_callbacks)
    t->callable =
        (callable){FRACTIONAL, "y", q, singular_push, .constants = {h, r, m}, .initial = {1}};
}

/* The distance to the singular point in the integrand: the lag, or the time from the start. */
static void draw_distance(trial *t) {
  say(t, "let r(t, s) = %s", chance(t, 0.6) ? "(t - s)/L" : "x(s)");
}

/* The part of the integral within e of the singular point is a power of log e. */
static void logarithmic_tail(trial *t) {
  draw_distance(t);
  let(t, "k", chance(t, 0.3) ? 2 : uniform(t, 1.5, 6));
  let(t, "d", uniform(t, 1, 3));
  say(t, "y = S*(k - 1)/d*int(1/(r(t, s)*(1 - log(r(t, s))/d)^k), s)/L");
  say(t, "# exact y = S*(1 - log(x(t))/d)^(1 - k)");
}

/* Returns the exponent plus 1. The rounding of q - 1 is relative to q. */
static double draw_slow_power(trial *t) {
  double q = let(t, "q", log_uniform(t, 0.002, 0.05));
  t->condition = 4 / q;
  return q;
}

/* Nearly all of the singular part lies where the smooth part hides it. */
static void faint_tail(trial *t) {
  draw_distance(t);
  draw_slow_power(t);
  let(t, "h", log_uniform(t, 1e-8, 0.1));
  say(t, "y = S*int(cos(r(t, s)) + h*q*r(t, s)^(q - 1), s)/L\nexact y = S*(sin(x(t)) + h*x(t)^q)");
}

static void slow_relaxation(trial *t) {
  draw_slow_power(t);
  let(t, "m", log_uniform(t, 0.1, 10));
  say(t, "u(t) = S - m/gamma(q)*int(((t - s)/L)^(q - 1)*u(s), s)/L");
  say(t, "# exact u = S*mittag(q, -m*x(t)^q)");
}

static void one(const double *k, double x, const double *y, double *out) {
  (void)k, (void)x, (void)y;
  out[0] = 1;
}

static double power_or_zero(const double *k, double lag) {
  return lag > 0 ? k[0] * pow(lag, k[0] - 1) : 0;
}

/* The kernel subtracts rounded times, and returns 0 where they are equal. */
static void tail_below_rounding(trial *t) {
  double q = let(t, "q", uniform(t, 0.1, 0.7));
  say(t, "y = S*q*int(((t - s)/L)^(q - 1), s)/L\nexact y = S*x(t)^q");
  t->callable =
      (callable){CONVOLUTION, "y", 0, one, power_or_zero, .constants = {q}, .subtracts = true};
  t->condition = 4 / q;
}

void write_tail(trial *t) {
  WRITE_ONE_OF(t, logarithmic_tail, logarithmic_tail, faint_tail, slow_relaxation,
               tail_below_rounding);
  may_refuse(t, NULL);
}

static void slow_power(trial *t) {
  draw_distance(t);
  draw_slow_power(t);
  say(t, "y = S*q*int(r(t, s)^(q - 1)*(1 + r(t, s)), s)/L");
  say(t, "exact y = S*x(t)^q*(1 + q/(q + 1)*x(t))");
  may_refuse(t, NULL);
}

static void slow_power_at_the_end(trial *t) {
  draw_slow_power(t);
  say(t, "L*y' = S*q*((b - t)/L)^(q - 1)\ny(a) = 0\nexact y = S*(x(b)^q - ((b - t)/L)^q)");
  may_refuse(t, NULL);
}

/* Euler's beta integral, with a power at each limit. */
static void beta_integral(trial *t) {
  draw_slow_power(t);
  let(t, "k", uniform(t, 1.1, 1.9));
  say(t, "y = S*q*int(x(s)^(q - 1)*((t - s)/L)^(k - 1), s)/L");
  say(t, "exact y = S*gamma(q + 1)*gamma(k)/gamma(q + k)*x(t)^(q + k - 1)");
  may_refuse(t, NULL);
}

/* 1/s is not integrable, but its factor makes it so. The bounded solution is unique. */
static void cordial(trial *t) {
  let(t, "q", log_uniform(t, 0.1, 1));
  let(t, "cf", either_sign(t, 0.1, 0.6));
  say(t, "u(t) = S*(1 + x(t)) + cf*q*int((x(s)/x(t))^q*u(s)/x(s), s)/L");
  say(t, "exact u = S*(1/(1 - cf) + x(t)/(1 - cf*q/(q + 1)))");
  t->condition = 100;
}

void write_convergent(trial *t) {
  WRITE_ONE_OF(t, slow_power, slow_power_at_the_end, beta_integral, cordial);
}
