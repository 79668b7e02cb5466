#include "solvers/fitted/fit.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Of the noise. Over a thousand samples, a coefficient has a tenth of this from it. */
#define LEAST_COEFFICIENT 0.125
/* Times the noise: its extremes, the terms that were dropped, and the rounding of the sum. */
#define MOST_MISFIT 32
#define ZERO_MARGIN 8 /* times its doubt, a value may still be 0 */

typedef struct grid {
  size_t ny, nx;
} grid;

/* The least number of rows and columns that hold every coefficient above the level. */
static grid extent_above(series p, double level) {
  grid used = {1, 1};
  for (size_t j = 0; j < p.rows; j++)
    for (size_t k = 0; k < p.columns; k++)
      if (fabs(p.c[j * p.columns + k]) > level)
        used = (grid){j + 1, k + 1 > used.nx ? k + 1 : used.nx};
  return used;
}

/* Derivatives magnify the terms that were dropped. The first of them stands for all only if they
 * fall geometrically. Then the last of d decades takes 1/d of the terms, and under a power k^-p,
 * which a singularity gives, it takes 1 - 10^(-1/p) of them. */
static bool falls_fast(size_t used, size_t used_a_decade_up, size_t computed) {
  const size_t few = 4, share = 6; /* a low degree shows no rate; powers up to p = 12 fail */
  return (used == 1 || used + computed / 4 <= computed) &&
         used - used_a_decade_up <= few + used / share;
}

static bool interpolate(const surface *s, grid on, series out) {
  const size_t count = on.ny * on.nx;
  double *x = calloc(3 * count, sizeof *x);
  if (!x)
    return false;
  double *y = x + count, *values = y + count;
  for (size_t i = 0; i < count; i++) {
    x[i] = i < on.nx ? de3i_series_node(i, on.nx) : x[i - on.nx];
    y[i] = i % on.nx ? y[i - 1] : de3i_series_node(i / on.nx, on.ny);
  }
  const bool done =
      de3i_surface_sample(s, count, x, y, values) && de3i_series_through(on.ny, on.nx, values, out);
  free(x);
  return done;
}

/* The doubt has two terms. The first one that was dropped is what a derivative magnifies most, and
 * a constant is what an integral keeps. Each is as large as the errors of all coefficients
 * together, and at least half the noise. They agree in sign at x = -1. */
static bool keep(series all, grid used, double level, fit *out) {
  const size_t rows = used.ny + (used.ny > 1), columns = used.nx + 1, size = rows * columns;
  double *c = size ? calloc(4 * size, sizeof *c) : NULL;
  if (!c)
    return false;
  out->original = (series){rows, columns, c};
  out->value = (series){rows, columns, c + size};
  out->doubt = (series){rows, columns, c + 2 * size};
  out->scratch = c + 3 * size;
  for (size_t j = 0; j < used.ny; j++)
    memcpy(c + j * columns, all.c + j * all.columns, used.nx * sizeof *c);
  memcpy(out->value.c, c, size * sizeof *c);
  const double error = level * fmax(sqrt((double)size), 1 / (2 * LEAST_COEFFICIENT));
  out->doubt.c[0] = error;
  out->doubt.c[size - 1] = used.nx % 2 ? -error : error;
  return true;
}

/* What is too fast for the grid may look slow on it, but not elsewhere. */
static bool holds_between_nodes(const surface *s, const fit *p) {
  double x[SERIES_BLOCK], y[SERIES_BLOCK], values[SERIES_BLOCK];
  for (size_t i = 0; i < SERIES_BLOCK; i++)
    de3i_scattered_point(i, &x[i], &y[i]);
  return de3i_surface_sample(s, SERIES_BLOCK, x, y, values) &&
         de3i_fit_replace(p, false, SERIES_BLOCK, x, y, values);
}

static bool fit_on(const surface *s, grid on, double noise_level, fit *out) {
  const double level = LEAST_COEFFICIENT * noise_level, decade = 10;
  series all = {(on.ny + 1) / 2, on.nx / 2, NULL};
  all.c = calloc(all.rows * all.columns, sizeof *all.c);
  bool good = all.c && interpolate(s, on, all);
  fit made = {.allowed = MOST_MISFIT * noise_level, .length = s->length};
  if (good) {
    const grid used = extent_above(all, level), above = extent_above(all, decade * level);
    good = falls_fast(used.nx, above.nx, all.columns) && falls_fast(used.ny, above.ny, all.rows) &&
           keep(all, used, level, &made) && holds_between_nodes(s, &made);
  }
  free(all.c);
  if (good)
    *out = made;
  else
    free(made.original.c);
  return good;
}

bool de3i_fit(const surface *s, fit *out) {
  /* Enough samples to average the noise, and then as many as take a few hundredths of a second. */
  static const grid lines[] = {{1, 1024}, {1, 4096}}, squares[] = {{32, 128}, {128, 512}};
  const grid *grids = reads_y(s) ? squares : lines;
  noise found;
  *out = (fit){0};
  return de3i_measure_noise(s, &found) &&
         (fit_on(s, grids[0], found.level, out) || fit_on(s, grids[1], found.level, out));
}

void de3i_fit_free(fit *p) {
  free(p->original.c);
  *p = (fit){0};
}

bool de3i_fit_starts_at_zero(const fit *p) {
  return de3i_series_at_start(p->value) <= ZERO_MARGIN * de3i_series_at_start(p->doubt);
}

/* With lag = length (1 + x) / 2 and s - a = (length - lag) (1 + y) / 2. */
void de3i_fit_differentiate(fit *p) {
  de3i_series_differentiate(p->value, 2 / p->length, p->scratch);
  de3i_series_differentiate(p->doubt, 2 / p->length, p->scratch);
}

void de3i_fit_deflate(fit *p) {
  de3i_series_deflate(p->value, -1);
  de3i_series_deflate(p->doubt, -1);
}

bool de3i_fit_replace(const fit *p, bool perturbed, size_t count, const double *x, const double *y,
                      double *values) {
  double expected[SERIES_BLOCK] = {0};
  bool holds = true;
  de3i_series_add(p->original, count, x, y, expected);
  for (size_t i = 0; i < count; i++) {
    /* A quotient such as sin(x) / x may have no value at the very edge, where the fit has one. */
    holds &= !(fabs(values[i] - expected[i]) > p->allowed);
    holds &= !isnan(values[i]) || fabs(x[i]) == 1;
    values[i] = 0;
  }
  de3i_series_add(p->value, count, x, y, values);
  if (perturbed)
    de3i_series_add(p->doubt, count, x, y, values);
  return holds;
}
