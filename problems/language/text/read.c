/* Reads each kind of statement, in the order in which they need each other. */
#include "problems/language/algebra/lag.h"
#include "problems/language/analysis/shapes.h"
#include "problems/language/text/reader.h"

#include <de3/system.h>
#include <math.h>
#include <string.h>

enum { LONGEST_START_QUOTE = 40 };

static void set_parameters(de3i_reader *r, size_t count, const de3_parameter *parameters) {
  for (size_t i = 0; i < count; i++) {
    const char *name = parameters[i].name;
    if (!name || strlen(name) > DE3I_MAX_NAME_BYTES)
      de3i_reject(r->job, DE3I_NOWHERE, "the name of a parameter is missing or too long");
    de3i_name symbol = de3i_intern(r->job, &r->symbols, name);
    if (symbol->role != ROLE_LET) {
      const char *near = de3i_suggest(&r->symbols, name, false);
      de3i_reject(r->job, DE3I_NOWHERE, "cannot set '%s': no line says let %s = ...%s%s%s", name,
                  name, near ? "; did you mean '" : "", near ? near : "", near ? "'?" : "");
    }
    if (!isfinite(parameters[i].value))
      de3i_reject(r->job, DE3I_NOWHERE, "cannot set '%s': the value is not finite", name);
    symbol->value = de3i_constant(r->graph, parameters[i].value);
  }
}

/* The text from `first` up to the token in hand, for messages. */
static const char *as_typed(const de3i_reader *r, const de3i_token *first) {
  size_t size = (size_t)(r->at[-1].place + r->at[-1].length - first->place);
  const char *text = r->job->text + first->place;
  if (size > LONGEST_START_QUOTE || memchr(text, '\n', size))
    return "a";
  return memcpy(de3i_take(r->job, size + 1, 1), text, size);
}

/* Whether values are given, and all of them at that time. */
static bool all_values_are_at(de3i_reader *r, double time) {
  const de3i_token *resume = r->at;
  int there = 0, elsewhere = 0;
  for (const de3i_statement *s = r->statements.at; s < r->statements.at + r->statements.count;
       s++) {
    const de3i_token *open = s->first + 1 + (s->first[1].kind == TOKEN_PRIMES);
    if (s->kind != STATEMENT_INITIAL || de3i_count_arguments(open) != 1)
      continue;
    r->at = open + 1;
    ++*(de3i_nearly_equal(de3i_read_constant(r, "the place of an initial value"), time)
            ? &there
            : &elsewhere);
  }
  r->at = resume;
  return there && !elsewhere;
}

static void read_interval(de3i_reader *r, const de3i_statement *statement) {
  const de3i_token *open = statement->first + 2;
  if (de3i_opens(open) && de3i_count_arguments(open) > 2)
    de3i_check_decimal_commas(r, open);
  if (!de3i_opens(open) || de3i_count_arguments(open) != 2)
    de3i_reject(r->job, open->place, "an interval has two ends: write %s in [0, 1]",
                r->draft->time_name);
  r->at = open + 1;
  double start = de3i_read_constant(r, "the start of the interval");
  r->draft->start_as_typed = as_typed(r, open + 1);
  de3i_expect(r, ',');
  const de3i_token *second = r->at;
  double end = de3i_read_constant(r, "the end of the interval");
  const char *end_as_typed = as_typed(r, second);
  de3i_expect(r, open[open->span].kind);
  if (!(start < end))
    de3i_reject(r->job, open->place, "the interval is %s: its start must be below its end",
                start == end ? "empty" : "reversed");
  if (!isfinite(end - start))
    de3i_reject(r->job, open->place, "the interval is too long: its length is not finite");
  r->graph->start = start;
  r->graph->end = end;
  if (!(r->draft->reading.backward |= !de3i_nearly_equal(start, end) && all_values_are_at(r, end)))
    return;
  r->graph->start = 0 - end;
  r->graph->end = 0 - start;
  r->draft->start_as_typed = end_as_typed;
}

/* The unknown that a statement is about. */
static de3i_unknown *subject_of(const de3i_reader *r, const de3i_statement *statement) {
  const de3i_symbol *symbol = statement->first->name;
  if (symbol->role == ROLE_UNKNOWN)
    return &r->draft->unknowns[symbol->unknown];
  const char *near = de3i_suggest(&r->symbols, symbol->name, false);
  de3i_reject(r->job, statement->first->place, "no equation has an unknown '%s'%s%s%s",
              symbol->name, near ? ": did you mean '" : "", near ? near : "", near ? "'?" : "");
}

static void read_initial_value(de3i_reader *r, const de3i_statement *statement) {
  const de3i_token *name = r->at++;
  de3i_initial *initial = de3i_take(r->job, 1, sizeof *initial);
  initial->place = name->place;
  initial->derivative = r->at->kind == TOKEN_PRIMES ? r->at++->primes : 0;
  if (initial->derivative > DE3_MAX_ORDER)
    de3i_reject(r->job, name->place, "this order is too high: the limit is %d", DE3_MAX_ORDER);
  de3i_open_arguments(r, name, 1, "");
  const de3i_token *argument = r->at;
  double at = de3i_directed(r, de3i_read_constant_node(r, "the place of an initial value"))->value;
  de3i_expect(r, ')');
  de3i_expect(r, '=');
  initial->constant = de3i_read_constant_node(r, "an initial value");
  initial->constant =
      initial->derivative % 2 ? de3i_directed(r, initial->constant) : initial->constant;
  initial->value = initial->constant->value;
  de3i_unknown *unknown = subject_of(r, statement);
  if (!de3i_nearly_equal(at, r->graph->start))
    de3i_reject(r->job, argument->place,
                "values are given at the start of the interval only, %s = %s, or all at its end: "
                "boundary value problems are not supported",
                r->draft->time_name, r->draft->start_as_typed);
  if (de3i_find_initial(unknown, initial->derivative))
    de3i_reject(r->job, name->place, "%s%s(%s) is given twice", unknown->name,
                de3i_primes(initial->derivative), r->draft->start_as_typed);
  initial->next = unknown->initial;
  unknown->initial = initial;
}

