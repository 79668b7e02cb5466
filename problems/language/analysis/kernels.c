#include "problems/language/analysis/kernels.h"

#include "problems/language/algebra/lag.h"
#include "problems/language/algebra/range.h"
#include "problems/language/analysis/products.h"

#include <float.h>
#include <math.h>

enum { MODERATE_EXPONENT = 8, MAX_KERNEL_POWER = 16, MAX_SEPARATED_TERMS = 4 };

#define NEAR_AN_END 1e-9 /* of the interval: a power shows there, and 1 - s still has digits */
#define LEAST_POWER 1e-3 /* a smooth function shows far less there */

static void multiply_into(de3i_graph *graph, de3i_product *x, de3i_factor factor, de3i_expr by) {
  x->factors[factor] = de3i_multiply(graph, x->factors[factor], by);
}

static void move_factor(de3i_graph *graph, de3i_product *x, de3i_factor from, de3i_factor to) {
  multiply_into(graph, x, to, x->factors[from]);
  x->factors[from] = graph->one;
}

/* exp(-200 t) exp(200 s) must become one exponential, since its halves overflow. */
static void place_exponentials(de3i_graph *graph, de3i_product *x, bool ordered) {
  if (x->t_exponent != graph->zero && x->s_exponent != graph->zero) {
    de3i_expr both = de3i_find_lag(graph, de3i_add(graph, x->t_exponent, x->s_exponent), ordered);
    if (de3i_factor_of(both) == FACTOR_LAG ||
        !(de3i_range_of(graph, x->t_exponent).high <= MODERATE_EXPONENT) ||
        !(de3i_range_of(graph, x->s_exponent).high <= MODERATE_EXPONENT)) {
      multiply_into(graph, x, de3i_factor_of(both), de3i_unary(graph, OP_EXP, both));
      return;
    }
  }
  multiply_into(graph, x, FACTOR_T, de3i_unary(graph, OP_EXP, x->t_exponent));
  multiply_into(graph, x, FACTOR_S, de3i_unary(graph, OP_EXP, x->s_exponent));
}

/* The p in distance^-p, for a function of s between two points near `end`. */
static double growth_towards(de3i_graph *graph, de3i_expr of_s, double end, double near) {
  const double shrink = 1e-3;
  de3i_walk walk = de3i_walk_from(graph, of_s, ON_ANYTHING);
  double *values = de3i_take(graph->job, walk.count, sizeof *values);
  double outer = de3i_value_at(walk, end + near, values);
  return log(fabs(outer / de3i_value_at(walk, end + shrink * near, values))) / log(shrink);
}

bool de3i_is_unbounded_at_start(de3i_graph *graph, de3i_expr x) {
  return growth_towards(graph, x, graph->start, NEAR_AN_END * (graph->end - graph->start)) >
         LEAST_POWER;
}

/* A kernel as a function of s next to the start, with t well inside the interval. */
static de3i_expr at_inner_time(de3i_graph *graph, de3i_expr leaf, const void *context) {
  (void)context;
  const double share = 0.7390851332151607; /* not round, so that it is no special time */
  double length = share * (graph->end - graph->start);
  if (leaf->op == OP_T)
    return de3i_constant(graph, graph->start + length);
  if (leaf->op != OP_LAG)
    return leaf;
  return de3i_subtract(graph, de3i_constant(graph, graph->start + length), graph->s);
}

/* In u(s)/s the integral exists only because u vanishes at the start, so the two stay together. In
 * (s/t)^0.1 u(s)/s the rest of the kernel makes up for the 1/s, and u need not vanish. */
static bool needs_the_unknown(de3i_graph *graph, const de3i_product *x, de3i_reading *reading) {
  const double near = 1e-30, integrable = 0.99998;
  const de3i_expr *f = x->factors;
  if (graph->start != 0 || f[FACTOR_INNER] == graph->one ||
      !(growth_towards(graph, f[FACTOR_S], 0, near) > integrable))
    return false;
  de3i_expr rest = de3i_substitute(graph, f[FACTOR_PAIR], ON_T | ON_LAG, at_inner_time, NULL);
  /* log(1 - s/t) rounds to 0 as near as that. A kernel that is 0 has no growth to show. */
  return growth_towards(graph, de3i_multiply(graph, f[FACTOR_S], rest), 0,
                        NEAR_AN_END * graph->end) > integrable ||
         de3i_choose(reading, true);
}

