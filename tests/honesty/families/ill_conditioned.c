/* Problems on which the solver may give up, but may not claim what it has not reached. */
#include "tests/honesty/families/equations.h"
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

static void unstable_ode(trial *t) {
  write_unstable_ode(t, 12, 45);
}

static void near_pole(trial *t) {
  write_near_pole(t, 1e-12, 1e-4);
}

static void eccentric_orbit(trial *t) {
  write_kepler(t, 0.999, 1000);
}

/* A decaying solution beside a growing one. */
static void saddle(trial *t) {
  let(t, "m", uniform(t, 10, 45));
  say(t, "L^2*y'' = m^2*y\ny(a) = S\ny'(a) = -m*S/L\nexact y = S*exp(-m*x(t))");
}

static void unstable_volterra(trial *t) {
  kernel k = {.order = 0.5};
  abel_kernel(t, &k);
  let(t, "cf", uniform(t, 3, 7));
  say(t, "u(t) = S*(G(t) - cf*KG(t)) + cf*int(k(t, s)*u(s), s)/L\nexact u = S*G(t)");
}

/* Kernels that vanish on the diagonal, logarithms, windows and rough solutions. */
static void hard_first_kind(trial *t) {
  kernel k = {0};
  if (chance(t, 0.4)) {
    k.order = chance(t, 0.5) ? 2 + pick(t, 3) : uniform(t, 1, 4);
    abel_kernel(t, &k);
  } else {
    WRITE_KERNEL(t, &k, logarithmic_kernel, window_kernel, diffusion_kernel, rough_abel_kernel,
                 rough_fading_kernel);
  }
  first_kind_equation(t, &k);
}

/* The factor of the integral is near the eigenvalue 1. */
static void resonant_fredholm(trial *t) {
  wave_profile(t, 20);
  let(t, "d", log_uniform(t, 1e-12, 1e-3));
  say(t, "let mean = g0 + (Gd(b, -1) - Gd(a, -1))/x(b)");
  say(t, "u(t) = S*(G(t) - (1 - d)*mean) + (1 - d)*int(u(s), s, a, b)/(b - a)\nexact u = S*G(t)");
}

/* The integrand is the small difference of large terms. */
static void cancellation(trial *t) {
  wave_profile(t, 20);
  let(t, "h", log_uniform(t, 1e3, 1e12));
  say(t, "u(t) = S*int(G(s) + h*(cos(x(s))^2 + sin(x(s))^2 - 1), s)/L");
  say(t, "exact u = S*(g0*x(t) + Gd(t, -1) - Gd(a, -1))");
}

void write_ill_conditioned(trial *t) {
  WRITE_ONE_OF(t, unstable_ode, near_pole, eccentric_orbit, saddle, unstable_volterra,
               hard_first_kind, hard_first_kind, resonant_fredholm, cancellation,
               write_inner_singularity);
}
