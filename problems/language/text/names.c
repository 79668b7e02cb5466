/* Reads what starts with a name: a variable, a constant, a call or an unknown. */
#include "problems/language/algebra/lag.h"
#include "problems/language/analysis/shapes.h"
#include "problems/language/text/reader.h"

#include <de3/system.h>

/* Checks the number of arguments, and steps past the bracket. */
void de3i_open_arguments(de3i_reader *r, const de3i_token *name, int count, const char *usage) {
  if (r->at->kind != '(')
    de3i_reject_uncalled(r, name);
  int given = de3i_count_arguments(r->at);
  if (given > count)
    de3i_check_decimal_commas(r, r->at);
  if (given != count)
    de3i_reject(r->job, name->place, "'%s' takes %d argument%s, not %d%s", name->name->name, count,
                count == 1 ? "" : "s", given, usage);
  r->at++;
}

/* Reads the right side of another statement, in the scope of its parameters alone. */
static de3i_expr read_right_side(de3i_reader *r, const de3i_statement *statement,
                                 const de3i_binding *parameters) {
  r->expanded += (int)(statement->end - statement->first);
  if (r->expanded > DE3I_MAX_EXPANSION)
    de3i_reject(r->job, r->job->place,
                "the helpers expand too far: the limit is %d names, numbers and signs",
                DE3I_MAX_EXPANSION);
  const de3i_token *resume = r->at;
  const de3i_binding *scope = r->scope;
  r->at = statement->equals + 1;
  r->scope = parameters;
  de3i_expr value = de3i_read_expression(r);
  de3i_expect(r, TOKEN_END);
  r->at = resume;
  r->scope = scope;
  return value;
}

static de3i_expr read_definition(de3i_reader *r, const de3i_token *name,
                                 const de3i_binding *parameters) {
  de3i_name symbol = name->name;
  if (symbol->being_read)
    de3i_reject(r->job, name->place, "'%s' is defined in terms of itself", symbol->name);
  symbol->being_read = true;
  de3i_expr value = read_right_side(r, symbol->definition, parameters);
  symbol->being_read = false;
  return value;
}

de3i_expr de3i_value_of_let(de3i_reader *r, const de3i_token *name) {
  const de3i_open_integral *integral = r->integral;
  bool in_transform = r->in_transform;
  r->integral = NULL;
  r->in_transform = false;
  if (!name->name->value)
    name->name->value = read_definition(r, name, NULL);
  r->integral = integral;
  r->in_transform = in_transform;
  if (integral && (name->name->value->depends & ON_UNKNOWN))
    de3i_reject(r->job, name->place,
                "'%s' holds an unknown, so under an integral it needs an argument: "
                "define let %s(x) = ... with the unknowns at x, and write %s(%s)",
                name->name->name, name->name->name, name->name->name, integral->variable);
  return name->name->value;
}

static de3i_expr read_helper(de3i_reader *r, const de3i_token *name) {
  const de3i_statement *let = name->name->definition;
  const de3i_token *open = let->first + 1;
  int count = open->span / 2;
  de3i_open_arguments(r, name, count, "");
  de3i_binding *parameters = de3i_take(r->job, count, sizeof *parameters);
  for (int i = 0; i < count; i++) {
    if (i)
      de3i_expect(r, ',');
    parameters[i] = (de3i_binding){open[2 * i + 1].name, de3i_read_expression(r),
                                   i ? &parameters[i - 1] : NULL};
  }
  de3i_expect(r, ')');
  return read_definition(r, name, count ? &parameters[count - 1] : NULL);
}

static de3i_expr read_function(de3i_reader *r, const de3i_token *name) {
  de3i_op op = name->name->op;
  de3i_open_arguments(r, name, de3i_is_binary(op) ? 2 : 1, "");
  de3i_expr x = de3i_read_expression(r), result;
  if (de3i_is_binary(op)) {
    de3i_expect(r, ',');
    result = de3i_binary(r->graph, op, x, de3i_read_expression(r));
  } else if (name->name->builtin == BUILTIN_SQRT) {
    result = de3i_raise(r->graph, x, 0.5);
  } else {
    result = de3i_unary(r->graph, op, x);
  }
  de3i_expect(r, ')');
  return result;
}

static de3i_expr read_builtin_call(de3i_reader *r, const de3i_token *name) {
  switch (name->name->builtin) {
  case BUILTIN_INT:
    return de3i_read_int(r, name);
  case BUILTIN_CAPUTO:
    return de3i_read_caputo(r, name);
  case BUILTIN_INVLAPLACE:
    return de3i_read_invlaplace(r, name);
  default:
    return read_function(r, name);
  }
}

static const de3i_statement *initial_value_of(const de3i_reader *r, de3i_name name, int primes) {
  de3i_spend(r->job, (size_t)r->statements.count);
  for (int i = 0; i < r->statements.count; i++) {
    const de3i_token *first = r->statements.at[i].first;
    if (r->statements.at[i].kind == STATEMENT_INITIAL && first->name == name &&
        primes == (first[1].kind == TOKEN_PRIMES ? first[1].primes : 0))
      return &r->statements.at[i];
  }
  return NULL;
}

