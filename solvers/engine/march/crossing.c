/* Finds where a varying argument passes a live break. A panel is cut there, and solved again until
 * its end and the crossing agree. */
#include "solvers/engine/march/echoes.h"

/* Each correction of the end squares its error. More changes mean that the argument sticks. */
enum { MOST_CORRECTIONS = 6, MOST_CHANGES = 16 };

typedef struct track {
  const echoes *echoes;
  const collocation *at;
  argument *self;
} track;

/* The argument between the nodes. A Sinc series errs by a share of the tolerance even at the ends,
 * where a crossing is settled to rounding. Its nodes crowd there, so the chord is taken. */
static double value_at(track on, double x) {
  double rest = larger(1 - x, TINY), value = 0;
  x = larger(x, TINY);
  if (is_sinc(on.at->nodes)) {
    const double *place = x < rest ? on.at->nodes->x : on.at->nodes->rest, *y = on.self->values;
    size_t j = 1;
    while (j + 1 < on.at->m && (x < rest ? place[j] < x : place[j] > rest))
      j++;
    return y[j] + (y[j - 1] - y[j]) * (smaller(x, rest) - place[j]) / (place[j - 1] - place[j]);
  }
  de3i_basis_interpolate(on.at->nodes, 1, on.self->values, 1, &x, &rest, &value, 1);
  return value;
}

static double break_beside(track on, bool above) {
  const past *behind = &on.echoes->behind;
  size_t k = on.self->held - !above;
  return k < behind->break_count ? break_at(behind, k)->time : above ? INFINITY : -INFINITY;
}

/* How far it may be past a break unnoticed: a share of the tolerance on the delay. */
static double margin_of(track on, double value) {
  const double share = on.self->given.kind == DE3_ARGUMENT_OF_STATE ? 0.03 : 0;
  double t = on.at->span.end.hi;
  return argument_rounding(value, t) + share * on.echoes->scales->asked->rtol * fabs(t - value);
}

/* How far a value at the fraction x has gone that way; below 0 if it has not. A delay that only
 * touches 0 is allowed the errors of the solution. */
static double excess(track on, argument_crossing way, double x, double value) {
  const span *where = &on.at->span;
  if (way.kind != GETS_AHEAD)
    return way.rises ? value - break_beside(on, true) : break_beside(on, false) - value;
  return value - (where->start.hi + x * where->length) -
         10 * on.echoes->scales->asked->rtol * on.echoes->behind.books->length;
}

/* The first node that is clearly that way; or m. The start of a segment inherits an error. */
static size_t first_beyond(track on, argument_crossing way) {
  const double inherited = 100, early = 0.01;
  size_t node = 0;
  for (; node < on.at->m; node++) {
    double x = on.at->nodes->x[node], value = on.self->values[node];
    if (excess(on, way, x, value) >
        (on.at->starts && x < early ? inherited : 1) * margin_of(on, value))
      break;
  }
  return node;
}

/* The last place before that node at which it had not yet crossed, by bisection; or 0. */
static double locate(track on, argument_crossing way, size_t node) {
  const double *x = on.at->nodes->x;
  while (node > 0 && excess(on, way, x[node - 1], on.self->values[node - 1]) > 0)
    node--;
  double low = node ? x[node - 1] : 0, high = x[node], start = value_at(on, 0);
  bool stays = true; /* at the break, up to that node */
  for (size_t j = 0; j < node; j++)
    stays &= excess(on, way, x[j], on.self->values[j]) >= -margin_of(on, start);
  if (stays && excess(on, way, 0, start) >= -margin_of(on, start))
    return 0;
  while (high - low > DBL_EPSILON * high) {
    double middle = (low + high) / 2;
    *(excess(on, way, middle, value_at(on, middle)) > 0 ? &high : &low) = middle;
  }
  return high;
}

typedef struct finding {
  argument_crossing crossing;
  double x, value; /* of the place; of the first node that is clearly past it */
} finding;