/* An unbounded g needs graded panels, which lose a finite limit at an end. But they are needed
 * anyway where the integral or an unknown is unbounded, and then cost much less than a kernel of t
 * and s. */
static bool is_better_graded(de3i_graph *graph, const de3i_product *x) {
  double near = NEAR_AN_END * (graph->end - graph->start);
  double at_start = growth_towards(graph, x->factors[FACTOR_S], graph->start, near);
  if (!isfinite(at_start) ||
      !(growth_towards(graph, x->factors[FACTOR_S], graph->end, -near) < LEAST_POWER))
    return false;
  double power = x->factors[FACTOR_LAG]->op == OP_INVERSE ? x->power - 0.5 : x->power; /* a guess */
  double rise = 1 + power - at_start; /* the integral starts like t^rise */
  return at_start < LEAST_POWER || rise < -0.05 ||
         (rise > 0.1 && x->factors[FACTOR_INNER] != graph->one);
}

/* g is interpolated, so it has to be bounded; and the integral under a factor like 1/t is needed to
 * a relative accuracy. Such factors stay in a kernel of t and s. */
static void place_unbounded_factors(de3i_graph *graph, de3i_product *x,
                                    const de3i_integral *integral) {
  de3i_expr *f = x->factors;
  bool of_lag = f[FACTOR_LAG] != graph->one || x->power != 0;
  bool of_pair = f[FACTOR_PAIR] != graph->one || f[FACTOR_GENERAL] != graph->one;
  bool wild_t = !integral->fredholm && !de3i_is_bounded(graph, f[FACTOR_T], DBL_MAX);
  if (!de3i_is_bounded(graph, f[FACTOR_S], DBL_MAX) &&
      !needs_the_unknown(graph, x, integral->reading) &&
      (of_pair || wild_t || (of_lag && !is_better_graded(graph, x)))) {
    move_factor(graph, x, FACTOR_S, FACTOR_PAIR);
    of_pair = true;
  }
  /* In s / sqrt(s^2 - t^2) at the end t = 0, the kernel is integrable only with its factor s. */
  if (of_pair &&
      growth_towards(graph, f[FACTOR_S], graph->end, NEAR_AN_END * (graph->start - graph->end)) <
          -LEAST_POWER &&
      !de3i_is_bounded(graph, f[FACTOR_PAIR], DBL_MAX))
    move_factor(graph, x, FACTOR_S, FACTOR_PAIR);
  if (wild_t && (of_pair || !of_lag)) {
    move_factor(graph, x, FACTOR_T, FACTOR_PAIR);
    if (de3i_is_bounded(graph, f[FACTOR_S], DBL_MAX)) /* it may be what makes up for the 1/t */
      move_factor(graph, x, FACTOR_S, FACTOR_PAIR);
  }
}

/* The integral of (t - s)^(order - 1) g. For g = y' and the like it is a Caputo derivative. */
static de3i_expr power_term(de3i_graph *graph, double order, de3i_expr g) {
  bool caputo = g->op == OP_AT_S && g->value >= 1 && g->value == floor(g->value) && order < 1;
  de3i_expr term = caputo && order > 0
                       ? de3i_derivative_of(graph, OP_AT_T, g->index, g->value - order)
                       : de3i_node_of(graph, OP_MEMORY, DE3_KERNEL_POWER, order, graph->one, g);
  return order > 0 ? de3i_scale(graph, tgamma(order), term) : term;
}

