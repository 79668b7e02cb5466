#include "tests/honesty/families/kernels.h"

#include "tests/honesty/families/profiles.h"

#include <math.h>

/* A convolution kernel, as a formula in the lag r or as its transform in z. */
static void define_lag_kernel(trial *t, const kernel *k, const char *formula,
                              const char *transform) {
  if (!k->by_transform || !transform) {
    say(t, "let K(r) = %s\nlet k(t, s) = K((t - s)/L)", formula);
    return;
  }
  say(t, "let F(z) = %s", transform);
  say(t, chance(t, 0.5) ? "let k(t, s) = invlaplace(F(p), p, (t - s)/L)"
                        : "let k(t, s) = invlaplace(L*F(L*p), p, t - s)");
}

static double draw_order(trial *t, const kernel *k) {
  if (k->order > 0)
    return let(t, "q", k->order);
  return let(t, "q", chance(t, 0.25) ? 0.5 : chance(t, 0.1) ? 0.05 : uniform(t, 0.05, 0.99));
}

/* `integral` is the integral of the kernel against x^e. */
static void integrate_powers(trial *t, const char *integral) {
  say(t, "let KP(t, e) = %s", integral);
  say(t, "let KG(t) = g0*KP(t, 0) + g1*KP(t, p1) + g2*KP(t, p2)");
}

static void define_abel_kernel(trial *t, kernel *k, double q) {
  define_lag_kernel(t, k, "q*r^(q - 1)", "gamma(q + 1)/z^q");
  k->dissipative = q <= 1;
}

void abel_kernel(trial *t, kernel *k) {
  double q = draw_order(t, k);
  define_abel_kernel(t, k, q);
  t->unbounded = k->may_be_infinite && q < 0.95 && !t->positive && chance(t, 0.5);
  if (t->unbounded) {
    double p1 = chance(t, 0.5) ? -q : uniform(t, -q, -0.02);
    power_profile(t, p1, uniform(t, 0.1, 3));
  } else {
    random_power_profile(t, fmax(k->derivatives - 1, 0));
  }
  integrate_powers(t, "gamma(q + 1)*gamma(e + 1)/gamma(e + 1 + q)*x(t)^(e + q)");
}

void radial_kernel(trial *t, kernel *k) {
  draw_order(t, k);
  say(t, "let k(t, s) = 2*q*x(s)*(%s)^(q - 1)",
      chance(t, 0.5) ? "x(t)^2 - x(s)^2" : "(t - s)/L*(x(t) + x(s))");
  random_power_profile(t, fmax(k->derivatives - 1, 0));
  integrate_powers(t, "gamma(q + 1)*gamma(e/2 + 1)/gamma(e/2 + 1 + q)*x(t)^(e + 2*q)");
}

void define_damped_wave_integral(trial *t) {
  say(t, "let V(mu, nu, th) = (mu*cos(th) + nu*sin(th))/(mu^2 + nu^2)");
  say(t, "let W(r, mu, nu, th) = V(mu, nu, th) - exp(-mu*r)*V(mu, nu, th - nu*r)");
}

void fading_kernel(trial *t, kernel *k) {
  t->steepness = let(t, "m", log_uniform(t, 0.5, 1e6));
  define_lag_kernel(t, k, "m*exp(-m*r)", "m/(z + m)");
  wave_profile(t, k->derivatives > 1 ? 6 : 200);
  define_damped_wave_integral(t);
  say(t, "let KG(t) = -g0*expm1(-m*x(t)) + g1*m*W(x(t), m, w, w*x(t) + f)");
  k->dissipative = true;
}

void oscillatory_kernel(trial *t, kernel *k) {
  double m = let(t, "m", log_uniform(t, 0.5, 10));
  double v = let(t, "v", log_uniform(t, 2, 300));
  define_lag_kernel(t, k, "m*exp(-m*r)*cos(v*r)", "m*(z + m)/((z + m)^2 + v^2)");
  wave_profile(t, k->derivatives > 1 ? 6 : 100);
  define_damped_wave_integral(t);
  say(t, "let KW(t, nu) = W(x(t), m, nu, w*x(t) + f)");
  say(t, "let KG(t) = m*(g0*W(x(t), m, v, 0) + g1/2*(KW(t, w - v) + KW(t, w + v)))");
  t->phase += v;
  k->dissipative = true;
  k->inverse_gain = v * v / (m * m);
}

