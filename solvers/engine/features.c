/* The ratio of the eighth to the sixth differences of even samples is (omega cell)^2 for a wave of
 * frequency omega. High differences are blind to whatever is smooth, so a faint pulse on a large
 * background shows as plainly as a strong one. */
#include "solvers/engine/features.h"

#include "solvers/engine/failure.h"
#include "src/simd.h"

enum { STENCIL = 8, WINDOW = 4, MAX_CELLS = 1 << 24 };

feature_map *de3i_feature_map(solver *s, double length, double cells) {
  size_t count = 16;
  while ((double)count < cells && count < MAX_CELLS)
    count *= 2;
  feature_map *map = de3i_arena_take(&s->lasting, 1, sizeof *map);
  double *gaps = take_doubles(&s->lasting, 2 * count);
  if (!gaps)
    return NULL;
  *map = (feature_map){length / (double)count, count, gaps, 2e-13, 0};
  row_fill(count, INFINITY, gaps + count);
  return map;
}

/* Returns the largest eighth difference. */
DE3_CLONES static double differences(size_t count, const double *restrict v, double *restrict sixth,
                                     double *restrict eighth) {
  for (size_t i = 0; i + 6 < count; i++)
    sixth[i] =
        (v[i] + v[i + 6]) - 6 * (v[i + 1] + v[i + 5]) + 15 * (v[i + 2] + v[i + 4]) - 20 * v[i + 3];
  for (size_t i = 0; i + STENCIL < count; i++)
    eighth[i] = fabs(sixth[i] - 2 * sixth[i + 1] + sixth[i + 2]);
  return row_size(count - STENCIL, eighth);
}

typedef struct scanned_batch {
  size_t first_cell, count;
  bool at_start, at_end;
} scanned_batch;

static void mark_row(feature_map *map, scanned_batch batch, const double *v, double *size) {
  double sixth[SCAN_BATCH];
  double eighth[SCAN_BATCH];
  if (row_first_bad(batch.count, v) < batch.count)
    return;
  double here = row_size(batch.count, v);
  *size = larger(*size, here);
  double noise = map->faintest * larger(here, 1e-3 * *size);
  if (differences(batch.count, v, sixth, eighth) <= noise)
    return;
  /* Differences that only grow towards an end belong to a singularity, where nodes crowd anyway. */
  size_t low = 0;
  size_t high = batch.count - STENCIL;
  while (batch.at_start && low + 1 < high && eighth[low + 1] <= eighth[low] + noise)
    low++;
  while (batch.at_end && low + 1 < high && eighth[high - 2] <= eighth[high - 1] + noise)
    high--;
  for (size_t i = low + batch.at_start; i + batch.at_end < high; i += WINDOW) {
    size_t width = high - i < WINDOW ? high - i : WINDOW;
    double top = row_size(width, eighth + i);
    if (top <= noise)
      continue;
    double gap = 3 * map->cell * sqrt(row_size(width + 2, sixth + i) / top);
    double *leaves = map->gaps + map->cells + batch.first_cell + i;
    for (size_t k = 0; k < width + STENCIL; k++)
      leaves[k] = smaller(leaves[k], gap);
  }
}

outcome de3i_scan(solver *s, feature_map *map, double from, double to, size_t rows,
                  scan_function function, void *context) {
  size_t first = (size_t)ceil(from / map->cell);
  size_t end = (size_t)smaller(floor(to / map->cell), (double)map->cells);
  if (!(to > from) || end < first + STENCIL + 2)
    return FINE;
  double *sizes = de3i_arena_zeros(&s->passing, rows, sizeof *sizes);
  if (!sizes)
    return de3i_fail_for_memory(s);
  scanned_batch batch = {first, end - first < SCAN_BATCH ? end - first : SCAN_BATCH, true, false};
  for (; !batch.at_end; batch.at_start = false, batch.first_cell += SCAN_BATCH - 2 * STENCIL) {
    batch.at_end = batch.first_cell + batch.count >= end;
    if (batch.at_end)
      batch.first_cell = end - batch.count;
    double offsets[SCAN_BATCH];
    for (size_t i = 0; i < batch.count; i++)
      offsets[i] = ((double)(batch.first_cell + i) + 0.5) * map->cell;
    const double *values = NULL;
    outcome result = function(s, context, batch.count, offsets, &values);
    if (result == FATAL)
      return FATAL;
    for (size_t r = 0; result == FINE && r < rows; r++)
      mark_row(map, batch, values + r * batch.count, sizes + r);
    if (batch.at_start)
      map->size = sizes[0];
  }
  return FINE;
}

void de3i_feature_map_close(feature_map *map) {
  for (size_t k = map->cells - 1; k > 0; k--)
    map->gaps[k] = smaller(map->gaps[2 * k], map->gaps[2 * k + 1]);
}

double de3i_feature_gap(const feature_map *map, double from, double to) {
  if (!map || isinf(map->gaps[1]))
    return INFINITY;
  double last = (double)(map->cells - 1);
  size_t low = map->cells + (size_t)clamp(from / map->cell, 0, last);
  size_t high = map->cells + (size_t)clamp(to / map->cell, 0, last) + 1;
  double gap = INFINITY;
  for (; low < high; low /= 2, high /= 2) {
    if (low % 2)
      gap = smaller(gap, map->gaps[low++]);
    if (high % 2)
      gap = smaller(gap, map->gaps[--high]);
  }
  return gap;
}