/* A derivative of odd order changes its sign with the direction of time. */
static de3i_expr signed_derivative(const de3i_reader *r, int primes, de3i_expr x) {
  return primes % 2 ? de3i_directed(r, x) : x;
}

static de3i_expr unknown_at(de3i_reader *r, const de3i_token *name, int primes, de3i_expr x) {
  de3i_graph *graph = r->graph;
  int unknown = name->name->unknown;
  x = de3i_directed(r, x);
  if (!de3i_is_constant(x) && isnan(graph->end))
    de3i_reject(r->job, name->place, "an unknown cannot stand in the interval");
  /* y(1 - y) is far more often a product than a delay. */
  if (x->depends == ON_OUTER && !r->draft->unknowns[unknown].history.expr)
    de3i_reject(r->job, name->place,
                "an argument that holds an unknown makes this a delay, which needs a history; for "
                "a product write %s*(...)",
                name->name->name);
  if (!de3i_is_constant(x))
    return signed_derivative(r, primes, de3i_unknown_at(r->draft, unknown, primes, x, name->place));
  const de3i_statement *initial = initial_value_of(r, name->name, primes);
  bool at_start = de3i_nearly_equal(x->value, graph->start);
  if (initial && at_start)
    return read_right_side(r, initial, NULL);
  de3i_expr history =
      at_start || x->value < graph->start ? de3i_history_of(r->draft, unknown, primes) : NULL;
  if (!history)
    de3i_reject(
        r->job, name->place,
        "'%s' at a fixed place can stand here only if an initial value gives it, or a history",
        name->name->name);
  return signed_derivative(r, primes, de3i_put(graph, history, graph->t, x));
}

de3i_expr de3i_read_unknown(de3i_reader *r, const de3i_token *name) {
  int primes = r->at->kind == TOKEN_PRIMES ? r->at++->primes : 0;
  if (primes > DE3_MAX_ORDER)
    de3i_reject(r->job, name->place, "this order is too high: the limit is %d", DE3_MAX_ORDER);
  const char *y = name->name->name, *marks = de3i_primes(primes);
  if (r->at->kind != '(' && r->integral)
    de3i_reject(r->job, name->place, "under an integral, write %s%s(%s), or %s%s(%s)", y, marks,
                r->integral->variable, y, marks, r->draft->time_name);
  if (r->at->kind != '(')
    return signed_derivative(
        r, primes, de3i_node_of(r->graph, OP_AT_T, name->name->unknown, primes, NULL, NULL));
  de3i_open_arguments(r, name, 1, "");
  de3i_expr x = de3i_read_expression(r);
  de3i_expect(r, ')');
  return unknown_at(r, name, primes, x);
}

static de3i_expr value_in_scope(const de3i_reader *r, const de3i_token *name) {
  for (const de3i_binding *binding = r->scope; binding && name->bound; binding = binding->outer) {
    de3i_spend(r->job, 1);
    if (binding->name == name->name)
      return binding->value;
  }
  return NULL;
}

/* For a name that stands for a number. */
static de3i_expr value_of(de3i_reader *r, const de3i_token *name) {
  de3i_name symbol = name->name;
  if (symbol->role != ROLE_NONE)
    return symbol->role == ROLE_TIME ? de3i_directed(r, r->graph->t) : de3i_value_of_let(r, name);
  if (symbol->builtin == BUILTIN_PI)
    return de3i_wide_constant(r->graph, de3i_wide_pi());
  if (symbol->builtin == BUILTIN_E)
    return de3i_unary(r->graph, OP_EXP, r->graph->one);
  if (symbol->builtin == BUILTIN_I && r->in_transform)
    return de3i_node_of(r->graph, OP_IMAGINARY, 0, 0, NULL, NULL);
  if (de3i_is_builtin_function(symbol))
    de3i_reject_uncalled(r, name);
  de3i_reject_undefined(r, name);
}

de3i_expr de3i_read_name(de3i_reader *r) {
  const de3i_token *name = r->at++;
  de3i_role role = name->name->role;
  de3i_expr bound = value_in_scope(r, name);
  if (!bound && role == ROLE_UNKNOWN)
    return de3i_read_unknown(r, name);
  if (!bound && role == ROLE_HELPER)
    return read_helper(r, name);
  bool called = r->at->kind == '(';
  if (called && de3i_is_builtin_function(name->name))
    return read_builtin_call(r, name);
  de3i_expr value = bound ? bound : value_of(r, name);
  if (called)
    de3i_reject(r->job, name->place, "'%s' is not a function: for a product write %s*(...)%s",
                name->name->name, name->name->name,
                role == ROLE_LET ? "; a helper is defined as in let f(x) = x^2" : "");
  return value;
}
