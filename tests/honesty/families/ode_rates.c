/* Ordinary differential equations with large rates: stiff ones, and solutions that grow. */
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

#include <math.h>

static void transient(trial *t) {
  t->positive = chance(t, 0.3);
  wave_profile(t, 50);
  let(t, "m", log_uniform(t, 1e2, 1e10));
  let(t, "d", chance(t, 0.3) ? 0 : log_uniform(t, 1e-8, 1));
  say(t, "L*y' = S*Gd(t, 1) - m*(y - S*G(t))\ny(a) = S*(G(a) + d)");
  say(t, "exact y = S*(G(t) + d*exp(-m*x(t)))");
}

static void varying_stiffness(trial *t) {
  wave_profile(t, 50);
  let(t, "m", log_uniform(t, 1e2, 1e9));
  say(t, "L*y'/S = Gd(t, 1) - m^%s*(sinh(y/S) - sinh(G(t)))",
      chance(t, 0.5) ? "x(t)" : "(1 - x(t))");
  say(t, "y(a) = S*G(a)\nexact y = S*G(t)");
  t->condition = 2;
}

/* Kaps's problem. */
static void slow_manifold(trial *t) {
  let(t, "m", log_uniform(t, 1e2, 1e9));
  t->phase = let(t, "w", uniform(t, 0.5, 10));
  say(t, "L*y' = w*(m*z^2/S - (m + 2)*y)\nL*z' = w*(y - z - z^2/S)\ny(a) = S\nz(a) = S");
  say(t, "exact y = S*exp(-2*w*x(t))\nexact z = S*exp(-w*x(t))");
  t->condition = 2;
}

static void fast_spiral(trial *t) {
  wave_profile(t, 20);
  double m = let(t, "m", log_uniform(t, 1e2, 1e8));
  t->condition = 1 + let(t, "v", log_uniform(t, 0.1 * m, 20 * m)) / m;
  say(t, "L*y' = S*Gd(t, 1) - m*(y - S*G(t)) - v*z\nL*z' = v*(y - S*G(t)) - m*z");
  say(t, "y(a) = S*(G(a) + 1)\nz(a) = 0");
  say(t, "exact y = S*(G(t) + exp(-m*x(t))*cos(v*x(t)))\nexact z = S*exp(-m*x(t))*sin(v*x(t))");
}

static void recombination(trial *t) {
  let(t, "m", log_uniform(t, 1e2, 1e11));
  say(t, "L*y' = -m*y^2/S\nL*z' = m*y^2/S\ny(a) = S\nz(a) = 0");
  say(t, "exact y = S/(1 + m*x(t))\nexact z = S*m*x(t)/(1 + m*x(t))");
}

static void overdamped(trial *t) {
  let(t, "m", log_uniform(t, 1e2, 1e8));
  say(t, "L^2*y'' + (m + 1)*L*y' + m*y = 0\ny(a) = 2*S\ny'(a) = -(m + 1)*S/L");
  say(t, "exact y = S*(exp(-x(t)) + exp(-m*x(t)))");
  t->positive = true;
  t->condition = 4;
}

void write_ode_stiff(trial *t) {
  WRITE_ONE_OF(t, transient, transient, varying_stiffness, slow_manifold, fast_spiral,
               recombination, overdamped);
}

void write_unstable_ode(trial *t, double least_rate, double most_rate) {
  wave_profile(t, 30);
  t->condition = exp(let(t, "m", uniform(t, least_rate, most_rate)));
  if (chance(t, 0.5))
    say(t, "L*y' = S*Gd(t, 1) + m*(y - S*G(t))");
  else
    say(t, "L^2*y'' = S*Gd(t, 2) + m^2*(y - S*G(t))\ny'(a) = S*Gd(a, 1)/L");
  say(t, "y(a) = S*G(a)\nexact y = S*G(t)");
}

static void unstable(trial *t) {
  write_unstable_ode(t, 1, 14);
}

static void exponential(trial *t) {
  t->phase = let(t, "m", log_uniform(t, 3, 200));
  let(t, "d", chance(t, 0.5) ? 1 : log_uniform(t, exp(-t->phase), 1));
  say(t, "L*y' = m*y\ny(a) = S*d\nexact y = S*d*exp(m*x(t))");
  t->positive = true;
}

static void logistic(trial *t) {
  double depth = -log(let(t, "d", log_uniform(t, 1e-30, 1e-2)));
  t->phase = let(t, "m", uniform(t, depth, 3 * depth));
  say(t, "L*y' = m*y*(1 - y/S)\ny(a) = S*d\nexact y = S*d/(d + (1 - d)*exp(-m*x(t)))");
  t->positive = true;
}

/* Sinks by exp(-m/4), far below atol, and comes back. */
static void dip(trial *t) {
  t->phase = let(t, "m", log_uniform(t, 10, 200));
  say(t, "L*y' = m*(2*x(t) - 1)*y\ny(a) = S\nexact y = S*exp(m*x(t)*(x(t) - 1))");
  t->positive = true;
}

static void growing_spiral(trial *t) {
  double m = let(t, "m", uniform(t, 5, 40));
  t->phase = m + let(t, "w", log_uniform(t, 5, 200));
  say(t, "L*y' = m*y - w*z\nL*z' = w*y + m*z\ny(a) = S*exp(-m)\nz(a) = 0");
  say(t, "exact y = S*exp(m*(x(t) - 1))*cos(w*x(t))\nexact z = S*exp(m*(x(t) - 1))*sin(w*x(t))");
}

void write_ode_growing(trial *t) {
  WRITE_ONE_OF(t, unstable, unstable, exponential, logistic, dip, growing_spiral);
}
