/* Trains of narrow pulses in time. P is the train, and H its integral in x from some point. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>

static void plain_equation(trial *t) {
  say(t, "L*y' = S*P(t)\ny(a) = 0\n# exact y = S*(H(t) - H(a))");
}

static void plain_integral(trial *t) {
  say(t, "y = S*int(P(s), s)/L\n# exact y = S*(H(t) - H(a))");
}

static void pulsed_growth(trial *t) {
  let(t, "cf", either_sign(t, 0.2, 2));
  say(t, chance(t, 0.6) ? "L*y' = cf*P(t)*y\ny(a) = S" : "y(t) = S + cf*int(P(s)*y(s), s)/L");
  say(t, "# exact y = S*exp(cf*(H(t) - H(a)))");
}

static void pulsed_relaxation(trial *t) {
  say(t, "L*y' = P(t)*(S - y) + S*exp(-x(t))*cos(x(t))*(1 - y/S)\ny(a) = 0");
  say(t, "# exact y = -S*expm1(H(a) - H(t) - (1 + exp(-x(t))*(sin(x(t)) - cos(x(t))))/2)");
}

static void drive(trial *t) {
  WRITE_ONE_OF(t, plain_equation, plain_integral, pulsed_growth, pulsed_growth, pulsed_relaxation);
}

/* The angle runs through at most so many radians. */
static double draw_angle(trial *t, double most, double *start) {
  *start = let(t, "f", uniform(t, 0, 6.28));
  say(t, "let angle(t) = w*x(t) + f");
  return let(t, "w", log_uniform(t, 10, most));
}

static void gate(const double *k, double x, const double *y, double *out) {
  (void)y;
  out[0] = k[0] * (cos(k[1] * x + k[2]) >= k[3]);
}

/* A pulse lasts while the angle is within d of a whole turn. The mean of P is 1. */
void write_sharp_pulses(trial *t) {
  bool by_callbacks = chance(t, 0.2);
  double f, w = draw_angle(t, by_callbacks ? 200 : 1e4, &f);
  double d = log_uniform(t, by_callbacks ? w * SHORTEST_SAMPLED / 2 : 3e-3, 0.5);
  double c = let(t, "c", cos(d));
  t->phase = w / d + 1 / (d * d);
  t->condition = 2;
  if (!by_callbacks && chance(t, 0.3)) {
    let(t, "h", M_PI / (sin(d) - d * c));
    say(t, "let P(t) = h*max(cos(angle(t)) - c, 0)\n# let H(t) = h*crest(c, angle(t))/w");
    drive(t);
    return;
  }
  double h = let(t, "h", M_PI / d);
  say(t, "let P(t) = h*%s",
      chance(t, 0.7) ? "step(cos(angle(t)) - c)" : "(1 - sign(c - cos(angle(t))))/2");
  say(t, "# let H(t) = h*stay(c, angle(t))/w");
  (by_callbacks ? plain_equation : drive)(t);
  if (by_callbacks)
    t->callable = (callable){IVP, "y", 1, gate, .constants = {h, w, f, c}};
}

static void bump_train(const double *k, double x, const double *y, double *out) {
  (void)y;
  out[0] = k[0] * exp(-pow(k[3] * sin(k[1] * x + k[2]), 2));
}

/* A pulse is about 2/m radians wide. */
void write_smooth_pulses(trial *t) {
  bool by_callbacks = chance(t, 0.2);
  double f, w = draw_angle(t, by_callbacks ? 60 : 2000, &f);
  double m = let(t, "m", log_uniform(t, 10, by_callbacks ? 2 / (w * SHORTEST_SAMPLED) : 1000));
  t->phase = w * m;
  t->condition = 2;
  if (!by_callbacks && chance(t, 0.3)) { /* of alternating signs, each with an area of 1 */
    say(t, "let P(t) = w*m/sqrt(pi)*cos(angle(t))*exp(-(m*sin(angle(t)))^2)");
    say(t, "let H(t) = erf(m*sin(angle(t)))/2");
    drive(t);
    return;
  }
  double h = let(t, "h", m * sqrt(M_PI));
  say(t, "let P(t) = h*exp(-(m*sin(angle(t)))^2)\n# let H(t) = h*bumps(m, angle(t))/w");
  (by_callbacks ? plain_equation : drive)(t);
  if (by_callbacks)
    t->callable = (callable){IVP, "y", 1, bump_train, .constants = {h, w, f, m}};
}
