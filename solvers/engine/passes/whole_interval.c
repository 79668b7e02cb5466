/* Terms that read the future, as Fredholm terms do. With their integrands taken as known, the
 * system can be marched, which gives new integrands. Their fixed point is found on the mesh of an
 * adaptive march; a new adaptive march from it then gives a better mesh, or the answer. */
#include "solvers/engine/passes/anderson.h"
#include "solvers/engine/passes/passes.h"

/* Anderson's method remembers DEPTH sweeps; PATIENCE sweeps without gain mean rounding. A mesh that
 * is still too coarse after ENOUGH_MESHES is for the global check to find. */
enum { MOST_MESHES = 8, ENOUGH_MESHES = 4, MOST_SWEEPS = 150, PATIENCE = 4, DEPTH = 60 };

typedef struct swept_panel {
  collocation at; /* without its times */
  bool unresolved;
} swept_panel;

/* A record of one march: its panels, and the integrands on them with their weights of quadrature.
 */
typedef struct sweep {
  arena memory;
  buffer panels, values, weights;
  size_t count, size;
} sweep;

typedef struct iteration {
  pass *run;
  sweep last, mesh; /* the latest march; the one whose panels are kept, with the next integrands */
  double *best;
  anderson accelerator;
  arena assumed;
} iteration;

static outcome record(void *context, const panel *p, bool unresolved) {
  sweep *last = context;
  swept_panel *panels =
      de3i_buffer_reserve(&last->memory, &last->panels, last->count + 1, sizeof *panels);
  if (!panels)
    return FATAL;
  panels[last->count++] = (swept_panel){p->at, unresolved};
  for (const term *t = p->terms.first; t < p->terms.end; t++) {
    size_t added = t->kind->assume ? t->is->g_width * p->at.m : 0;
    double *values = reserve_doubles(&last->memory, &last->values, last->size + added);
    double *weights = reserve_doubles(&last->memory, &last->weights, last->size + added);
    if (!weights)
      return FATAL;
    row_copy(added, t->integrand, values + last->size);
    for (size_t k = 0; k < added; k++)
      weights[last->size++] = p->at.span.length * p->at.nodes->weight[k % p->at.m];
  }
  return FINE;
}

/* Makes these integrands, on the mesh, the ones that the terms read in the next march. */
static outcome assume(iteration *it, const double *integrands) {
  const term_list *terms = &it->run->panel->terms;
  const swept_panel *panels = it->mesh.panels.data;
  de3i_arena_free(&it->assumed);
  it->last.count = it->last.size = 0;
  for (size_t k = 0; k <= it->mesh.count; k++)
    for (term *t = terms->first; t < terms->end; t++) {
      const collocation *at = k ? &panels[k - 1].at : NULL;
      if (t->kind->assume && t->kind->assume(t, &it->assumed, at, integrands) != FINE)
        return FATAL;
      if (t->kind->assume && at)
        integrands += t->is->g_width * at->m;
    }
  return FINE;
}

static bool fix_mesh(iteration *it) {
  de3i_arena_free(&it->mesh.memory);
  it->mesh = it->last;
  it->last = (sweep){.memory.budget = it->assumed.budget};
  if (!(it->best = take_doubles(&it->mesh.memory, it->mesh.size)))
    return false;
  row_copy(it->mesh.size, it->mesh.values.data, it->best);
  return de3i_anderson_init(&it->accelerator, &it->mesh.memory, it->mesh.size, DEPTH,
                            it->mesh.weights.data);
}

static outcome replay(pass *run, const sweep *mesh) {
  const swept_panel *panels = mesh->panels.data;
  outcome result = de3i_restart(run);
  for (const swept_panel *p = panels; p < panels + mesh->count && result == FINE; p++) {
    trial tried = de3i_try_panel(
        run, (panel_request){p->at.span, p->at.nodes->shape, p->at.unchecked, false});
    result = tried.outcome == FINE ? de3i_accept_panel(run, p->unresolved ? NAN : tried.error.ratio)
                                   : tried.outcome;
  }
  return result;
}

/* The integral of the last sweep's change, relative to that of the integrands. */
static double sweep_change(const sweep *last, const double *before) {
  const double *values = last->values.data, *weights = last->weights.data;
  double change = 0, size = TINY;
  for (size_t k = 0; k < last->size; k++) {
    change += weights[k] * fabs(values[k] - before[k]);
    size += weights[k] * fabs(values[k]);
  }
  return change / size;
}

