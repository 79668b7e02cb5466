/* Features that only a narrow range of the state meets: at the place p, with the width d. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>

/* A particle's barrier over its energy: above 1 it bounces, and below 1 it passes. */
static double draw_height(trial *t) {
  return let(t, "k", chance(t, 0.6) ? uniform(t, 1.2, 2) : uniform(t, 0.1, 0.8));
}

static void launch(trial *t) {
  say(t, "y(a) = 0\ny'(a) = S/L");
}

static void wall_force(const double *k, double x, const double *y, double *out) {
  (void)x;
  out[0] = y[0] >= k[0] && y[0] <= k[0] + k[1] ? -k[2] / (2 * k[1]) : 0;
}

/* A constant force F acts inside the wall, for the time T. */
void write_wall(trial *t) {
  bool by_callbacks = chance(t, 0.3);
  double p = let(t, "p", uniform(t, 0.1, 0.8));
  double d = let(t, "d", log_uniform(t, by_callbacks ? 2 * SHORTEST_SAMPLED : 1e-5, 0.05));
  double k = draw_height(t);
  say(t, "let F = k/(2*d)\nlet T = %s/F", k > 1 ? "2" : "(1 - sqrt(1 - k))");
  say(t, "L^2*y'' = -S*F*%s",
      chance(t, 0.5) ? "step(y/S - p)*step(p + d - y/S)" : "step((y/S - p)*(p + d - y/S))");
  launch(t);
  say(t, "let r(t) = min(max(x(t) - p, 0), T)");
  say(t, "exact y = S*(x(t) - F*r(t)*(r(t)/2 + max(x(t) - p - T, 0)))");
  t->phase = 1 / d;
  t->condition = 4;
  if (by_callbacks)
    t->callable = (callable){IVP, "y", 2, wall_force, .constants = {p, d, k}, .initial = {0, 1}};
}

static void eckart_force(const double *k, double x, const double *y, double *out) {
  (void)x;
  double z = (y[0] - k[0]) / k[1];
  out[0] = k[2] / k[1] * tanh(z) / pow(cosh(z), 2);
}

/* The potential is k/2 sech^2 z, and below 1e-25 at the start. sinh z has a linear equation. */
static void eckart_barrier(trial *t) {
  bool by_callbacks = chance(t, 0.3);
  double p = let(t, "p", uniform(t, 0.3, 0.8));
  double d = let(t, "d", log_uniform(t, by_callbacks ? SHORTEST_SAMPLED : 2e-4, 0.01));
  double k = draw_height(t);
  say(t, "let z(r) = (r/S - p)/d\nL^2*y'' = S*k/d*tanh(z(y))/cosh(z(y))^2");
  launch(t);
  say(t, "# let r(t) = (x(t) - p)/d + log(abs(k - 1))/2");
  say(t, "# exact y = S*(p + d*asinh(sqrt(abs(k - 1))*%s(r(t))))", k > 1 ? "-cosh" : "sinh");
  t->phase = 1 / d;
  t->condition = 4;
  if (by_callbacks)
    t->callable = (callable){IVP, "y", 2, eckart_force, .constants = {p, d, k}, .initial = {0, 1}};
}

/* The state is held up for a time of 2 h d in a Gaussian patch. */
static void slow_patch(trial *t) {
  let(t, "p", uniform(t, 0.2, 0.7));
  double d = let(t, "d", log_uniform(t, 1e-5, 0.01));
  let(t, "h", log_uniform(t, 0.5, 0.1 / d));
  say(t, "L*y' = S/(1 + 2*h/sqrt(pi)*exp(-((y/S - p)/d)^2))\ny(a) = 0");
  say(t, "# exact y = S*(p + d*delayed(h, (x(t) - p)/d))");
  t->phase = 1 / d;
}

void write_barrier(trial *t) {
  WRITE_ONE_OF(t, eckart_barrier, slow_patch);
}

static void timed_swing(const double *k, double x, const double *y, double *out) {
  (void)x;
  out[0] = k[0] * y[1];
  out[1] = -k[0] * y[0];
  out[2] = k[1] * (y[0] >= k[2]);
}

/* An oscillator is above the threshold while its angle is within d of a whole turn. */
static void near_each_peak(trial *t) {
  bool by_callbacks = chance(t, 0.4);
  double w = let(t, "w", log_uniform(t, 7, 60)), f = let(t, "f", uniform(t, 1, 5));
  double d = log_uniform(t, by_callbacks ? w * SHORTEST_SAMPLED / 2 : 3e-3, 0.3);
  double c = let(t, "c", cos(d));
  bool corner = !by_callbacks && chance(t, 0.3);
  double h = let(t, "h", M_PI / (corner ? sin(d) - d * c : d));
  const char *integral = corner ? "crest" : "stay";
  say(t, "L*u' = w*v\nL*v' = -w*u\nL*y' = S*h*%s", corner ? "max(u/S - c, 0)" : "step(u/S - c)");
  say(t, "u(a) = S*cos(f)\nv(a) = -S*sin(f)\ny(a) = 0");
  say(t, "exact u = S*cos(w*x(t) + f)\nexact v = -S*sin(w*x(t) + f)");
  say(t, "# exact y = S*h*(%s(c, w*x(t) + f) - %s(c, f))/w", integral, integral);
  t->phase = w / (d * d);
  t->steepness = w / d;
  t->condition = 2;
  if (by_callbacks)
    t->callable = (callable){
        IVP, "uvy", 1, timed_swing, .constants = {w, h, c}, .initial = {cos(f), -sin(f)}};
}

static void timed_throw(const double *k, double x, const double *y, double *out) {
  out[0] = 2 * (k[0] - x);
  out[1] = (y[0] >= -k[1] * k[1]) / (2 * k[1]);
}

/* A parabola, which one panel can hold, is above the threshold within d of its top. */
static void near_the_top(trial *t) {
  bool by_callbacks = chance(t, 0.4);
  double p = let(t, "p", uniform(t, 0.2, 0.8));
  double d = let(t, "d", log_uniform(t, by_callbacks ? SHORTEST_SAMPLED / 2 : 2e-4, 0.05));
  say(t, "L*u' = 2*S*(p - x(t))\nL*y' = S*step(u/S + d^2)/(2*d)\nu(a) = -S*p^2\ny(a) = 0");
  say(t, "exact u = -S*(x(t) - p)^2\nexact y = S*(1 + min(max((x(t) - p)/d, -1), 1))/2");
  t->phase = 1 / (d * d);
  if (by_callbacks)
    t->callable = (callable){IVP, "uy", 1, timed_throw, .constants = {p, d}, .initial = {-p * p}};
}

void write_threshold(trial *t) {
  WRITE_ONE_OF(t, near_each_peak, near_each_peak, near_the_top);
}