static de3i_expr memory_term(de3i_graph *graph, const de3i_product *x, bool fredholm) {
  const de3i_expr *f = x->factors;
  de3i_expr g = de3i_multiply(graph, f[FACTOR_S], f[FACTOR_INNER]);
  de3i_expr kernel = de3i_multiply(graph, f[FACTOR_PAIR], f[FACTOR_LAG]);
  bool general = f[FACTOR_GENERAL] != graph->one;
  if (!general && kernel == graph->one && x->power != 0 && x->power <= MAX_KERNEL_POWER)
    return power_term(graph, x->power + 1, g);
  kernel = de3i_times_lag(graph, kernel, x->power);
  int kind = kernel == graph->one ? DE3_KERNEL_ONE : DE3_KERNEL_PAIR;
  if (general) {
    kind = DE3_KERNEL_GENERAL;
    g = de3i_multiply(graph, kernel, de3i_multiply(graph, g, f[FACTOR_GENERAL]));
    kernel = graph->one;
  } else if (!fredholm && kernel->op == OP_INVERSE && kernel->a == graph->lag) {
    return de3i_node_of(graph, OP_MEMORY, DE3_KERNEL_LAPLACE, kernel->index, graph->one, g);
  } else if (!fredholm && de3i_factor_of(kernel) == FACTOR_LAG) {
    kind = DE3_KERNEL_LAG;
  }
  return de3i_node_of(graph, OP_MEMORY, kind | (fredholm ? DE3I_FREDHOLM_BIT : 0), 0, kernel, g);
}

static de3i_expr integrate_product(de3i_graph *graph, de3i_product x,
                                   const de3i_integral *integral) {
  if (x.factors[FACTOR_TANGLED] != graph->one)
    de3i_reject(graph->job, integral->place,
                "under an integral, an unknown at the upper limit can only be a factor or a "
                "term; this integrand cannot be brought to that form by opening exponentials, "
                "sines, and whole powers up to %d, into at most %d products",
                MAX_EXPANDED_POWER, MAX_CROSS_PRODUCTS);
  if (fabs(x.power - round(x.power)) <= 4 * DBL_EPSILON) /* -0.3 - 0.6 - 0.1 diverges */
    x.power = round(x.power);
  place_exponentials(graph, &x, !integral->fredholm);
  place_unbounded_factors(graph, &x, integral);
  de3i_expr term = memory_term(graph, &x, integral->fredholm);
  if (term->op == OP_MEMORY && de3i_kind_of(term) == DE3_KERNEL_POWER && term->value <= 0 &&
      x.factors[FACTOR_OUTER] != graph->one)
    de3i_reject(graph->job, integral->place,
                "this kernel is not integrable, and its terms diverge one by one; "
                "write a fractional derivative as caputo(y, order)");
  de3i_expr outside = de3i_multiply(graph, x.factors[FACTOR_T], x.factors[FACTOR_OUTER]);
  return de3i_scale(graph, x.coefficient, de3i_multiply(graph, outside, term));
}

/* A bounded function of t, times one of s, times at most an integrable power of t - s. */
static bool is_separated(de3i_graph *graph, const de3i_product *x) {
  const de3i_expr *f = x->factors;
  return x->power > -1 && f[FACTOR_PAIR] == graph->one && f[FACTOR_LAG] == graph->one &&
         f[FACTOR_GENERAL] == graph->one && de3i_is_bounded(graph, f[FACTOR_T], DBL_MAX) &&
         de3i_is_bounded(graph, f[FACTOR_S], DBL_MAX) &&
         de3i_is_bounded(graph, x->t_exponent, MODERATE_EXPONENT) &&
         de3i_is_bounded(graph, x->s_exponent, MODERATE_EXPONENT);
}

/* A kernel of t and s is the dearest, so one like t + s is opened if that leaves none. */
static const de3i_product *cheapest_products(de3i_graph *graph, de3i_expr integrand,
                                             const de3i_integral *integral) {
  unsigned options = integral->fredholm ? 0 : EXPAND_ORDERED;
  const de3i_product *closed = de3i_expand(graph, integrand, options, integral->reading),
                     *x = closed;
  while (x && x->factors[FACTOR_PAIR] == graph->one)
    x = x->next;
  if (!x || integral->reading->whole_kernels)
    return closed;
  const de3i_product *open =
      de3i_expand(graph, integrand, options | EXPAND_KERNEL, integral->reading);
  if (open->count > MAX_SEPARATED_TERMS * closed->count)
    return closed;
  for (x = open; x; x = x->next)
    if (!is_separated(graph, x))
      return closed;
  return open;
}

