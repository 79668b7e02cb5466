/* Equations with Caputo derivatives. */
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/kernels.h"
#include "tests/honesty/families/profiles.h"

#include <math.h>

static double draw_order(trial *t, const char *name, double most) {
  return let(t, name, chance(t, 0.5) ? uniform(t, 0.05, 1) : uniform(t, 0.05, most));
}

/* The initial values of an unknown that starts flat. */
static void start_flat(trial *t, const char *unknown, const char *value, double order) {
  say(t, "%s(a) = %s", unknown, value);
  for (int j = 1; j < order; j++)
    say(t, "%s%s(a) = 0", unknown, primes(j));
}

static void manufactured(trial *t) {
  double q = draw_order(t, "q", 3);
  t->positive = chance(t, 0.3);
  random_power_profile(t, chance(t, 0.8) ? q : ceil(q) - 1);
  bool stiff = q <= 1 && chance(t, 0.5);
  let(t, "cf", stiff ? -log_uniform(t, 1, 1e8) : uniform(t, -1, 0.5));
  say(t, "let g(r) = %s", chance(t, 0.4) ? "r" : stiff ? "r + r^3" : "sin(r)");
  say(t, "L^q*caputo(y, q)/S = Gd(t, q) + cf*(g(y/S) - g(G(t)))\nexact y = S*G(t)");
  start_flat(t, "y", "S*g0", q);
  t->condition *= 4;
}

static void sloping_start(trial *t) {
  double q = let(t, "q", uniform(t, 1.02, 3));
  random_power_profile(t, q);
  let(t, "d", uniform(t, -1, 1));
  say(t, "let Y(t) = G(t) + d*x(t)%s", q > 2 ? " - x(t)^2\ny''(a) = -2*S/L^2" : "");
  say(t, "L^q*caputo(y, q)/S = Gd(t, q) + cos(y/S) - cos(Y(t))");
  say(t, "y(a) = S*g0\ny'(a) = S*d/L\nexact y = S*Y(t)");
  t->condition = 4;
}

static void relaxation(trial *t) {
  double q = draw_order(t, "q", 3);
  let(t, "m", log_uniform(t, 0.1, q > 1 ? pow(8, q) : 1e6));
  say(t, "L^q*caputo(y, q) = -m*y\n# exact y = S*mittag(q, -m*x(t)^q)");
  start_flat(t, "y", "S", q);
  t->condition = q > 1 ? 100 : 4;
}

static void switched(trial *t) {
  let(t, "q", uniform(t, 0.05, 1));
  let(t, "m", log_uniform(t, 0.1, 1e3));
  rough_profile(t, 0);
  say(t, "L^q*caputo(y, q) = m*(S*G(t) - y)\ny(a) = S*g0");
  say(t, "# exact y = S*(g0 + g1*(1 - mittag(q, -m*past(t, c1)^q))"
         " + g2*(1 - mittag(q, -m*past(t, c2)^q)))");
  t->condition = 4;
}

void write_caputo(trial *t) {
  WRITE_ONE_OF(t, manufactured, manufactured, manufactured, sloping_start, relaxation, relaxation,
               switched);
}

static void two_orders(trial *t) {
  double q = draw_order(t, "q", 2);
  double v = chance(t, 0.25) ? let(t, "v", 1) : draw_order(t, "v", 2);
  random_power_profile(t, fmax(q, v));
  let(t, "cf", uniform(t, -0.5, 0.5));
  say(t, "let Z(t) = 1 - x(t)^v");
  say(t, "L^q*caputo(y, q)/S = Gd(t, q) + cf*(sin(z/S) - sin(Z(t))) - (y/S)^3/8 + G(t)^3/8");
  say(t, "L^v*caputo(z, v)/S = -gamma(v + 1) + cf*(y/S - G(t)) - z/S + Z(t)");
  start_flat(t, "y", "S*g0", q);
  start_flat(t, "z", "S", v);
  say(t, "exact y = S*G(t)\nexact z = S*Z(t)");
  t->condition = 8;
}

/* With a whole top order, these are the equations of Basset and of Bagley and Torvik. */
static void several_terms(trial *t) {
  double q = chance(t, 0.4) ? let(t, "q", 1 + pick(t, 2)) : let(t, "q", uniform(t, 0.2, 3));
  double v = let(t, "v", uniform(t, 0.05, q - 0.05));
  random_power_profile(t, q);
  t->condition = 4 * (1 + let(t, "cf", log_uniform(t, 0.1, q - v < 1 ? 100 : 3)));
  say(t, "L^q*caputo(y, q) + cf*L^v*caputo(y, v) + y = S*(Gd(t, q) + cf*Gd(t, v) + G(t))");
  start_flat(t, "y", "S*g0", q);
  say(t, "exact y = S*G(t)");
}

static void with_integral(trial *t) {
  kernel k = {.derivatives = 1};
  WRITE_KERNEL(t, &k, abel_kernel, logarithmic_kernel, gaussian_kernel, radial_kernel);
  let(t, "v", uniform(t, 0.05, 0.99));
  let(t, "cf", either_sign(t, 0.1, 0.6));
  say(t, "L^v*caputo(y, v)/S = Gd(t, v) + cf*(int(k(t, s)*y(s), s)/(L*S) - KG(t))");
  say(t, "y(a) = S*g0\nexact y = S*G(t)");
  t->condition = 4;
}

/* The two modes relax at the rates 1 and m. */
static void stiff_pair(trial *t) {
  let(t, "q", uniform(t, 0.05, 1));
  let(t, "m", log_uniform(t, 1, 1e6));
  say(t, "L^q*caputo(y, q) = -y + m*z - z\nL^q*caputo(z, q) = -m*z\ny(a) = 0\nz(a) = S");
  say(t, "# exact y = S*(mittag(q, -x(t)^q) - mittag(q, -m*x(t)^q))");
  say(t, "# exact z = S*mittag(q, -m*x(t)^q)");
  t->condition = 8;
}

void write_caputo_multi(trial *t) {
  WRITE_ONE_OF(t, two_orders, two_orders, several_terms, several_terms, with_integral, stiff_pair);
}
