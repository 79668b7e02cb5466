/* Equations of the first kind that change when they are differentiated as if all were smooth. */
#include "tests/honesty/blind_spots/blind_spots.h"

#include <math.h>

/* The kernel is the lag plus D(s) >= 0, which is 0 on part of the interval. With u = g0 + g1 x,
 * up(t, p) and down(t, p) are the integrals of max(x - p, 0) u and max(p - x, 0) u. */
void write_flat_kernel(trial *t) {
  static const char *const shapes[][2] = {
      {"max(x(s) - p, 0)", "up(t, p)"},
      {"max(p - x(s), 0)", "down(t, p)"},
      {"max(abs(x(s) - p) - d, 0)", "down(t, p - d) + up(t, p + d)"},
      {"max(d - abs(x(s) - p), 0)", "up(t, p - d) - 2*up(t, p) + up(t, p + d)"}};
  const char *const *shape = shapes[pick(t, COUNT_OF(shapes))];
  let(t, "p", uniform(t, 0.15, 0.85));
  let(t, "d", uniform(t, 0.03, 0.12));
  let(t, "g0", either_sign(t, 0.3, 1));
  let(t, "g1", uniform(t, -1, 1));
  say(t, "let up(t, c) = (g0 + g1*c)*max(x(t) - c, 0)^2/2 + g1*max(x(t) - c, 0)^3/3");
  say(t, "let whole(r, c) = g0*(c*r - r^2/2) + g1*(c*r^2/2 - r^3/3)");
  say(t, "let down(t, c) = whole(min(x(t), c), c)\nlet D(s) = %s", shape[0]);
  say(t, "int(((t - s)/L + D(s))*u(s), s)/L = S*(g0*x(t)^2/2 + g1*x(t)^3/6 + %s)", shape[1]);
  say(t, "exact u = S*(g0 + g1*x(t))");
  t->condition = 1e4;
  may_refuse(t, NULL);
}

/* Adds h R(t) to the right side, where R is 0 up to a mark and the power r of the distance after
 * it. Under a kernel that integrates n times, r < n would need a delta function. */
static int add_rough_term(trial *t, int n) {
  static const char *const jumps[] = {"step(t - c1)", "(1 + sign(t - c1))/2",
                                      "(1 + abs(t - c1)/(t - c1))/2"};
  static const char *const ramps[] = {"max(t - c1, 0)", "(t - c1 + abs(t - c1))/2",
                                      "(t - min(t, c1))"};
  int r = chance(t, 0.5) ? pick(t, n) : n + pick(t, 2);
  let(t, "n", n);
  let(t, "r", r);
  let(t, "h", either_sign(t, 0.01, 1));
  add_mark(t, uniform(t, 0.1, 0.9));
  if (r)
    say(t, "let R(t) = (%s/L)^%d", ramps[pick(t, COUNT_OF(ramps))], r);
  else
    say(t, "let R(t) = %s", jumps[pick(t, COUNT_OF(jumps))]);
  say(t, "# let past(t, k) = step(t - c1)*(max(t - c1, 0)/L)^k");
  t->condition = pow(100, n);
  if (r < n)
    ends_at(t, t->mark[0], "no solution|jump|corner");
  else if (n > 1)
    may_refuse(t, NULL);
  return r;
}

static void repeated_integral(trial *t) {
  int n = 1 + pick(t, 3), r = add_rough_term(t, n);
  say(t, "int(((t - s)/L)^%d*u(s), s)/(L*gamma(n)) = S*(x(t)^%d/gamma(n + 1) + h*R(t))", n - 1, n);
  say(t, "# exact u = S*(1%s)", r < n ? "" : " + h*gamma(r + 1)/gamma(r - n + 1)*past(t, r - n)");
}

/* u = f' + m f */
static void fading_kernel(trial *t) {
  int r = add_rough_term(t, 1);
  t->phase = let(t, "m", uniform(t, 0.5, 5));
  say(t, "int(exp(-m*(t - s)/L)*u(s), s)/L = S*(h*R(t) - expm1(-m*x(t))/m)");
  say(t, "# exact u = S*(1%s)", r < 1 ? "" : " + h*(r*past(t, r - 1) + m*past(t, r))");
}

/* u = f'' + w^2 f */
static void sine_kernel(trial *t) {
  int r = add_rough_term(t, 2);
  t->phase = let(t, "w", uniform(t, 0.5, 5));
  say(t, "int(sin(w*(t - s)/L)*u(s), s)/(w*L) = S*((1 - cos(w*x(t)))/w^2 + h*R(t))");
  say(t, "# exact u = S*(1%s)", r < 2 ? "" : " + h*(r*(r - 1)*past(t, r - 2) + w^2*past(t, r))");
}

static void versine(const double *k, double x, const double *y, double *out) {
  (void)y;
  out[0] = 1 - cos(k[0] * x);
}

static double sine(const double *k, double lag) {
  return k[0] * sin(k[0] * lag);
}

/* Near the start the right side is only rounding, which is not a jump. */
static void rounded_start(trial *t) {
  double w = t->phase = let(t, "w", uniform(t, 0.5, 5));
  say(t, "int(w*sin(w*(t - s)/L)*u(s), s)/L = S*(1 - cos(w*x(t)))\nexact u = S");
  t->callable = (callable){FIRST_KIND, "u", 0, versine, sine, .constants = {w}};
  t->condition = 1e6;
  may_refuse(t, NULL);
}

void write_rough_right_side(trial *t) {
  WRITE_ONE_OF(t, repeated_integral, repeated_integral, repeated_integral, fading_kernel,
               sine_kernel, sine_kernel, rounded_start);
}