static void read_let(de3i_reader *r, const de3i_statement *statement) {
  if (statement->first->name->role == ROLE_LET)
    de3i_value_of_let(r, statement->first);
  r->at = statement->end;
}

static void read_equation(de3i_reader *r, const de3i_statement *statement) {
  de3i_expr left = de3i_read_expression(r);
  de3i_expect(r, '=');
  de3i_expr residual = de3i_subtract(r->graph, left, de3i_read_expression(r));
  DE3I_PUSH(r->job, r->draft->equations, ((de3i_located){residual, statement->first->place}));
}

static void read_exact(de3i_reader *r, const de3i_statement *statement) {
  de3i_unknown *unknown = subject_of(r, statement);
  de3i_expr left = de3i_read_expression(r);
  if (left->op != OP_AT_T || left->value != 0)
    de3i_reject(r->job, statement->first->place, "write exact %s = ...", unknown->name);
  if (unknown->exact)
    de3i_reject(r->job, statement->first->place, "exact %s is given twice", unknown->name);
  de3i_expect(r, '=');
  const de3i_token *first = r->at;
  unknown->exact = de3i_read_expression(r);
  if (unknown->exact->depends & ON_UNKNOWN)
    de3i_reject(r->job, first->place,
                "an exact solution is a function of %s, with no unknown and no integral",
                r->draft->time_name);
}

static void read_history(de3i_reader *r, const de3i_statement *statement) {
  de3i_unknown *unknown = subject_of(r, statement);
  de3i_expr left = de3i_read_expression(r);
  if (left->op != OP_AT_T || left->value != 0)
    de3i_reject(r->job, statement->first->place,
                "write history %s = ...; its derivatives follow from that", unknown->name);
  if (unknown->history.expr)
    de3i_reject(r->job, statement->first->place, "history %s is given twice", unknown->name);
  de3i_expect(r, '=');
  const de3i_token *first = r->at;
  de3i_expr history = de3i_read_expression(r);
  if (history->depends & ~(unsigned)ON_T)
    de3i_reject(r->job, first->place,
                "a history is a function of %s, with no unknown, no integral and no invlaplace",
                r->draft->time_name);
  unknown->history = (de3i_located){history, first->place};
}

static void read_breaks(de3i_reader *r, const de3i_statement *statement) {
  const de3i_token *open = statement->first + (statement->first->kind == '=');
  if (!de3i_opens(open))
    de3i_reject(r->job, open->place, "write breaks [1, 2.5]");
  r->at = open + 1;
  for (int i = 0, count = de3i_count_arguments(open); i < count; i++) {
    if (i)
      de3i_expect(r, ',');
    double value = de3i_directed(r, de3i_read_constant_node(r, "a break"))->value;
    DE3I_PUSH(r->job, r->draft->breaks, value);
  }
  de3i_expect(r, open[open->span].kind);
  if (r->draft->breaks.count > DE3I_MAX_BREAKS)
    de3i_reject(r->job, open->place, "too many breaks: the limit is %d", DE3I_MAX_BREAKS);
}

static void read_all(de3i_reader *r, de3i_statement_kind kind,
                     void (*read)(de3i_reader *, const de3i_statement *)) {
  for (int i = 0; i < r->statements.count; i++) {
    const de3i_statement *statement = &r->statements.at[i];
    if (statement->kind != kind)
      continue;
    r->at = statement->first;
    r->job->place = statement->first->place;
    read(r, statement);
    de3i_expect(r, TOKEN_END);
  }
}

static void check_counts(const de3i_reader *r) {
  const de3i_draft *draft = r->draft;
  int count = draft->equations.count;
  if (!count)
    de3i_reject(r->job, r->interval->first->place, "there is no equation: add one, as in y' = -y");
  if (draft->n > count)
    de3i_reject(r->job, draft->unknowns[count].place,
                "%d unknowns but %d equation%s: '%s' needs one of its own", draft->n, count,
                count == 1 ? "" : "s", draft->unknowns[count].name);
  if (draft->n < count)
    de3i_reject(r->job, draft->equations.at[count - 1].place,
                "%d equation%s but %d unknown%s: there must be one equation for each unknown",
                count, count == 1 ? "" : "s", draft->n, draft->n == 1 ? "" : "s");
}

void de3i_read(de3i_job *job, size_t parameter_count, const de3_parameter *parameters,
               de3i_draft *draft) {
  de3i_reader r = {.job = job, .draft = draft, .graph = &draft->graph};
  de3i_graph_init(r.graph, job);
  de3i_find_statements(&r, de3i_tokenize(job, &r.symbols));
  draft->time_name = r.interval->first->name->name;
  de3i_find_unknowns(&r);
  set_parameters(&r, parameter_count, parameters);
  read_all(&r, STATEMENT_INTERVAL, read_interval);
  read_all(&r, STATEMENT_HISTORY, read_history);
  read_all(&r, STATEMENT_LET, read_let);
  read_all(&r, STATEMENT_EQUATION, read_equation);
  read_all(&r, STATEMENT_INITIAL, read_initial_value);
  check_counts(&r);
  read_all(&r, STATEMENT_EXACT, read_exact);
  read_all(&r, STATEMENT_BREAKS, read_breaks);
  read_all(&r, STATEMENT_LET, de3i_check_syntax);
  de3i_append_hidden(draft);
  de3i_state_substitutes(draft);
}
