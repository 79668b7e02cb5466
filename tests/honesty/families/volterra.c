/* Volterra equations of the second kind, and integro-differential ones. */
#include "tests/honesty/families/equations.h"
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

#include <math.h>

static void scalar_linear(trial *t) {
  kernel k = {0};
  t->positive = chance(t, 0.3);
  if (chance(t, 0.05)) {
    k.order = uniform(t, 1, 3);
    abel_kernel(t, &k);
  } else {
    any_kernel(t, &k);
  }
  linear_equation(t, &k);
}

static void linear_system(trial *t) {
  kernel k = {0};
  any_kernel(t, &k);
  draw_feedback(t, &k, 1.5);
  say(t, "u(t) = S*(G(t) - cf*KG(t)/2) + cf*int(k(t, s)*(u(s) + z(s)/2), s)/L");
  say(t, "z(t) = S*(1.5*cf*KG(t) - G(t)) + cf*int(k(t, s)*(z(s) - u(s)/2), s)/L");
  say(t, "exact u = S*G(t)\nexact z = -S*G(t)");
  t->condition *= 10;
}

void write_volterra_linear(trial *t) {
  WRITE_ONE_OF(t, scalar_linear, scalar_linear, scalar_linear, scalar_linear, linear_system);
}

static void hammerstein(trial *t) {
  kernel k = {0};
  t->positive = true;
  any_kernel(t, &k);
  hammerstein_equation(t, &k);
}

/* The integrand does not split into a kernel and a function of the unknown. */
static void urysohn(trial *t) {
  kernel k = {0};
  any_kernel(t, &k);
  k.dissipative = false;
  draw_feedback(t, &k, 2);
  say(t, "u(t) = S*(G(t) - cf*KG(t)) + cf*int(k(t, s)*(u(s) + S*sin(x(t)*u(s)/S)"
         " - S*sin(x(t)*G(s))), s)/L");
  say(t, "exact u = S*G(t)");
}

static void smooth_urysohn(trial *t) {
  double w = wave_profile(t, 30);
  let(t, "cf", either_sign(t, 0.2 / (1 + w), 1 / (1 + w)));
  say(t, "let E(t, r) = sin((1 + x(t))*r)/(1 + x(t))");
  say(t, "u(t) = S*(G(t) + cf*(E(t, G(a)) - E(t, G(t))"
         " + int(Gd(s, 1)*cos((1 + x(t))*u(s)/S), s)/L))");
  say(t, "exact u = S*G(t)");
  t->condition = 8;
}

static void nonlinear_outside(trial *t) {
  kernel k = {0};
  any_kernel(t, &k);
  k.dissipative = false;
  draw_feedback(t, &k, 1);
  say(t, "sinh(u(t)/S) = sinh(G(t)) + cf*(sin(int(k(t, s)*u(s), s)/(L*S)) - sin(KG(t)))");
  say(t, "exact u = S*G(t)");
}

void write_volterra_nonlinear(trial *t) {
  WRITE_ONE_OF(t, hammerstein, hammerstein, hammerstein, hammerstein, urysohn, smooth_urysohn,
               nonlinear_outside);
}

void write_volterra_rough(trial *t) {
  kernel k = {0};
  int form = pick(t, 4);
  t->positive = form == 0;
  WRITE_KERNEL(t, &k, rough_abel_kernel, rough_fading_kernel);
  t->phase += t->steepness; /* the rounding of t at a mark is as large as at b */
  if (form == 0)
    hammerstein_equation(t, &k);
  else if (form == 1)
    convolution_of(t);
  else
    linear_equation(t, &k);
}

void write_integro_differential(trial *t) {
  int order = chance(t, 0.5) ? 1 : 2 + pick(t, 2);
  int inner = chance(t, 0.3);
  kernel k = {.derivatives = order > inner ? order - inner : 1};
  any_kernel(t, &k);
  differential_equation(t, &k, order, inner);
}
