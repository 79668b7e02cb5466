/* Delay equations whose solution continues its history smoothly. */
#include "tests/honesty/families/profiles.h"
#include "tests/honesty/shapes/shapes.h"

static void draw_response(trial *t) {
  static const char *const responses[] = {"r", "sin(r)", "r/(1 + r^2)"};
  say(t, "let g(r) = %s", responses[pick(t, COUNT_OF(responses))]);
}

/* The text must define the argument, at(t). */
static void delayed_response(trial *t) {
  draw_response(t);
  say(t, "let M = g(u(at(t))/S)\nlet KG(t) = g(G(at(t)))");
  differential_around_memory(t);
}

static void one_lag(trial *t, double shortest, double longest) {
  wave_profile(t, 60);
  let(t, "d", log_uniform(t, shortest, longest));
  say(t, "let at(t) = t - d*L\nhistory u = S*G(t)");
  delayed_response(t);
}

static void moderate_lag(trial *t) {
  one_lag(t, 0.005, 2);
}

static void three_lags(trial *t) {
  wave_profile(t, 60);
  draw_response(t);
  let(t, "d", log_uniform(t, 0.02, 0.5));
  say(t, "let M = (g(u(t - d*L)/S) + u(t - sqrt(2)*d*L)/S - g(u(t - pi*d*L)/S))/3");
  say(t, "let KG(t) = (g(G(t - d*L)) + G(t - sqrt(2)*d*L) - g(G(t - pi*d*L)))/3");
  say(t, "history u = S*G(t)");
  differential_around_memory(t);
}

void write_constant_delays(trial *t) {
  WRITE_ONE_OF(t, moderate_lag, three_lags);
}

void write_tiny_delay(trial *t) {
  one_lag(t, 1e-10, 1e-3);
}

void write_proportional_delay(trial *t) {
  if (chance(t, 0.5))
    wave_profile(t, 60);
  else
    random_power_profile(t, 0.3);
  let(t, "q", chance(t, 0.7) ? uniform(t, 0.05, 0.95) : 1 - log_uniform(t, 1e-4, 0.05));
  say(t, "let at(t) = a + q*(t - a)");
  delayed_response(t);
}

void write_vanishing_delay(trial *t) {
  static const char *const lags[] = {"sin(m*x(t))^2", "(x(t) - m/13)^2", "abs(x(t) - m/13)",
                                     "x(t)^2", "exp(-3*m*x(t))"};
  wave_profile(t, 30);
  let(t, "d", log_uniform(t, 0.02, 1));
  let(t, "m", uniform(t, 1, 12));
  say(t, "let at(t) = t - d*L*%s\nhistory u = S*G(t)", lags[pick(t, COUNT_OF(lags))]);
  delayed_response(t);
}

/* The lag varies so little that the slope of M in the present value stays below 1. */
static void lag_of_state(trial *t) {
  double w = wave_profile(t, 30);
  draw_response(t);
  let(t, "d", log_uniform(t, 0.02, 1));
  let(t, "m", uniform(t, 0.2, 1) / (1 + w));
  say(t, "let at(t, r) = t - d*L*(1 + m*sin(r))\nhistory u = S*G(t)");
  say(t, "let M = g(u(at(t, u/S))/S)\nlet KG(t) = g(G(at(t, G(t))))");
  differential_around_memory(t);
}

/* Neves's y' = y y(log y)/z from z = 1, whose argument passes a break at z = e and at e^2. */
static void crossing_breaks(trial *t) {
  let(t, "span", uniform(t, 2, 9));
  say(t, "let z(t) = 1 + span*x(t)");
  say(t, "L*u'/span = u*u(a + L*(log(u/S) - 1)/span)/S/z(t)\nhistory u = S");
  say(t, "# let E = exp(1)\n# let late(z) = (E/(3 - log(z)))^E");
  say(t, "# let Y(z) = z + step(z - E)*(exp(z/E) - z) + step(z - E^2)*(late(z) - exp(z/E))");
  say(t, "# exact u = S*Y(z(t))");
  t->phase += 10;
  t->condition *= 20;
}

void write_state_dependent_delay(trial *t) {
  WRITE_ONE_OF(t, lag_of_state, lag_of_state, crossing_breaks);
}
