/* Reads int, caputo and invlaplace. */
#include "problems/language/algebra/delays.h"
#include "problems/language/algebra/lag.h"
#include "problems/language/analysis/analysis.h"
#include "problems/language/analysis/kernels.h"
#include "problems/language/text/reader.h"

#include <math.h>

/* The second argument, which names the variable of the first. r->at is at the first. */
static const de3i_token *variable_of(const de3i_reader *r, const char *usage) {
  const de3i_token *variable = de3i_next_argument(r->at);
  if (variable->kind != TOKEN_NAME || (variable[1].kind != ',' && variable[1].kind != ')'))
    de3i_reject(r->job, variable->place, "the second argument names the variable%s", usage);
  return variable;
}

static de3i_expr read_with(de3i_reader *r, const de3i_token *variable, de3i_expr value) {
  de3i_binding binding = {variable->name, value, r->scope};
  r->scope = &binding;
  de3i_expr x = de3i_read_expression(r);
  r->scope = binding.outer;
  de3i_expect(r, ',');
  return x;
}

typedef struct limits {
  double lower;
  de3i_expr upper;
  int place;
} limits;

static limits read_limits(de3i_reader *r, const de3i_token *variable) {
  limits range = {r->graph->start, r->graph->t, variable->place};
  if (variable[1].kind != ',')
    return range;
  const de3i_token *resume = r->at;
  r->at = variable + 2;
  range.place = r->at->place;
  de3i_expr lower = de3i_read_expression(r);
  range.lower = de3i_is_constant(lower) ? lower->value : NAN;
  de3i_expect(r, ',');
  range.upper = de3i_read_expression(r);
  de3i_expect(r, ')');
  r->at = resume;
  return range;
}

/* Returns whether they are those of a Fredholm term. With an unknown at t - s + lower, the limits
 * may be shifted, as long as that argument runs from t down to a. */
static bool check_limits(const de3i_reader *r, limits range, de3i_expr integrand) {
  de3i_graph *graph = r->graph;
  bool from_start = de3i_nearly_equal(range.lower, graph->start);
  bool mirrored = integrand->depends & ON_MIRRORED;
  double shift = 0;
  if (de3i_is_shifted(graph, range.upper, 1, 0, &shift) &&
      (from_start ? shift == 0
                  : mirrored && !(integrand->depends & ON_INNER) &&
                        de3i_nearly_equal(shift, range.lower - graph->start)))
    return false;
  if (from_start && !mirrored && de3i_is_constant(range.upper) &&
      de3i_nearly_equal(range.upper->value, graph->end))
    return true;
  if (mirrored)
    de3i_reject(r->job, range.place, "these limits take the unknown outside [%s, %s]",
                r->draft->start_as_typed, r->draft->time_name);
  de3i_reject(r->job, range.place,
              "an integral runs from the start of the interval, %s, to %s or to its end; "
              "for a part of that, multiply the integrand by step(...)",
              r->draft->start_as_typed, r->draft->time_name);
}

de3i_expr de3i_read_int(de3i_reader *r, const de3i_token *name) {
  static const char usage[] = ": write int(expression, s) or int(expression, s, a, t)";
  const de3i_token *close = r->at + r->at->span;
  if (r->integral)
    de3i_reject(r->job, name->place,
                "nested integrals are not supported: give the inner one a name and an equation of "
                "its own, as in w(t) = int(...), and write w(%s) here",
                r->integral->variable);
  if (r->in_transform || isnan(r->graph->end))
    de3i_reject(r->job, name->place, "an integral cannot stand in the interval or in a transform");
  de3i_open_arguments(r, name, de3i_count_arguments(r->at) > 2 ? 4 : 2, usage);
  const de3i_token *variable = variable_of(r, usage);
  limits range = read_limits(r, variable);
  de3i_open_integral open = {variable->name->name, range.lower};
  r->integral = &open;
  de3i_expr integrand = read_with(r, variable, r->graph->s);
  r->integral = NULL;
  r->at = close + 1;
  de3i_integral integral = {name->place, check_limits(r, range, integrand), range.lower,
                            &r->draft->reading};
  return de3i_integrate(r->graph, integrand, &integral);
}

