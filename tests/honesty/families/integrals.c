/* Indefinite integrals and convolutions of given functions. */
#include "tests/honesty/families/equations.h"
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

#include <math.h>

/* `integrand` is in s, and `primitive` in t. */
static void integral(trial *t, const char *integrand, const char *primitive) {
  say(t, "let H(t) = %s\nu(t) = S*int(%s, s)/L", primitive, integrand);
  say(t, "# exact u = S*(H(t) - H(a))");
  t->condition *= 2;
}

static void singular_ends(trial *t) {
  let(t, "q", uniform(t, 0.05, 2));
  let(t, "v", uniform(t, 0.05, 2));
  let(t, "h", chance(t, 0.3) ? 0 : log_uniform(t, 1e-8, 1));
  if (chance(t, 0.5))
    integral(t, "q*x(s)^(q - 1) + h*v*((b - s)/L)^(v - 1)", "x(t)^q - h*((b - t)/L)^v");
  else
    integral(t, "cos(x(s)) + h*q*x(s)^(q - 1)", "sin(x(t)) + h*x(t)^q");
}

static void arcsine(trial *t) {
  integral(t, "L/sqrt((s - a)*(b - s))", "2*atan(sqrt((t - a)/(b - t)))");
}

static void logarithm(trial *t) {
  let(t, "q", uniform(t, 0.1, 2));
  integral(t, "q^2*x(s)^(q - 1)*log(x(s))", "x(t)^q*(q*log(x(t)) - 1)");
}

static void nearly_singular(trial *t) {
  t->steepness = 1 / let(t, "d", log_uniform(t, 1e-14, 1e-1));
  let(t, "q", uniform(t, 0.1, 0.9));
  integral(t, "q*(x(s) + d)^(q - 1)", "(x(t) + d)^q");
  t->steepness = fmin(t->steepness, 1e6);
}

void write_inner_singularity(trial *t) {
  add_mark(t, uniform(t, 0.05, 0.95));
  say(t, "let r(t) = abs(t - c1)/L");
  if (chance(t, 0.3)) {
    integral(t, "log(r(s))", "(t - c1)/L*(log(r(t)) - 1)");
    return;
  }
  let(t, "q", uniform(t, 0.05, 0.95));
  integral(t, "q*r(s)^(q - 1)", "(2*step(t - c1) - 1)*r(t)^q");
}

static void declared_singularity(trial *t) {
  write_inner_singularity(t);
  t->declared = true;
}

static void peak(trial *t) {
  t->phase = let(t, "m", log_uniform(t, 1, 1000));
  let(t, "d", uniform(t, 0, 1));
  integral(t, "m/(1 + (m*(x(s) - d))^2)", "atan(m*(x(t) - d))");
}

static void oscillation(trial *t) {
  wave_profile(t, 3000);
  integral(t, "Gd(s, 1)*exp(G(s) - g0)", "exp(G(t) - g0)");
}

void write_integral(trial *t) {
  WRITE_ONE_OF(t, singular_ends, singular_ends, arcsine, logarithm, nearly_singular,
               declared_singularity, declared_singularity, peak, oscillation);
}

void write_convolution(trial *t) {
  kernel k = {.may_be_infinite = true};
  if (chance(t, 0.2)) {
    k.order = uniform(t, 0.05, 3);
    abel_kernel(t, &k);
  } else {
    any_kernel(t, &k);
  }
  convolution_of(t);
}
