/* Linear delay equations with a constant history. Each solution is its Laplace transform, expanded
 * in powers of the delays: a finite sum of terms T(t, i, j), each of which starts at an echo. */
#include "tests/honesty/families/profiles.h"
#include "tests/honesty/shapes/shapes.h"

#include <math.h>
#include <stdio.h>

/* No multiple of it is near the end of the interval. */
static double draw_lag(trial *t, const char *name, int most_rounds) {
  int rounds = 1 + pick(t, (size_t)most_rounds);
  return let(t, name, 1 / (rounds + uniform(t, 0.1, 0.9)));
}

/* Defines Y(t), the sum of T(t, i, j) over all i d + j d2 < 1. */
static void sum_echoes(trial *t, double d, double d2) {
  char sum[MOST_TEXT / 2] = "";
  size_t used = 0;
  for (int i = 0; i * d < 1; i++)
    for (int j = 0; i * d + j * d2 < 1; j++)
      used += (size_t)snprintf(sum + used, sizeof sum - used, " + T(t, %d, %d)", i, j);
  say(t, "# let Y(t) = 0%s", sum);
  say(t, "# let choose(n, i) = gamma(n + 1)/gamma(i + 1)/gamma(n - i + 1)");
  say(t, "# let P(r, n) = max(r, 0)^n/gamma(n + 1)");
}

/* D^q y = -k1 y(x - d) - k2 y(x - d2), with the history h and y(0) = h + jump. */
static void two_lags(trial *t, double order, bool both, bool jumps) {
  double d = draw_lag(t, "d", both ? 6 : 12);
  double d2 = let(t, "d2", both ? d * sqrt(uniform(t, 1.1, 5)) : 1);
  let(t, "q", order);
  let(t, "k1", uniform(t, -1, 2));
  let(t, "k2", both ? uniform(t, -0.5, 1) : 0);
  let(t, "h", jumps && chance(t, 0.4) ? 0 : either_sign(t, 0.2, 1));
  let(t, "jump", jumps ? either_sign(t, 0.2, 1) : 0);
  say(t, "%s = -k1*u(t - d*L)%s", order == 1 ? "L*u'" : "L^q*caputo(u, q)",
      both ? " - k2*u(t - d2*L)" : "");
  say(t, "history u = S*h%s", jumps ? "\nu(a) = S*(h + jump)" : "");
  say(t, "# let R(r, n) = jump*P(r, n*q) - (k1 + k2)*h*P(r, (n + 1)*q)");
  say(t, "# let T(t, i, j) = choose(i + j, i)*(-k1)^i*(-k2)^j*R(x(t) - i*d - j*d2, i + j)");
  sum_echoes(t, d, d2);
  say(t, "# exact u = S*(h + Y(t))");
  t->phase += 3;
  t->condition *= order < 1 ? 50 : 10;
  t->steep_echoes = order * (jumps ? 1 : 2) < 1;
}

void write_jump_at_start(trial *t) {
  two_lags(t, 1, false, true);
}

void write_incommensurate_delays(trial *t) {
  two_lags(t, 1, true, chance(t, 0.5));
}

void write_caputo_delay(trial *t) {
  double order = uniform(t, 0.3, 1.9);
  bool both = chance(t, 0.2);
  two_lags(t, order, both, chance(t, 0.4));
}

/* y' = c y'(x - d) - k y(x - d), whose slope jumps at every echo. */
static void neutral_steps(trial *t) {
  double d = draw_lag(t, "d", 7);
  let(t, "c", either_sign(t, 0.1, 1.1));
  let(t, "k", either_sign(t, 0.3, 2));
  say(t, "L*u' = c*L*u'(t - d*L) - k*u(t - d*L)\nhistory u = S");
  say(t, "# let T(t, i, j) = choose(i + j, i)*(-k)^i*c^j*P(x(t) - (i + j)*d, i + 1)");
  sum_echoes(t, d, d);
  say(t, "# exact u = S*(1 - k*Y(t))");
  t->phase += 10;
  t->condition *= 20;
}

