/* From tokens to a draft. There is no syntax tree: expressions are read straight into the graph,
 * and the body of a helper is read again at each call. */
#ifndef DE3_LANGUAGE_READER_H
#define DE3_LANGUAGE_READER_H

#include "problems/language/analysis/draft.h"
#include "problems/language/text/tokens.h"

#include <de3/text.h>

typedef enum de3i_statement_kind {
  STATEMENT_EQUATION,
  STATEMENT_INTERVAL,
  STATEMENT_LET,
  STATEMENT_INITIAL,
  STATEMENT_BREAKS,
  STATEMENT_HISTORY,
  STATEMENT_EXACT
} de3i_statement_kind;

/* `first` is past the keyword; `equals` is the first = sign, or NULL. */
typedef struct de3i_statement {
  de3i_statement_kind kind;
  de3i_token *first, *equals, *end;
} de3i_statement;

/* A parameter of a helper, or the variable of an integral or a transform. */
typedef struct de3i_binding {
  de3i_name name;
  de3i_expr value;
  const struct de3i_binding *outer;
} de3i_binding;

/* The int(...) that is being read. */
typedef struct de3i_open_integral {
  const char *variable;
  int depth; /* of integrals around it */
} de3i_open_integral;

typedef struct de3i_reader {
  de3i_job *job;
  de3i_draft *draft;
  de3i_graph *graph;
  de3i_symbols symbols;
  DE3I_LIST(de3i_statement) statements;
  const de3i_statement *interval;
  const de3i_token *first_token, *at;
  const de3i_binding *scope;
  const de3i_open_integral *integral; /* NULL outside integrals */
  bool in_transform;
  int depth, expanded;
} de3i_reader;

/* x, or -x in a problem that is read backward: from the text's times to the solver's, and back. */
static inline de3i_expr de3i_directed(const de3i_reader *r, de3i_expr x) {
  return r->draft->reading.backward ? de3i_unary(r->graph, OP_NEGATE, x) : x;
}

/* read.c: the whole of the job's text. */
void de3i_read(de3i_job *job, size_t parameter_count, const de3_parameter *parameters,
               de3i_draft *draft);

/* statements.c: lists the statements, and gives the interval and each let its name. */
void de3i_find_statements(de3i_reader *r, de3i_tokens tokens);
int de3i_count_arguments(const de3i_token *open);
const de3i_token *de3i_next_argument(const de3i_token *argument);

/* unknowns.c: tells initial values from equations, and decides which names are the unknowns. */
void de3i_find_unknowns(de3i_reader *r);

/* expression.c: each reads from r->at and moves it on. */
de3i_expr de3i_read_expression(de3i_reader *r);
de3i_expr de3i_read_constant_node(de3i_reader *r, const char *what);
double de3i_read_constant(de3i_reader *r, const char *what);
void de3i_expect(de3i_reader *r, char kind);

/* names.c: what starts with a name. */
de3i_expr de3i_read_name(de3i_reader *r);
de3i_expr de3i_value_of_let(de3i_reader *r, const de3i_token *name);
void de3i_open_arguments(de3i_reader *r, const de3i_token *name, int count, const char *usage);
de3i_expr de3i_read_unknown(de3i_reader *r, const de3i_token *name);

/* operators.c: r->at is at the opening bracket. */
de3i_expr de3i_read_int(de3i_reader *r, const de3i_token *name);
de3i_expr de3i_read_caputo(de3i_reader *r, const de3i_token *name);
de3i_expr de3i_read_invlaplace(de3i_reader *r, const de3i_token *name);

/* mistakes.c: messages that guess what was meant. */
_Noreturn void de3i_reject_token(const de3i_reader *r, char expected);
_Noreturn void de3i_reject_operand(const de3i_reader *r);
_Noreturn void de3i_reject_undefined(const de3i_reader *r, const de3i_token *name);
_Noreturn void de3i_reject_uncalled(const de3i_reader *r, const de3i_token *name);
void de3i_check_decimal_comma(const de3i_reader *r, const de3i_token *comma);
void de3i_check_decimal_commas(const de3i_reader *r, const de3i_token *open);

/* For a helper that may never be called, and so never be read. */
void de3i_check_syntax(de3i_reader *r, const de3i_statement *statement);

#endif
