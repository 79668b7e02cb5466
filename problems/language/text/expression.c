/* The grammar of expressions:
 *
 *   expression = product {("+" | "-") product}
 *   product    = signed {("*" | "/") signed}
 *   signed     = {"+" | "-"} operand ["^" signed]
 *   operand    = number | name ... | "(" expression ")" | "[" expression "]" */
#include "problems/language/text/reader.h"

#include <math.h>

void de3i_expect(de3i_reader *r, char kind) {
  bool comma_ends = kind == TOKEN_END && r->at->kind == ',';
  if (r->at->kind != kind && !comma_ends)
    de3i_reject_token(r, kind);
  r->at++;
}

static de3i_expr finite(const de3i_reader *r, const de3i_token *at, de3i_expr x) {
  bool bad_factor = x->op == OP_MULTIPLY && de3i_is_constant(x->a) && !isfinite(x->a->value);
  if (bad_factor || (de3i_is_constant(x) && !isfinite(x->value)))
    de3i_reject(r->job, at->place, "this gives a constant that is %s",
                isnan(x->value) ? "not a number (NaN)" : "not finite");
  return x;
}

/* x is the text from `first` up to here. */
static de3i_expr quoted(de3i_reader *r, const de3i_token *first, de3i_expr x) {
  bool underflows = de3i_is_constant(x) && x->error < DBL_MIN;
  int end = r->at[-1].place + r->at[-1].length;
  de3i_set_quote(x, (de3i_quote){first->place, end - first->place, underflows});
  double size = x->error / fmax(fabs(x->value), 1);
  if (de3i_is_constant(x) && de3i_is_in_doubt(x) && size > r->graph->typed_loss.size)
    r->graph->typed_loss = (de3i_loss){size, x->quote};
  return x;
}

static de3i_expr read_operand(de3i_reader *r) {
  const de3i_token *first = r->at;
  if (first->kind == TOKEN_NAME)
    return finite(r, first, de3i_read_name(r));
  if (first->kind == TOKEN_NUMBER)
    return de3i_wide_constant(r->graph, *r->at++->number);
  if (!de3i_opens(first))
    de3i_reject_operand(r);
  r->at++;
  de3i_expr x = de3i_read_expression(r);
  de3i_expect(r, first[first->span].kind);
  return x;
}

static de3i_expr read_signed(de3i_reader *r) {
  if (++r->depth > DE3I_MAX_NESTING)
    de3i_reject(r->job, r->at->place,
                "brackets, powers and definitions are nested too deeply: the limit is %d",
                DE3I_MAX_NESTING);
  bool negative = false;
  for (; r->at->kind == '+' || r->at->kind == '-'; r->at++)
    negative ^= r->at->kind == '-';
  const de3i_token *first = r->at;
  de3i_expr x = quoted(r, first, read_operand(r));
  if (r->at->kind == '^') {
    const de3i_token *sign = r->at++;
    x = finite(r, sign, de3i_binary(r->graph, OP_POWER, x, read_signed(r)));
    quoted(r, first, x);
  }
  r->depth--;
  return negative ? de3i_unary(r->graph, OP_NEGATE, x) : x;
}

static void require_divisor(const de3i_reader *r, const de3i_token *sign, const de3i_node *y) {
  if (!de3i_is_constant(y) || y->value != 0)
    return;
  if (y->quote.underflows)
    de3i_reject(r->job, y->quote.place,
                "this underflows to 0 in double precision, and is then divided by");
  de3i_reject(r->job, sign->place, "division by zero%s: the result is not finite",
              y->error > 0 ? ", or by a constant that cancels all its digits" : "");
}

static de3i_expr read_product(de3i_reader *r) {
  const de3i_token *first = r->at;
  de3i_expr x = read_signed(r);
  while (r->at->kind == '*' || r->at->kind == '/') {
    const de3i_token *sign = r->at++;
    de3i_expr y = read_signed(r);
    if (sign->kind == '/')
      require_divisor(r, sign, y);
    x = finite(r, sign, de3i_binary(r->graph, sign->kind == '*' ? OP_MULTIPLY : OP_DIVIDE, x, y));
    quoted(r, first, x);
  }
  return x;
}

de3i_expr de3i_read_expression(de3i_reader *r) {
  const de3i_token *first = r->at;
  de3i_expr x = read_product(r);
  while (r->at->kind == '+' || r->at->kind == '-') {
    const de3i_token *sign = r->at++;
    de3i_op op = sign->kind == '+' ? OP_ADD : OP_SUBTRACT;
    x = finite(r, sign, de3i_binary(r->graph, op, x, read_product(r)));
    quoted(r, first, x);
  }
  return x;
}

de3i_expr de3i_read_constant_node(de3i_reader *r, const char *what) {
  const de3i_token *first = r->at;
  de3i_expr x = de3i_read_expression(r);
  if (de3i_is_constant(x))
    return x;
  for (const de3i_token *at = first; at < r->at; at++)
    if (at->kind == TOKEN_NAME && !at->bound && at->name->role == ROLE_UNKNOWN)
      de3i_reject(r->job, at->place,
                  "%s must be a constant, and '%s' is an unknown; a constant is defined as in "
                  "let c = 1",
                  what, at->name->name);
  de3i_reject(r->job, first->place, "%s must be a constant", what);
}

double de3i_read_constant(de3i_reader *r, const char *what) {
  return de3i_read_constant_node(r, what)->value;
}
