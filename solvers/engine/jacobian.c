#include "solvers/engine/jacobian.h"

#include "solvers/engine/failure.h"
#include "solvers/engine/kernel.h"

/* A function from `columns` rows to `rows` rows, at `count` points. */
typedef struct mapping {
  size_t count, rows, columns;
  de3_function f, slopes;
  const de3_times *at;
  const term *kernel; /* in place of f, slopes and at */
  void *user;
} mapping;

static int call(const solver *s, const mapping *map, bool slopes, const double *x, double *out) {
  if (!map->kernel)
    return (slopes ? map->slopes : map->f)(map->at, x, out, map->user);
  const kernel_batch *batch = s->kernel_batch;
  const de3_memory *memory = &map->kernel->memory;
  return (slopes ? memory->pair_jacobian : memory->pair)(&batch->t.view, &batch->s.view, batch->lag,
                                                         x, out, map->user);
}

/* An affine function takes a long step, which leaves no rounding to speak of. A memory term may
 * be far smaller than what it is added to, so the step also minds the size of the result. */
static double step_for(const solver *s, size_t column, double x_size, double f_size) {
  if (s->system->flags & DE3_LINEAR)
    return larger(larger(x_size, f_size), 1);
  size_t row = s->input_row + column;
  double size = row >= s->memory_row ? larger(x_size, 1e-4 * f_size) : x_size;
  double step = larger(1.5e-8 * size, smaller(1e-3 * s->facts[row].atol, 1e-3 * size));
  return step > 1e-290 ? step : 1e-11;
}

/* Differences take several columns to a call: the batch is repeated, once unchanged and once for
 * each column. A kernel's batch is large already. */
typedef struct repeated {
  size_t copies, count;
  de3_times at;
  double *x, *out, *centre;
} repeated;

static bool repeat(solver *s, const mapping *map, const double *x, repeated *r) {
  enum { MOST_POINTS = 512, MOST_VALUES = 1 << 16 };
  size_t count = map->count;
  size_t copies = map->kernel ? 1 : map->columns + 1;
  while (copies > 1 &&
         (copies * count > MOST_POINTS || copies * count * map->columns > MOST_VALUES))
    copies = (copies + 1) / 2;
  size_t total = copies * count;
  double *times = reserve_doubles(&s->lasting, &s->jacobian->scratch,
                                  (3 + map->columns + map->rows) * total + map->rows * count);
  if (!times)
    return false;
  *r = (repeated){copies,
                  total,
                  {0},
                  times + 3 * total,
                  times + (3 + map->columns) * total,
                  times + (3 + map->columns + map->rows) * total};
  for (size_t first = 0; first < total; first += count)
    for (size_t c = 0; c < map->columns; c++)
      row_copy(count, x + c * count, r->x + c * total + first);
  for (size_t first = 0; map->at && first < total; first += count) {
    row_copy(count, map->at->t, times + first);
    row_copy(count, map->at->from_left, times + total + first);
    row_copy(count, map->at->to_right, times + 2 * total + first);
    r->at =
        (de3_times){total, times, times + total, times + 2 * total, map->at->left, map->at->right};
  }
  return true;
}

/* Job 0 is the unchanged batch, and job c + 1 moves column c. */
static void collect(const mapping *map, const repeated *r, size_t job, const double *x,
                    double *out) {
  size_t count = map->count;
  size_t first = job % r->copies * count;
  for (size_t row = 0; job == 0 && row < map->rows; row++)
    row_copy(count, r->out + row * r->count, r->centre + row * count);
  if (job == 0)
    return;
  const double *held = x + (job - 1) * count;
  double *moved = r->x + (job - 1) * r->count + first;
  for (size_t row = 0; row < map->rows; row++)
    for (size_t i = 0; i < count; i++)
      out[(row * map->columns + job - 1) * count + i] =
          (r->out[row * r->count + first + i] - r->centre[row * count + i]) / (moved[i] - held[i]);
  row_copy(count, held, moved);
}

static int difference(const solver *s, mapping map, const repeated *r, const double *x,
                      double *out) {
  map.at = &r->at;
  /* The residual and w stand in for the size of the results, which are not yet known. */
  size_t size = s->n * s->panel.m;
  double f_size =
      map.kernel ? 0 : row_size(size, s->panel.residual) + row_size(size, s->panel.values);
  for (size_t first = 0; first <= map.columns; first += r->copies) {
    size_t end = first + r->copies <= map.columns ? first + r->copies : map.columns + 1;
    for (size_t job = first + (first == 0); job < end; job++) {
      double step = step_for(s, job - 1, row_size(map.count, x + (job - 1) * map.count), f_size);
      for (size_t i = 0; i < map.count; i++)
        r->x[(job - 1) * r->count + (job - first) * map.count + i] += step;
    }
    int code = call(s, &map, false, r->x, r->out);
    if (code != DE3_CALLBACK_OK)
      return code;
    for (size_t job = first; job < end; job++)
      collect(&map, r, job, x, out);
  }
  return DE3_CALLBACK_OK;
}

