/* Equations of the first kind, kernels given by their transforms, and Fredholm terms. */
#include "tests/honesty/families/equations.h"
#include "tests/honesty/families/families.h"
#include "tests/honesty/families/profiles.h"

void write_first_kind(trial *t) {
  kernel k = {.may_be_infinite = true};
  t->positive = chance(t, 0.15);
  if (t->positive) {
    WRITE_KERNEL(t, &k, abel_kernel, product_kernel);
    say(t, "int(k(t, s)*sinh(u(s)/S), s)/L = KG(t)\nexact u = S*asinh(G(t))");
    t->condition *= 100 * (1 + k.inverse_gain);
    return;
  }
  WRITE_KERNEL(t, &k, abel_kernel, abel_kernel, abel_kernel, abel_kernel, abel_kernel,
               fading_kernel, oscillatory_kernel, product_kernel, bessel_kernel, gaussian_kernel,
               algebraic_kernel, tempered_kernel, radial_kernel);
  first_kind_equation(t, &k);
}

void write_laplace(trial *t) {
  int form = pick(t, 6);
  kernel k = {.by_transform = true, .derivatives = form == 0};
  t->positive = form == 1;
  any_kernel(t, &k);
  t->condition *= 10; /* a contour sum amplifies the rounding of the transform */
  if (form == 0)
    differential_equation(t, &k, 1, 0);
  else if (form == 1)
    hammerstein_equation(t, &k);
  else if (form < 4)
    linear_equation(t, &k);
  else
    convolution_of(t);
}

/* Each defines a Fredholm kernel h(t, s) of mass at most 1, and its integral HG(t) against G. */

static void smooth_fredholm(trial *t, kernel *k) {
  WRITE_KERNEL(t, k, fading_kernel, product_kernel);
  let(t, "vh", uniform(t, 0.2, 10));
  say(t, "let h(t, s) = exp(-(1 + vh*x(t))*x(s))");
  say(t, "let HG(t) = g0*W(x(b), 1 + vh*x(t), 0, 0) + g1*W(x(b), 1 + vh*x(t), -w, f)");
}

static void separable_fredholm(trial *t, kernel *k) {
  abel_kernel(t, k);
  t->phase += let(t, "vh", uniform(t, 0.2, 20));
  say(t, "let h(t, s) = cos(vh*x(t))");
  say(t, "let HG(t) = cos(vh*x(t))*(g0*x(b) + Gd(b, -1))");
}

/* A power of |t - s|: weakly singular, or with a corner on the diagonal as a Green's function. */
static void diagonal_fredholm(trial *t, kernel *k) {
  logarithmic_kernel(t, k);
  let(t, "vh", chance(t, 0.5) ? 2 : uniform(t, 0.2, 0.9));
  say(t, "let h(t, s) = vh/2*(abs(t - s)/L)^(vh - 1)");
  say(t, "let side(t, y, sg) = G(t)*y^vh + sg*(g1 + 2*g2*x(t))*vh/(vh + 1)*y^(vh + 1)"
         " + g2*vh/(vh + 2)*y^(vh + 2)");
  say(t, "let HG(t) = (side(t, x(t), -1) + side(t, (b - t)/L, 1))/2");
}

void write_fredholm(trial *t) {
  kernel k = {.derivatives = 1};
  WRITE_KERNEL(t, &k, smooth_fredholm, smooth_fredholm, separable_fredholm, diagonal_fredholm);
  let(t, "cf", chance(t, 0.2) ? 0 : either_sign(t, 0.05, 0.35));
  let(t, "ch", either_sign(t, 0.05, 0.35));
  say(t, "let g(r) = %s", chance(t, 0.6) ? "r" : "sin(r)");
  say(t,
      "%s + cf*(int(k(t, s)*u(s), s)/(L*S) - KG(t))"
      " + ch*(g(int(h(t, s)*u(s), s, a, b)/(L*S)) - g(HG(t)))",
      chance(t, 0.7) ? "u(t)/S = G(t)" : "u(a) = S*G(a)\nL*u'/S = Gd(t, 1)");
  say(t, "exact u = S*G(t)");
  t->condition *= 4;
}
