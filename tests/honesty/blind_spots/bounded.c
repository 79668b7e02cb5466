/* Bounded solutions that look, for a while, like a blow-up. */
#include "tests/honesty/blind_spots/blind_spots.h"

/* It stays inside (0, S), but comes within rounding of S. A step across S does blow up. */
static void swinging_logistic(trial *t) {
  double m = let(t, "m", uniform(t, 10, 100));
  t->phase = m * let(t, "w", uniform(t, 3.2, 12));
  say(t, "L*y' = m*w*cos(w*x(t))*y*(1 - y/S)\ny(a) = S/2\nexact y = S/(1 + exp(-m*sin(w*x(t))))");
  may_refuse(t, NULL);
}

/* It follows a double pole up to 1/d^2, and comes down again. */
static void tall_peak(trial *t) {
  let(t, "p", uniform(t, 0.2, 0.8));
  double d = let(t, "d", log_uniform(t, 1e-5, 0.01));
  say(t, "L*y' = 2*(p - x(t))*y^2/S\ny(a) = S/(p^2 + d^2)\nexact y = S/((x(t) - p)^2 + d^2)");
  t->condition = 1 / (d * d);
  may_refuse(t, NULL);
}

/* It follows a simple pole up to 1/d, and goes on in a straight line. */
static void capped_pole(trial *t) {
  let(t, "p", uniform(t, 0.2, 0.8));
  double d = let(t, "d", log_uniform(t, 1e-8, 0.01));
  say(t, "L*y' = S*min(y/S, 1/d)^2\ny(a) = S/p");
  say(t, "exact y = S*(1/max(p - x(t), d) + max(x(t) - p + d, 0)/d^2)");
  t->condition = 4 / d;
  may_refuse(t, NULL);
}

static void huge_swing(trial *t) {
  t->phase = 4 * let(t, "m", uniform(t, 50, 600));
  say(t, "L*y' = 4*m*(1 - 2*x(t))*y\ny(a) = S\nexact y = S*exp(4*m*x(t)*(1 - x(t)))");
}

/* Legendre's equation is singular at b, and its polynomials are not. */
static void legendre_end(trial *t) {
  static const char *const polynomials[] = {
      "y(a) = S\ny'(a) = 0\nexact y = S*(1 - 3*z(t)^2)",
      "y(a) = 0\ny'(a) = S/(b - a)\nexact y = S*(z(t) - 5*z(t)^3/3)",
      "y(a) = S\ny'(a) = 0\nexact y = S*(1 - 10*z(t)^2 + 35*z(t)^4/3)"};
  int n = 2 + pick(t, COUNT_OF(polynomials));
  say(t, "let z(t) = (t - a)/(b - a)");
  say(t, "(b - t)*((b - a) + (t - a))*y'' - 2*(t - a)*y' + %d*y = 0", n * (n + 1));
  say(t, "%s", polynomials[n - 2]);
  t->condition = 1000;
  may_refuse(t, NULL);
}

void write_bounded(trial *t) {
  WRITE_ONE_OF(t, swinging_logistic, swinging_logistic, tall_peak, capped_pole, huge_swing,
               legendre_end);
}
