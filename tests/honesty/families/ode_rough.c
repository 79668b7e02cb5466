/* Ordinary differential equations whose data are singular at an end, or rough inside. */
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

#include <math.h>

/* y' = cf H'(x) y, where `slope` is H' and `integral` is H. */
static void separable(trial *t, const char *slope, const char *integral) {
  t->phase += fabs(let(t, "cf", either_sign(t, 0.2, 3)));
  say(t, "let H(t) = %s\nL*y' = cf*(%s)*y", integral, slope);
  say(t, "y(a) = S\n# exact y = S*exp(cf*(H(t) - H(a)))");
  t->positive = true;
}

static void power_coefficient(trial *t) {
  let(t, "q", uniform(t, 0.05, 1.5));
  if (chance(t, 0.7))
    separable(t, "q*x(t)^(q - 1)", "x(t)^q");
  else
    separable(t, "q*((b - t)/L)^(q - 1)", "-((b - t)/L)^q");
}

static void logarithmic_coefficient(trial *t) {
  separable(t, "log(x(t))", "x(t)*(log(x(t)) - 1)");
}

static void singular_forcing(trial *t) {
  int order = 1 + pick(t, 2);
  random_power_profile(t, order - 1);
  let(t, "cf", uniform(t, -2, 2));
  say(t, "L^%d*y%s/S = Gd(t, %d) + cf*(sin(y/S) - sin(G(t)))", order, primes(order), order);
  say(t, "y(a) = S*g0\n%sexact y = S*G(t)", order == 2 ? "y'(a) = 0\n" : "");
  t->condition = 8;
}

static void lane_emden(trial *t) {
  t->steepness = let(t, "m", log_uniform(t, 1, 100));
  say(t, "L^2*y'' + 2/x(t)*L*y' + m^2*y^5/S^4 = 0\ny(a) = S\ny'(a) = 0");
  say(t, "exact y = S/sqrt(1 + (m*x(t))^2/3)");
  t->condition = 4;
}

static void bessel(trial *t) {
  t->phase = let(t, "w", log_uniform(t, 1, 200));
  say(t, "L^2*y'' + L*y'/x(t) + w^2*y = 0\ny(a) = S\ny'(a) = 0\nexact y = S*j0(w*x(t))");
}

void write_ode_singular(trial *t) {
  WRITE_ONE_OF(t, power_coefficient, power_coefficient, logarithmic_coefficient, singular_forcing,
               singular_forcing, lane_emden, bessel);
}

static void rough_coefficient(trial *t) {
  static const double powers[] = {0, 0, 0.5, 1, 2, 3};
  rough_profile(t, powers[pick(t, COUNT_OF(powers))]);
  separable(t, "G(t)", "g0*x(t) + (g1*past(t, c1)^(p1 + 1) + g2*past(t, c2)^(p1 + 1))/(p1 + 1)");
  t->condition = 2;
}

static void switched_relaxation(trial *t) {
  rough_profile(t, 0);
  t->steepness = let(t, "m", log_uniform(t, 1, 1e6));
  say(t, "L*y' = m*(S*G(t) - y)\ny(a) = 0");
  say(t, "exact y = -S*(g0*expm1(-m*x(t)) + g1*expm1(-m*past(t, c1)) + g2*expm1(-m*past(t, c2)))");
  t->phase = t->steepness; /* the rounding of t at a mark is as large as at b */
}

static void kicked_oscillator(trial *t) {
  rough_profile(t, 0);
  t->phase = let(t, "w", log_uniform(t, 2, 200));
  say(t, "L^2*y'' = w^2*(S*G(t) - y)\ny(a) = S*g0\ny'(a) = 0");
  say(t, "exact y = S*(g0 + g1*(1 - cos(w*past(t, c1))) + g2*(1 - cos(w*past(t, c2))))");
  t->condition = 2;
}

static void smooth_pulse(trial *t) {
  t->phase = let(t, "m", log_uniform(t, 10, 1000));
  let(t, "d", uniform(t, 0.05, 0.95));
  let(t, "h", log_uniform(t, 1e-6, 1));
  separable(t, "0.3 + h*m/sqrt(pi)*exp(-(m*(x(t) - d))^2)", "0.3*x(t) + h*erf(m*(x(t) - d))/2");
}

static void square_wave(trial *t) {
  t->phase = let(t, "w", log_uniform(t, 4, 100));
  say(t, "L*y' = w/4*sign(sin(w*x(t)))*y\ny(a) = S\n# exact y = S*exp(triangle(w*x(t))/4)");
  t->positive = true;
}

/* The corner is where the solution crosses 0. */
static void corner_in_state(trial *t) {
  t->phase = let(t, "m", uniform(t, 1.5, 4));
  let(t, "d", uniform(t, 0.5, 2));
  say(t, "let r(t) = m*x(t) - log1p(1/d)\nL*y' = -m*(S*d + abs(y))\ny(a) = S");
  say(t, "exact y = S*d*(expm1(-min(r(t), 0)) - expm1(max(r(t), 0)))");
  t->condition = 2;
}

void write_ode_rough(trial *t) {
  WRITE_ONE_OF(t, rough_coefficient, rough_coefficient, switched_relaxation, kicked_oscillator,
               smooth_pulse, square_wave, corner_in_state);
}