/* Leaves the best integrands in it->best. FINE when they are a fixed point, and then *adequate
 * tells whether the mesh resolved the solution that they give. */
static outcome converge(iteration *it, bool *adequate) {
  /* It aims well below the tolerance, but may stall at what rounding leaves of many sweeps. */
  const double rtol = it->run->asked->rtol, aim = 0.01 * rtol + DBL_EPSILON,
               enough = larger(rtol, 1e-11);
  const double nearly_resolved = 4; /* local errors, over what is allowed */
  double least = INFINITY, *integrands = it->mesh.values.data;
  for (int sweeps = 0, idle = 0; sweeps < MOST_SWEEPS; sweeps++) {
    outcome result = assume(it, integrands) == FINE ? replay(it->run, &it->mesh) : FATAL;
    if (result != FINE)
      return result;
    double change = sweep_change(&it->last, integrands);
    idle = change < least / 2 ? 0 : idle + 1;
    if (change < least) {
      least = change;
      *adequate = it->run->local_error <= nearly_resolved;
      row_copy(it->mesh.size, integrands, it->best);
    }
    if (least <= aim || (least <= enough && idle >= PATIENCE))
      return FINE;
    de3i_anderson_step(&it->accelerator, integrands, it->last.values.data);
  }
  return DIVERGED;
}

/* Near an eigenvalue a wrong answer has a tiny residual. The passes start from different guesses,
 * so that whatever the iteration leaves undecided shows in their difference. */
static void disturb(const sweep *mesh, bool linear) {
  const double share = linear ? 1 : 0.01, offset = 0.7; /* stays near a root; moves zeros too */
  const double *weights = mesh->weights.data;
  double *integrands = mesh->values.data, mass = 0, length = TINY;
  for (size_t k = 0; k < mesh->size; k++) {
    mass += weights[k] * fabs(integrands[k]);
    length += weights[k];
  }
  for (size_t k = 0; k < mesh->size; k++)
    integrands[k] += share * (integrands[k] + offset * mass / length);
}

static outcome find_fixed_point(iteration *it) {
  pass *run = it->run;
  outcome result = de3i_restart(run) == FINE && assume(it, NULL) == FINE ? de3i_march(run) : FATAL;
  for (int meshes = 1, failures = 0; result == FINE && meshes <= MOST_MESHES && failures < 2;
       meshes++) {
    bool adequate = false;
    if (!fix_mesh(it))
      return FATAL;
    if (meshes == 1 && run->asked->perturbed)
      disturb(&it->mesh, run->plan->linear);
    outcome converged = converge(it, &adequate);
    failures += converged != FINE;
    result = converged != FATAL && assume(it, it->best) == FINE ? de3i_march(run) : FATAL;
    if (converged == FINE && (adequate || meshes >= ENOUGH_MESHES))
      return result;
  }
  if (result != FINE)
    return result;
  return de3i_fail(
      run->books, DE3_NO_CONVERGENCE,
      "the Fredholm terms do not settle to the tolerance; the equation may have no solution or no "
      "unique one, or may magnify rounding too much for it");
}

static outcome iterate(pass *run) {
  arena empty = {.budget = run->memory.budget};
  iteration it = {run, .last.memory = empty, .mesh.memory = empty, .assumed = empty};
  run->observer = (observer){record, &it.last};
  outcome result = find_fixed_point(&it);
  run->observer = (observer){0};
  de3i_arena_free(&it.assumed);
  de3i_arena_free(&it.mesh.memory);
  de3i_arena_free(&it.last.memory);
  if (result != FINE) /* no part is solved until the whole is */
    de3i_trajectory_clear(run->path);
  if (result != FINE && run->stuck_on == DIVERGED && run->plan->linear)
    de3i_add_clause(run->books, "a Fredholm equation of the first kind is ill-posed");
  return result;
}

driver de3i_driver(const term_list *terms) {
  for (const term *t = terms->first; t < terms->end; t++)
    if (t->kind->assume)
      return (driver){iterate, "the equation magnifies rounding, as near an eigenvalue of its "
                               "Fredholm term or where its "
                               "other terms make errors grow fast; loosen the tolerance"};
  return (driver){de3i_march, NULL};
}