void product_kernel(trial *t, kernel *k) {
  k->inverse_gain = exp(1 + let(t, "v", uniform(t, 0.2, 3)));
  say(t, "let k(t, s) = exp(-(1 + v*x(t))*x(s))");
  wave_profile(t, k->derivatives > 1 ? 6 : 100);
  define_damped_wave_integral(t);
  say(t, "let KG(t) = g0*W(x(t), 1 + v*x(t), 0, 0) + g1*W(x(t), 1 + v*x(t), -w, f)");
}

void window_kernel(trial *t, kernel *k) {
  double d = let(t, "d", log_uniform(t, 0.02, 0.9));
  define_lag_kernel(t, k, "step(d - r)/d", "(1 - exp(-d*z))/(d*z)");
  wave_profile(t, k->derivatives > 1 ? 6 : 30);
  say(t, "let span(t) = min(x(t), d)");
  say(t, "let KG(t) = (g0*span(t) + 2*g1/w*sin(w*span(t)/2)*cos(w*(x(t) - span(t)/2) + f))/d");
  t->steepness = 1 / d;
}

/* For a quadratic G, from the integrals of K(r) r^j over (0, y), j = 0, 1, 2. */
static void integrate_moments(trial *t, const char *m0, const char *m1, const char *m2) {
  power_profile(t, 1, 2);
  say(t, "let M0(y) = %s\nlet M1(y) = %s\nlet M2(y) = %s", m0, m1, m2);
  say(t, "let KG(t) = G(t)*M0(x(t)) - (g1 + 2*g2*x(t))*M1(x(t)) + g2*M2(x(t))");
}

void logarithmic_kernel(trial *t, kernel *k) {
  let(t, "q", k->by_transform || chance(t, 0.5) ? 1 : uniform(t, 0.2, 1));
  define_lag_kernel(t, k, "-q^2*r^(q - 1)*log(r)", "(log(z) + 0.5772156649015329)/z");
  say(t, "let M(y, e) = q^2*y^e*(1/e - log(y))/e");
  integrate_moments(t, "M(y, q)", "M(y, q + 1)", "M(y, q + 2)");
  k->dissipative = true;
}

void diffusion_kernel(trial *t, kernel *k) {
  double d = let(t, "d", log_uniform(t, 1e-2, 1));
  define_lag_kernel(t, k, "d/(2*sqrt(pi))*r^-1.5*exp(-d^2/(4*r))", "exp(-d*sqrt(z))");
  say(t, "let E(y) = d*sqrt(y/pi)*exp(-d^2/(4*y))");
  integrate_moments(t, "erfc(d/(2*sqrt(y)))", "E(y) - d^2/2*M0(y)", "y*E(y)/3 - d^2/6*M1(y)");
  t->steepness = 1 / (d * d);
}

void delayed_kernel(trial *t, kernel *k) {
  let(t, "d", uniform(t, 0.1, 0.9));
  define_lag_kernel(t, k, "step(r - d)", "exp(-d*z)/z");
  integrate_moments(t, "max(y, d) - d", "(max(y, d)^2 - d^2)/2", "(max(y, d)^3 - d^3)/3");
}

void gaussian_kernel(trial *t, kernel *k) {
  t->steepness = let(t, "m", log_uniform(t, 1, 1e4));
  define_lag_kernel(t, k, "2*m/sqrt(pi)*exp(-(m*r)^2)", NULL);
  integrate_moments(t, "erf(m*y)", "-expm1(-(m*y)^2)/(m*sqrt(pi))",
                    "M0(y)/(2*m^2) - y*exp(-(m*y)^2)/(m*sqrt(pi))");
  k->dissipative = true;
}

void algebraic_kernel(trial *t, kernel *k) {
  t->steepness = 1 / let(t, "d", log_uniform(t, 1e-6, 1));
  say(t, "let N = 1/log1p(1/d)");
  define_lag_kernel(t, k, "N/(r + d)", NULL);
  integrate_moments(t, "N*log1p(y/d)", "N*y - d*M0(y)", "N*y^2/2 - d*M1(y)");
  k->dissipative = true;
}

