/* With the integrands of the Fredholm terms taken as known, the system can be marched, which gives
 * new integrands. Their fixed point is found on the mesh of an adaptive march; a new adaptive march
 * from it then gives a better mesh, or the answer. */
#include "solvers/engine/fredholm.h"

#include "solvers/engine/anderson.h"
#include "solvers/engine/failure.h"
#include "solvers/engine/march.h"
#include "solvers/engine/pieces.h"
#include "solvers/engine/sweep.h"

enum { MOST_MESHES = 8, MOST_SWEEPS = 150, PATIENCE = 4, DEPTH = 60 };

typedef struct fixed_mesh {
  arena memory;
  size_t count, size;
  swept_panel *panels;
  double *integrands, *best;
  anderson accelerator;
} fixed_mesh;

/* Makes the given integrands the ones that the Fredholm terms read. */
static bool assume(solver *s, arena *memory, const fixed_mesh *mesh, const double *integrands) {
  de3i_arena_free(memory);
  for (term *t = s->terms; t < s->terms + s->term_count; t++)
    if (is_fredholm(t) && !(t->past = de3i_history(s, memory)))
      return false;
  for (const swept_panel *p = mesh->panels; p && p < mesh->panels + mesh->count; p++)
    for (const term *t = s->terms; t < s->terms + s->term_count; t++) {
      if (!is_fredholm(t))
        continue;
      if (!de3i_history_append(t, p->request.span, p->nodes, integrands, p->closes))
        return false;
      integrands += t->g_width * p->nodes->m;
    }
  return true;
}

static void *copy_of(arena *memory, const buffer *from, size_t count, size_t size) {
  void *copy = de3i_arena_take(memory, count, size);
  return copy && count ? memcpy(copy, from->data, count * size) : copy;
}

static bool fix_mesh(const sweep *record, fixed_mesh *mesh) {
  arena *memory = &mesh->memory;
  de3i_arena_free(memory);
  mesh->count = record->count;
  mesh->size = record->size;
  mesh->panels = copy_of(memory, &record->panels, record->count, sizeof *mesh->panels);
  mesh->integrands = copy_of(memory, &record->values, record->size, sizeof(double));
  mesh->best = copy_of(memory, &record->values, record->size, sizeof(double));
  const double *weights = copy_of(memory, &record->weights, record->size, sizeof(double));
  return de3i_anderson_init(&mesh->accelerator, memory, record->size, DEPTH, weights);
}

static outcome replay(solver *s, const fixed_mesh *mesh) {
  outcome result = de3i_restart(s);
  for (const swept_panel *p = mesh->panels; p < mesh->panels + mesh->count && result == FINE; p++) {
    trial tried = de3i_try_panel(s, p->request);
    result = tried.outcome == FINE ? de3i_accept_panel(s, p->unresolved ? NAN : tried.error.ratio)
                                   : tried.outcome;
  }
  return result;
}

/* The integral of the last sweep's change, relative to that of the integrands. */
static double sweep_change(const sweep *record, const fixed_mesh *mesh) {
  const double *values = record->values.data;
  const double *weights = record->weights.data;
  double change = 0;
  double size = 1e-290;
  for (size_t k = 0; k < mesh->size; k++) {
    change += weights[k] * fabs(values[k] - mesh->integrands[k]);
    size += weights[k] * fabs(values[k]);
  }
  return change / size;
}

/* Leaves the best integrands in mesh->best. FINE when they are a fixed point, and then *adequate
 * tells whether the mesh resolved the solution that they give. */
static outcome converge(solver *s, arena *assumed, fixed_mesh *mesh, bool *adequate) {
  double enough = larger(s->accuracy.rtol, 1e-11);
  double least = INFINITY;
  for (int sweeps = 0, idle = 0; sweeps < MOST_SWEEPS; sweeps++) {
    if (!assume(s, assumed, mesh, mesh->integrands))
      return de3i_fail_for_memory(s);
    outcome result = replay(s, mesh);
    if (result != FINE)
      return result;
    double change = sweep_change(s->sweep, mesh);
    idle = change < least / 2 ? 0 : idle + 1;
    if (change < least) {
      least = change;
      *adequate = s->local_error <= 4;
      row_copy(mesh->size, mesh->integrands, mesh->best);
    }
    if (least <= 0.01 * s->accuracy.rtol + DBL_EPSILON || (least <= enough && idle >= PATIENCE))
      return FINE;
    de3i_anderson_step(&mesh->accelerator, mesh->integrands, s->sweep->values.data);
  }
  return DIVERGED;
}

/* Near an eigenvalue a wrong answer has a tiny residual. The passes start from different guesses,
 * so that whatever the iteration leaves undecided shows in their difference. */
static void disturb(fixed_mesh *mesh, double share) {
  const double *weights = mesh->accelerator.weights;
  double mass = 0;
  double length = 1e-290;
  for (size_t k = 0; k < mesh->size; k++) {
    mass += weights[k] * fabs(mesh->integrands[k]);
    length += weights[k];
  }
  for (size_t k = 0; k < mesh->size; k++)
    mesh->integrands[k] += share * (mesh->integrands[k] + 0.7 * mass / length);
}

static outcome find_fixed_point(solver *s, arena *assumed, fixed_mesh *mesh) {
  outcome result = assume(s, assumed, mesh, NULL) ? de3i_march(s) : de3i_fail_for_memory(s);
  for (int meshes = 0, failures = 0; result == FINE && meshes < MOST_MESHES && failures < 2;
       meshes++) {
    bool adequate = false;
    if (!fix_mesh(s->sweep, mesh))
      return de3i_fail_for_memory(s);
    if (meshes == 0 && s->accuracy.nudge)
      disturb(mesh, s->system->flags & DE3_LINEAR ? 1 : 0.01);
    result = converge(s, assumed, mesh, &adequate);
    if (result == FATAL)
      return FATAL;
    bool converged = result == FINE;
    failures += !converged;
    result = assume(s, assumed, mesh, mesh->best) ? de3i_march(s) : de3i_fail_for_memory(s);
    /* A mesh that stays too coarse is for the global check to find. */
    if (converged && (adequate || meshes >= 3))
      return result;
  }
  if (result != FINE)
    return result;
  return de3i_fail(s, DE3_NO_CONVERGENCE,
                   "the Fredholm terms do not settle; the equation may have no solution, or no "
                   "unique one");
}

outcome de3i_march_with_fredholm(solver *s) {
  arena assumed = {.budget = s->lasting.budget};
  fixed_mesh mesh = {.memory.budget = s->lasting.budget};
  outcome result = find_fixed_point(s, &assumed, &mesh);
  de3i_arena_free(&assumed);
  de3i_arena_free(&mesh.memory);
  if (result != FINE) /* no part is solved until the whole is */
    de3i_trajectory_clear(s->path);
  return result;
}
