/* Noise, be it random or the steps of a formula that cancels, is a jump in every short stretch.
 * Each stretch is narrowed to its roughest cell until a smooth function would be a straight line.
 * What then still differs from a line is the jump. */
#include "solvers/fitted/surface.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum {
  STRETCHES = 32,
  FIRST_STRETCHES = 6, /* noise would show in one of them */
  CELLS = 8,
  POINTS = CELLS + 1,
  LEVELS = 15 /* the last cells are 2e-13 of the interval */
};

/* 1/2500 of the interval. The solver can follow a table with a thousand steps, but not many more.
 */
#define WIDTH 8e-4
#define LOUD 1e3 /* roundings: a long formula that does not cancel stays below it */

typedef struct stretches {
  size_t count;
  double x[STRETCHES * POINTS], y[STRETCHES * POINTS], values[STRETCHES * POINTS];
} stretches;

static int rising(const void *p, const void *q) {
  const double u = *(const double *)p, v = *(const double *)q;
  return (u > v) - (u < v);
}

static void spread(double start, double width, double *x) {
  for (size_t i = 0; i < POINTS; i++)
    x[i] = start + width * (double)i / CELLS;
}

static bool sample(const surface *s, stretches *at) {
  return de3i_surface_sample(s, at->count * POINTS, at->x, at->y, at->values);
}

static bool sample_first(const surface *s, stretches *at) {
  for (size_t k = 0; k < at->count; k++) {
    double x, y;
    de3i_scattered_point(k, &x, &y);
    spread(x, WIDTH, at->x + k * POINTS);
    spread(y, 0, at->y + k * POINTS);
  }
  return sample(s, at);
}

static double largest_value(const stretches *at) {
  double size = 0;
  for (size_t i = 0; i < at->count * POINTS; i++)
    size = fmax(size, fabs(at->values[i]));
  return size;
}

/* One rounding of the value and one of the time, on the first level. */
static double rounding_in(const surface *s, const double *v, double size) {
  double rise = 0;
  for (size_t i = 0; i < CELLS; i++)
    rise = fmax(rise, fabs(v[i + 1] - v[i]));
  const double time = s->kernel && !reads_y(s) ? s->length : fabs(s->a) + s->length;
  return DBL_EPSILON * (size + rise * time / (s->length * WIDTH / (2 * CELLS)));
}

/* The cell whose rise is farthest from the median one, and by how much. */
static size_t roughest_cell(const double *v, double *jump) {
  double rises[CELLS], sorted[CELLS];
  for (size_t i = 0; i < CELLS; i++)
    sorted[i] = rises[i] = v[i + 1] - v[i];
  qsort(sorted, CELLS, sizeof *sorted, rising);
  size_t cell = 0;
  for (size_t i = 1; i < CELLS; i++)
    if (fabs(rises[i] - sorted[CELLS / 2]) > fabs(rises[cell] - sorted[CELLS / 2]))
      cell = i;
  *jump = fabs(rises[cell] - sorted[CELLS / 2]);
  return cell;
}

bool de3i_measure_noise(const surface *s, noise *found) {
  stretches at = {.count = STRETCHES};
  if (!sample_first(s, &at))
    return false;
  const double size = largest_value(&at);
  double roundings[STRETCHES], jumps[STRETCHES];
  for (size_t k = 0; k < STRETCHES; k++)
    roundings[k] = rounding_in(s, at.values + k * POINTS, size);
  for (int level = 1; level <= LEVELS; level++) {
    for (size_t k = 0; k < STRETCHES; k++) {
      double *x = at.x + k * POINTS;
      const size_t cell = roughest_cell(at.values + k * POINTS, &jumps[k]);
      /* With a neighbour: among cells that hold a step each, the roughest is one without. */
      const size_t first = cell - (cell > 0);
      spread(x[first], x[first + 2] - x[first], x);
    }
    if (level < LEVELS && !sample(s, &at))
      return false;
  }
  size_t loud = 0;
  for (size_t k = 0; k < STRETCHES; k++)
    loud += jumps[k] > LOUD * roundings[k];
  /* The upper quartile, which a few true jumps do not move. */
  const size_t most = 3 * STRETCHES / 4;
  qsort(jumps, STRETCHES, sizeof *jumps, rising);
  *found = (noise){fmax(jumps[most], DBL_EPSILON * size), size, loud >= most};
  return true;
}

/* The highest difference over a stretch is all rounding, unless the surface is rough there. */
bool de3i_may_be_noisy(const surface *s) {
  stretches at = {.count = FIRST_STRETCHES};
  if (!sample_first(s, &at))
    return false;
  const double size = largest_value(&at);
  for (double *v = at.values; v < at.values + at.count * POINTS; v += POINTS) {
    const double allowed = LOUD * rounding_in(s, v, size);
    for (size_t left = CELLS; left > 0; left--)
      for (size_t i = 0; i < left; i++)
        v[i] = v[i + 1] - v[i];
    if (fabs(v[0]) > allowed)
      return true;
  }
  return false;
}
