/* Integrals between other limits than a and t. */
#include "tests/honesty/families/kernels.h"
#include "tests/honesty/families/profiles.h"
#include "tests/honesty/shapes/shapes.h"

/* Defines reach(t), the part of a window of length d in which u is S G, and not 0. */
static double draw_window(trial *t) {
  bool empty = chance(t, 0.5);
  say(t, empty ? "history u = 0\nlet reach(t) = min(x(t), d)"
               : "history u = S*G(t)\nlet reach(t) = d");
  return let(t, "d", log_uniform(t, 0.02, 1.5));
}

/* The text must define the kernel k of the lag in x. */
static void integrate_window(trial *t) {
  say(t, chance(t, 0.6) ? "let M = int(k((t - s)/L)*u(s), s, t - d*L, t)/L/S"
                        : "let M = int(k(s/L)*u(t - s), s, 0, d*L)/L/S");
}

void write_smooth_window(trial *t) {
  wave_profile(t, 40);
  t->condition *= 1 + 1 / draw_window(t);
  let(t, "mu", log_uniform(t, 0.5, 30));
  define_damped_wave_integral(t);
  say(t, "let k(r) = exp(-mu*r)/d");
  say(t, "let KG(t) = (g0*W(reach(t), mu, 0, 0) + g1*W(reach(t), mu, w, w*x(t) + f))/d");
  integrate_window(t);
  any_equation_around_memory(t);
}

/* G is a cubic, and m(r, n) is the moment of order n of the kernel over the lags up to r. */
void write_singular_window(trial *t) {
  draw_window(t);
  let(t, "q", uniform(t, 0.15, 0.95));
  let(t, "g0", uniform(t, -1, 1));
  let(t, "g1", either_sign(t, 0.3, 1));
  say(t, "let G(t) = g0 + g1*x(t)^3\nlet Gd(t, n) = 6*g1*x(t)^(3 - n)/gamma(4 - n)");
  say(t, "let k(r) = q*r^(q - 1)/d^q\nlet m(r, n) = q*r^(q + n)/(q + n)/d^q");
  say(t, "let Km(t, r) = G(t)*m(r, 0) - g1*(3*x(t)^2*m(r, 1) - 3*x(t)*m(r, 2) + m(r, 3))");
  say(t, "let KG(t) = Km(t, reach(t))");
  integrate_window(t);
  any_equation_around_memory(t);
  t->phase += 3;
  t->condition *= 4;
}

static void gamma_distributed(trial *t) {
  wave_profile(t, 20);
  let(t, "mu", log_uniform(t, 0.5, 100));
  let(t, "q", chance(t, 0.5) ? 1 + pick(t, 3) : uniform(t, 0.3, 3));
  say(t, "let k(r) = mu^q*r^(q - 1)*exp(-mu*r)/gamma(q)\nhistory u = S*G(t)");
  say(t, "let KG(t) = g0 + g1*(1 + (w/mu)^2)^(-q/2)*cos(w*x(t) + f - q*atan(w/mu))");
}

/* G is a ramp that starts from a constant history. */
static void heavy_tail(trial *t) {
  let(t, "p", chance(t, 0.5) ? uniform(t, 1.3, 1.8) : uniform(t, 2.2, 4));
  let(t, "g0", either_sign(t, 0.2, 1));
  let(t, "g1", either_sign(t, 0.2, 1));
  say(t, "let G(t) = g0 + g1*x(t)\nlet Gd(t, n) = g1");
  say(t, "let k(r) = (p - 1)*(1 + r)^-p\nhistory u = S*g0");
  say(t, "let KG(t) = G(t) - g1*((1 + x(t))^(2 - p) - 1)/(2 - p)");
  t->condition *= 5;
}

void write_infinite_past(trial *t) {
  WRITE_ONE_OF(t, gamma_distributed, gamma_distributed, heavy_tail);
  say(t, chance(t, 0.6) ? "let M = int(k((t - s)/L)*u(s), s, -inf, t)/L/S"
                        : "let M = int(k(s/L)*u(t - s), s, 0, inf)/L/S");
  any_equation_around_memory(t);
}

void write_limits_ahead(trial *t) {
  static const char *const limits[][2] = {{"t", "a + (b - a)*sqrt((t - a)/(b - a))"},
                                          {"max(t - d*L, a)", "min(t + d*L, b)"},
                                          {"a", "b - (t - a)"},
                                          {"a + d*(t - a)", "b"}};
  const char *const *range = limits[pick(t, COUNT_OF(limits))];
  wave_profile(t, 20);
  let(t, "d", uniform(t, 0.05, 0.9));
  say(t, "let lo(t) = %s\nlet hi(t) = %s", range[0], range[1]);
  say(t, "let A(t) = g0*x(t) + Gd(t, -1)");
  say(t, "let M = int(u(s), s, lo(t), hi(t))/L/S/2\nlet KG(t) = (A(hi(t)) - A(lo(t)))/2");
  any_equation_around_memory(t);
  t->condition *= 2;
}

static void final_value(trial *t) {
  wave_profile(t, 40);
  let(t, "cf", either_sign(t, 0.2, 1.5));
  if (chance(t, 0.5)) {
    say(t, "let A(t) = g0*x(t) + Gd(t, -1)\nu(b) = S*G(b)");
    say(t, "L*u'/S = Gd(t, 1) + cf*(int(u(s), s, t, b)/L/S - A(b) + A(t))");
  } else {
    let(t, "d", log_uniform(t, 0.02, 1));
    say(t, "history u = S*G(t)\nu(b) = S*G(b)");
    say(t, "L*u'/S = Gd(t, 1) + cf*(sin(u(t + d*L)/S) - sin(G(t + d*L)))");
  }
  t->condition *= 8;
}

/* Abel's equation from the end, of either kind. */
static void abel_from_the_end(trial *t) {
  double q = let(t, "q", uniform(t, 0.25, 0.9));
  let(t, "p", uniform(t, 1, 3));
  let(t, "g0", uniform(t, -1, 1));
  let(t, "g1", either_sign(t, 0.2, 1));
  say(t, "let y(t) = (b - t)/L\nlet G(t) = g0 + g1*y(t)^p");
  say(t, "let M = int((s - t)^(q - 1)*u(s), s, t, b)/gamma(q)/L^q/S");
  say(t, "let KG(t) = g0*y(t)^q/gamma(q + 1) + g1*gamma(p + 1)/gamma(p + q + 1)*y(t)^(p + q)");
  bool first_kind = chance(t, 0.5);
  say(t, first_kind ? "M = KG(t)" : "u(t) = S*(G(t) - M + KG(t))");
  t->phase += 3;
  t->condition *= first_kind ? 100 * (1 + 1 / (1 - q)) : 4;
}

void write_backward(trial *t) {
  WRITE_ONE_OF(t, final_value, abel_from_the_end);
  say(t, "exact u = S*G(t)");
}
