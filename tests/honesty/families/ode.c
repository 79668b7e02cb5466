/* Ordinary differential equations with smooth data: any order, systems and long oscillations. */
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

#include <math.h>

static void any_order(trial *t) {
  int order = 1 + pick(t, 6);
  t->positive = chance(t, 0.4);
  double w = wave_profile(t, order == 1 ? 100 : order == 2 ? 20 : 4);
  let(t, "cf", uniform(t, -2, 2));
  say(t, "let g(r) = %s", chance(t, 0.5) ? "r" : "sin(r)");
  say(t, "L^%d*y%s/S + cos(x(t))*L^%d*y%s/S = Gd(t, %d) + cos(x(t))*%s + cf*(g(y/S) - g(G(t)))",
      order, primes(order), order > 1, primes(order > 1), order, order > 1 ? "Gd(t, 1)" : "G(t)");
  say(t, "y(a) = S*G(a)\nexact y = S*G(t)");
  for (int j = 1; j < order; j++)
    say(t, "y%s(a) = S*Gd(a, %d)/L^%d", primes(j), j, j);
  t->condition *= 4 * pow(fmax(w, 1), order - 1);
}

void write_near_pole(trial *t, double least_gap, double most_gap) {
  double gap = let(t, "d", log_uniform(t, least_gap, most_gap));
  say(t, "L*y' = y^2/(S*(1 + d))\ny(a) = S\nexact y = S*(1 + d)/(1 + d - x(t))");
  t->positive = true;
  t->condition = 1 + 1 / gap;
}

static void near_pole(trial *t) {
  write_near_pole(t, 1e-4, 1);
}

static void runge(trial *t) {
  double m = let(t, "m", log_uniform(t, 1, 100));
  let(t, "d", uniform(t, 0.1, 0.9));
  say(t, "let Y(t) = S/(1 + (m*(x(t) - d))^2)");
  say(t, "L*y' = -2*m^2*(x(t) - d)*y^2/S\ny(a) = Y(a)\nexact y = Y(t)");
  t->condition = m * m;
}

static void implicit_slope(trial *t) {
  wave_profile(t, 20);
  say(t, "(2 + sin(y/S))*L*y' + y = S*((2 + sin(G(t)))*Gd(t, 1) + G(t))");
  say(t, "y(a) = S*G(a)\nexact y = S*G(t)");
  t->condition = 4;
}

void write_ode(trial *t) {
  WRITE_ONE_OF(t, any_order, any_order, any_order, any_order, near_pole, runge, implicit_slope);
}

/* Skew coupling and cubic damping: perturbations never grow. */
static void ring(trial *t) {
  int n = 3 + pick(t, 8);
  double w = let(t, "w", log_uniform(t, 1, 50));
  t->phase = 2 * w + let(t, "cf", log_uniform(t, 0.1, 30));
  t->condition = 2;
  let(t, "d", log_uniform(t, 0.1, 100));
  say(t, "let Y(t, i) = sin(w*(1 + i/%d)*x(t) + i)", n);
  say(t, "let Yd(t, i) = w*(1 + i/%d)*cos(w*(1 + i/%d)*x(t) + i)", n, n);
  for (int i = 0; i < n; i++) {
    int next = (i + 1) % n;
    int last = (i + n - 1) % n;
    say(t,
        "L*y%d'/S = Yd(t, %d) + cf*((y%d - y%d)/S - Y(t, %d) + Y(t, %d))"
        " - d*((y%d/S)^3 - Y(t, %d)^3)",
        i, i, next, last, next, last, i, i);
    say(t, "y%d(a) = S*Y(a, %d)\nexact y%d = S*Y(t, %d)", i, i, i, i);
  }
}

/* The frequency depends on the amplitude, so that errors grow with the square of the time. */
static void shear(trial *t) {
  t->condition = t->phase = let(t, "w", log_uniform(t, 1, 200));
  say(t, "L*y' = -w*z*(y^2 + z^2)/S^2\nL*z' = w*y*(y^2 + z^2)/S^2\ny(a) = S\nz(a) = 0");
  say(t, "exact y = S*cos(w*x(t))\nexact z = S*sin(w*x(t))");
}

void write_kepler(trial *t, double most_eccentricity, double most_angle) {
  double e = let(t, "e", uniform(t, 0, most_eccentricity));
  t->phase = let(t, "w", log_uniform(t, 3, most_angle));
  say(t, "L^2*y'' = -w^2*S^3*y/(y^2 + z^2)^1.5\nL^2*z'' = -w^2*S^3*z/(y^2 + z^2)^1.5");
  say(t, "y(a) = S*(1 - e)\nz(a) = 0\ny'(a) = 0\nz'(a) = S*w/L*sqrt((1 + e)/(1 - e))");
  say(t, "# exact y = S*(cos(anomaly(e, w*x(t))) - e)");
  say(t, "# exact z = S*sqrt(1 - e^2)*sin(anomaly(e, w*x(t)))");
  t->condition = 10 * pow(1 - e, -1.5);
}

static void kepler(trial *t) {
  write_kepler(t, 0.9, 100);
}

static void decay_chain(trial *t) {
  t->steepness = let(t, "m", log_uniform(t, 0.5, 100));
  say(t, "L*u' = -m*u\nL*y' = m*(u - y)\nL*z' = m*y\nu(a) = S\ny(a) = 0\nz(a) = 0");
  say(t, "exact u = S*exp(-m*x(t))\nexact y = S*m*x(t)*exp(-m*x(t))");
  say(t, "exact z = S*(1 - (1 + m*x(t))*exp(-m*x(t)))");
}

void write_ode_system(trial *t) {
  WRITE_ONE_OF(t, ring, ring, shear, kepler, decay_chain);
}

static void damped_oscillator(trial *t) {
  t->phase = let(t, "w", log_uniform(t, 10, 3000));
  let(t, "d", chance(t, 0.5) ? 0 : uniform(t, 0, 10));
  say(t, "L^2*y'' + 2*d*L*y' + (w^2 + d^2)*y = 0\ny(a) = S\ny'(a) = -d*S/L");
  say(t, "exact y = S*exp(-d*x(t))*cos(w*x(t))");
}

static void resonance(trial *t) {
  t->phase = let(t, "w", log_uniform(t, 10, 2000));
  say(t, "L^2*y'' + w^2*y = 2*S*w*cos(w*x(t))\ny(a) = 0\ny'(a) = 0");
  say(t, "exact y = S*x(t)*sin(w*x(t))");
}

static void chirp(trial *t) {
  t->phase = 2 * let(t, "w", log_uniform(t, 10, 1000));
  say(t, "L*y' = -2*w*x(t)*z\nL*z' = 2*w*x(t)*y\ny(a) = S\nz(a) = 0");
  say(t, "exact y = S*cos(w*x(t)^2)\nexact z = S*sin(w*x(t)^2)");
}

/* A faint fast ripple on a slow solution. */
static void ripple(trial *t) {
  t->phase = let(t, "w", log_uniform(t, 10, 2000));
  let(t, "d", log_uniform(t, 1e-10, 1));
  say(t, "L*y' = (d*w*cos(w*x(t)) - 1)*y\ny(a) = S\nexact y = S*exp(d*sin(w*x(t)) - x(t))");
  t->positive = true;
}

void write_ode_oscillatory(trial *t) {
  WRITE_ONE_OF(t, damped_oscillator, resonance, chirp, ripple);
}
