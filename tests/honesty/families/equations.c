#include "tests/honesty/families/equations.h"

#include <math.h>

void convolution_of(trial *t) {
  say(t, "u(t) = S*int(k(t, s)*G(s), s)/L\nexact u = S*KG(t)");
  t->condition *= 2;
}

void linear_equation(trial *t, const kernel *k) {
  draw_feedback(t, k, 1);
  say(t, "u(t) = S*(G(t) - cf*KG(t)) + cf*int(k(t, s)*u(s), s)/L\nexact u = S*G(t)");
}

/* 100 allows for differentiating a polynomial that resolves the data. */
void first_kind_equation(trial *t, const kernel *k) {
  say(t, "int(k(t, s)*u(s), s)/L = S*KG(t)\nexact u = S*G(t)");
  t->condition *= 100 * (1 + k->inverse_gain);
}

void hammerstein_equation(trial *t, const kernel *k) {
  static const struct {
    const char *function, *inverse;
    double slope; /* the largest, where the function is below 3 */
  } all[] = {{"r^2", "sqrt(G(t))", 3.5},
             {"r^3", "cbrt(G(t))", 6.3},
             {"sinh(r)", "asinh(G(t))", 3.2},
             {"exp(r - 2)", "2 + log(G(t))", 3},
             {"sqrt(r)", "G(t)^2", 2.5}};
  int i = pick(t, COUNT_OF(all));
  draw_feedback(t, k, all[i].slope);
  say(t, "let g(r) = %s\nlet U(t) = %s", all[i].function, all[i].inverse);
  say(t, "u(t) = S*(U(t) - cf*KG(t) + cf*int(k(t, s)*g(u(s)/S), s)/L)\nexact u = S*U(t)");
}

void differential_equation(trial *t, const kernel *k, int order, int inner) {
  /* Strong feedback is stable if it acts as a spring or as friction. */
  kernel seen = *k;
  seen.dissipative = k->dissipative && order - inner <= 1;
  draw_feedback(t, &seen, order > inner ? 0.3 : 1);
  say(t, "let Y(t) = %s", inner ? "g0*x(t) + Gd(t, -1)" : "G(t)");
  say(t, "let Ytop(t) = Gd(t, %d)%s", order - inner, order == inner ? " + g0" : "");
  say(t, "let g(r) = %s", chance(t, 0.5) ? "r" : "tanh(r)");
  say(t, "L^%d*u%s/S = Ytop(t) - g(u/S) + g(Y(t)) + cf*(int(k(t, s)*u%s(s), s)*L^%d/S - KG(t))",
      order, primes(order), primes(inner), inner - 1);
  say(t, "u(a) = S*Y(a)\nexact u = S*Y(t)");
  for (int j = 1; j < order; j++)
    if (j == inner)
      say(t, "u'(a) = S*G(a)/L");
    else
      say(t, "u%s(a) = S*Gd(a, %d)/L^%d", primes(j), j - inner, j);
  t->condition *= 2 * pow(6, fmax(order - inner - 1, 0));
}