static outcome differentiate(solver *s, const mapping *map, const double *x, double *out) {
  size_t size = map->rows * map->columns * map->count;
  int code = DE3_CALLBACK_OK;
  if (size == 0)
    return FINE;
  if (map->kernel ? map->kernel->memory.pair_jacobian != NULL : map->slopes != NULL) {
    memset(out, 0, size * sizeof *out);
    code = call(s, map, true, x, out);
  } else {
    repeated batch;
    if (!repeat(s, map, x, &batch))
      return de3i_fail_for_memory(s);
    code = difference(s, *map, &batch, x, out);
    if (map->f == s->system->f)
      s->counts[DE3_COUNT_FUNCTION_POINTS] += (map->columns + 1) * map->count;
  }
  if (code != DE3_CALLBACK_OK)
    return de3i_callback_outcome(s, code, s->panel.span.start.hi);
  for (size_t k = row_first_bad(size, out); k < size; k++)
    if (!isfinite(out[k]))
      out[k] = 0;
  return FINE;
}

/* Room for the Jacobians, a row of ones, and a copy of the input, which is returned. */
static double *reserve(solver *s, size_t count) {
  jacobian *j = s->jacobian;
  size_t inputs = s->rows - s->input_row;
  size_t variables = s->system->variable_count;
  size_t entries = s->n * inputs + 1 + inputs;
  for (const term *t = s->terms; t < s->terms + s->term_count; t++)
    entries += t->memory.g ? t->width * variables : 0;
  if (!j->integrands)
    j->integrands = de3i_arena_zeros(&s->lasting, s->term_count, sizeof *j->integrands);
  double *next = reserve_doubles(&s->lasting, &j->storage, entries * count);
  if (!next)
    return NULL;
  row_fill(count, 1, next);
  j->equations = next += count;
  next += s->n * inputs * count;
  for (size_t k = 0; k < s->term_count; k++)
    if (s->terms[k].memory.g) {
      j->integrands[k] = next;
      next += s->terms[k].width * variables * count;
    }
  return next;
}

outcome de3i_update_jacobian(solver *s, size_t first, size_t count) {
  jacobian *j = s->jacobian;
  double *x = reserve(s, count);
  if (!x)
    return de3i_fail_for_memory(s);
  j->first = first;
  j->count = count;
  s->counts[DE3_COUNT_JACOBIAN_POINTS] += count;
  size_t inputs = s->rows - s->input_row;
  for (size_t c = 0; c < inputs; c++)
    row_copy(count, value_row(s, s->input_row + c) + first, x + c * count);
  const de3_times *all = &s->panel.times.view;
  de3_times at = {count,     all->t + first, all->from_left + first, all->to_right + first,
                  all->left, all->right};
  const de3_system *system = s->system;
  mapping map = {count, s->n, inputs, system->f, system->jacobian, &at, NULL, system->user};
  outcome result = differentiate(s, &map, x, j->equations);
  for (size_t k = s->stage_count; k < s->term_count && result == FINE; k++) {
    const term *t = &s->terms[k];
    map = (mapping){count, t->width, system->variable_count, t->memory.g, t->memory.g_jacobian,
                    &at,   NULL,     t->memory.user};
    if (t->memory.g && !is_fredholm(t))
      result = differentiate(s, &map, x, j->integrands[k]);
  }
  return result;
}

outcome de3i_kernel_slopes(solver *s, const term *t, double **slopes) {
  kernel_batch *batch = s->kernel_batch;
  mapping map = {batch->count, t->width, t->g_width, NULL, NULL, NULL, t, t->kernel_user};
  *slopes =
      reserve_doubles(&s->lasting, &s->jacobian->kernel_slopes, map.rows * map.columns * map.count);
  return *slopes ? differentiate(s, &map, batch->x, *slopes) : de3i_fail_for_memory(s);
}

static const double *unless_zero(size_t count, const double *slope) {
  for (size_t i = 0; i < count; i++)
    if (slope[i] != 0)
      return slope;
  return NULL;
}

const double *de3i_equation_slope(const solver *s, size_t equation, size_t row) {
  const jacobian *j = s->jacobian;
  size_t entry = equation * (s->rows - s->input_row) + row - s->input_row;
  return unless_zero(j->count, j->equations + entry * j->count);
}

const double *de3i_integrand_slope(const solver *s, const term *t, size_t component,
                                   size_t variable) {
  const jacobian *j = s->jacobian;
  if (!t->memory.g)
    return component == variable ? j->storage.data : NULL;
  size_t entry = component * s->system->variable_count + variable;
  return unless_zero(j->count, j->integrands[t - s->terms] + entry * j->count);
}