de3i_expr de3i_read_caputo(de3i_reader *r, const de3i_token *name) {
  de3i_open_arguments(r, name, 2, ": write caputo(y, order)");
  const de3i_token *first = r->at;
  de3i_expr y = de3i_read_expression(r);
  bool is_unknown = y->op == OP_AT_T || y->op == OP_AT_S || y->op == OP_MIRRORED;
  bool is_formula = !(y->depends & ~(unsigned)(ON_T | ON_INVERSE)) && !r->in_transform &&
                    !r->integral && !isnan(r->graph->end);
  if (!is_formula && (!is_unknown || y->value != floor(y->value)))
    de3i_reject(r->job, first->place,
                "caputo takes an unknown, as in caputo(y, 0.5), or outside integrals a function of "
                "%s; for anything else, give it a name and an equation of its own",
                r->draft->time_name);
  de3i_expect(r, ',');
  int place = r->at->place;
  double order = de3i_read_constant(r, "the order");
  if (!(order > 0) || order + (is_unknown ? y->value : 0) > DE3_MAX_ORDER)
    de3i_reject(r->job, place, "the order must be above 0 and at most %d", DE3_MAX_ORDER);
  de3i_expect(r, ')');
  if (is_unknown)
    return de3i_derivative_of(r->graph, y->op, y->index, order + y->value);
  de3i_expr derivative = de3i_caputo_of_formula(r->draft, (de3i_located){y, first->place}, order);
  if (!derivative)
    de3i_reject(r->job, first->place, "this derivative is not available; write it out");
  return derivative;
}

static bool is_analytic(de3i_op op) {
  return op != OP_ABS && op != OP_SIGN && op != OP_STEP && op != OP_MIN && op != OP_MAX &&
         op != OP_J0 && op != OP_J1;
}

/* Returns the number of the transform; equal ones share it. */
static int enrol_transform(de3i_reader *r, de3i_expr transform, int place) {
  de3i_draft *draft = r->draft;
  de3i_spend(r->job, (size_t)draft->transforms.count);
  for (int i = 0; i < draft->transforms.count; i++)
    if (draft->transforms.at[i].expr == transform)
      return i;
  if (transform->depends != ON_P)
    de3i_reject(r->job, place, "a transform depends on its own variable, and on constants only");
  de3i_walk walk = de3i_walk_from(r->graph, transform, ON_P);
  for (int i = 0; i < walk.count; i++)
    if (!is_analytic(walk.at[i].op))
      de3i_reject(r->job, place,
                  "abs, sign, step, min, max, j0 and j1 cannot take a transform's variable");
  DE3I_PUSH(r->job, draft->transforms, ((de3i_located){transform, place}));
  return draft->transforms.count - 1;
}

/* Each term keeps its sign inside its transform, so that the bounds on their errors add up. */
static de3i_expr inverse_at(de3i_reader *r, de3i_expr transform, de3i_expr x, int place) {
  de3i_graph *graph = r->graph;
  de3i_delays terms = de3i_split_delays(graph, transform);
  de3i_expr sum = graph->zero;
  for (int i = 0; i < terms.count; i++) {
    if (terms.at[i].transform == graph->zero)
      continue;
    int index = enrol_transform(r, terms.at[i].transform, place);
    de3i_expr since = de3i_subtract(graph, x, de3i_constant(graph, terms.at[i].delay));
    sum = de3i_add(graph, sum, de3i_node_of(graph, OP_INVERSE, index, 0, since, NULL));
  }
  return sum;
}

de3i_expr de3i_read_invlaplace(de3i_reader *r, const de3i_token *name) {
  static const char usage[] = ": write invlaplace(F, p, x)";
  if (r->in_transform)
    de3i_reject(r->job, name->place, "invlaplace cannot stand inside a transform");
  de3i_open_arguments(r, name, 3, usage);
  const de3i_token *first = r->at, *variable = variable_of(r, usage);
  r->in_transform = true;
  de3i_expr transform = read_with(r, variable, de3i_node_of(r->graph, OP_P, 0, 0, NULL, NULL));
  r->in_transform = false;
  r->at = variable + 2;
  de3i_expr x = de3i_read_expression(r);
  de3i_expect(r, ')');
  if (x->depends & ON_UNKNOWN)
    de3i_reject(r->job, variable[2].place, "the argument of invlaplace cannot hold an unknown");
  return inverse_at(r, transform, x, first->place);
}
