#include "solvers/engine/iteration.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/panel.h"
#include "src/simd.h"

/* The iteration's error adds up over the panels, where the rule's own largely cancels. */
#define SHARE_OF_TOLERANCE 0.01

enum { FIXED_POINT_STEPS = 30, NEWTON_STEPS = 12, PATIENT_NEWTON_STEPS = 60 };

typedef struct progress {
  double *before;                 /* w and the stages before the last step */
  double *origin, *step;          /* of the last Newton step that was kept */
  double *changes, *last_changes; /* of each row, in the last step and in the last one kept */
  double damping, least_damping;
  bool has_origin, origin_is_fresh; /* fresh: its step used a Jacobian taken there */
  bool refactor;
} progress;

typedef struct change {
  double allowed;     /* in units of what the iteration may leave */
  double hard;        /* in units of the hard tolerance */
  double relative;    /* to the size of its row */
  double contraction; /* over the last change, both in the present units */
} change;

DE3_CLONES static change measure(const solver *s, const progress *p) {
  size_t m = s->panel.m;
  change found = {0, 0, 0, 0};
  double last = 0;
  /* A fixed grid owes the solution of its own equations, whatever the tolerance. */
  double share = s->options->grid_h > 0 ? 0 : SHARE_OF_TOLERANCE;
  for (size_t row = 0; row < s->input_row; row++) {
    /* A highest derivative matters through its integrals alone. */
    if (row < s->n && s->output_rows[row] != row)
      continue;
    const double *now = value_row(s, row);
    const double *before = p->before + row * m;
    double moves[LANE_WIDTH] = {0};
    double sizes[LANE_WIDTH] = {0};
    for (size_t i = 0; i < m; i = next_lanes(i, m))
#pragma omp simd
      for (size_t k = 0; k < LANE_WIDTH; k++) {
        moves[k] = larger(moves[k], fabs(now[i + k] - before[i + k]));
        sizes[k] = larger(sizes[k], fabs(now[i + k]));
      }
    double moved = larger(larger(moves[0], moves[1]), larger(moves[2], moves[3]));
    double size = larger(larger(sizes[0], sizes[1]), larger(sizes[2], sizes[3]));
    double scale = 1 / hard_tolerance(s, row, size);
    double rounding = 2 * DBL_EPSILON * larger(size, s->facts[row].peak);
    found.allowed =
        larger(found.allowed, moved / (share * allowed_error(s, row, size) + rounding + 1e-300));
    found.hard = larger(found.hard, moved * scale);
    found.relative = larger(found.relative, moved / (larger(size, s->facts[row].peak) + 1e-290));
    last = larger(last, p->last_changes[row] * scale);
    p->changes[row] = moved;
  }
  found.contraction = p->has_origin ? found.hard / (last + 1e-300) : 0;
  return found;
}

/* Moves w by what the residual's place holds. */
static change take_step(solver *s, progress *p) {
  size_t count = s->n * s->panel.m;
  row_copy(s->input_row * s->panel.m, s->panel.values, p->before);
  for (size_t k = 0; k < count; k++)
    s->panel.values[k] += s->panel.residual[k];
  de3i_update_variables(s);
  s->counts[DE3_COUNT_ITERATIONS]++;
  s->work += 100 + s->rows * s->panel.m * (1 + s->panel.m / 32);
  change made = measure(s, p);
  s->iteration->contraction = made.contraction;
  return made;
}

static void keep_step(progress *p) {
  double *held = p->last_changes;
  p->last_changes = p->changes;
  p->changes = held;
  p->has_origin = true;
}

/* With contraction c, the steps still to come add up to c / (1 - c) of the last. */
static bool has_converged(const progress *p, change made, double least_contraction) {
  double c = larger(made.contraction, least_contraction);
  return made.allowed * (p->has_origin && c < 0.9 ? c / (1 - c) : 1) <= 1;
}

static outcome fixed_point(solver *s, progress *p) {
  for (int step = 0; step < FIXED_POINT_STEPS; step++) {
    outcome result = de3i_update_residual(s);
    if (result != FINE)
      return result;
    change made = take_step(s, p);
    s->iteration->steps++;
    /* A small step proves nothing until the steps shrink: it may be the start of a growing mode. */
    bool shrinks = step > 0 && made.contraction < 0.7;
    if (made.relative == 0 || (shrinks && has_converged(p, made, 0.1)))
      return FINE;
    if (step >= 3 && !shrinks && made.contraction < 2 && made.relative < 2e-15)
      return FINE; /* rounding lets it go no further */
    /* On a panel that is not stiff, step k contracts by about (length * Lipschitz) / k. */
    if (made.contraction * step > 8 + 0.3 * step)
      return DIVERGED;
    keep_step(p);
  }
  return DIVERGED;
}