static void neutral_wave(trial *t) {
  wave_profile(t, 30);
  let(t, "d", log_uniform(t, 0.01, 1));
  say(t, "let at(t) = %s", chance(t, 0.6) ? "t - d*L" : "t - d*L*(1 + sin(3*x(t))/4)");
  say(t, "let M = L*u'(at(t))/S/2\nlet KG(t) = Gd(at(t), 1)/2\nhistory u = S*G(t)");
  differential_around_memory(t);
  t->condition *= 20;
}

void write_neutral_delay(trial *t) {
  WRITE_ONE_OF(t, neutral_steps, neutral_wave);
}

/* y' = -k (y - c y(x - d)) from a jump: each echo is a pulse of width 1/k. */
static void stiff_pulses(trial *t) {
  double d = draw_lag(t, "d", 6);
  t->steepness = let(t, "k", log_uniform(t, 10, 1e6));
  let(t, "c", either_sign(t, 0.3, 1));
  say(t, "L*u' = -k*(u - c*u(t - d*L))\nhistory u = 0\nu(a) = S");
  say(t, "# let T(t, i, j) = c^i*P(k*(x(t) - i*d), i)*exp(-k*max(x(t) - i*d, 0))");
  sum_echoes(t, d, 1);
  say(t, "# exact u = S*Y(t)");
  t->condition *= 2 + t->steepness / 4; /* an echo is placed only to the rounding of t */
}

static void stiff_wave(trial *t) {
  wave_profile(t, 30);
  let(t, "d", log_uniform(t, 1e-3, 1));
  let(t, "k", log_uniform(t, 100, 1e9));
  let(t, "c", either_sign(t, 0.1, 0.8));
  say(t, "L*u'/S = Gd(t, 1) - k*(u/S - G(t) - c*(sin(u(t - d*L)/S) - sin(G(t - d*L))))");
  say(t, "history u = S*G(t)\nexact u = S*G(t)");
  t->condition *= 10;
}

void write_stiff_delay(trial *t) {
  WRITE_ONE_OF(t, stiff_pulses, stiff_wave);
}

/* u = G + c u(x - d) jumps at every echo, and v is its integral. */
static void difference_equation(trial *t) {
  double d = draw_lag(t, "d", 10);
  wave_profile(t, 30);
  let(t, "c", either_sign(t, 0.1, 1));
  say(t, "u(t) = S*G(t) + c*u(t - d*L)\nL*v' = u\nhistory u = 0\nv(a) = 0");
  say(t, "# let A(t) = g0*x(t) + Gd(t, -1) - Gd(a, -1)");
  say(t, "# let T(t, i, j) = c^i*step(x(t) - i*d)*G(t - i*d*L)");
  sum_echoes(t, d, 1);
  say(t, "# let V(t, i) = c^i*step(x(t) - i*d)*A(t - i*d*L)");
  say(t, "# let V4(t, i) = V(t, i) + V(t, i + 1) + V(t, i + 2) + V(t, i + 3)");
  say(t, "# exact u = S*Y(t)\n# exact v = S*(V4(t, 0) + V4(t, 4) + V4(t, 8))");
  t->condition *= 20;
  t->steep_echoes = true;
}

static void delayed_constraint(trial *t) {
  wave_profile(t, 30);
  let(t, "d", log_uniform(t, 0.01, 1));
  say(t, "sinh(v/S) = (u(t - d*L) + v(t - d*L))/S/2 + sinh(G(t)) - G(t - d*L)");
  say(t, "let M = v/S\nlet KG(t) = G(t)\nhistory u = S*G(t)\nhistory v = S*G(t)");
  say(t, "exact v = S*G(t)");
  differential_around_memory(t);
  t->condition *= 4;
}

void write_algebraic_delay(trial *t) {
  WRITE_ONE_OF(t, difference_equation, delayed_constraint);
}