static bool diverges_alone(const de3i_graph *graph, const de3i_product *x) {
  const de3i_expr *f = x->factors;
  return x->power <= -1 && f[FACTOR_LAG] == graph->one && f[FACTOR_PAIR] == graph->one &&
         f[FACTOR_GENERAL] == graph->one && f[FACTOR_OUTER] == graph->one;
}

static bool has_same_unknowns(const de3i_product *x, const de3i_product *y) {
  for (int k = FACTOR_INNER; k < FACTOR_COUNT; k++)
    if (x->factors[k] != y->factors[k])
      return false;
  return true;
}

/* The terms of (t u(s) - s u(s))/(t - s)^1.5 diverge one by one, but their sum does not. So all
 * that have the same unknowns as one of them share a kernel. Returns that product. */
static de3i_product gather_kernels(de3i_graph *graph, const de3i_product *all,
                                   const de3i_product *like, const de3i_integral *integral) {
  de3i_expr kernel = graph->zero;
  for (const de3i_product *x = all; x; x = x->next) {
    if (!has_same_unknowns(x, like))
      continue;
    de3i_expr term = de3i_unary(graph, OP_EXP, de3i_add(graph, x->t_exponent, x->s_exponent));
    for (int k = 0; k < FACTOR_INNER; k++)
      term = de3i_multiply(graph, term, x->factors[k]);
    term = de3i_times_lag(graph, term, x->power - like->power);
    kernel = de3i_add(graph, kernel, de3i_scale(graph, x->coefficient, term));
  }
  kernel = de3i_times_lag(graph, de3i_find_lag(graph, kernel, true), like->power);
  return *de3i_expand(graph, de3i_multiply(graph, kernel, like->factors[FACTOR_INNER]),
                      EXPAND_ORDERED, integral->reading);
}

/* The first product with the same unknowns as x that diverges alone, or NULL. */
static const de3i_product *divergent_like(de3i_graph *graph, const de3i_product *all,
                                          const de3i_product *x) {
  de3i_spend(graph->job, (size_t)all->count);
  while (all && !(diverges_alone(graph, all) && has_same_unknowns(all, x)))
    all = all->next;
  return all;
}

static de3i_expr integrate_products(de3i_graph *graph, const de3i_product *all,
                                    const de3i_integral *integral) {
  const de3i_product *divergent = all->next ? all : NULL;
  while (divergent && !diverges_alone(graph, divergent))
    divergent = divergent->next;
  de3i_expr sum = graph->zero;
  for (const de3i_product *x = all; x; x = x->next) {
    const de3i_product *like = divergent ? divergent_like(graph, divergent, x) : NULL;
    if (!like || like == x)
      sum = de3i_add(
          graph, sum,
          integrate_product(graph, like ? gather_kernels(graph, all, x, integral) : *x, integral));
  }
  return sum;
}

de3i_expr de3i_integrate(de3i_graph *graph, de3i_expr integrand, const de3i_integral *integral) {
  integrand = de3i_find_lag(graph, integrand, !integral->fredholm);
  return integrate_products(graph, cheapest_products(graph, integrand, integral), integral);
}

de3i_expr de3i_kernel_of(de3i_graph *graph, const de3i_node *memory) {
  if (de3i_kind_of(memory) == DE3_KERNEL_LAPLACE)
    return de3i_node_of(graph, OP_INVERSE, (int)memory->value, 0, graph->lag, NULL);
  if (de3i_kind_of(memory) != DE3_KERNEL_POWER)
    return memory->a;
  double order = memory->value;
  return de3i_times_lag(graph, de3i_constant(graph, order > 0 ? 1 / tgamma(order) : 1), order - 1);
}

de3i_expr de3i_integrand_of(de3i_graph *graph, const de3i_node *memory) {
  return de3i_multiply(graph, de3i_kernel_of(graph, memory), memory->b);
}

static de3i_expr zero_for_integral(de3i_graph *graph, de3i_expr leaf, const void *context) {
  (void)context;
  return leaf->op == OP_MEMORY ? graph->zero : leaf;
}

de3i_expr de3i_without_integrals(de3i_graph *graph, de3i_expr x) {
  return de3i_substitute(graph, x, ON_OUTER, zero_for_integral, NULL);
}