/* Goes back to a shorter step from the origin. False when it is too short already. */
static bool damp(solver *s, progress *p) {
  p->damping /= 2;
  if (!p->has_origin || p->damping < p->least_damping)
    return false;
  for (size_t k = 0; k < s->n * s->panel.m; k++)
    s->panel.values[k] = p->origin[k] + p->damping * p->step[k];
  de3i_update_variables(s);
  return true;
}

static bool is_linear(const solver *s) {
  return s->system->flags & DE3_LINEAR;
}

/* Steps that stop shrinking while they are tiny are rounding errors, amplified by the equation. */
static bool has_stalled(const solver *s, const progress *p, change made) {
  bool exact = s->iteration->linear.dense && (is_linear(s) || p->origin_is_fresh);
  double rounding = !exact                               ? 1e-13
                    : is_linear(s) && s->panel.unchecked ? INFINITY
                    : is_linear(s)                       ? 1e-3
                                                         : 1e-8;
  return made.contraction > 0.4 && (made.hard <= 0.3 || made.relative < rounding);
}

/* The step was no shorter than the one before: mend the Jacobian if it was old, or else damp. */
static bool retreat(solver *s, progress *p) {
  if (is_linear(s))
    return false;
  if (p->origin_is_fresh)
    return damp(s, p);
  row_copy(s->n * s->panel.m, p->before, s->panel.values);
  de3i_update_variables(s);
  p->has_origin = false;
  p->refactor = true;
  return true;
}

static void advance(solver *s, progress *p, change made, bool fresh) {
  size_t count = s->n * s->panel.m;
  row_copy(count, p->before, p->origin);
  row_copy(count, s->panel.residual, p->step);
  /* A frozen Jacobian gains little from being taken again. */
  double slow = s->iteration->linear.dense ? 0.1 : 0.5;
  p->refactor = !is_linear(s) && !fresh && (made.contraction > slow || p->damping < 1);
  p->origin_is_fresh = fresh;
  p->damping = 1;
  keep_step(p);
}

static outcome newton_iteration(solver *s, progress *p, int most_steps) {
  iteration *it = s->iteration;
  p->refactor = true;
  for (; it->steps < most_steps * (it->linear.dense ? 1 : 2); it->steps++) {
    outcome result = de3i_update_residual(s);
    if (result != FINE && result != FATAL && damp(s, p))
      continue;
    bool fresh = p->refactor;
    if (result == FINE && fresh)
      result = de3i_linear_factor(s, &it->linear);
    if (result != FINE)
      return result;
    p->refactor = false;
    de3i_linear_solve(s, &it->linear);
    if (row_first_bad(s->n * s->panel.m, s->panel.residual) < s->n * s->panel.m)
      return DIVERGED;
    change made = take_step(s, p);
    if (has_converged(p, made, 0.01) || has_stalled(s, p, made))
      return FINE;
    if (made.contraction < 1 || fresh)
      advance(s, p, made, fresh);
    else if (!retreat(s, p))
      return DIVERGED;
  }
  return DIVERGED;
}

outcome de3i_iterate(solver *s, iteration_kind kind) {
  size_t m = s->panel.m;
  double *next =
      reserve_doubles(&s->lasting, &s->iteration->storage, s->input_row * (m + 2) + 2 * s->n * m);
  if (!next)
    return de3i_fail_for_memory(s);
  bool patient = kind == PATIENT_NEWTON;
  progress p = {.before = next, .damping = 1, .least_damping = patient ? 1e-5 : 0.4};
  p.origin = p.before + s->input_row * m;
  p.step = p.origin + s->n * m;
  p.changes = p.step + s->n * m;
  p.last_changes = p.changes + s->input_row;
  row_fill(s->input_row, 0, p.last_changes);
  s->iteration->steps = 0;
  s->iteration->contraction = 0;
  de3i_update_variables(s);
  outcome result = kind != FIXED_POINT
                       ? newton_iteration(s, &p, patient ? PATIENT_NEWTON_STEPS : NEWTON_STEPS)
                       : fixed_point(s, &p);
  if (result == FINE && row_first_bad(s->input_row * m, s->panel.values) < s->input_row * m)
    return DIVERGED;
  return result;
}
