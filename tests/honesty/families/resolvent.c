/* Volterra equations with plain data and a closed-form solution. Unlike a manufactured forcing,
 * these data give no hint of where the solution is steep or singular. */
#include "tests/honesty/families/families.h"

#include <math.h>

static void abel_relaxation(trial *t) {
  let(t, "q", uniform(t, 0.05, 0.99));
  let(t, "m", log_uniform(t, 0.1, 1e4));
  t->condition = 4;
  if (chance(t, 0.6)) {
    say(t, "u(t) = S - m/gamma(q)*int(((t - s)/L)^(q - 1)*u(s), s)/L");
    say(t, "# exact u = S*mittag(q, -m*x(t)^q)");
    return;
  }
  add_mark(t, uniform(t, 0.05, 0.9));
  t->declared = chance(t, 0.3);
  say(t, "u(t) = S*step(t - c1) - m/gamma(q)*int(((t - s)/L)^(q - 1)*u(s), s)/L");
  say(t, "# exact u = S*step(t - c1)*mittag(q, -m*(max(t - c1, 0)/L)^q)");
}

static void fading(trial *t) {
  let(t, "m", log_uniform(t, 1, 1e6));
  double c = let(t, "cf", chance(t, 0.5) ? uniform(t, 0.1, 0.99) : -log_uniform(t, 0.1, 100));
  say(t, "u(t) = S + cf*m*int(exp(-m*(t - s)/L)*u(s), s)/L");
  say(t, "exact u = S*(1 - cf*exp(-m*(1 - cf)*x(t)))/(1 - cf)");
  t->positive = true;
  t->condition = 2 * fmax(1 - c, 1 / (1 - c));
}

static void renewal(trial *t) {
  double m = let(t, "m", log_uniform(t, 1, 1000));
  say(t, "let K(r) = m^2*r*exp(-m*r)\nu(t) = S/m*K(x(t)) + int(K((t - s)/L)*u(s), s)/L");
  say(t, "exact u = -S/2*expm1(-2*m*x(t))");
  t->condition = m;
}

static void waves(trial *t) {
  t->condition = t->phase = let(t, "w", log_uniform(t, 2, 400));
  if (chance(t, 0.5))
    say(t, "u(t) = S - (w/L)^2*int((t - s)*u(s), s)\nexact u = S*cos(w*x(t))");
  else
    say(t, "u(t) = S - 3*w/L*int(sin(w*(t - s)/L)*u(s), s)\nexact u = S*(1 + 3*cos(2*w*x(t)))/4");
}

static void growth(trial *t) {
  t->phase = let(t, "m", uniform(t, 2, 80));
  say(t, "u(t) = S*exp(-m) + sqrt(m/(pi*L))*int(u(s)/sqrt(t - s), s)");
  say(t, "exact u = S*exp(m*(x(t) - 1))*erfc(-sqrt(m*x(t)))");
  t->positive = true;
  t->condition = 4;
}

/* u' = cf (u(x) - u(x - d)): each multiple of d starts a new term, one derivative smoother. */
static void finite_memory(trial *t) {
  t->steepness = 1 / let(t, "d", uniform(t, 0.17, 0.9));
  let(t, "cf", either_sign(t, 0.3, 3));
  say(t, "u(t) = S + cf*int(step(d - (t - s)/L)*u(s), s)/L");
  say(t, "let T(t, j) = (-cf*max(x(t) - j*d, 0))^j/gamma(j + 1)*exp(cf*(x(t) - j*d))");
  say(t, "exact u = S*(T(t, 0) + T(t, 1) + T(t, 2) + T(t, 3) + T(t, 4) + T(t, 5))");
  t->condition = 10;
}

static void tangent(trial *t) {
  double m = let(t, "m", uniform(t, 0.5, 1.55));
  say(t, "u(t) = m*int(S + u(s)^2/S, s)/L\nexact u = S*tan(m*x(t))");
  t->condition = 2 / cos(m);
}

void write_volterra_resolvent(trial *t) {
  WRITE_ONE_OF(t, abel_relaxation, abel_relaxation, fading, renewal, waves, growth, finite_memory,
               tangent);
}
