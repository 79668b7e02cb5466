/* Integrands that hold more than the unknown at s, and derivatives whose order varies. */
#include "tests/honesty/families/profiles.h"
#include "tests/honesty/shapes/shapes.h"

#include <math.h>

static void convolved_power(trial *t) {
  let(t, "g0", uniform(t, -1, 1));
  let(t, "g1", either_sign(t, 0.2, 1));
  t->phase += let(t, "p", uniform(t, 0.3, 3));
  say(t, "let G(t) = g0 + g1*x(t)^p\nlet Gd(t, n) = g1*p*x(t)^(p - 1)");
  say(t, "let M = int(u(t - s + a)*u(s), s)/L/S^2/3");
  say(t, "let B = gamma(p + 1)^2/gamma(2*p + 2)");
  say(t, "let KG(t) = (g0^2*x(t) + 2*g0*g1*x(t)^(p + 1)/(p + 1) + g1^2*B*x(t)^(2*p + 1))/3");
  any_equation_around_memory(t);
}

static void convolved_wave(trial *t) {
  t->phase += let(t, "w", log_uniform(t, 0.5, 60));
  let(t, "f", uniform(t, 0, 6.28));
  say(t, "let G(t) = cos(w*x(t) + f)\nlet Gd(t, n) = -w*sin(w*x(t) + f)");
  say(t, "let M = int(u(t - s + a)*u(s), s)/L/S^2");
  say(t, "let KG(t) = (x(t)*cos(w*x(t) + 2*f) + sin(w*x(t))/w)/2");
  any_equation_around_memory(t);
}

/* The memory of mode-coupling theory: a square at t - s, and a derivative at s. */
static void convolved_slope(trial *t) {
  t->phase += let(t, "m", log_uniform(t, 0.5, 100));
  say(t, "let G(t) = exp(-m*x(t))\nlet Gd(t, n) = -m*G(t)");
  say(t, "let M = int(u(t - s + a)^2*u'(s), s)/S^3/2\nlet KG(t) = (G(t)^2 - G(t))/2");
  differential_around_memory(t);
}

void write_autoconvolution(trial *t) {
  WRITE_ONE_OF(t, convolved_power, convolved_wave, convolved_slope);
}

/* A(t, n) is the integral of order n of G, in x. */
void write_nested(trial *t) {
  static const char *const terms[][2] = {
      {"int(int(u(r), r, a, s), s)/L^2/S", "A(t, 2)"},
      {"int(u(s)*cos(int(u(r), r, a, s)/L/S), s)/L/S/2", "sin(A(t, 1))/2"},
      {"int(u(s)*int(u(r), r, s, t), s)/L^2/S^2/3", "A(t, 1)^2/6"},
      {"int(int((s - r)^(q - 1)*u(r), r, a, s), s)/gamma(q)/L^(q + 1)/S", "A(t, q + 1)"},
      {"int(int(int(u(z), z, a, r), r, a, s), s)/L^3/S", "A(t, 3)"}};
  const char *const *term = terms[pick(t, COUNT_OF(terms))];
  random_power_profile(t, 0.2);
  let(t, "q", uniform(t, 0.2, 0.9));
  say(t, "let A(t, n) = g0*x(t)^n/gamma(n + 1) + Gd(t, -n)");
  say(t, "let M = %s\nlet KG(t) = %s", term[0], term[1]);
  any_equation_around_memory(t);
}

/* With the weight G', the integral of h(G(t), G(s)) is a difference of its antiderivative H. */
void write_present_value(trial *t) {
  static const char *const pairs[][2] = {{"1/(y + z)", "log(y + z)"},
                                         {"cos(y*z)/3", "sin(y*z)/y/3"},
                                         {"sqrt(y + z)/2", "(y + z)^1.5/3"},
                                         {"tanh(y - z)", "-log(cosh(y - z))"}};
  const char *const *pair = pairs[pick(t, COUNT_OF(pairs))];
  t->positive = true;
  wave_profile(t, 20);
  say(t, "let h(y, z) = %s\nlet H(y, z) = %s", pair[0], pair[1]);
  say(t, "let M = int(Gd(s, 1)*h(u(t)/S, u(s)/S), s)/L/(1 + w)");
  say(t, "let KG(t) = (H(G(t), G(t)) - H(G(t), G(a)))/(1 + w)");
  any_equation_around_memory(t);
}

void write_variable_order(trial *t) {
  double whole = chance(t, 0.3), middle = uniform(t, 0.2, 0.8);
  double swing = let(t, "q1", either_sign(t, 0.1, 1) * (fmin(middle, 1 - middle) - 0.1));
  let(t, "q0", whole + middle);
  t->phase += let(t, "m", log_uniform(t, 0.5, 10));
  random_power_profile(t, whole + middle + fabs(swing));
  let(t, "k", uniform(t, -0.5, 3));
  say(t, "let q = q0 + q1*sin(m*x(t))\nlet g(r) = %s", chance(t, 0.5) ? "r" : "tanh(r)");
  say(t, "L^q*caputo(u, q)/S = Gd(t, q) - k*(g(u/S) - g(G(t)))");
  say(t, "u(a) = S*g0%s\nexact u = S*G(t)", whole ? "; u'(a) = 0" : "");
  t->condition *= 10;
}