void truncated_abel_kernel(trial *t, kernel *k) {
  draw_order(t, k);
  t->steepness = 1 / let(t, "d", log_uniform(t, 0.02, 0.9));
  define_lag_kernel(t, k, "step(d - r)*q*r^(q - 1)/d^q", NULL);
  say(t, "let M(y, e) = q*min(y, d)^e/(e*d^q)");
  integrate_moments(t, "M(y, q)", "M(y, q + 1)", "M(y, q + 2)");
}

void tempered_kernel(trial *t, kernel *k) {
  t->steepness = let(t, "m", log_uniform(t, 0.5, 1e6));
  define_lag_kernel(t, k, "sqrt(m/(pi*r))*exp(-m*r)", "sqrt(m/(z + m))");
  let(t, "g0", uniform(t, 1, 2));
  let(t, "g1", either_sign(t, 0.1, 0.7));
  say(t, "let G(t) = g0 + g1*exp(-m*x(t))");
  say(t, "let KG(t) = g0*erf(sqrt(m*x(t))) + 2*g1*sqrt(m*x(t)/pi)*exp(-m*x(t))");
  t->condition *= 4;
  k->dissipative = true;
}

void bessel_kernel(trial *t, kernel *k) {
  k->inverse_gain = t->phase = let(t, "v", log_uniform(t, 1, 100));
  define_lag_kernel(t, k, "j0(v*r)", "1/sqrt(z^2 + v^2)");
  let(t, "g0", uniform(t, -1, 1));
  let(t, "g1", uniform(t, -1, 1));
  say(t, "let G(t) = g0*j0(v*x(t)) + g1*cos(v*x(t))");
  say(t, "let KG(t) = g0*sin(v*x(t))/v + g1*x(t)*j0(v*x(t))");
  k->dissipative = true;
}

void rough_abel_kernel(trial *t, kernel *k) {
  static const double powers[] = {0, 0, 0.5, 1, 1, 2};
  define_abel_kernel(t, k, draw_order(t, k));
  rough_profile(t, powers[pick(t, COUNT_OF(powers))]);
  say(t, "let KR(t, c) = gamma(q + 1)*gamma(p1 + 1)/gamma(p1 + 1 + q)*past(t, c)^(p1 + q)");
  say(t, "let KG(t) = g0*x(t)^q + g1*KR(t, c1) + g2*KR(t, c2)");
}

void rough_fading_kernel(trial *t, kernel *k) {
  t->steepness = let(t, "m", log_uniform(t, 1, 1e4));
  define_lag_kernel(t, k, "m*exp(-m*r)", "m/(z + m)");
  int power = pick(t, 2);
  rough_profile(t, power);
  say(t, "let KR(t, c) = %s",
      power ? "past(t, c) + expm1(-m*past(t, c))/m" : "-expm1(-m*past(t, c))");
  say(t, "let KG(t) = -g0*expm1(-m*x(t)) + g1*KR(t, c1) + g2*KR(t, c2)");
  k->dissipative = true;
}

void any_kernel(trial *t, kernel *k) {
  static const struct {
    kernel_writer write;
    int derivatives;
    bool transform;
  } all[] = {
      {abel_kernel, 9, true},      {abel_kernel, 9, true},
      {abel_kernel, 9, true},      {fading_kernel, 9, true},
      {fading_kernel, 9, true},    {oscillatory_kernel, 9, true},
      {window_kernel, 9, true},    {radial_kernel, 9, false},
      {product_kernel, 9, false},  {logarithmic_kernel, 1, true},
      {diffusion_kernel, 1, true}, {delayed_kernel, 1, true},
      {gaussian_kernel, 1, false}, {algebraic_kernel, 1, false},
      {tempered_kernel, 0, true},  {truncated_abel_kernel, 1, false},
      {bessel_kernel, 0, true},
  };
  for (;;) {
    int i = pick(t, COUNT_OF(all));
    if (all[i].derivatives >= k->derivatives && (all[i].transform || !k->by_transform) &&
        !(t->positive && all[i].write == bessel_kernel)) {
      all[i].write(t, k);
      return;
    }
  }
}

double draw_feedback(trial *t, const kernel *k, double slope) {
  bool strong = k->dissipative && chance(t, 0.6);
  double c = strong ? -log_uniform(t, 0.5, 300) : either_sign(t, 0.1 / slope, 0.7 / slope);
  t->condition *= strong ? 1 - c : 3;
  return let(t, "cf", c);
}
