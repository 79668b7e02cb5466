#include "solvers/engine/straddle.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/kernel.h"
#include "solvers/engine/segments.h"

/* Its left end is at s = t. */
static const basis *side_grid(const solver *s, history *past) {
  if (past->side.m)
    return &past->side;
  double depth = -log(s->accuracy.quadrature);
  basis_shape shape = de3i_sinc_shape(2.2 / depth, 500, 3 * depth);
  double *storage = take_doubles(past->memory, BASIS_ARRAYS * (size_t)shape.m);
  if (storage)
    de3i_basis_init(&past->side, shape, storage);
  return storage ? &past->side : NULL;
}

/* Both sides' nodes as fractions of the piece, with their lags and weights. */
static void place(const basis *grid, double lead, double trail, double *x, double *rest,
                  double *lag, double *weight) {
  double length = lead + trail;
  for (size_t q = 0, after = grid->m; q < grid->m; q++, after++) {
    lag[q] = larger(lead * grid->x[q], SMALLEST_DISTANCE);
    x[q] = lead * grid->rest[q] / length;
    rest[q] = (trail + lag[q]) / length;
    weight[q] = lead * grid->weight[q];
    lag[after] = -larger(trail * grid->x[q], SMALLEST_DISTANCE);
    x[after] = (lead - lag[after]) / length;
    rest[after] = trail * grid->rest[q] / length;
    weight[after] = trail * grid->weight[q];
  }
}

/* Turns the kernel's values into summands, and judges them. */
static bool weigh(const term *t, kernel_batch *batch, const double *weight, double tolerance,
                  double *mass) {
  size_t side = batch->count / 2;
  double error = 0;
  double own = 0;
  for (size_t first = 0; first < kernel_rows(t) * batch->count; first += side) {
    double *summands = batch->values + first;
    double alternating = 0;
    for (size_t q = 0; q < side; q++) {
      summands[q] *= weight[first % batch->count + q];
      alternating += q % 2 ? -summands[q] : summands[q];
      own += fabs(summands[q]);
    }
    error += fabs(alternating);
  }
  *mass = larger(own, *mass);
  return error <= 4 * tolerance * *mass;
}

outcome de3i_add_straddled(solver *s, const term *t, const piece *part, size_t node, double lead,
                           double trail, double tolerance, double *mass, bool *added) {
  const basis *grid = side_grid(s, t->past);
  size_t count = grid ? 2 * grid->m : 0;
  double *x = reserve_doubles(t->past->memory, &t->past->scratch, (3 + t->g_width) * count);
  kernel_batch *batch = de3i_kernel_batch(s, t, count, part->span.segment);
  if (!grid || !x || !batch)
    return de3i_fail_for_memory(s);
  double *rest = x + count;
  double *weight = rest + count;
  double *g = is_general(t) ? batch->x : weight + count;
  place(grid, lead, trail, x, rest, batch->lag, weight);
  de3i_kernel_set_target(s, node, 0, count);
  de3i_times_fill(&batch->s, 0, &part->span, count, x, rest, END_MARGIN);
  for (size_t q = 0; q < count; q++) {
    x[q] = part->before + part->share * x[q];
    rest[q] = part->after + part->share * rest[q];
  }
  de3i_basis_interpolate(part->source->nodes, t->g_width, part->source->values, count, x, rest, g,
                         count);
  outcome result = de3i_kernel_evaluate(s, t);
  *added = result == FINE && weigh(t, batch, weight, tolerance, mass);
  const double *nearest = batch->values; /* to s = t, where the summands must die away */
  if (result == FINE && !*added && fabs(nearest[0]) > fabs(nearest[1]) && lead > 1e-50)
    return de3i_fail(s, DE3_DIVERGENT,
                     "a Fredholm integral diverges near %s: its kernel is not integrable where the "
                     "two times meet",
                     de3i_place(s, s->panel.times.t[node]).text);
  row_fill(count, 1, weight);
  for (size_t r = 0; *added && r < t->width; r++)
    base_row(s, t->row + r)[node] += is_general(t)
                                         ? row_dot(count, batch->values + r * count, weight)
                                         : row_dot(count, batch->values, g + r * count);
  return result;
}
