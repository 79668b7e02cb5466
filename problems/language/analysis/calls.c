/* Brings the unknowns under an integral to the arguments that the solver reads: s, t - s and t. */
#include "problems/language/algebra/derivative.h"
#include "problems/language/algebra/lag.h"
#include "problems/language/analysis/shapes.h"

static bool is_s(de3i_graph *graph, de3i_expr argument) {
  double shift;
  return argument == graph->s || (de3i_is_shifted(graph, argument, 0, 1, &shift) && shift == 0);
}

/* The first argument that is not s, or NULL; and in *others whether there is any other. */
static de3i_expr odd_argument(de3i_graph *graph, de3i_expr integrand, bool *at_s, bool *others) {
  de3i_walk walk = de3i_walk_from(graph, integrand, ON_INNER);
  de3i_expr odd = NULL;
  *at_s = *others = false;
  for (const de3i_step *step = walk.at; step < walk.at + walk.count; step++) {
    de3i_expr argument = step->op == OP_CALL && (step->depends & ON_S) ? step->node->a : NULL;
    bool plain = argument && is_s(graph, argument);
    *at_s |= plain;
    *others |= argument && !plain && odd && argument != odd;
    odd = odd || plain ? odd : argument;
  }
  return odd;
}

static de3i_expr limit_for(de3i_graph *graph, de3i_expr argument, de3i_expr slope,
                           de3i_expr limit) {
  if (isinf(limit->value))
    return de3i_constant(
        graph, limit->value * de3i_sampled_range(graph, slope).high > 0 ? INFINITY : -INFINITY);
  return de3i_simplified(graph, de3i_put(graph, argument, graph->s, limit));
}

/* The change of variable that makes an argument slope * s + shift the new s. */
static de3i_typed_integral with_argument_as_s(de3i_graph *graph, de3i_typed_integral in,
                                              de3i_expr argument) {
  de3i_partials slopes = de3i_gradient(graph, argument, ON_S);
  if ((argument->depends & ON_UNKNOWN) || slopes.count != 1 || (slopes.at->slope->depends & ON_S))
    return in;
  de3i_expr slope = slopes.at->slope, s;
  double shift;
  if (de3i_is_shifted(graph, argument, 1, -1, &shift))
    s = de3i_add(graph, de3i_subtract(graph, graph->t, graph->s), de3i_constant(graph, shift));
  else
    s = de3i_divide(
        graph, de3i_subtract(graph, graph->s, de3i_put(graph, argument, graph->s, graph->zero)),
        slope);
  de3i_walk walk = de3i_walk_from(graph, in.integrand, ON_S);
  de3i_expr *image = de3i_take(graph->job, walk.count, sizeof(de3i_expr));
  for (int i = 0; i < walk.count; i++) {
    de3i_expr x = walk.at[i].node;
    if (x->op == OP_CALL && x->a == argument)
      image[i] = de3i_rebuild(graph, x, graph->s, NULL);
    else
      image[i] = walk.at[i].a >= 0
                     ? de3i_rebuild(graph, x, image[walk.at[i].a], image[walk.at[i].b])
                 : x == graph->s ? s
                                 : x;
  }
  bool falls = de3i_sampled_range(graph, slope).high <= 0;
  de3i_expr lower = limit_for(graph, argument, slope, in.lower),
            upper = limit_for(graph, argument, slope, in.upper);
  return (de3i_typed_integral){
      de3i_divide(graph, image[walk.count - 1], de3i_scale(graph, falls ? -1 : 1, slope)),
      falls ? upper : lower, falls ? lower : upper, in.place};
}

static de3i_expr resolve_call(de3i_draft *draft, const de3i_node *call, de3i_expr argument,
                              double *mirror) {
  de3i_graph *graph = &draft->graph;
  int place = call->quote.place;
  double shift;
  if (is_s(graph, argument))
    return de3i_derivative_of(graph, OP_AT_S, call->index, call->value);
  if (de3i_is_shifted(graph, argument, 1, -1, &shift) &&
      (isnan(*mirror) || de3i_nearly_equal(shift, *mirror))) {
    *mirror = shift;
    return de3i_derivative_of(graph, OP_MIRRORED, call->index, call->value);
  }
  argument = de3i_find_lag(graph, argument, false);
  if (!(argument->depends & (ON_S | ON_LAG | ON_INNER | ON_MIRRORED)))
    return de3i_unknown_at(draft, call->index, call->value, argument, place);
  if (argument->depends & ~(unsigned)(ON_S | ON_INNER))
    de3i_reject(graph->job, place,
                "this argument mixes the two times in a way that is not supported: one product may "
                "hold unknowns at a single linear argument, or at s, at functions of s, and at one "
                "%s - s + constant",
                draft->time_name);
  de3i_expr delayed =
      de3i_unknown_at(draft, call->index, call->value, de3i_at_t(graph, argument), place);
  return de3i_derivative_of(graph, OP_AT_S, de3i_hide(draft, delayed, place), 0);
}

static de3i_expr integrate_term(de3i_draft *draft, de3i_typed_integral in) {
  de3i_graph *graph = &draft->graph;
  bool at_s, others;
  de3i_expr odd = odd_argument(graph, in.integrand, &at_s, &others);
  /* A delay of s alone is better hidden, as that keeps the kernel and its limits as they are. */
  if (odd && !at_s && ((odd->depends & ON_T) || !de3i_has_usual_limits(graph, in)))
    in = with_argument_as_s(graph, in, odd);
  double mirror = NAN;
  de3i_walk walk = de3i_walk_from(graph, in.integrand, ON_INNER);
  de3i_expr *image = de3i_take(graph->job, walk.count, sizeof(de3i_expr));
  for (int i = 0; i < walk.count; i++) {
    const de3i_step *step = &walk.at[i];
    if (step->op == OP_CALL)
      image[i] = resolve_call(draft, step->node, image[step->a], &mirror);
    else
      image[i] = step->a < 0 ? step->node
                             : de3i_rebuild(graph, step->node, image[step->a], image[step->b]);
  }
  in.integrand = image[walk.count - 1];
  return de3i_integrate_between(draft, in, isnan(mirror) ? 0 : mirror);
}

de3i_expr de3i_integrate_typed(de3i_draft *draft, de3i_typed_integral in) {
  de3i_graph *graph = &draft->graph;
  de3i_expr sum = graph->zero;
  in.lower = de3i_simplified(graph, in.lower);
  in.upper = de3i_simplified(graph, in.upper);
  /* The terms of a sum may each have an argument of their own. */
  for (bool at_s, others; (in.integrand->op == OP_ADD || in.integrand->op == OP_SUBTRACT) &&
                          odd_argument(graph, in.integrand, &at_s, &others) && (at_s || others);
       in.integrand = in.integrand->a) {
    de3i_spend(graph->job, (size_t)graph->order.count);
    de3i_expr term =
        integrate_term(draft, (de3i_typed_integral){in.integrand->b, in.lower, in.upper, in.place});
    sum = de3i_binary(graph, in.integrand->op, sum, term);
  }
  return de3i_add(graph, sum, integrate_term(draft, in));
}
