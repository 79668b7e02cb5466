/* An inner integral that depends on one outer variable is a function of that variable alone. So it
 * becomes a hidden unknown, which the outer integral reads. */
#include "problems/language/algebra/derivative.h"
#include "problems/language/analysis/products.h"
#include "problems/language/analysis/shapes.h"

/* The outer time that the expressions depend on: NULL for none, or `own` itself for several. */
static de3i_expr outer_time(de3i_graph *graph, int count, const de3i_expr *roots, de3i_expr own) {
  de3i_walk walk = de3i_walk_all(graph, count, roots, ON_ANYTHING);
  de3i_expr found = NULL;
  for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++) {
    if (step->a >= 0 || step->node == own || !(step->depends & (ON_TIME | ON_OUTER)))
      continue;
    de3i_expr time = step->op == OP_S ? step->node : graph->t;
    found = found && found != time ? own : time;
  }
  return found;
}

static de3i_expr integrate_in(de3i_draft *draft, de3i_typed_integral in, de3i_expr variable,
                              de3i_expr time) {
  de3i_graph *graph = &draft->graph;
  in.integrand = de3i_put(graph, de3i_put(graph, in.integrand, time, graph->t), variable, graph->s);
  in.lower = de3i_put(graph, in.lower, time, graph->t);
  in.upper = de3i_put(graph, in.upper, time, graph->t);
  return de3i_integrate_typed(draft, in);
}

/* Takes the factors that do not hold the variable out of *x, and returns their product. */
static de3i_expr take_other_factors(de3i_graph *graph, de3i_expr *x, de3i_expr variable,
                                    int depth) {
  de3i_expr whole = *x, a = whole->a, b = whole->b;
  de3i_spend(graph->job, (size_t)de3i_walk_from(graph, whole, ON_S).count);
  if (variable->stamp != graph->stamp) {
    *x = graph->one;
    return whole;
  }
  if ((whole->op != OP_MULTIPLY && whole->op != OP_DIVIDE) || depth > DE3I_MAX_NESTING)
    return graph->one;
  de3i_expr first = take_other_factors(graph, &a, variable, depth + 1),
            second = take_other_factors(graph, &b, variable, depth + 1);
  *x = de3i_binary(graph, whole->op, a, b);
  return de3i_binary(graph, whole->op, first, second);
}

/* The integral from `start` to any function of the outer times, of an integrand that has none. */
static de3i_expr primitive_at(de3i_draft *draft, de3i_typed_integral in, de3i_expr variable,
                              de3i_expr start, de3i_expr limit) {
  de3i_graph *graph = &draft->graph;
  if (limit == start)
    return graph->zero;
  de3i_expr primitive = integrate_in(
      draft, (de3i_typed_integral){in.integrand, start, graph->t, in.place}, variable, graph->t);
  return de3i_unknown_at(draft, de3i_hide(draft, primitive, in.place), 0, limit, in.place);
}

/* Opens a factor exp(c t + f(r, s)). */
static de3i_product with_exponential_opened(de3i_graph *graph, de3i_product x) {
  de3i_expr pair = x.factors[FACTOR_PAIR];
  de3i_partials slopes =
      pair->op == OP_EXP ? de3i_gradient(graph, pair->a, ON_T) : (de3i_partials){0};
  if (slopes.count != 1 || !de3i_is_constant(slopes.at->slope))
    return x;
  x.t_exponent = de3i_add(graph, x.t_exponent, de3i_multiply(graph, slopes.at->slope, graph->t));
  x.s_exponent = de3i_add(graph, x.s_exponent, de3i_put(graph, pair->a, graph->t, graph->zero));
  x.factors[FACTOR_PAIR] = graph->one;
  return x;
}

/* A kernel such as (t - r)^2 or exp(r - t) opens into products, whose functions of t go outside.
 * NULL if it does not. */
static de3i_expr integrate_opened(de3i_draft *draft, de3i_typed_integral in, de3i_expr variable) {
  de3i_graph *graph = &draft->graph;
  if (!(in.integrand->depends & (ON_T | ON_OUTER)))
    return NULL;
  de3i_expr sum = graph->zero;
  for (const de3i_product *x = de3i_expand(graph, in.integrand, EXPAND_KERNEL, &draft->reading); x;
       x = x->next) {
    de3i_product open = with_exponential_opened(graph, *x);
    const de3i_expr *f = open.factors;
    if (x->power != 0 || f[FACTOR_LAG] != graph->one || f[FACTOR_PAIR] != graph->one ||
        f[FACTOR_GENERAL] != graph->one || f[FACTOR_TANGLED] != graph->one)
      return NULL;
    de3i_expr outside = de3i_multiply(graph, de3i_multiply(graph, f[FACTOR_T], f[FACTOR_OUTER]),
                                      de3i_unary(graph, OP_EXP, open.t_exponent));
    in.integrand = de3i_multiply(graph, de3i_multiply(graph, f[FACTOR_S], f[FACTOR_INNER]),
                                 de3i_unary(graph, OP_EXP, open.s_exponent));
    sum = de3i_add(graph, sum,
                   de3i_multiply(graph, de3i_scale(graph, x->coefficient, outside),
                                 de3i_integrate_inner(draft, in, variable)));
  }
  return sum;
}

de3i_expr de3i_integrate_inner(de3i_draft *draft, de3i_typed_integral in, de3i_expr variable) {
  de3i_graph *graph = &draft->graph;
  de3i_expr time = outer_time(graph, 3, (de3i_expr[]){in.integrand, in.lower, in.upper}, variable),
            outside = graph->one;
  if (time && time == variable) {
    outside = take_other_factors(graph, &in.integrand, variable, 0);
    time = outer_time(graph, 3, (de3i_expr[]){in.integrand, in.lower, in.upper}, variable);
  }
  if (!time || time == graph->t)
    return de3i_multiply(graph, outside, integrate_in(draft, in, variable, graph->t));
  if (time != variable) {
    int hidden = de3i_hide(draft, integrate_in(draft, in, variable, time), in.place);
    return de3i_multiply(graph, outside, de3i_unknown_at(draft, hidden, 0, time, in.place));
  }
  de3i_expr opened = integrate_opened(draft, in, variable);
  if (opened)
    return de3i_multiply(graph, outside, opened);
  if (outer_time(graph, 1, &in.integrand, variable))
    de3i_reject(graph->job, in.place,
                "this inner integral depends on two outer variables at once, which is not "
                "supported: take its factors of %s outside, or exchange the order of integration",
                draft->time_name);
  de3i_expr start = de3i_is_constant(in.lower)   ? in.lower
                    : de3i_is_constant(in.upper) ? in.upper
                                                 : de3i_constant(graph, graph->start);
  return de3i_multiply(graph, outside,
                       de3i_subtract(graph, primitive_at(draft, in, variable, start, in.upper),
                                     primitive_at(draft, in, variable, start, in.lower)));
}