static void search(track on, bool accurate, finding *first) {
  const past *behind = &on.echoes->behind;
  for (int k = behind->holds ? 0 : 2; k < 3; k++) {
    argument_crossing way = {INFINITY, k == 2 ? GETS_AHEAD : CROSSES_BREAK, on.self, k > 0};
    if (k == 0 && on.self->held == 1 && !behind->plan->system->history)
      way.kind = LEAVES_START;
    if (way.kind != CROSSES_BREAK && (!accurate || on.self->is_limit))
      continue;
    size_t node = first_beyond(on, way);
    double x = node < on.at->m ? locate(on, way, node) : INFINITY;
    if (x < first->x)
      *first = (finding){way, x, on.self->values[node]};
  }
}

/* The panel ends at the crossing that was found before. If it stops short, a Newton step moves the
 * end on; a long one means that there was no crossing. */
static bool correct_end(echoes *e, const collocation *at, double limit) {
  const double step = 1e-4, nearby = 0.1;
  track on = {e, at, e->next.which};
  double value = value_at(on, 1), missing = -excess(on, e->next, 1, value);
  if (e->next.kind == GETS_AHEAD || missing <= margin_of(on, value))
    return false;
  double further =
      step * missing / (-missing - excess(on, e->next, 1 - step, value_at(on, 1 - step)));
  double t = instant_plus(at->span.end, further * at->span.length).hi;
  if (t == e->next.time)
    return false;
  e->next.time =
      further > 0 && further < nearby && are_apart(t, limit) && e->changes < MOST_CORRECTIONS
          ? t
          : INFINITY;
  return true;
}

static outcome cross_in_place(echoes *e, const collocation *at, finding found) {
  const past *behind = &e->behind;
  argument *self = found.crossing.which;
  if (found.crossing.kind == GETS_AHEAD)
    return de3i_fail_ahead(behind, at->span.start.hi);
  if (found.crossing.kind == LEAVES_START)
    return de3i_fail_for_history(behind, at->span.start.hi);
  double start = value_at((track){e, at, self}, 0);
  size_t there = de3i_breaks_up_to(
      behind, behind->plan->system->history ? start : larger(start, behind->plan->system->a));
  if (found.crossing.rises) /* an argument that jumps may pass several at once */
    self->held = there > self->held ? there : self->held + 1;
  else
    self->held = there < self->held ? there : self->held - 1;
  e->next.time = INFINITY;
  return FINE;
}

outcome de3i_find_argument_crossing(echoes *e, const panel *p, bool accurate, double limit,
                                    bool *again) {
  const collocation *at = &p->at;
  finding first = {.x = INFINITY};
  for (const term *t = p->terms.first; t < p->terms.end; t++)
    for (size_t k = 0; k < t->argument_count; k++)
      if (is_varying(t->arguments + k))
        search((track){e, at, t->arguments + k}, accurate, &first);
  if (!first.crossing.which) {
    *again =
        at->ends && at->span.right == e->next.time && e->next.which && correct_end(e, at, limit);
    e->changes += *again;
    return FINE;
  }
  double t = instant_plus(at->span.start, first.x * at->span.length).hi;
  bool in_place = at->starts && !are_apart(at->span.left, t);
  if ((at->unchecked && !in_place) || (!accurate && e->changes >= MOST_CORRECTIONS))
    return FINE;
  if (++e->changes > MOST_CHANGES)
    return de3i_fail(p->books, DE3_NO_CONVERGENCE,
                     "a delayed argument sticks to a jump of the past at %s: on either side the "
                     "equations lead it back across; end the interval before it",
                     de3i_place(p->books, t).text);
  *again = true;
  if (in_place)
    return cross_in_place(e, at, first);
  first.crossing.time = larger(larger(t, nextafter(instant_floor(at->span.start), INFINITY)),
                               at->span.left + argument_rounding(t, t));
  *again = are_apart(first.crossing.time, limit); /* or else the next segment starts with it */
  if (*again)
    e->next = first.crossing;
  return FINE;
}
